"""The random part of a set of paths."""

import hashlib
from dataclasses import dataclass
from typing import TypeVar

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from fxtail.arrays import Floats, Ints

MAX_HORIZON_DAYS = 250
FORCES = 3
"""The drift, and a break to each side."""
_LEAST_PACK = 40_000
Value = TypeVar("Value", np.float64, np.int64)


def seeded(*labels: object) -> np.random.Generator:
    """The same numbers for the same series and day, on any machine and in any order of work."""
    digest = hashlib.sha256(" ".join(map(str, labels)).encode()).digest()
    return np.random.default_rng(int.from_bytes(digest[:8]))


def strata(paths: int) -> Floats:
    """The middles of so many equally likely slices, which also bounds the worst draw."""
    return (np.arange(paths) + 0.5) / paths


def deal(values: NDArray[Value], rng: np.random.Generator) -> tuple[NDArray[Value], Ints]:
    """A pack of shuffles of the values, each twice over, and where in it each day starts.

    A day reads one whole shuffle, from a place of its own: a Latin hypercube for the price of a few
    shuffles. A path draws from each without replacement, which would shrink a year's variance if
    the pack were small.
    """
    paths = len(values)
    shuffles = rng.permuted(np.tile(values, (-(-_LEAST_PACK // paths), 1)), axis=1)
    row, place = np.divmod(rng.choice(shuffles.size, MAX_HORIZON_DAYS, replace=False), paths)
    return np.tile(shuffles, 2).ravel(), 2 * paths * row + place


@dataclass(frozen=True)
class Shocks:
    pack: Floats
    """Of z, as `deal` gives it."""
    starts: Ints
    luck: Floats
    """[force, path]: uniform draws that hold for a whole path. The lowest bring the breaks."""

    @property
    def paths(self) -> int:
        return int(self.luck.shape[1])

    def first_days(self, days: int) -> Floats:
        """z as [day, path]."""
        return sliding_window_view(self.pack, self.paths)[self.starts[:days]]
