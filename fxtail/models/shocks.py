"""The random part of a set of paths."""

import hashlib
from dataclasses import dataclass
from typing import TypeVar

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from fxtail.arrays import Floats, Ints

MAX_HORIZON_DAYS = 250
"""Of a stored horizon. A portfolio's paths run on to its last flow."""
_LEAST_SHUFFLED_VALUES = 40_000
Value = TypeVar("Value", np.float64, np.int64)


def seeded(*labels: object) -> np.random.Generator:
    """Return a generator seeded by `labels`, such as a series and a day.

    The same labels give the same numbers, on any machine and in any order of work.
    """
    digest = hashlib.sha256(" ".join(map(str, labels)).encode()).digest()
    return np.random.default_rng(int.from_bytes(digest[:8]))


def strata(paths: int) -> Floats:
    """Return the midpoints of `paths` equal slices of 0 to 1. Using them also bounds the worst draw."""
    return (np.arange(paths) + 0.5) / paths


def by_rank(keys: Floats, values: Floats, may_tie: bool = True) -> Floats:
    """Arrange the ascending `values` so that they rank as each row of `keys` does.

    Keys that cannot tie are sorted several times faster.
    """
    ranked = np.empty(keys.shape)
    np.put_along_axis(ranked, np.argsort(keys, stable=may_tie), values, axis=-1)
    return ranked


def correlation_root(moves: Floats) -> Floats:
    """Return the root of the correlation about zero of the columns. One of zeros goes with none.

    The symmetric root is unique, so that every processor turns a seed into the same paths.
    """
    unit = moves / np.linalg.norm(moves, axis=0).clip(min=1e-150)
    correlation = unit.T @ unit
    np.fill_diagonal(correlation, 1.0)
    eigenvalues, eigenvectors = np.linalg.eigh(correlation)
    return np.asarray(eigenvectors * np.sqrt(eigenvalues.clip(min=0)) @ eigenvectors.T)


def daily_shuffles(
    values: NDArray[Value], rng: np.random.Generator, days: int = MAX_HORIZON_DAYS
) -> tuple[NDArray[Value], Ints]:
    """Return a flat array of shuffles of `values`, and the position in it where each day starts.

    Day d's values, one per path, are array[starts[d] : starts[d] + len(values)]. Each shuffle is
    stored twice in a row, so a day reads a whole one from an offset of its own: a Latin hypercube
    for the price of a few shuffles. A path draws from the shuffles without replacement, which would
    shrink a year's variance if they held few values, and so it does that for the first year only.
    """
    paths = len(values)
    shuffles = rng.permuted(np.tile(values, (-(-_LEAST_SHUFFLED_VALUES // paths), 1)), axis=1)
    first_year = rng.choice(shuffles.size, MAX_HORIZON_DAYS, replace=False)
    # From a generator of their own, so that a later flow changes no draw of the first year.
    later = seeded(first_year[:8]).integers(shuffles.size, size=max(days - MAX_HORIZON_DAYS, 0))
    row, place = np.divmod(np.append(first_year, later), paths)
    return np.tile(shuffles, 2).ravel(), 2 * paths * row + place


@dataclass(frozen=True)
class Shocks:
    """The random draws behind one series' simulated paths."""

    shuffled: Floats
    """The shuffled standardised shocks z. This and `starts` are as `daily_shuffles` returns them."""
    starts: Ints
    paths: int

    def first_days(self, days: int) -> Floats:
        """Return the shocks z of the first `days` days, as [day, path]."""
        return sliding_window_view(self.shuffled, self.paths)[self.starts[:days]]


deal = daily_shuffles  # its released name
