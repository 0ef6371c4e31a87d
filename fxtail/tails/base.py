"""What a tail estimator is given, and what it must answer."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Literal, Protocol

import numpy as np

from fxtail.arrays import Bools, Floats, Ints
from fxtail.compiled.jit import kernel
from fxtail.errors import InputError
from fxtail.filters.windows import WindowFits

_TAIL_SHARES = (0.105, 0.127)
"""Shares of a window: the largest losses that the usual tail needs, and the most sorted to get them."""


@dataclass(frozen=True)
class TailSpec:
    """A tail estimator's name and options. `block_days` and `extremal_index` are for a GEV."""

    method: str = "gpd"
    threshold: float | Literal["auto"] = 0.1
    """The share of losses that a GPD or Hill tail is fitted to, or "auto"."""
    block_days: int = 21
    extremal_index: float | Literal["auto"] = 1.0
    above: float | None = None
    """A threshold given as a loss, in place of a share."""

    def __post_init__(self) -> None:
        for name, value, most in (
            ("threshold", self.threshold, 0.5),
            ("extremal_index", self.extremal_index, 1),
        ):
            if value != "auto" and (isinstance(value, str) or not 0 < value <= most):
                raise InputError(f"{name} is {value!r}; give a share up to {most}, or 'auto'.")
        if self.block_days < 2:
            raise InputError(f"block_days is {self.block_days}; give at least 2.")


@kernel
def _resample(falling: Floats, draws: Floats, descending: Floats) -> None:
    """Turn the random numbers in `draws` into draws from `falling`, and sort them by counting."""
    size = len(falling)
    for row in range(len(draws)):
        ranks, places = np.empty(size, np.int64), np.zeros(size + 1, np.int64)
        for i in range(size):
            ranks[i] = min(int(draws[row, i] * size), size - 1)
            places[ranks[i] + 1] += 1
        for rank in range(size):
            places[rank + 1] += places[rank]
        for i in range(size):
            draws[row, i] = descending[row, places[ranks[i]]] = falling[ranks[i]]
            places[ranks[i]] += 1


@kernel
def _pick(losses: Floats, least: int, gains: Floats, is_picked: Bools) -> None:
    """Fill each row of `gains` with minus that row's largest losses, unsorted, and then infinities.

    It searches for a cut that at least `least` losses exceed, starting from the previous row's,
    which nearly always serves. If ties leave no such cut, `is_picked` stays false for the row.
    """
    cut, room = 1.0, gains.shape[1]
    for row in range(len(losses)):
        values, low, high = losses[row], 0.0, 4.0 * cut + 1.0
        for _ in range(20):
            count = 0
            for i in range(len(values)):
                count += values[i] > cut
            if least <= count < room:
                is_picked[row] = True
                break
            low, high = (low, cut) if count < least else (cut, high)
            cut = (low + high) / 2
        if is_picked[row]:
            picked, at = gains[row], 0
            for i in range(len(values)):
                picked[at] = -values[i]
                at += values[i] > cut
            for i in range(at, room):
                picked[i] = math.inf


@dataclass(frozen=True)
class Losses:
    """One side's losses: a row per window, oldest first, padded on the right with NaN."""

    values: Floats
    sizes: Ints
    sign: float = 1.0
    fits: WindowFits | None = None
    """The filter that standardised them, if any."""

    @cached_property
    def descending(self) -> Floats:
        """Each window's losses from the largest down, with the padding last."""
        return -np.sort(-self.values, axis=1)

    def largest(self, count: int) -> Floats:
        """Return the `count` largest losses of each window, as [window, rank].

        It avoids a full sort where it can, as that would cost more than fitting the tail.
        """
        is_enough = count <= self._kept and "descending" not in vars(self)
        return (self._tail if is_enough else self.descending)[:, :count]

    @property
    def _kept(self) -> int:
        return int(_TAIL_SHARES[0] * self.values.shape[1])

    @cached_property
    def _tail(self) -> Floats:
        width = int(_TAIL_SHARES[1] * self.values.shape[1]) + 1
        gains, is_picked = np.empty((len(self.values), width)), np.zeros(len(self.values), bool)
        _pick(self.values, self._kept, gains, is_picked)
        gains[~is_picked] = np.sort(-self.values[~is_picked])[:, :width]
        return -np.sort(gains)[:, : self._kept]

    def resampled(self, draws: int, rng: np.random.Generator) -> "Losses":
        """Return `draws` bootstrap samples of the first window, one per row."""
        size = int(self.sizes[0])
        values, descending = rng.random((draws, size)), np.empty((draws, size))
        _resample(self.descending[0, :size], values, descending)
        drawn = Losses(values, np.full(draws, size))
        vars(drawn)["descending"] = descending
        return drawn

    def ranked(self, ranks: Ints) -> Floats:
        """Return the losses at `ranks` [window, k]. Rank 0 is the largest, and ranks are clipped."""
        clipped = np.minimum(np.maximum(ranks, 0), self.sizes[:, None] - 1)
        return self.largest(clipped.max() + 1)[np.arange(len(clipped))[:, None], clipped]


class Tail(Protocol):
    """A loss distribution fitted to each window, in the units of the losses.

    `p` is a probability of being exceeded, such as 0.01. Arguments broadcast against [window, k],
    which is the shape of each result.
    """

    @property
    def params(self) -> dict[str, Floats]:
        """The fitted parameters by name, each with a value per window."""

    def var(self, p: Floats) -> Floats:
        """Return the loss that is exceeded with probability p."""

    def es(self, p: Floats) -> Floats:
        """Return the mean loss beyond the VaR at p. It is infinite where the tail has no mean."""

    def survival(self, loss: Floats) -> Floats:
        """Return the probability of a loss larger than `loss`."""
