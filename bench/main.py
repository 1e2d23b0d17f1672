"""Runs sections of the benchmark on the server that bench/run has started."""

from __future__ import annotations

import os
import platform
import re
import sys
import time
from pathlib import Path
from typing import Callable

import accuracy
import arena
import asking
import cancel
import command
import crowd
import language_model
import lists
import matched
import placing
import placing_many
import ratings
import ratings_speed
import real_data
import speed
import vote_files
from report import CHECKOUT, Report
from session import Session

SECTIONS: dict[str, Callable[[Report], None]] = {
    **accuracy.SECTIONS,
    **asking.SECTIONS,
    **crowd.SECTIONS,
    **real_data.SECTIONS,
    **ratings.SECTIONS,
    **ratings_speed.SECTIONS,
    **matched.SECTIONS,
    **arena.SECTIONS,
    **lists.SECTIONS,
    **placing.SECTIONS,
    **placing_many.SECTIONS,
    **speed.SECTIONS,
    **cancel.SECTIONS,
    **language_model.SECTIONS,
    **vote_files.SECTIONS,
    **command.SECTIONS,
}
# They install R, so they run only when named.
EXTRA_SECTIONS = {"check-r": real_data.check_against_r, "ratings-r": ratings.check_against_r}


def machine(session: Session) -> str:
    model = re.search(r"model name\s*: (.*)", Path("/proc/cpuinfo").read_text(encoding="utf-8"))
    gigabytes = os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES") / 2**30
    return (
        f"Measured on {model[1] if model else platform.machine()}, {os.cpu_count()} cores, "
        f"{gigabytes:.0f} GB, with PostgreSQL {session.run('SHOW server_version')[0]}."
    )


def main(names: list[str]) -> None:
    sections = {**SECTIONS, **EXTRA_SECTIONS}
    data = Path(os.environ["DATA"]).resolve() if os.environ.get("DATA") else None
    report = Report(quick=os.environ.get("QUICK", "") not in ("", "0"), data=data)
    for name in names:
        if name not in sections:
            sys.exit(f'There is no section "{name}". The sections are: {", ".join(sections)}.')
    if data and not data.is_dir():
        sys.exit(f"DATA is not a folder: {data}")

    with Session() as session:
        setup = (CHECKOUT / "bench" / "setup.sql").read_text(encoding="utf-8")
        session.run(f"\\set module '{os.environ['BENCH_MODULE']}'\n{setup}")
        report.block("machine", machine(session))
    for name in names or SECTIONS:
        start = time.perf_counter()
        sections[name](report)
        print(f"({name} took {time.perf_counter() - start:.0f} s)", file=sys.stderr)


if __name__ == "__main__":
    main(sys.argv[1:])
