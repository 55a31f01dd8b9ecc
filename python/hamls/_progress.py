"""Progress as a line on standard error, or through the caller's function."""

import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import TypeAlias

Reporter: TypeAlias = Callable[[str, float], object]
Progress: TypeAlias = bool | Reporter

_BAR_WIDTH = 30
_REDRAW_SECONDS = 0.1


class _Bar:
    """One line that rewrites itself, as terminals and notebooks both allow."""

    def __init__(self) -> None:
        self.stage = ""
        self.width = 0
        self.due = 0.0

    def draw(self, stage: str, fraction: float) -> None:
        if stage == self.stage and time.monotonic() < self.due:
            return
        self.stage, self.due = stage, time.monotonic() + _REDRAW_SECONDS
        self.write(f"[{'#' * round(fraction * _BAR_WIDTH):<{_BAR_WIDTH}}] {fraction:4.0%} {stage}")

    def write(self, line: str) -> None:
        self.width = max(self.width, len(line))
        print(f"\r{line:<{self.width}}", end="" if line else "\r", file=sys.stderr, flush=True)


@contextmanager
def progress_reporter(progress: Progress) -> Iterator[Reporter]:
    if callable(progress):
        yield progress
    elif not progress:
        yield lambda stage, fraction: None
    else:
        bar = _Bar()
        try:
            yield bar.draw
        finally:
            if bar.width:
                bar.write("")
