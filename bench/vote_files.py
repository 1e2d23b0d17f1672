"""The time and memory of scripts/rifflesort-votes, beside a bare loop over Python's csv module."""

from __future__ import annotations

import json
import random
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Callable

from report import CHECKOUT, Report, against, duration, figure

MOST_TIMES_BARE = 4
MOST_MEMORY_GROWTH = 1.1
READER = f"""
import sys
sys.path.insert(0, {str(CHECKOUT / "contrib" / "cli")!r})
from rifflesort_cli.votes_command import main
main()
"""
BARE_LOOP = """
import csv, sys
writer = csv.writer(sys.stdout)
for row in csv.reader(open(sys.argv[1], newline="", encoding="utf-8")):
    writer.writerow(row)
"""
# The program reports on itself, because a child's ru_maxrss starts from its parent's.
EPILOGUE = """
import time
peak = next(line for line in open("/proc/self/status") if line.startswith("VmHWM"))
print(time.process_time(), peak.split()[1], file=sys.stderr)
"""

Record = dict[str, object]


def battle(rng: random.Random) -> Record:
    return {
        "model_a": f"model-{rng.randrange(1000)}",
        "model_b": f"model-{rng.randrange(1000)}",
        "winner": rng.choice(["model_a", "model_b", "tie"]),
        "judge": f"user-{rng.randrange(10_000)}",
    }


def vote(rng: random.Random) -> Record:
    return {"winner": f"item-{rng.randrange(1000)}", "loser": f"item-{rng.randrange(1000)}"}


def scattered(rng: random.Random) -> Record:
    """Hardly a cell comes twice."""
    return {"a": rng.randrange(10**9), "b": rng.randrange(10**9), "a_wins": round(rng.random(), 6)}


def write(folder: Path, record: Callable[[random.Random], Record], rows: int, copies: int) -> None:
    rng = random.Random(1)
    records = [record(rng) for _ in range(rows)]
    table = "".join(",".join(map(str, record.values())) + "\n" for record in records)
    lines = "".join(json.dumps(record) + "\n" for record in records)
    with open(folder / "CSV", "w", encoding="utf-8") as file:
        file.writelines([",".join(records[0]) + "\n", *[table] * copies])
    with open(folder / "JSON Lines", "w", encoding="utf-8") as file:
        file.writelines([lines] * copies)


def cost(program: str, file: Path) -> tuple[float, float]:
    """Seconds of processor time, and peak megabytes."""
    done = subprocess.run(
        [sys.executable, "-I", "-c", program + EPILOGUE, file],
        stdout=subprocess.DEVNULL, stderr=subprocess.PIPE, check=True,
    )
    seconds, kilobytes = done.stderr.split()[-2:]
    return float(seconds), float(kilobytes) / 1024


def vote_files(report: Report) -> None:
    rows, tries = (100_000, 1) if report.quick else (1_000_000, 3)
    layouts = {"winner, loser": vote, "Chatbot Arena": battle, "no cell repeats": scattered}
    table = []
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        for layout, record in layouts.items():
            write(folder, record, rows, 1)
            bare = min(cost(BARE_LOOP, folder / "CSV") for _ in range(tries))[0]
            costs = {form: min(cost(READER, folder / form) for _ in range(tries))
                     for form in ("CSV", "JSON Lines")}
            write(folder, record, rows, 10)
            for form, (seconds, megabytes) in costs.items():
                growth = cost(READER, folder / form)[1] / megabytes
                table.append((layout, form, duration(seconds),
                              *against(seconds / bare, MOST_TIMES_BARE), figure(megabytes),
                              *against(growth, MOST_MEMORY_GROWTH)))
    header = ("votes", "form", f"{rows:,} rows", "times the bare loop", "target", "MB",
              "memory at ten times the rows", "target")
    report.table("files", header, table)


SECTIONS = {
    "files": vote_files,
}
