"""How stressed a source's currencies are together, from their quotes alone."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Self

import numpy as np

from fxtail.arrays import Dates, Floats
from fxtail.compiled.jit import kernel
from fxtail.quotes.history import History

STRESSED = np.log(1.5)
_FAST, _SLOW = 0.94, 0.5 ** (1 / 250)
_CALM_SERIES = 5
"""So many calm series are imagined beside the real ones, so that one alone is no market."""


@kernel
def _stress(moves: Floats, out: Floats) -> None:
    """Exponentially weighted means, which a day without a move leaves as they were."""
    squares = fast_mass = sizes = slow_mass = 0.0
    seen = 0
    for t in range(len(moves)):
        if not math.isnan(moves[t]):
            squares, fast_mass = _FAST * squares + moves[t] ** 2, _FAST * fast_mass + 1.0
            sizes, slow_mass = _SLOW * sizes + abs(moves[t]), _SLOW * slow_mass + 1.0
            seen += 1
        recent, usual = math.sqrt(squares / fast_mass), 1.25 * sizes / slow_mass
        out[t] = math.log((recent + 0.05) / (usual + 0.05)) if seen >= 60 else math.nan


def stress_of(history: History) -> Floats:
    """ln(this month's volatility / the last few years'). NaN for the first 60 moves."""
    stress = np.empty(len(history))
    _stress(history.moves, stress)
    return stress


@dataclass(frozen=True)
class Market:
    """On each day, of the series that have a quote on that very day."""

    dates: Dates
    count: Floats
    stressed: Floats
    stress: Floats

    @classmethod
    def of(cls, histories: Iterable[History], outsiders: Iterable[History] = ()) -> Self:
        """`outsiders`, such as gold, add their days to it and nothing else."""
        series = [(one.dates, stress_of(one)) for one in histories]
        series += [(one.dates, np.full(len(one), np.nan)) for one in outsiders]
        dates = np.unique(np.concatenate([days for days, _ in series]))
        count, stressed, total = np.zeros((3, len(dates)))
        for days, stress in series:
            at = np.searchsorted(dates, days)
            count[at] += ~np.isnan(stress)
            stressed[at] += stress > STRESSED
            total[at] += np.nan_to_num(stress).clip(max=2.0)
        return cls(dates, count, stressed, total / (count + _CALM_SERIES))

    def on(self, dates: Dates) -> Self:
        at = np.searchsorted(self.dates, dates)
        return type(self)(dates, self.count[at], self.stressed[at], self.stress[at])
