"""What the rules look at for one side of one series, and what each of them reports."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np

from fxtail.alarms.bouncing import RANGE_DAYS
from fxtail.alarms.market import MarketStress
from fxtail.arrays import Bools, Floats, Ints, Objects
from fxtail.conventions import NORMAL, SIDES, SIGNS, move_text, percent_text
from fxtail.quotes.history import History
from fxtail.quotes.trailing import previous, restarting_max, trailing_max

LOOKBACK_DAYS = 1000
"""The most quotes that a rule may look back. A daily run shows the rules no more."""


@dataclass(frozen=True)
class Evidence:
    """What the rules see of one side of a series, with a value per quote.

    Losses are in log percent. `var` and `es` are the 99% forecasts as of that day, or NaN.
    """

    history: History
    side: str
    var: Floats
    es: Floats
    market: MarketStress
    regimes: Objects
    stress: Floats
    is_bouncing: Bools
    lost: Floats
    """The cumulative loss. A change across a gap adds nothing to it."""

    def since(self, position: int) -> Self:
        """Return the evidence without the quotes before `position`."""
        days, history = slice(position, None), self.history
        names = ("var", "es", "regimes", "stress", "is_bouncing", "lost")
        arrays = {name: getattr(self, name)[days] for name in names}
        recent = replace(history, dates=history.dates[days], rates=history.rates[days])
        return replace(self, history=recent, market=self.market.on(recent.dates), **arrays)

    @property
    def sign(self) -> float:
        return SIGNS[SIDES.index(self.side)]

    @cached_property
    def loss(self) -> Floats:
        return self.sign * self.history.moves

    @cached_property
    def is_breach(self) -> Bools:
        """Whether each day's loss exceeds the VaR that was forecast the day before."""
        return self.loss > previous(self.var)

    @cached_property
    def trusted_var(self) -> Floats:
        """VaR, with NaN where bouncing quotes or a recent gap make it unreliable."""
        return np.where(self.is_bouncing | self.history.is_after_gap, np.nan, self.var)

    def highest(self, values: Floats | Ints, days: int) -> Floats:
        """Return each day's maximum over the last `days` quotes, never looking back across a gap."""
        return restarting_max(values, days, self.history.resumed_at)

    def slide(self, days: int) -> Floats:
        """Return each day's loss since the best rate of the last `days` moves."""
        return self.lost + self.highest(-self.lost, days + 1)

    def past_range(self, days_ago: int) -> Floats:
        """Return the loss beyond the worst rate of the half-year that ended `days_ago` quotes ago."""
        return np.nan_to_num(self.lost - previous(trailing_max(self.lost, RANGE_DAYS), days_ago))

    def was(self, regime: str, days_ago: int = 1) -> Bools:
        """Return, for each day, whether the series was in `regime` `days_ago` quotes earlier."""
        return previous((self.regimes == regime) * 1.0, days_ago) > 0

    def percent(self, loss_log_pct: float) -> str:
        """Format a loss as a percentage of the position's value, such as "10.7%"."""
        return percent_text(loss_log_pct, self.side)

    def moved(self, loss_log_pct: float) -> str:
        """Format a loss as a move of the currency, such as "fell 10.7%"."""
        return move_text(loss_log_pct, self.side)


@dataclass(frozen=True)
class Finding:
    """A rule's level on every day, and its words for a day on which that is above normal."""

    levels: Ints
    describe: Callable[[int], str]


def graded(*conditions: Bools) -> Ints:
    """Return each day's highest level whose condition is met: watch, warning, then critical."""
    levels = np.full(len(conditions[0]), NORMAL)
    for level, is_met in enumerate(conditions, NORMAL + 1):
        levels[is_met] = level
    return levels
