"""How stressed a source's currencies are together, from their quotes alone."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Self

import numpy as np

from fxtail.arrays import Dates, Floats
from fxtail.compiled.jit import kernel
from fxtail.quotes.currencies import is_currency
from fxtail.quotes.history import History

STRESSED = np.log(1.5)
_FAST, _SLOW = 0.94, 0.5 ** (1 / 250)
_CALM_SERIES = 5
"""The mean stress includes this many imaginary calm series, so that one series is not a market."""


@kernel
def _stress(moves: Floats, out: Floats) -> None:
    """Fill `out` from exponentially weighted means, which skip the days without a move."""
    squares = fast_mass = sizes = slow_mass = 0.0
    count = 0
    for t in range(len(moves)):
        if not math.isnan(moves[t]):
            squares, fast_mass = _FAST * squares + moves[t] ** 2, _FAST * fast_mass + 1.0
            sizes, slow_mass = _SLOW * sizes + abs(moves[t]), _SLOW * slow_mass + 1.0
            count += 1
        recent, usual = math.sqrt(squares / fast_mass), 1.25 * sizes / slow_mass
        out[t] = math.log((recent + 0.05) / (usual + 0.05)) if count >= 60 else math.nan


def stress_of(history: History) -> Floats:
    """Return each quote's ln(this month's volatility / the last few years'), NaN before 60 moves."""
    stress = np.empty(len(history))
    _stress(history.moves, stress)
    return stress


@dataclass(frozen=True)
class MarketStress:
    """The stress of a source's currencies together, with a value per day.

    Of the series that are quoted on that day, `count` have a stress figure and `stressed` are above
    `STRESSED`. `stress` is their mean, shrunk towards zero.
    """

    dates: Dates
    count: Floats
    stressed: Floats
    stress: Floats

    @classmethod
    def of(cls, histories: Iterable[History], outsiders: Iterable[History] = ()) -> Self:
        """Measure the stress of `histories`. `outsiders`, such as gold, add only their dates."""
        series = [(history.dates, stress_of(history)) for history in histories]
        series += [(history.dates, np.full(len(history), np.nan)) for history in outsiders]
        dates = np.unique(np.concatenate([days for days, _ in series]))
        count, stressed, total = np.zeros((3, len(dates)))
        for days, stress in series:
            at = np.searchsorted(dates, days)
            count[at] += ~np.isnan(stress)
            stressed[at] += stress > STRESSED
            total[at] += np.nan_to_num(stress).clip(max=2.0)
        return cls(dates, count, stressed, total / (count + _CALM_SERIES))

    @classmethod
    def of_panel(cls, histories: Mapping[str, History]) -> Self:
        """Measure the stress of one source and base, whose `histories` are by their code."""
        return cls.of(
            (history for code, history in histories.items() if is_currency(code)),
            (history for code, history in histories.items() if not is_currency(code)),
        )

    def on(self, dates: Dates) -> Self:
        """Return the figures of `dates`, all of which must be among this market's dates."""
        at = np.searchsorted(self.dates, dates)
        return type(self)(dates, self.count[at], self.stressed[at], self.stress[at])


Market = MarketStress  # its released name
