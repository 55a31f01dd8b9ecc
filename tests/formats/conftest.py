"""Models from and to arrays, through the command, and the other tools' programs."""

import csv
import io
import itertools
import shutil
import subprocess

import numpy as np
import pytest


class Models:
    def __init__(self, run, folder):
        self.run, self.folder, self.numbers = run, folder, itertools.count()

    def path(self, extension):
        return self.folder / f"file{next(self.numbers)}{extension}"

    def convert(self, source, extension, *options):
        target = self.path(extension)
        self.run("convert", source, target, *options)
        return target

    def make(self, index_names, indices, fields, *options):
        """A model of `fields`, a mapping from names to coefficients."""
        table = self.path(".csv")
        with table.open("w", newline="", encoding="utf-8") as stream:
            writer = csv.writer(stream)
            writer.writerow([*index_names, *fields])
            for index, *values in zip(indices, *fields.values(), strict=True):
                writer.writerow([*index, *map(float, values)])
        return self.convert(table, ".nc", *options)

    def sphere(self, bandwidth=8, names=("value",), options=()):
        indices = [(n, m) for n in range(bandwidth + 1) for m in range(-n, n + 1)]
        values = np.random.default_rng(1).normal(size=(len(names), len(indices)))
        return self.make("lm", indices, dict(zip(names, values, strict=True)), *options)

    def printed(self, *arguments, **keywords):
        """The header and the numbers of the CSV that a verb prints."""
        header, *rows = csv.reader(io.StringIO(self.run(*arguments, **keywords).stdout))
        return header, np.array(rows, dtype=float)

    def table(self, source, *options):
        return self.printed("convert", source, "-", "--to", "csv", *options)

    def values(self, model, positions):
        """Positions x fields."""
        points = self.path(".txt")
        np.savetxt(points, positions)
        return self.printed("eval", model, "--at", points)[1][:, positions.shape[1] :]


@pytest.fixture
def models(run, tmp_path):
    return Models(run, tmp_path)


@pytest.fixture
def tool(tmp_path):
    """Runs another tool's program and returns what it prints."""

    def run_tool(program, *arguments):
        if not shutil.which(program):
            pytest.skip(f"{program} is not installed")
        command = [program, *map(str, arguments)]
        done = subprocess.run(command, capture_output=True, text=True, check=False, cwd=tmp_path)
        assert done.returncode == 0, done.stderr
        return done.stdout

    return run_tool
