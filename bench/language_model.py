"""rifflesort_llm against a stand-in on loopback, beside the example in PL/Python."""

from __future__ import annotations

import http.client
import json
import os
import re
import subprocess
import sys
import time
from pathlib import Path

from report import CHECKOUT, Report, duration, figure
from session import QueryError, Session

TEXTS = 300
ANSWER_MILLISECONDS = 50
JUDGES = ("llm_compare", "llm_judge")

SETUP = f"""
CREATE SCHEMA language_model;
SET search_path = language_model, public;
CREATE EXTENSION rifflesort_llm;
\\i '{CHECKOUT / "examples" / "llm_judge.sql"}'
-- The stand-in is not to be reached through a proxy.
DO 'import os; os.environ["no_proxy"] = "*"' LANGUAGE plpython3u;
CREATE TABLE texts AS SELECT hashint4(n) AS id, repeat('x', n) AS body
FROM generate_series(1, {TEXTS}) n;
ALTER TABLE texts ADD PRIMARY KEY (id);
CREATE TABLE answers (a integer, b integer, a_wins float8);
CREATE FUNCTION one_pair(a texts, b texts) RETURNS boolean RETURN a.body < b.body;
"""


class Bench:
    def __init__(self, session: Session, port: int) -> None:
        self.session = session
        self.port = port
        url = f"http://127.0.0.1:{port}/v1/chat/completions"
        session.run(f"""{SETUP}
            INSERT INTO llm_settings VALUES ('{url}', '', 'secret');
            CREATE SERVER model FOREIGN DATA WRAPPER rifflesort_llm OPTIONS (url '{url}', model '');
            SET rifflesort_llm.api_key = 'secret'""")
        self.process = Path(f"/proc/{session.run('SELECT pg_backend_pid()')[0]}")

    def use(self, judge: str, model: str, timeout: int = 60) -> None:
        self.session.run(f"""
            TRUNCATE answers;
            UPDATE llm_settings SET model = '{model}', timeout_seconds = {timeout};
            ALTER SERVER model OPTIONS (SET model '{model}', ADD timeout '{timeout}');
            CREATE OR REPLACE FUNCTION many_pairs(a texts[], b texts[])
            RETURNS TABLE (pair integer, a_wins float8) LANGUAGE sql AS $$
                SELECT {judge}(ARRAY(SELECT body FROM unnest(a)), ARRAY(SELECT body FROM unnest(b)),
                               'Which is shorter?') $$""")

    def collect(self, options: str = "") -> float:
        try:
            return self.session.seconds(
                f"CALL rifflesort_collect('texts', 'many_pairs', 'answers'{options})")
        finally:
            self.session.run("RESET statement_timeout; ALTER SERVER model OPTIONS (DROP timeout)")

    def answers(self) -> float:
        return self.session.number("SELECT count(*) FROM answers")

    def requests(self, model: str) -> int:
        connection = http.client.HTTPConnection("127.0.0.1", self.port)
        connection.request("GET", "/counts")
        return int(json.load(connection.getresponse())[model])

    def processor_seconds(self) -> float:
        fields = (self.process / "stat").read_text(encoding="utf-8").rsplit(")", 1)[1].split()
        return (int(fields[11]) + int(fields[12])) / os.sysconf("SC_CLK_TCK")

    def megabytes(self) -> float:
        status = (self.process / "status").read_text(encoding="utf-8")
        return int(re.findall(r"RssAnon:\s*(\d+)", status)[0]) / 1024

    def times_sooner(self, judge: str) -> float:
        """Sitting through one pair at a time would take minutes, so only its calls are counted."""
        self.session.run("TRUNCATE answers")
        self.session.run("CALL rifflesort_collect('texts', 'one_pair', 'answers')")
        waits = self.answers() * ANSWER_MILLISECONDS / 1000
        self.use(judge, f"steady {ANSWER_MILLISECONDS}")
        return waits / self.collect()

    def behind_a_queue(self) -> tuple[float, float]:
        """The requests for each answer, and the time over that which the stand-in needs."""
        model = f"queueing {ANSWER_MILLISECONDS}"
        self.use("llm_compare", model, timeout=2)
        seconds = self.collect(", max_comparisons => 200")
        return (self.requests(model) / self.answers(),
                seconds / (self.answers() * ANSWER_MILLISECONDS / 1000))

    def cost_of_requests(self, judge: str, count: int) -> tuple[float, float]:
        """Processor seconds for each, and the megabytes that the backend gains after a tenth."""
        self.session.run("UPDATE llm_settings SET model = 'steady';"
                         " ALTER SERVER model OPTIONS (SET model 'steady')")
        query = f"""SELECT sum((SELECT count(*) FROM {judge}(
                        array_fill(n::text, '{{50}}'), array_fill('other'::text, '{{50}}'), '?')))
                    FROM generate_series(1, {count // 500}) n"""
        start = self.processor_seconds()
        self.session.run(query)
        early = self.megabytes()
        self.session.run(f"{query};" * 9)
        return (self.processor_seconds() - start) / count, self.megabytes() - early

    def cancel_delay(self, judge: str) -> float:
        """Seconds from a statement timeout to its error, with requests unanswered."""
        self.use(judge, f"stalling {len(judge)}")
        self.session.run("SET statement_timeout = '1s'")
        start = time.perf_counter()
        try:
            self.collect()
        except QueryError:
            return time.perf_counter() - start - 1
        raise QueryError("the call was not cancelled")


def language_model(report: Report) -> None:
    subprocess.run([CHECKOUT / "scripts" / "need", "plpython", "libcurl"], check=True)
    stand_in = [sys.executable, str(CHECKOUT / "test" / "python" / "stand_in_model.py")]
    count = 5_000 if report.quick else 100_000
    with (subprocess.Popen(stand_in, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as model,
          Session() as session):
        assert model.stdout
        bench = Bench(session, int(model.stdout.readline()))
        sooner = [figure(bench.times_sooner(judge)) for judge in JUDGES]
        requests, lateness = bench.behind_a_queue()
        ours, theirs = (bench.cost_of_requests(judge, count // share)
                        for judge, share in zip(JUDGES, (1, 10)))
        cancels = [duration(bench.cancel_delay(judge)) for judge in JUDGES]
    report.table("llm", ("stand-in", "figure", "`llm_compare`", "the example"), [
        [f"answers in {ANSWER_MILLISECONDS} ms", "times sooner than one at a time", *sooner],
        ["has a queue", "requests for each answer", figure(requests), ""],
        ["", "time over its own", figure(lateness), ""],
        ["answers at once", "processor time for a request", duration(ours[0]), duration(theirs[0])],
        ["", f"MB gained in {count:,} requests", figure(ours[1]), ""],
        ["never answers", "time to cancel", *cancels],
    ])


SECTIONS = {"llm": language_model}
