"""Where results go: Markdown tables on standard output and in the benchmark pages, and plots."""

from __future__ import annotations

import re
from dataclasses import dataclass
from pathlib import Path
from typing import Sequence

CHECKOUT = Path(__file__).resolve().parent.parent
PAGES = [CHECKOUT / "docs" / "benchmarks.md", *(CHECKOUT / "docs" / "benchmarks").glob("*.md")]


def figure(value: float) -> str:
    """About three significant digits, without an exponent."""
    decimals = 0 if value >= 99.95 else 1 if value >= 9.995 else 2
    return f"{value:,.{decimals}f}"


def duration(seconds: float) -> str:
    return f"{figure(seconds)} s" if seconds >= 1 else f"{figure(1000 * seconds)} ms"


def against(value: float, most: float) -> list[str]:
    """The cells for a measured value and its target."""
    return [figure(value), f"{most:g}" + ("" if value <= most else ", **missed**")]


def markdown(header: Sequence[str], rows: Sequence[Sequence[str]]) -> str:
    numeric = [all(re.match(r"[*\d]|$", row[at]) for row in rows) for at in range(len(header))]
    rule = "|" + "|".join("--:" if is_number else "---" for is_number in numeric) + "|"
    first, *rest = ("| " + " | ".join(row) + " |" for row in [header, *rows])
    return "\n".join([first, rule, *rest])


@dataclass(frozen=True)
class Report:
    quick: bool
    data: Path | None

    def block(self, name: str, text: str, on_page: str | None = None) -> None:
        """Prints the text. The full form also puts it between the page's markers of that name."""
        print(f"\n### {name}\n\n{text}", flush=True)
        if self.quick:
            return
        start = f"<!-- measured: {name} -->\n"
        pages = [page for page in PAGES if start in page.read_text(encoding="utf-8")]
        if len(pages) != 1:
            raise ValueError(f"Exactly one of the benchmark pages needs {start}")
        rewritten = re.sub(
            re.escape(start) + r".*?(?=<!-- end -->)",
            lambda _: f"{start}\n{on_page or text}\n\n",
            pages[0].read_text(encoding="utf-8"),
            flags=re.DOTALL,
        )
        pages[0].write_text(rewritten, encoding="utf-8")

    def table(self, name: str, header: Sequence[str], rows: Sequence[Sequence[str]]) -> None:
        """Targets are for whoever runs the benchmark, and stay off the page."""
        kept = [at for at, title in enumerate(header) if title != "target"]
        page_header, *page_rows = ([row[at] for at in kept] for row in [header, *rows])
        self.block(name, markdown(header, rows), markdown(page_header, page_rows))

    def plot(self, name: str, svg: str) -> None:
        path = CHECKOUT / ("build/bench" if self.quick else "docs") / f"{name}.svg"
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(svg, encoding="utf-8")
        print(f"\nWrote {path.relative_to(CHECKOUT)}", flush=True)
