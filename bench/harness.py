"""What every benchmark uses: timing, running the build's programs, and reporting."""

import os
import subprocess
import tempfile
import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
BUILD = Path(os.environ.get("HAMLS_BUILD", ROOT / "build")).resolve()
DATA = Path(os.environ.get("HAMLS_DATA", ROOT.parent / "shared" / "data")).resolve()


class Skipped(Exception):
    """A benchmark lacks its data or its peer."""


@dataclass(frozen=True)
class Process:
    """A whole process: its best wall time, its peak memory and what it printed."""

    seconds: float
    megabytes: float
    stdout: str


@dataclass
class Bench:
    """Handed to each benchmark's `run`. Both sides of a ratio must use `threads` threads."""

    scratch: Path
    threads: int = 2
    missed: int = 0

    def data(self, name: str) -> Path:
        """A file of real data."""
        if not (DATA / name).exists():
            raise Skipped(f"no {name}: set HAMLS_DATA to a folder that has it")
        return DATA / name

    def seconds(self, work: Callable[[], object], repeats: int = 3) -> float:
        """The best wall time of a call."""
        best = float("inf")
        for _ in range(repeats):
            start = time.perf_counter()
            work()
            best = min(best, time.perf_counter() - start)
        return best

    def process(self, *command: object, repeats: int = 1) -> Process:
        """Runs a command in the scratch folder. It must succeed."""
        words = [str(word) for word in command]
        runs = []
        for _ in range(repeats):
            # GNU time is small; a child of this process would inherit its peak memory.
            with tempfile.NamedTemporaryFile("r") as peak:
                start = time.perf_counter()
                done = subprocess.run(
                    ["time", "-f", "%M", "-o", peak.name, *words],
                    capture_output=True,
                    text=True,
                    cwd=self.scratch,
                    check=False,
                )
                seconds = time.perf_counter() - start
                if done.returncode != 0:
                    raise RuntimeError(f"{' '.join(words)} failed:\n{done.stderr}")
                runs.append(Process(seconds, int(peak.read()) * 1024 / 1e6, done.stdout))
        return min(runs, key=lambda run: run.seconds)

    def hamls(self, *arguments: object, repeats: int = 1) -> Process:
        """Runs the hamls command, on `threads` threads unless the arguments say otherwise."""
        return self.process(BUILD / "hamls", *arguments, repeats=repeats)

    def driver(self, name: str, *arguments: object) -> Process:
        """Runs the program built from bench/drivers/<name>.c."""
        return self.process(BUILD / "bench" / name, *arguments)

    def report(
        self,
        what: str,
        value: float,
        detail: str = "",
        *,
        at_least: float | None = None,
        at_most: float | None = None,
    ) -> None:
        """Prints one figure, and whether it meets its target."""
        verdict = ""
        if at_least is not None or at_most is not None:
            met = (at_least is None or value >= at_least) and (at_most is None or value <= at_most)
            self.missed += not met
            target = f">= {at_least:g}" if at_least is not None else f"<= {at_most:g}"
            verdict = f"{target} {'met' if met else 'MISSED'}"
        print(f"  {what:<66} {value:>9.4g}  {verdict:<15} {detail}".rstrip(), flush=True)
