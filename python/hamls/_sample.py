"""Synthetic data with a known answer."""

from __future__ import annotations

import operator
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from hamls._arrays import Doubles
from hamls._call import run
from hamls._library import library
from hamls._model import Model
from hamls._options import Options, create_options
from hamls._progress import Progress
from hamls._space import Space

if TYPE_CHECKING:
    from typing_extensions import Unpack


class Sample(NamedTuple):
    """Points, the values there, and the function that has them."""

    points: Doubles
    values: Doubles
    truth: Model


def sample(
    n: int,
    *,
    seed: int = 1,
    threads: int | None = None,
    progress: Progress = False,
    **options: Unpack[Options],
) -> Sample:
    """Draws n ill-distributed points of a test function, whose bandwidth `bandwidth` sets."""
    if operator.index(n) < 0:
        raise ValueError(f"n must not be negative, but is {n}")
    if not 0 <= operator.index(seed) < 2**64:
        raise ValueError(f"seed must be from 0 to 2**64 - 1, not {seed}")
    settings = create_options(options)
    points, values = np.empty((n, len(Space(options).columns))), np.empty(n)
    arguments = "model", library.hamls_sample, settings, int(seed), int(n), points, values
    truth = run(lambda context: context.create(*arguments), threads, progress)
    return Sample(points, values, Model._of(truth))
