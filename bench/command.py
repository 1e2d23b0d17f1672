"""How long the command rifflesort keeps its user waiting."""

from __future__ import annotations

import http.client
import json
import random
import re
import signal
import subprocess
import tempfile
import time
from pathlib import Path
from statistics import median
from urllib.parse import urlsplit

from report import CHECKOUT, Report, duration

COMMAND = CHECKOUT / "scripts" / "rifflesort"
ITEMS = 1000
# Far quicker than a person, which leaves less time for dealing ahead.
SECONDS_BETWEEN_VOTES = 0.05


def time_rank(folder: Path) -> list[float]:
    draws = random.Random(1)
    votes = folder / "votes.csv"
    votes.write_text("winner,loser\n" + "".join(
        "{},{}\n".format(*draws.sample(range(50), 2)) for _ in range(1000)), encoding="utf-8")
    seconds = []
    for _ in range(2):
        start = time.perf_counter()
        subprocess.run([COMMAND, "rank", votes, "--state", folder / "state"], check=True,
                       capture_output=True)
        seconds.append(time.perf_counter() - start)
    return seconds


def time_votes(link: str, votes: int) -> list[float]:
    connection = http.client.HTTPConnection(urlsplit(link).netloc)
    connection.request("GET", "/")
    page = connection.getresponse()
    headers = {"Cookie": page.headers["Set-Cookie"].split(";")[0],
               "Content-Type": "application/x-www-form-urlencoded",
               "X-Token": re.findall(r'content="([0-9a-f]{64})"', page.read().decode())[0]}
    path, form, seconds = "/next", "", []
    for _ in range(votes):
        start = time.perf_counter()
        connection.request("POST", path, form, headers)
        state = json.load(connection.getresponse())
        seconds.append(time.perf_counter() - start)
        choice = min("ab", key=lambda side: int(state[side]["text"]) + 500 * random.random())
        path, form = "/answer", f"pair={state['pair']}&choice={choice}"
        time.sleep(SECONDS_BETWEEN_VOTES)
    return seconds


def waits(report: Report) -> None:
    votes = 100 if report.quick else 1500
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        first, second = time_rank(folder)
        (folder / "lines").write_text("\n".join(map(str, range(ITEMS))), encoding="utf-8")
        with subprocess.Popen([COMMAND, "vote", folder / "lines", "--by", "?", "--port", "0",
                               "--state", folder / "state"], stdout=subprocess.PIPE) as poll:
            assert poll.stdout
            try:
                seconds = time_votes(poll.stdout.readline().decode().strip(), votes)
            finally:
                poll.send_signal(signal.SIGINT)
    report.table("command", ("wait", "time"), [
        ["`rank` on 1,000 votes, the first run", duration(first)],
        ["the second run", duration(second)],
        [f"`vote` on {ITEMS:,} items, the median of {votes:,} next pairs",
         duration(median(seconds))],
        ["the longest", duration(max(seconds))],
    ])


SECTIONS = {"command": waits}
