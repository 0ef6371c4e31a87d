"""One series' quotes, as the models and alarms read them."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from datetime import date
from functools import cached_property
from typing import Self, TypeVar, cast

import numpy as np

from fxtail.arrays import Bools, Dates, Floats, Ints
from fxtail.conventions import MAX_GAP_DAYS, MIN_MOVES

_ROUNDING_LOG_PCT = 1e-11
_MOVES_TO_FORGET_A_GAP = 60
Result = TypeVar("Result")


@dataclass(frozen=True)
class Anchored:
    """A currency's rates per dollar and per euro, as far as its source has them."""

    code: str
    per_dollar: "History | None" = None
    per_euro: "History | None" = None


@dataclass(frozen=True)
class History:
    """One series: rising dates, and rates of the currency per one base, in one unit throughout.

    The arrays derived from them have a value per quote, except for `month_starts`.
    """

    dates: Dates
    rates: Floats
    unit_factor: float = 1.0
    """The latest quote's unit factor. Dividing by it gives rates in today's unit of money."""
    is_against_dollar: bool = True
    """Whether the base is the dollar, which matters only without `currencies`."""
    currencies: tuple[Anchored, Anchored] | None = None
    """The base and the currency, each by itself. They may go on beyond this history's last day."""

    def __len__(self) -> int:
        return len(self.dates)

    def until(self, day: date) -> Self:
        """Return the history up to and including `day`. It keeps the latest quote's unit factor."""
        count = int(np.searchsorted(self.dates, np.datetime64(day), "right"))
        return replace(self, dates=self.dates[:count], rates=self.rates[:count])

    def derived(self, function: Callable[[Self], Result]) -> Result:
        """Return `function(self)`, which is worked out once for all the models and alarms.

        The result is shared, so a caller must not change it.
        """
        if function not in self._derived:
            self._derived[function] = function(self)
        return cast(Result, self._derived[function])

    @cached_property
    def _derived(self) -> dict[object, object]:
        return {}

    @cached_property
    def changes(self) -> Floats:
        """100 ln(rate / previous rate), however long ago that was. NaN on the first day."""
        changes = np.full(len(self), np.nan)
        changes[1:] = 100 * np.log(self.rates[1:] / self.rates[:-1])
        # A cross rate or a new unit can differ in its last bit from an unchanged one.
        changes[np.abs(changes) < _ROUNDING_LOG_PCT] = 0.0
        return changes

    @cached_property
    def days_since_previous(self) -> Ints:
        """Calendar days since the previous quote, and 0 for the first."""
        days = self.dates.astype("datetime64[D]").astype(np.int64)
        return np.diff(days, prepend=days[:1])

    @cached_property
    def weekdays(self) -> Ints:
        """The day of the week, with Monday as 0."""
        return (self.dates.astype("datetime64[D]").astype(np.int64) + 3) % 7

    @cached_property
    def months(self) -> Ints:
        """The month, counted from January 1970 as 0."""
        return self.dates.astype("datetime64[M]").astype(np.int64)

    @cached_property
    def month_starts(self) -> Ints:
        """Positions of the first forecast day, and of the first quote of each later month."""
        months = self.months[self.first_forecast :]
        return self.first_forecast + np.flatnonzero(np.diff(months, prepend=months[:1] - 1))

    @cached_property
    def moves(self) -> Floats:
        """The daily moves in log percent: `changes`, with NaN across a gap of over MAX_GAP_DAYS."""
        return np.where(self.days_since_previous <= MAX_GAP_DAYS, self.changes, np.nan)

    @cached_property
    def has_move(self) -> Bools:
        return ~np.isnan(self.moves)

    @cached_property
    def moves_seen(self) -> Ints:
        """How many moves there have been, up to and including each quote."""
        return np.cumsum(self.has_move)

    @cached_property
    def resumed_at(self) -> Ints:
        """Position of the first quote after the latest gap; 0 until there has been one."""
        return np.maximum.accumulate(np.where(self.has_move, 0, np.arange(len(self))))

    @cached_property
    def is_after_gap(self) -> Bools:
        """Whether too few moves have followed a gap for a forecast to rest on them."""
        since = np.arange(len(self)) - self.resumed_at
        return (self.resumed_at > 0) & (since < _MOVES_TO_FORGET_A_GAP)

    @property
    def first_forecast(self) -> int:
        """Position of the first day with enough moves behind it; the length if there is none."""
        return int(np.searchsorted(self.moves_seen, MIN_MOVES))
