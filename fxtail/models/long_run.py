"""How a rate has swung and drifted over years, which tomorrow's volatility does not show."""

import math
from dataclasses import dataclass
from typing import Self

import numpy as np

from fxtail.arrays import Bools, Floats, Ints
from fxtail.compiled.jit import brief
from fxtail.conventions import SIZE_TO_SIGMA
from fxtail.quotes.history import History
from fxtail.quotes.regimes import regimes
from fxtail.quotes.trailing import trailing_sum

YEAR_DAYS = 250
RECENT_HALF_LIFE = 60
MONTH_DAYS = 20


@brief
def _fade(values: Floats, decay: float, out: Floats) -> None:
    total = mass = 0.0
    for day in range(len(values)):
        total, mass = decay * total + values[day], decay * mass + 1.0
        out[day] = total / mass


def fading_mean(values: Floats, half_life: float) -> Floats:
    """Return the exponentially weighted mean up to each day, with `half_life` in days."""
    means = np.empty(len(values))
    _fade(values, 0.5 ** (1 / half_life), means)
    return means


@dataclass(frozen=True)
class LongRun:
    """A rate's long-run state as of each quote. Volatilities and trends are in log percent a day.

    The three trends are weighted means of the moves, with half-lives of 60, 375 and 1,500 quotes.
    """

    level: Floats
    """A volatility from the size of 20-day moves, so that a slow slide counts in full."""
    recent_trend: Floats
    trend: Floats
    lasting_trend: Floats
    is_managed: Bools
    """Whether the regime is managed or pegged."""

    @classmethod
    def of(cls, history: History) -> Self:
        moves = np.nan_to_num(history.moves)
        months = np.abs(trailing_sum(moves, MONTH_DAYS)) / math.sqrt(MONTH_DAYS)
        lasting_trend = fading_mean(moves, 1500)
        return cls(
            level=SIZE_TO_SIGMA * fading_mean(months, 750),
            recent_trend=fading_mean(moves, RECENT_HALF_LIFE),
            trend=fading_mean(moves, 375),
            lasting_trend=lasting_trend,
            is_managed=history.derived(regimes) != "floating",
        )

    def __getitem__(self, days: int | Ints) -> Self:
        return type(self)(**{name: values[days] for name, values in vars(self).items()})

    def weakening(self, sign: float) -> Floats:
        """Return ln(1 + the lasting trend's yearly loss on the side of `sign`), or 0 for a gain.

        The loss is in log percent, and capped at 50.
        """
        return np.asarray(np.log1p(YEAR_DAYS * (sign * self.lasting_trend).clip(0.0, 0.2)))
