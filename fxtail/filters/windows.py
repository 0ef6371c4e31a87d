"""Which returns each day's fit may see, and the fits of a filter to all of them."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from fxtail.arrays import Bools, Floats, Ints
from fxtail.filters.spec import FilterSpec

ROLLING_TOLERANCE = 1e-5
"""A rolling fit stops when a further step promises less log-likelihood than this."""


@dataclass(frozen=True)
class Windows:
    """Window i is returns[first[i]:stop[i]]. No fit carries anything across a restart."""

    returns: Floats
    first: Ints
    stop: Ints
    is_restart: Bools

    @classmethod
    def whole(cls, returns: Floats) -> Self:
        return cls(returns, np.array([0]), np.array([len(returns)]), np.array([True]))

    def __len__(self) -> int:
        return len(self.stop)

    def __getitem__(self, rows: slice | Bools | Ints) -> Self:
        return type(self)(self.returns, self.first[rows], self.stop[rows], self.is_restart[rows])

    @property
    def sizes(self) -> Ints:
        return self.stop - self.first

    def window(self, row: int) -> Floats:
        return self.returns[self.first[row] : self.stop[row]]

    def largest_sizes(self) -> Floats:
        edges = np.column_stack([self.first, self.stop]).ravel()
        return np.maximum.reduceat(np.abs(np.append(self.returns, 0.0)), edges)[::2]

    def matrix(self) -> Floats:
        """A row per window, oldest first, padded on the right with NaN."""
        sizes = self.sizes
        width = int(sizes.max())
        padded = np.concatenate([self.returns, np.full(width, np.nan)])
        rows = np.lib.stride_tricks.sliding_window_view(padded, width)[self.first]
        if sizes.min() < width:
            rows[np.arange(width) >= sizes[:, None]] = np.nan
        return rows


@dataclass(frozen=True)
class WindowFits:
    """A row per window, in the returns' units. A window that could not be fitted has NaN."""

    spec: FilterSpec
    params: dict[str, Floats]
    loglik: Floats
    next_mean: Floats
    next_sigma: Floats
    status: Ints
    residuals: Floats
    sigma: Floats
    """Like `residuals`, laid out as Windows.matrix."""

    def __getitem__(self, rows: slice) -> Self:
        arrays = {
            name: value[rows]
            for name, value in vars(self).items()
            if name not in ("spec", "params")
        }
        return replace(self, params={k: v[rows] for k, v in self.params.items()}, **arrays)

    def without_paths(self) -> Self:
        empty = np.empty((len(self.status), 0))
        return replace(self, residuals=empty, sigma=empty)
