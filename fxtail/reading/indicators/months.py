"""Read months, however they are written."""

import functools
import re

import numpy as np
import pandas as pd

from fxtail.arrays import Dates
from fxtail.errors import InputError
from fxtail.reading.cells.dates import looks_like_date, month_number, read_dates
from fxtail.reading.grid import TYPED, shown

_YEAR, _MONTH = r"(?P<year>(?:19|20)\d\d)", r"(?P<month>\d\d?)"
_FORMS = (
    rf"{_YEAR}(?:[-/]| ?-?M){_MONTH}",
    rf"{_YEAR}\.?(?P<month>\d\d)",
    rf"M?{_MONTH}[-/. ]{_YEAR}",
    r"(?P<name>[^\W\d]{3,12})\.?[-/, ]*(?P<year>(?:19|20)?\d\d)",
    rf"{_YEAR}[-/ ]*(?P<name>[^\W\d]{{3,12}})",
)


def _bare(cell: str) -> str:
    """DataBank repeats a period in brackets."""
    return re.sub(r"\s*\[.*\]$", "", cell.lstrip(TYPED)).strip()


@functools.lru_cache(maxsize=8192)
def _spelled(cell: str) -> np.datetime64 | None:
    for form in _FORMS:
        if found := re.fullmatch(form, _bare(cell), re.IGNORECASE):
            parts, year = found.groupdict(), int(found["year"])
            month = month_number(parts["name"]) if "name" in parts else int(parts["month"])
            if month and month <= 12:
                return np.datetime64(
                    f"{year if year > 99 else 1960 + (year - 60) % 100}-{month:02}"
                )
    return None


def looks_like_month(cell: str) -> bool:
    return _spelled(cell) is not None or looks_like_date(cell)


def is_longer_period(cell: str) -> bool:
    """A year or a quarter, which publishers mix with months."""
    pattern = r"(?:YR|Q[1-4][- ]?)?(?:19|20)\d\d(?:[- ]?[QSH][1-4])?"
    return re.fullmatch(pattern, _bare(cell), re.IGNORECASE) is not None


def _of_dates(cells: "pd.Series[str]", order: str | None) -> Dates:
    """01/02/2024 is settled by which of its numbers runs through the months."""
    orders = [order] if order else ["dmy", "mdy"]
    readings = [read_dates(cells, one).days.astype("datetime64[M]") for one in orders]
    scores = [
        (len(np.unique(one[~np.isnat(one)])), int((~np.isnat(one)).sum())) for one in readings
    ]
    if scores[0] == scores[-1] and not np.array_equal(readings[0], readings[-1], equal_nan=True):
        raise InputError(
            f"The date {shown(cells.iloc[0])} could have its day or its month first. Give "
            "--date-order dmy or --date-order mdy."
        )
    return readings[scores.index(max(scores))]


def read_months(cells: "pd.Series[str]", order: str | None = None) -> Dates:
    """Each month's first day; NaT where a cell is none."""
    codes, distinct = pd.factorize(cells)
    months = np.array([_spelled(cell) for cell in distinct], dtype="datetime64[M]")
    if (is_left := np.isnat(months)).any():
        months[is_left] = _of_dates(pd.Series(distinct[is_left], dtype="str"), order)
    return months[codes].astype("datetime64[s]")
