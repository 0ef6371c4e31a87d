"""Parse dates. A format such as DD/MM/YYYY says which number is which."""

import functools
import re
from collections.abc import Sequence
from contextlib import suppress
from datetime import date

import numpy as np
import pandas as pd

from fxtail.arrays import Dates, Floats, Ints
from fxtail.reading.cells.words import LOCALES, date_words, month_names, thai_months, words_in
from fxtail.reading.grid import TYPED

ORDERS = ("dmy", "mdy", "ymd")
YEARS_AHEAD = 10
"""How far ahead a year of two digits may lie, unless it is a due date's."""
NO_DATE = np.datetime64("NaT", "D")
STAMP, INVERTED = "day number", "inverted YYYYMMDD"
"""The formats of a spreadsheet's or a Unix count, and of SAP's 99999999 less the date."""
DATE_IN_TEXT = (
    r"\d{1,4}[-./]\d\d?[-./]\d{2,4}|\d\d?\.?[- ][^\W\d]+\.?[- ]\d{4}|[^\W\d]+\.? \d\d?, \d{4}"
)
CLOCK = (
    r"\d{1,2}:\d\d(?::\d\d(?:[.,]\d+)?)?\s*(?:[AaPp]\.?[Mm]\.?)?"
    r"\s*(?:[A-Za-z]{1,4})?\s*(?:[+-]\d\d?(?::?\d\d)?)?"
)
TIME_SUFFIX = rf"(?:[Tt]|[\s,;]+)(?:{CLOCK}|\d{{6}})$"

_FIRST_YEAR, _BUDDHIST_YEARS, _BUDDHIST_LEAD, _TAIWANS_LAG = 1800, range(2450, 2700), 543, 1911
_LETTER = re.compile(r"[^\W\d_]")
_SERIALS = range(10_000, 80_000)
_DAY_ZERO = np.datetime64(date.min) - 1
_EXCEL_EPOCH = np.datetime64("1899-12-30", "s")
_ByOrder = tuple[date | None, date | None, date | None]


def _year(digits: str, years_ahead: int) -> int:
    """The Gregorian year, or 0 if the digits are none."""
    year = int(digits)
    if len(digits) == 2:
        return year + (2000 if 2000 + year <= date.today().year + years_ahead else 1900)
    if len(digits) == 3:
        return year + _TAIWANS_LAG if 100 <= year < 140 else 0
    return year - _BUDDHIST_LEAD if year in _BUDDHIST_YEARS else year


@functools.lru_cache(maxsize=65_536)
def without_time(cell: str) -> str:
    """The date's own text: without a time of day, and with 2024M05D20 and 20240520.0 made plain."""
    if cell.replace("-", "").replace("/", "").isdecimal():  # as most are: a quick way
        return cell
    if cell.replace(".", "", 1).isdecimal() and not cell.endswith(".0"):  # as most rates are
        return cell
    text = re.sub(r"(?i)^(\d{4})M(\d\d)D(\d\d)$", r"\1-\2-\3", re.sub(TIME_SUFFIX, "", cell))
    if re.search("[\u0e01-\u0e4e]", text):
        text = re.sub(
            "[\u0e01-\u0e4e.]{3,}", lambda name: thai_months().get(name[0], name[0]), text
        )
    return re.sub(r"^(\d{8})\.0$", r"\1", text)


@functools.lru_cache(maxsize=65_536)  # the files of a folder share their dates
def _by_order(text: str, locale: str, years_ahead: int = YEARS_AHEAD) -> _ByOrder:
    """The date that `text` is under each of ORDERS."""

    def day_of(year: str, month: str | int, day: str) -> date | None:
        with suppress(ValueError):
            is_short = len(day) <= 2 and len(str(month)) <= 2 and len(year) <= 4
            if is_short and _year(year, years_ahead) >= _FIRST_YEAR:
                return date(_year(year, years_ahead), int(month), int(day))
        return None

    numbers = re.findall(r"\d+", text)
    if len(numbers) == 1 and len(digits := numbers[0]) == 8 and text.lstrip(TYPED) == digits:
        if digits.startswith(("79", "80")):
            return _by_order(str(99_999_999 - int(digits)), locale)[2:] * 3
        first, second, year = digits[:2], digits[2:4], digits[4:]
        year_first = day_of(digits[:4], digits[4:6], digits[6:])
        return day_of(year, second, first), day_of(year, first, second), year_first
    words = words_in(text) if _LETTER.search(text) else []
    if words and not set(words) <= date_words(locale):
        return None, None, None
    if len(numbers) == 3:
        a, b, c = numbers
        year_first = day_of(a, b, c)
        if len(a) > 2:
            return year_first, year_first, year_first
        return (None, None, None) if len(c) == 3 else (day_of(c, b, a), day_of(c, a, b), year_first)
    months = [month_names(locale)[word] for word in words if word in month_names(locale)]
    if len(numbers) != 2 or not months:
        return None, None, None
    year_last, year_first = (
        day_of(year, months[-1], day) for day, year in (numbers, numbers[::-1])
    )
    if len(numbers[0]) == 4:
        return year_first, year_first, year_first
    return year_last, year_last, year_last if len(numbers[1]) == 4 else year_first


@functools.lru_cache(maxsize=4096)
def _locales_knowing(words: frozenset[str]) -> tuple[str, ...]:
    if words <= date_words("en"):
        return ("en",)
    return tuple(locale for locale in LOCALES if words <= date_words(locale))


@functools.lru_cache(maxsize=65_536)
def possible_days(cell: str) -> tuple[date, ...]:
    """Every day that the cell could mean, in any order and language."""
    text = without_time(cell)
    is_number = r"\d*\.\d*|\d+(?:[ ,.'\xa0]\d{3})+[.,]\d+|[\d.]+,[\d.]+|\d+,.*,.*|.*[;|\t].*"
    if not 6 <= len(text) <= 50 or re.fullmatch(is_number, text):
        return ()
    if not 1 <= len(re.findall(r"\d+", text)) <= 3:
        return ()
    locales = _locales_knowing(frozenset(words_in(text)))
    return tuple(day for locale in locales for day in _by_order(text, locale) if day)


def looks_like_date(cell: str) -> bool:
    return bool(possible_days(cell))


def looks_like_stamp(cell: str) -> bool:
    """Whether it could be a spreadsheet's day count, or seconds or milliseconds since 1970."""
    found = re.fullmatch(r"(\d{1,13})(?:\.\d+)?", cell.lstrip(TYPED))
    return bool(found and (int(found[1]) in _SERIALS or len(found[1]) in (9, 10, 12, 13)))


def month_number(cell: str) -> int | None:
    """From 1 to 12, if the cell is a month's name and nothing else."""
    words = words_in(cell) if re.fullmatch(r"[^\W\d_]{3,12}\.?", cell) else []
    numbers = (month_names(locale).get(word) for word in words for locale in LOCALES)
    return next(filter(None, numbers), None)


@functools.lru_cache(maxsize=4)  # the guesser and the applier ask for the same column
def days_by_order(texts: tuple[str, ...], years_ahead: int) -> dict[str, Dates]:
    """For each of ORDERS, the texts' days, with NaT where there is none. They share a language.

    A year of two digits is at most `years_ahead` from now.
    """
    spelled = [set(words_in(text)) for text in filter(_LETTER.search, texts)]
    locale = "en"
    if not all(words <= date_words("en") for words in spelled):
        locale = max(LOCALES, key=lambda name: sum(words <= date_words(name) for words in spelled))
    days = (day for text in texts for day in _by_order(text, locale, years_ahead))
    ordinals = np.array([day.toordinal() if day else 0 for day in days], dtype=np.int64)
    table = np.where(ordinals > 0, _DAY_ZERO + ordinals, NO_DATE).reshape(-1, len(ORDERS))
    return dict(zip(ORDERS, table.T, strict=True))


def order_of(formats: Sequence[str]) -> str:
    """Which of ORDERS the formats have. One that can be read in only one way has no say."""
    telling = sorted(
        formats, key=lambda name: (bool(re.match(r"Y{3,}\W|[a-z]", name)), "MMM" in name)
    )
    return {"D": "dmy", "M": "mdy"}.get("".join(telling)[:1], "ymd")


def _moments(cells: "pd.Series[str]") -> "pd.Series[pd.Timestamp]":
    values = pd.to_numeric(cells.str.lstrip(TYPED), errors="coerce").to_numpy(dtype=float)
    values = np.where(np.abs(values) < 1e13, values, np.nan)
    is_serial = (values >= _SERIALS.start) & (values < _SERIALS.stop)
    seconds = np.select(
        [is_serial, (values >= 1e8) & (values < 1e10), values >= 1e11],
        [np.rint(values * 86_400) + _EXCEL_EPOCH.astype(np.int64), values, values // 1000],
        np.nan,
    )
    return pd.Series(pd.to_datetime(seconds, unit="s"), index=cells.index)


def parse_dates(
    cells: "pd.Series[str]", formats: Sequence[str], years_ahead: int = YEARS_AHEAD
) -> Dates:
    """Each cell's day, or NaT. A time zone is not applied: the local date is the one meant."""
    codes, distinct = pd.factorize(cells)
    if any(re.fullmatch("[DMY]{6}", name) for name in formats):
        distinct = distinct.str.replace(r"^\x01?(\d\d)(\d\d)(\d\d)$", r"\1-\2-\3", regex=True)
    day_codes, bare = pd.factorize(distinct.str.replace(TIME_SUFFIX, "", regex=True))
    days = days_by_order(tuple(map(without_time, bare.tolist())), years_ahead)[order_of(formats)]
    if STAMP in formats:
        stamped = _moments(pd.Series(bare)).to_numpy().astype("datetime64[D]")
        days = np.where(np.isnat(days), stamped, days)
    return np.asarray(days[day_codes][codes])


def seconds_of_day(cells: "pd.Series[str]", formats: Sequence[str]) -> Floats | None:
    """The seconds since midnight in cells of dates or of times; NaN in one that has no time.

    None if no cell has one.
    """
    if STAMP in formats:
        moments = _moments(cells)
        return np.asarray((moments - moments.dt.normalize()).dt.total_seconds(), dtype=np.float64)
    codes, distinct = pd.factorize(cells)
    spaced = " " + distinct.to_series()
    if not spaced.str.contains(TIME_SUFFIX).any():
        return None
    times = spaced.str.extract(f"({TIME_SUFFIX})")[0]
    parts = times.str.extract(r"(\d{1,2}):?(\d\d)(?::?(\d\d(?:\.\d+)?))?\s*(?:([AaPp])\.?[Mm])?")
    hour, minute, second = (pd.to_numeric(parts[group]) for group in range(3))
    hour = hour.where(parts[3].isna(), hour % 12 + 12 * parts[3].isin(["p", "P"]))
    return np.asarray((3600 * hour + 60 * minute + second.fillna(0)).to_numpy(dtype=float)[codes])


def gaps_between(days: Dates) -> Ints:
    """In days, from each distinct date to the next."""
    steps = np.diff(np.sort(days[~np.isnat(days)].astype("datetime64[D]").astype(np.int64)))
    return np.asarray(steps[steps > 0], dtype=np.int64)
