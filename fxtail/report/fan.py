"""Where a rate may be in the coming year, from the same paths as the stored horizons."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from fxtail.arrays import Floats
from fxtail.conventions import SeriesKey, value_change_pct
from fxtail.fundamentals.terms import disagreement
from fxtail.models.horizons import simulate_moves
from fxtail.models.outlook import Outlook
from fxtail.models.year_ahead import MONTH_ENDS, chance_of_losing_a_fifth
from fxtail.quotes.history import History

DAYS = (1, 3, 6, 10, 21, 42, 63, 94, 125, 156, 188, 219, 250)
SHARES = (0.01, 0.05, 0.25, 0.5, 0.75, 0.95, 0.99)
_MOST_SHOWN = 5000.0
"""A filter's own paths can explode after a jump, past what a float can hold as a rate."""


@dataclass(frozen=True)
class Fan:
    """The quantiles of a series' future moves, at each of `SHARES` and `DAYS`, from today's `rate`."""

    key: SeriesKey
    rate: float
    moves: Floats
    """[share, day]: the move, in log percent, that this share of the paths stay below."""
    caveat: str | None
    fall_probability: float | None = None
    """The share of the paths that lose a fifth within the year, if they allow for breaks."""

    @classmethod
    def of(cls, key: SeriesKey, history: History, outlook: Outlook, paths: int) -> Self:
        """Simulate `paths` paths from the series' last quote, and take their quantiles."""
        moves = simulate_moves(outlook, {*DAYS, *MONTH_ENDS}, paths, *key, history.dates[-1])
        # Hazen's rule gives the stored VaR. Sorting first is faster than seven selections.
        fan = [np.quantile(np.sort(moves[day]), SHARES, method="hazen") for day in DAYS]
        rate = float(history.rates[-1] / history.unit_factor)
        chance = None if outlook.caveat else chance_of_losing_a_fifth(moves)
        shown = np.transpose(fan).clip(-_MOST_SHOWN, _MOST_SHOWN)
        return cls(key, rate, shown, outlook.caveat, chance)

    def beside(self, crisis_probability: float | None) -> str | None:
        """Return words on a wide gap to the vulnerability model's chance, which is against the dollar."""
        if crisis_probability is None or self.fall_probability is None or self.key.base != "USD":
            return None
        return disagreement(self.fall_probability, crisis_probability)

    @property
    def lines(self) -> dict[str, list[int] | list[list[float]]]:
        """The chart's "days", from today on, and its "rates" as [share, day]."""
        rates = self.rate * np.exp(np.pad(self.moves, ((0, 0), (1, 0))) / 100)
        return {"days": [0, *DAYS], "rates": [[float(f"{x:.5g}") for x in row] for row in rates]}

    def _rate_at(self, share: float, unit: str = "") -> str:
        move = float(self.moves[SHARES.index(share), -1])
        rate = self.rate * np.exp(move / 100)
        # No more digits than the forecast bears: one more than it takes to tell it from today's.
        gap = max(min(abs(rate - self.rate), rate), 1e-5 * rate)
        digits = 1 - int(np.floor(np.log10(gap)))
        change = value_change_pct(move)
        size = f"{abs(change):,.{1 if abs(change) < 10 else 0}f}%"
        shown = f"{round(rate, digits):,.{max(digits, 0)}f}"
        return f"{shown}{unit} (a {'fall' if change < 0 else 'rise'} of {size})"

    @property
    def words(self) -> str:
        """The range of the rate a year from now, in two sentences."""
        return (
            f"One year in twenty, {self.key.currency} ends beyond "
            f"{self._rate_at(0.95, f' per {self.key.base}')}, and one in a hundred beyond "
            f"{self._rate_at(0.99)}. On the strong side, one year in twenty ends below "
            f"{self._rate_at(0.05)}."
        )
