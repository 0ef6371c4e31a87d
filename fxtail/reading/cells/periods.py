"""Parse weeks, months, quarters, halves and years."""

import functools
import re
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from fxtail.arrays import Dates
from fxtail.reading.cells.dates import month_number, parse_dates
from fxtail.reading.cells.words import folded
from fxtail.reading.grid import TYPED

_YEAR, _FULL_YEAR = r"(?P<fiscal>fy ?)?'?(?P<year>(?:19|20)?\d\d)", r"(?P<year>(?:19|20)\d\d)"
_GAP, _MONTH, _NAME = r"[-/. ,]*", r"(?P<number>0?[1-9]|1[0-2])", r"(?P<name>[^\W\d]{3,12})\.?"
_LONGER = {
    3: (r"[qt](?P<number>[1-4])", r"(?P<number>[1-4])[qt]"),
    6: (r"h(?P<number>[12])", r"(?P<number>[12])h"),
}
_FORMS = [
    *((size, rf"{part}(?:{_GAP}{_YEAR})?") for size, parts in _LONGER.items() for part in parts),
    *((size, rf"{_YEAR}{_GAP}{part}") for size, parts in _LONGER.items() for part in parts),
    (6, rf"{_FULL_YEAR}{_GAP}s(?P<number>[12])"),
    (1, rf"{_NAME}(?:{_GAP}(?:de )?{_YEAR}(?: ?[\u0433\u0440]\.?)?)?"),
    (1, rf"{_FULL_YEAR}{_GAP}{_NAME}"),  # with all four digits, since 15-Jan is a day
    (1, rf"{_FULL_YEAR}(?:[-/]| ?-?m|[年년] ?){_MONTH}(?:[月월]|-01(?:t00.*)?)?"),
    (1, rf"{_FULL_YEAR}\.?(?P<number>0[1-9]|1[0-2])"),
    (1, rf"(?:m|thang )?{_MONTH}[-/. ]{_FULL_YEAR}"),
    (0, rf"{_FULL_YEAR}[- ]?w(?P<number>\d\d?)"),
    (12, rf"(?:yr)?{_FULL_YEAR}"),
]
FREQUENCIES = {0: "weekly", 1: "monthly", 3: "quarterly", 6: "half-yearly", 12: "yearly"}


@dataclass(frozen=True)
class CalendarPeriod:
    months: int
    """Its length; 0 for a week."""
    number: int
    """Within its year, from 1."""
    year: int | None
    is_fiscal: bool = False

    def last_month(self, year_end: int | None = None) -> np.datetime64:
        """`year_end` is a fiscal year's last month. That year is named for the one it ends in."""
        assert self.year is not None
        last = self.months * self.number
        if self.months > 1:
            last -= 12 - (year_end or 12)
        elif self.is_fiscal and last > (year_end or 12):
            last -= 12
        return np.datetime64(12 * (self.year - 1970) + last - 1, "M")


@functools.lru_cache(maxsize=8192)
def parse_period(cell: str) -> CalendarPeriod | None:
    """The period that the cell names and nothing else, such as "Q1 FY27", "ene.2023" or "2024M05"."""
    text = folded(re.sub(r"\s*\[.*\]$", "", cell.lstrip(TYPED)).strip())  # DataBank repeats it
    for months, form in _FORMS:
        if found := re.fullmatch(form, text):
            parts = found.groupdict()
            number = month_number(parts["name"]) if "name" in parts else int(parts.get("number", 1))
            year = int(parts["year"]) if parts["year"] else None
            if year is not None and year < 100:
                year = 1960 + (year - 60) % 100
            if number:
                return CalendarPeriod(months, number, year, bool(parts.get("fiscal")))
    return None


def frequency_of(cell: str) -> str | None:
    """A value of FREQUENCIES, if the cell names a period and its year."""
    period = parse_period(cell)
    return FREQUENCIES[period.months] if period and period.year else None


def is_longer_than_a_month(cell: str) -> bool:
    return frequency_of(cell) in ("quarterly", "half-yearly", "yearly")


def parse_months(cells: "pd.Series[str]", formats: Sequence[str]) -> Dates:
    """The first day of each cell's month, or NaT. Cells that are dates have those `formats`."""
    codes, distinct = pd.factorize(cells)
    months = parse_dates(pd.Series(distinct, dtype="str"), formats).astype("datetime64[M]")
    for at, cell in enumerate(distinct):
        if frequency_of(cell) == "monthly" and (period := parse_period(cell)):
            months[at] = period.last_month()
    return np.asarray(months[codes].astype("datetime64[s]"))


def with_years(periods: Sequence[CalendarPeriod], year: int) -> list[CalendarPeriod]:
    """Give each a year, counting on from `year`: a January after a December is in the next."""
    dated, reached = [], 0
    for period in periods:
        last = period.months * period.number
        year = period.year or (year + 1 if last < reached else year)
        reached = last
        dated.append(replace(period, year=year))
    return dated
