"""The random part of a set of paths."""

import hashlib
from dataclasses import dataclass

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from fxtail.arrays import Floats, Ints

MAX_HORIZON_DAYS = 250
FORCES = 3
"""The drift, and a break to each side."""


def seeded(*labels: object) -> np.random.Generator:
    """The same numbers for the same series and day, on any machine and in any order of work."""
    digest = hashlib.sha256(" ".join(map(str, labels)).encode()).digest()
    return np.random.default_rng(int.from_bytes(digest[:8]))


def strata(paths: int) -> Floats:
    """The middles of so many equally likely slices, which also bounds the worst draw."""
    return (np.arange(paths) + 0.5) / paths


def turns(paths: int, rng: np.random.Generator) -> Ints:
    return rng.choice(paths, MAX_HORIZON_DAYS, replace=paths < MAX_HORIZON_DAYS)


@dataclass(frozen=True)
class Shocks:
    """Each day deals the same shuffled sample to the paths, from another place in it.

    That is a Latin hypercube for the price of one shuffle.
    """

    sample: Floats
    """z, a value per path."""
    turns: Ints
    """Where each day starts in the sample."""
    luck: Floats
    """[force, path]: uniform draws that hold for a whole path. The lowest bring the breaks."""

    def first_days(self, days: int) -> Floats:
        """z as [day, path]."""
        return sliding_window_view(np.tile(self.sample, 2), len(self.sample))[self.turns[:days]]
