"""Tables as Markdown and CSV, and figures as PNG."""

import csv
import math
from collections.abc import Iterable, Sequence
from pathlib import Path

from matplotlib.figure import Figure

Cell = str | int | float


def show(cell: Cell) -> str:
    """Three digits of a float, and a dash for NaN."""
    if not isinstance(cell, float):
        return str(cell)
    if math.isnan(cell):
        return "-"
    return f"{cell:.0f}" if 100 <= abs(cell) < 1e6 else f"{cell:#.3g}"


class Output:
    """A folder of results. All text also goes to standard output and to its results.md."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        folder.mkdir(parents=True, exist_ok=True)
        self._page = folder / "results.md"
        self._page.write_text("")

    def say(self, paragraph: str) -> None:
        print(paragraph, end="\n\n", flush=True)
        with self._page.open("a", encoding="utf-8") as page:
            page.write(paragraph + "\n\n")

    def csv(self, name: str, header: Sequence[str], rows: Iterable[Sequence[Cell]]) -> None:
        with (self.folder / f"{name}.csv").open("w", newline="", encoding="utf-8") as file:
            csv.writer(file).writerows([header, *rows])

    def table(
        self, name: str, caption: str, header: Sequence[str], rows: Sequence[Sequence[Cell]]
    ) -> None:
        self.csv(name, header, rows)
        lines = [header, ["---"] * len(header), *([show(cell) for cell in row] for row in rows)]
        self.say(caption)
        self.say("\n".join(f"| {' | '.join(line)} |" for line in lines))

    def figure(self, name: str, figure: Figure) -> None:
        figure.savefig(self.folder / f"{name}.png", dpi=100)
