--
-- PostgreSQL database dump
--


-- Dumped from database version 15.20 (Debian 15.20-0+deb12u1)
-- Dumped by pg_dump version 15.20 (Debian 15.20-0+deb12u1)

SET statement_timeout = 0;
SET lock_timeout = 0;
SET idle_in_transaction_session_timeout = 0;
SET client_encoding = 'UTF8';
SET standard_conforming_strings = on;
SELECT pg_catalog.set_config('search_path', '', false);
SET check_function_bodies = false;
SET xmloption = content;
SET client_min_messages = warning;
SET row_security = off;

--
-- Name: rifflesort; Type: EXTENSION; Schema: -; Owner: -
--

CREATE EXTENSION IF NOT EXISTS rifflesort WITH SCHEMA public;


--
-- Name: EXTENSION rifflesort; Type: COMMENT; Schema: -; Owner: -
--

COMMENT ON EXTENSION rifflesort IS 'rank rows from pairwise judgments that are sometimes wrong';


--
-- Name: greater(integer, integer); Type: FUNCTION; Schema: public; Owner: -
--

CREATE FUNCTION public.greater(a integer, b integer) RETURNS boolean
    LANGUAGE sql
    RETURN (a > b);


SET default_tablespace = '';

SET default_table_access_method = heap;

--
-- Name: parcels; Type: TABLE; Schema: public; Owner: -
--

CREATE TABLE public.parcels (
    id integer NOT NULL,
    name text NOT NULL,
    grams integer NOT NULL
);


--
-- Name: heavier(public.parcels, public.parcels); Type: FUNCTION; Schema: public; Owner: -
--

CREATE FUNCTION public.heavier(a public.parcels, b public.parcels) RETURNS boolean
    LANGUAGE sql
    RETURN ((a).grams > (b).grams);


--
-- Name: answers; Type: TABLE; Schema: public; Owner: -
--

CREATE TABLE public.answers (
    a integer NOT NULL,
    b integer NOT NULL,
    a_wins double precision
);


--
-- Name: aggregates; Type: VIEW; Schema: public; Owner: -
--

CREATE VIEW public.aggregates AS
 SELECT public.rifflesort_agg(parcels.id, 'public.greater'::regproc) AS asked,
    public.rifflesort_agg(parcels.id, 'public.answers'::regclass) AS stored,
    public.rifflesort_agg(parcels.id, NULL::regproc, 'public.answers'::regclass) AS either,
    public.rifflesort_agg(parcels.id, 'public.greater'::regproc, NULL::regclass, (100)::bigint, 'adaptive'::text, (0)::double precision, (7)::bigint) AS with_options
   FROM public.parcels;


--
-- Name: signed; Type: VIEW; Schema: public; Owner: -
--

CREATE VIEW public.signed AS
 SELECT answers.a,
    answers.b,
    answers.a_wins,
    'ann'::text AS judge
   FROM public.answers;


--
-- Name: explained; Type: VIEW; Schema: public; Owner: -
--

CREATE VIEW public.explained AS
 SELECT rifflesort_effects.effect,
    rifflesort_judges.judge
   FROM public.rifflesort_effects('public.answers'::regclass, side_bias => true) rifflesort_effects(effect, points, points_low, points_high),
    public.rifflesort_judges('public.signed'::regclass) rifflesort_judges(judge, judgments, reliability, reliability_low, reliability_high, a_win_share);


--
-- Name: votes; Type: TABLE; Schema: public; Owner: -
--

CREATE TABLE public.votes (
    winner text,
    loser text,
    weight numeric
);


--
-- Name: measures; Type: VIEW; Schema: public; Owner: -
--

CREATE VIEW public.measures AS
 SELECT rifflesort_summary.items,
    rifflesort_summary.judgments,
    rifflesort_summary.pairs,
    rifflesort_estimate.all_pairs,
    dislocation.total
   FROM public.rifflesort_summary('public.votes'::regclass) rifflesort_summary(items, judgments, pairs, ties, components, error_rate, blur, accuracy, a_win_share),
    public.rifflesort_estimate((100)::bigint) rifflesort_estimate(comparisons, min_comparisons, all_pairs, mean_dislocation, min_mean_dislocation, min_max_dislocation),
    public.dislocation(ARRAY[2, 1, 3], ARRAY[1, 2, 3]) dislocation(mean, max, total);


--
-- Name: next_pairs; Type: VIEW; Schema: public; Owner: -
--

CREATE VIEW public.next_pairs AS
 SELECT LEAST(rifflesort_next_pairs.a, rifflesort_next_pairs.b) AS "least",
    GREATEST(rifflesort_next_pairs.a, rifflesort_next_pairs.b) AS "greatest"
   FROM public.rifflesort_next_pairs(ARRAY['rye'::text, 'millet'::text], 'public.votes'::regclass, 1) rifflesort_next_pairs(a, b);


--
-- Name: ordered; Type: TABLE; Schema: public; Owner: -
--

CREATE TABLE public.ordered (
    rank bigint,
    item integer
);


--
-- Name: placed; Type: VIEW; Schema: public; Owner: -
--

CREATE VIEW public.placed AS
 SELECT public.noisy_rank(35, 'public.ordered'::regclass, 'public.greater'::regproc, error_rate => (0)::double precision) AS noisy_rank,
    ( SELECT noisy_rank_interval.rank
           FROM public.noisy_rank_interval(5, 'public.ordered'::regclass, 'public.greater'::regproc, error_rate => (0)::double precision) noisy_rank_interval(rank, rank_low, rank_high, comparisons)) AS rank,
    public.noisy_search(25, ARRAY[30, 20, 10], 'public.greater'::regproc, error_rate => (0)::double precision) AS noisy_search;


--
-- Name: ranked_votes; Type: MATERIALIZED VIEW; Schema: public; Owner: -
--

CREATE MATERIALIZED VIEW public.ranked_votes AS
 SELECT rifflesort_judgments.rank,
    rifflesort_judgments.item,
    rifflesort_judgments.comparisons,
    rifflesort_judgments.component,
    ((rifflesort_judgments.rank >= rifflesort_judgments.rank_low) AND (rifflesort_judgments.rank <= rifflesort_judgments.rank_high)) AS within
   FROM public.rifflesort_judgments('public.votes'::regclass) rifflesort_judgments(rank, item, rank_low, rank_high, score, comparisons, component)
  WITH NO DATA;


--
-- Name: rated; Type: VIEW; Schema: public; Owner: -
--

CREATE VIEW public.rated AS
 SELECT rifflesort_ratings.rank,
    rifflesort_ratings.item,
    rifflesort_ratings.wins,
    rifflesort_ratings.losses,
    ((rifflesort_ratings.rating >= rifflesort_ratings.rating_low) AND (rifflesort_ratings.rating <= rifflesort_ratings.rating_high)) AS within,
    public.rifflesort_win_probability(rifflesort_ratings.rating, rifflesort_ratings.rating) AS even
   FROM public.rifflesort_ratings('public.votes'::regclass, anchor => 'oat'::text) rifflesort_ratings(group_key, rank, item, rating, rating_low, rating_high, rank_low, rank_high, wins, ties, losses, component);


--
-- Name: repaired; Type: VIEW; Schema: public; Owner: -
--

CREATE VIEW public.repaired AS
 SELECT public.basketsort(ARRAY[3, 4, 1, 2], 1, 'public.greater'::regproc, error_rate => (0)::double precision) AS basketsort;


--
-- Name: reranked; Type: VIEW; Schema: public; Owner: -
--

CREATE VIEW public.reranked AS
 SELECT rifflesort_rerank.rank,
    rifflesort_rerank.item
   FROM public.rifflesort_rerank(ARRAY[2, 3, 1], 'public.greater'::regproc, top_k => 1) rifflesort_rerank(rank, item, rank_low, rank_high, score, comparisons, component);


--
-- Name: sorted_array; Type: VIEW; Schema: public; Owner: -
--

CREATE VIEW public.sorted_array AS
 SELECT rifflesort.rank,
    rifflesort.item
   FROM public.rifflesort(ARRAY[2, 3, 1], comparator => 'public.greater'::regproc, top_k => 3, seed => (1)::bigint) rifflesort(rank, item, rank_low, rank_high, score, comparisons, component);


--
-- Name: sorted_table; Type: VIEW; Schema: public; Owner: -
--

CREATE VIEW public.sorted_table AS
 SELECT rifflesort_table.rank,
    (rifflesort_table.item).name AS name
   FROM public.rifflesort_table(NULL::public.parcels, judgments => 'public.answers'::regclass) rifflesort_table(rank, item, rank_low, rank_high, score, comparisons, component);


--
-- Data for Name: answers; Type: TABLE DATA; Schema: public; Owner: -
--

COPY public.answers (a, b, a_wins) FROM stdin;
1	4	0
4	3	1
1	3	1
1	5	0
4	5	1
1	2	0
2	4	0
4	6	1
3	6	0
1	6	1
5	2	0
6	5	0
5	3	1
\.


--
-- Data for Name: ordered; Type: TABLE DATA; Schema: public; Owner: -
--

COPY public.ordered (rank, item) FROM stdin;
1	50
2	40
3	30
4	20
5	10
\.


--
-- Data for Name: parcels; Type: TABLE DATA; Schema: public; Owner: -
--

COPY public.parcels (id, name, grams) FROM stdin;
1	tea	250
2	crêpe pan	900
3	stamps	20
4	anvil	30000
5	a "good" book	600
6	socks	80
\.


--
-- Data for Name: votes; Type: TABLE DATA; Schema: public; Owner: -
--

COPY public.votes (winner, loser, weight) FROM stdin;
rye	spelt	30
spelt	rye	2
spelt	oat	25
rye	oat	40
\.


--
-- Name: parcels parcels_pkey; Type: CONSTRAINT; Schema: public; Owner: -
--

ALTER TABLE ONLY public.parcels
    ADD CONSTRAINT parcels_pkey PRIMARY KEY (id);


--
-- Name: ordered_rank_idx; Type: INDEX; Schema: public; Owner: -
--

CREATE UNIQUE INDEX ordered_rank_idx ON public.ordered USING btree (rank);


--
-- Name: FUNCTION rifflesort_judges(judgments regclass, judge_column name, side_bias boolean, covariates text[]); Type: ACL; Schema: public; Owner: -
--

REVOKE ALL ON FUNCTION public.rifflesort_judges(judgments regclass, judge_column name, side_bias boolean, covariates text[]) FROM PUBLIC;


--
-- Name: FUNCTION rifflesort_summary(judgments regclass); Type: ACL; Schema: public; Owner: -
--

REVOKE ALL ON FUNCTION public.rifflesort_summary(judgments regclass) FROM PUBLIC;


--
-- Name: ranked_votes; Type: MATERIALIZED VIEW DATA; Schema: public; Owner: -
--

REFRESH MATERIALIZED VIEW public.ranked_votes;


--
-- PostgreSQL database dump complete
--


