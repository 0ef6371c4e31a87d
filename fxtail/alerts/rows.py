"""The stored rows that events are made from."""

from bisect import bisect_right
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import date
from functools import cached_property
from typing import NamedTuple, Self

import numpy as np

from fxtail.arrays import Bools, Floats, Ints, Objects
from fxtail.checks.results import CheckedInput
from fxtail.conventions import SIDES, SeriesKey, move_text
from fxtail.portfolio.limits import Limit as Limit
from fxtail.portfolio.wording import BookDay as BookDay
from fxtail.quotes.history import History
from fxtail.reading.notes import Note


class Signal(NamedTuple):
    """One alarm rule's finding on one day."""

    rule: str
    level: int
    words: str


@dataclass(frozen=True)
class SeriesRows:
    """One series' stored results, with a value per quote.

    `levels` and `var` are [day, side]. `var` is the headline model's at 99%, in log percent.
    """

    key: SeriesKey
    history: History
    published: Floats
    """The rates in the unit of their day."""
    levels: Ints
    var: Floats
    signals: Mapping[tuple[int, int], Sequence[Signal]]
    """By position and side."""
    is_bouncing: Bools
    fallbacks: Objects
    """Why a simpler method stood in; empty if none did."""
    assessed: int
    """How many of the quotes have alarms. A failed fit leaves the latest without."""
    first_runs: Ints
    """The run since which each quote has had about its present value."""
    is_left_out: bool = False
    """Whether it is no longer fitted, so that it stops at its last alarms and has not ended."""
    explained: Floats | None = None
    """The part of each move that the base's own explains; NaN where that is not known."""

    @cached_property
    def days(self) -> list[date]:
        return list(self.history.dates.tolist())

    def position_on(self, day: date) -> int:
        """Return the position of the last quote on or before `day`, or -1 if there is none."""
        return bisect_right(self.days, day) - 1

    def assessed_part(self) -> Self:
        """Return the rows up to the last that has alarms, marked as left out."""
        days = slice(self.assessed)
        names = ("published", "levels", "var", "is_bouncing", "fallbacks", "first_runs")
        arrays = {name: getattr(self, name)[days] for name in names}
        history = self.history.until(self.days[self.assessed - 1])
        return replace(self, history=history, is_left_out=True, **arrays)


def change_text(rows: SeriesRows, day: int) -> str:
    """Describe the change at position `day`, as in "fell 10.7%" or "was unchanged"."""
    history = rows.history
    change = float(np.nan_to_num(history.changes[day]))
    if not change:
        return "was unchanged"
    words = move_text(abs(change), SIDES[change < 0])
    if not history.has_move[day]:
        words += f" across {history.days_since_previous[day]:,} days without a quote"
    return words


@dataclass(frozen=True)
class Failure:
    """Something that failed in a run. `subject` is what was tried, such as "the fetch of ecb"."""

    subject: str
    text: str
    part: str = ""
    """Tells one subject's failures apart. The text cannot, since it may change from run to run."""


@dataclass(frozen=True)
class Present:
    """What only a run knows, and a replay therefore lacks."""

    today: date
    tried: Sequence[str] = ()
    failures: Sequence[Failure] = ()
    overdue: Mapping[SeriesKey, str] | None = None
    """Words for each series whose results are overdue. None if nobody would be told."""
    notes: Mapping[str, Sequence[Note]] = field(default_factory=dict)
    """The readers' notes, by subject: the quotes, or the portfolio."""
    inputs: Sequence[CheckedInput] = ()
    as_of: date | None = None
    """The day that the run was told to take for today."""
    sources: Collection[str] = ()
    """The sources that the run has read."""
    late_sources: Collection[str] = ()
    """Those of `sources` whose next quotes are due, and have not come."""


class HighMonth(NamedTuple):
    """A month in which a currency was in the high band of vulnerability."""

    month: date
    probability: float
    reasons: str
    next_month: date | None
    """The next month that has a probability, in whichever band."""
    prices_month: date | None = None
    reserves_month: date | None = None


@dataclass(frozen=True)
class StoredRows:
    """Everything from the warehouse that stories and messages are made from."""

    series: Sequence[SeriesRows]
    source_days: Mapping[str, Sequence[date]]
    """The days on which each source quoted anything."""
    limits: Sequence[Limit] = ()
    owed_or_held: Mapping[str, int] = field(default_factory=dict)
    """The side that hurts the portfolio, by currency."""
    high_months: Mapping[str, Sequence[HighMonth]] = field(default_factory=dict)
    """Each currency's months in the high band, oldest first."""
    unfollowed: str = ""
    """A sentence on the stored series that the settings do not follow, which ends each message."""
