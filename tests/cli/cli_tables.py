"""What the command line's tests share: tables in and out, and a known smooth function."""

import io
import json

import numpy as np

QUICK = ("-L", 6, "--oversample", 2, "--trend", "off")


def parse(text):
    """The rows of the CSV that a verb printed."""
    return np.loadtxt(io.StringIO(text), delimiter=",", skiprows=1, ndmin=2)


def as_text(rows):
    return "".join(" ".join(repr(float(x)) for x in row) + "\n" for row in rows)


def save(path, *columns, header=""):
    np.savetxt(path, np.column_stack(columns), "%.17g", ",", header=header, comments="")
    return path


def random_lonlat(count, seed=0):
    rng = np.random.default_rng(seed)
    lat = np.degrees(np.arcsin(rng.uniform(-1, 1, count)))
    return np.column_stack([rng.uniform(-180, 180, count), lat])


def unit_vectors(lonlat):
    lon, lat = np.radians(lonlat).T
    return np.column_stack([np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), np.sin(lat)])


def smooth(lonlat):
    """Of degree 2, with mean 2."""
    x, y, z = unit_vectors(lonlat).T
    return 2 + z + x * y


def fit(run, table, *options, **keywords):
    """Fits into model.nc in the working folder, and returns the JSON summary."""
    return json.loads(run("fit", table, "-o", "model.nc", "--json", *options, **keywords).stdout)


def evaluate(run, positions, *options):
    """The fields of model.nc."""
    printed = run("eval", "model.nc", "--at", "-", *options, input=as_text(positions)).stdout
    return parse(printed)[:, np.shape(positions)[1] :]
