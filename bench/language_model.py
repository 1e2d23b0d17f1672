"""The language-model example against a stand-in on loopback: in batches, and one pair at a time."""

from __future__ import annotations

import subprocess
import sys
import time

from report import CHECKOUT, Report, duration, figure
from session import QueryError, Session

TEXTS = 300
ANSWER_MILLISECONDS = 50
LEAST_SPEEDUP = 25
JUDGES = {"steady": "never errs", "blurry": "confuses close texts"}

SETUP = f"""
CREATE SCHEMA language_model;
SET search_path = language_model, public;
\\i '{CHECKOUT / "examples" / "llm_judge.sql"}'
-- The stand-in is not to be reached through a proxy.
DO 'import os; os.environ["no_proxy"] = "*"' LANGUAGE plpython3u;
CREATE TABLE texts AS SELECT hashint4(n) AS id, repeat('x', n) AS body
FROM generate_series(1, {TEXTS}) n;
ALTER TABLE texts ADD PRIMARY KEY (id);
CREATE TABLE answers (a integer, b integer, a_wins float8);
CREATE FUNCTION one_pair(a texts, b texts) RETURNS float8
RETURN llm_prefers('Which is shorter?', a.body, b.body);
CREATE FUNCTION many_pairs(a texts[], b texts[]) RETURNS TABLE (pair integer, a_wins float8)
LANGUAGE sql AS $$
    SELECT llm_judge(ARRAY(SELECT body FROM unnest(a)), ARRAY(SELECT body FROM unnest(b)),
                     'Which is shorter?')
$$;
"""


def collect(session: Session, comparator: str, model: str) -> tuple[float, float, float]:
    """The seconds, calls and mean dislocation of a whole run."""
    session.run(f"TRUNCATE answers; UPDATE llm_settings SET model = '{model}'")
    seconds = session.seconds(f"CALL rifflesort_collect('texts', '{comparator}', 'answers')")
    dislocation = session.number("""SELECT avg(abs(rank - length((item).body)))
        FROM rifflesort_table(NULL::texts, judgments => 'answers')""")
    return seconds, session.number("SELECT count(*) FROM answers"), dislocation


def compare(session: Session, model: str) -> list[list[str]]:
    seconds, calls, dislocation = collect(session, "many_pairs", f"{model} {ANSWER_MILLISECONDS}")
    # Sitting through these waits would take many minutes, and they alone are a lower bound.
    _, single_calls, single_dislocation = collect(session, "one_pair", model)
    waits = single_calls * ANSWER_MILLISECONDS / 1000
    speedup = figure(waits / seconds) + ("" if waits >= LEAST_SPEEDUP * seconds else ", **missed**")
    return [
        [JUDGES[model], "`llm_prefers`", f"{single_calls:,.0f}", figure(single_dislocation),
         f"{duration(waits)} or more", ""],
        ["", "`llm_judge`", f"{calls:,.0f}", figure(dislocation), duration(seconds), speedup],
    ]


def cancel_delay(session: Session) -> float:
    """Seconds from a statement timeout to its error, with a batch of requests unanswered."""
    session.run("TRUNCATE answers; UPDATE llm_settings SET model = 'stalling 0'")
    start = time.perf_counter()
    try:
        session.run("""SET statement_timeout = '1s';
            CALL rifflesort_collect('texts', 'many_pairs', 'answers')""")
    except QueryError:
        delay = time.perf_counter() - start - 1
        if delay >= 0:
            return delay
        raise
    raise QueryError("the call was not cancelled")


def language_model(report: Report) -> None:
    subprocess.run([CHECKOUT / "scripts" / "need", "plpython"], check=True)
    stand_in = [sys.executable, str(CHECKOUT / "test" / "python" / "stand_in_model.py")]
    with (subprocess.Popen(stand_in, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as model,
          Session() as session):
        assert model.stdout
        url = f"http://127.0.0.1:{int(model.stdout.readline())}/v1/chat/completions"
        session.run(f"{SETUP} INSERT INTO llm_settings VALUES ('{url}', '', 'secret')")
        models = list(JUDGES)[:1] if report.quick else JUDGES
        rows = [row for name in models for row in compare(session, name)]
        rows.append(["never answers", "`llm_judge`, to cancel", "", "",
                     duration(cancel_delay(session)), ""])
    header = ("stand-in", "judge", "calls", "mean dislocation", "time", "times sooner")
    report.table("llm", header, rows)


SECTIONS = {
    "llm": language_model,
}
