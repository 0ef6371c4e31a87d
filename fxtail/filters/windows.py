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
    """Windows over one series of returns: window i is returns[first[i]:stop[i]].

    Where `is_restart` is true, the fit starts afresh and takes nothing from earlier windows.
    """

    returns: Floats
    first: Ints
    stop: Ints
    is_restart: Bools

    @classmethod
    def whole(cls, returns: Floats) -> Self:
        """Return a single window that covers all the returns."""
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
        """Return the largest absolute return in each window."""
        edges = np.column_stack([self.first, self.stop]).ravel()
        return np.maximum.reduceat(np.abs(np.append(self.returns, 0.0)), edges)[::2]

    def matrix(self) -> Floats:
        """Return the returns as [window, day], oldest first and padded on the right with NaN."""
        sizes = self.sizes
        width = int(sizes.max())
        padded = np.concatenate([self.returns, np.full(width, np.nan)])
        rows = np.lib.stride_tricks.sliding_window_view(padded, width)[self.first]
        if sizes.min() < width:
            rows[np.arange(width) >= sizes[:, None]] = np.nan
        return rows


@dataclass(frozen=True)
class WindowFits:
    """A filter's fits, a row per window, in the returns' units. NaN marks a window with no fit."""

    spec: FilterSpec
    params: dict[str, Floats]
    loglik: Floats
    next_mean: Floats
    next_sigma: Floats
    status: Ints
    """Indexes chain.STATUS_NAMES."""
    residuals: Floats
    sigma: Floats
    """This and the standardised `residuals` are [window, day], laid out as Windows.matrix."""

    def __getitem__(self, rows: slice) -> Self:
        arrays = {
            name: value[rows]
            for name, value in vars(self).items()
            if name not in ("spec", "params")
        }
        return replace(self, params={k: v[rows] for k, v in self.params.items()}, **arrays)

    def without_paths(self) -> Self:
        """Return a copy without the daily residuals and sigmas, to save memory."""
        empty = np.empty((len(self.status), 0))
        return replace(self, residuals=empty, sigma=empty)
