"""Leads against a bootstrap on real votes, and the time of leads and next battles."""

from __future__ import annotations

from statistics import mean, stdev

from real_data import data_file
from report import Report, duration, figure
from session import Session


def bootstrap(report: Report) -> None:
    path = data_file(report, "arena")
    if not path:
        return
    with Session() as session:
        session.run(f"""
            CREATE TEMP TABLE battles (a text, b text, a_wins float8, gpt4 text, claude3 text,
                                       gpt35 text, id serial PRIMARY KEY);
            \\copy battles (a, b, a_wins, gpt4, claude3, gpt35) FROM '{path}' (FORMAT csv, HEADER)
            CREATE TEMP VIEW resampled AS
            SELECT a, b, a_wins FROM battles JOIN (
                SELECT 1 + floor(random() * count(*) OVER ())::integer AS id FROM battles
            ) drawn USING (id);
            SELECT setseed(0)""")
        leads = session.rows("SELECT * FROM rifflesort_leads('battles')")
        samples = [{row["item"]: row["rating"]
                    for row in session.rows("SELECT * FROM rifflesort_ratings('resampled')")}
                   for _ in range(100 if report.quick else 1500)]
    ratios = [(lead["points_high"] - lead["points"])
              / (1.96 * stdev(sample[lead["a"]] - sample[lead["b"]] for sample in samples))
              for lead in leads]
    report.table("leads", ("leads", "width over the bootstrap's", "least", "most"),
                 [[str(len(ratios)), *map(figure, (mean(ratios), min(ratios), max(ratios)))]])


def speed(report: Report) -> None:
    rows = []
    with Session() as session:
        for items, votes in ((100, 20_000), (10_000, 200_000)):
            session.run(f"""
                CREATE TEMP TABLE votes AS
                SELECT a, b, random() < 1 / (1 + exp(3.0 * (a - b) / {items})) AS a_wins, prompt
                FROM (SELECT floor(random() * {items})::integer AS a, n / 10 AS prompt,
                             floor(random() * {items})::integer AS b
                      FROM generate_series(1, {votes}) n) drawn WHERE a <> b""")
            calls = ("ratings('votes')",
                     f"next_battles(ARRAY(SELECT generate_series(0, {items - 1})), 'votes')",
                     "leads('votes')", "leads('votes', cluster_column => 'prompt')")
            first, *others = (min(session.seconds(f"SELECT count(*) FROM rifflesort_{call}")
                                  for _ in range(5)) for call in calls)
            rows.append([f"{items:,}", f"{votes:,}", duration(first),
                         *(figure(seconds / first) for seconds in others)])
            session.run("DROP TABLE votes")
    report.table("arena speed", ("items", "votes", "ratings", "next battles", "leads",
                                 "leads with clusters"), rows)


SECTIONS = {"leads": bootstrap, "arena-speed": speed}
