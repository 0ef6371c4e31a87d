"""Months, quarters and halves, as the days on which they end."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from fxtail.reading.cells.dates import month_number
from fxtail.reading.cells.words import folded
from fxtail.reading.grid import TYPED
from fxtail.reading.positions.vocabulary import says, side_of

_YEAR = r"(?P<fiscal>fy ?)?'?(?P<year>20\d\d|\d\d)"
_FULL_YEAR, _GAP, _MONTH = r"(?P<year>20\d\d)", r"[-/. ,]*", r"(?P<number>0?[1-9]|1[0-2])"
_PARTS = {
    3: (r"[qt](?P<number>[1-4])", r"(?P<number>[1-4])q"),
    6: (r"h(?P<number>[12])", r"(?P<number>[12])h"),
    1: (r"(?P<name>[^\W\d]{3,12})\.?",),
}
_FORMS = [
    *(
        (months, form)
        for months, parts in _PARTS.items()
        for part in parts
        for first in [_YEAR if months > 1 else _FULL_YEAR]  # 15-Jan is a day
        for form in (rf"{part}(?:{_GAP}{_YEAR})?", rf"{first}{_GAP}{part}")
    ),
    (1, rf"{_FULL_YEAR}[-/.m]{_MONTH}(?:-01(?:t00.*)?)?"),
    (1, rf"{_FULL_YEAR}(?P<number>0[1-9]|1[0-2])"),
    (1, rf"{_MONTH}[-/.]{_FULL_YEAR}"),
]


@dataclass(frozen=True)
class Period:
    months: int
    number: int
    """Within its year, from 1."""
    year: int | None
    is_fiscal: bool = False

    def last_month(self, year_end: int | None) -> np.datetime64:
        """A fiscal year is named for the calendar year in which it ends."""
        assert self.year is not None
        last = self.months * self.number
        if self.months > 1:
            last -= 12 - (year_end or 12)
        elif self.is_fiscal and last > (year_end or 12):
            last -= 12
        return np.datetime64(12 * (self.year - 1970) + last - 1, "M")

    def last_day(self, year_end: int | None) -> np.datetime64:
        return np.datetime64(pd.Period(str(self.last_month(year_end))).end_time.date())


def period_in(text: str) -> Period | None:
    """Words such as "forecast" and "receipts" may stand beside it."""
    words = folded(text.lstrip(TYPED)).replace("(", " ").replace(")", " ").split()
    bare = " ".join(w for w in words if not (says(w, "plan", "amount", "net") or side_of(w)))
    for months, form in _FORMS:
        if found := re.fullmatch(form, bare):
            parts = found.groupdict()
            if number := month_number(parts["name"]) if "name" in parts else int(parts["number"]):
                year = 2000 + int(parts["year"]) % 100 if parts["year"] else None
                return Period(months, number, year, bool(parts.get("fiscal")))
    return None


def counted_from(periods: Sequence[Period], year: int) -> list[Period]:
    """In the order of columns: a January after a December is in the next year."""
    dated, reached = [], 0
    for period in periods:
        last = period.months * period.number
        year, reached = period.year or year + (last < reached), last
        dated.append(replace(period, year=year))
    return dated


def follow_each_other(periods: Sequence[Period | None]) -> bool:
    """As three months and then three quarters do, with no overlap and no gap."""
    known = counted_from([period for period in periods if period], 2000)
    ends = np.array([period.last_month(None) for period in known]).astype(np.int64)
    return len(known) == len(periods) and list(np.diff(ends)) == [one.months for one in known[1:]]
