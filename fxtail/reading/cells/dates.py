"""Read a column of dates. The order of day and month is decided from the whole column."""

import functools
import re
from contextlib import suppress
from dataclasses import dataclass
from datetime import date

import numpy as np
import pandas as pd

from fxtail.arrays import Dates, Ints
from fxtail.errors import InputError
from fxtail.reading.cells.words import LOCALES, date_words, month_names, words_in
from fxtail.reading.grid import TYPED, shown
from fxtail.reading.rates.options import MissingFlagError

ORDERS = ("dmy", "mdy", "ymd")
ORDER_NAMES = {"dmy": "day first", "mdy": "month first", "ymd": "year first"}
_Candidates = tuple[date | None, date | None, date | None]
_NOTHING: _Candidates = (None, None, None)

_CLOCK = r"\d{1,2}:\d\d(?::\d\d(?:[.,]\d+)?)?\s*(?:[AaPp]\.?[Mm]\.?)?"
_ZONE = r"\s*(?:[A-Za-z]{1,4})?\s*(?:[+-]\d\d?(?::?\d\d)?)?"
CLOCK_PATTERN = _CLOCK + _ZONE
_TIME_SUFFIX = rf"(?:[Tt]|[\s,;]+)(?:{CLOCK_PATTERN}|\d{{6}})$"
_LETTERED = r"(?i)^(\d{4})M(\d\d)D(\d\d)$"
_FIRST_YEAR = 1800
_SERIALS = range(10_000, 80_000)
_DAY_ZERO = np.datetime64(date.min) - 1
_EXCEL_EPOCH = np.datetime64("1899-12-30", "s")


def _year(digits: str) -> int:
    if len(digits) != 2:
        return int(digits) if len(digits) == 4 else 0
    return int(digits) + (2000 if 2000 + int(digits) <= date.today().year + 10 else 1900)


def _date(year: str, month: str | int, day: str) -> date | None:
    with suppress(ValueError):
        if len(day) <= 2 and len(str(month)) <= 2 and _year(year) >= _FIRST_YEAR:
            return date(_year(year), int(month), int(day))
    return None


@functools.lru_cache(maxsize=4096)
def _locales_knowing(words: frozenset[str]) -> tuple[str, ...]:
    if words <= date_words("en"):
        return ("en",)
    return tuple(locale for locale in LOCALES if words <= date_words(locale))


@functools.lru_cache(maxsize=65_536)  # the files of a folder share their dates
def _candidates(text: str, locale: str) -> _Candidates:
    """The date that `text` is under each of ORDERS."""
    text = re.sub(_LETTERED, r"\1-\2-\3", text)
    numbers = re.findall(r"\d+", text)
    if len(numbers) == 1 and len(digits := numbers[0]) == 8 and text.lstrip(TYPED) == digits:
        first, second, year = digits[:2], digits[2:4], digits[4:]
        year_first = _date(digits[:4], digits[4:6], digits[6:])
        return _date(year, second, first), _date(year, first, second), year_first
    words = words_in(text) if re.search(r"[^\W\d_]", text) else []
    if words and not set(words) <= date_words(locale):
        return _NOTHING
    if len(numbers) == 3:
        a, b, c = numbers
        year_first = _date(a, b, c)
        return (year_first,) * 3 if len(a) == 4 else (_date(c, b, a), _date(c, a, b), year_first)
    months = [month_names(locale)[word] for word in words if word in month_names(locale)]
    if len(numbers) != 2 or not months:
        return _NOTHING
    year_last, year_first = (_date(y, months[-1], d) for d, y in (numbers, numbers[::-1]))
    if len(numbers[0]) == 4:
        return (year_first,) * 3
    return year_last, year_last, year_last if len(numbers[1]) == 4 else year_first


def looks_like_date(cell: str) -> bool:
    return bool(possible_days(cell))


@functools.lru_cache(maxsize=65_536)
def possible_days(cell: str) -> tuple[date, ...]:
    if "." in cell and cell.replace(".", "", 1).isdecimal():
        return ()
    text = re.sub(_LETTERED, r"\1-\2-\3", re.sub(_TIME_SUFFIX, "", cell))
    if not 6 <= len(text) <= 50 or not 1 <= len(re.findall(r"\d+", text)) <= 3:
        return ()
    if re.fullmatch(
        r"\d+(?:[ ,.'\xa0]\d{3})+[.,]\d+|[\d.]+[;,|\t][\d.]+|\d+[;,\t].*[;,\t].*", text
    ):
        return ()
    words = frozenset(words_in(text))
    locales = _locales_knowing(words) if words else ("en",)
    return tuple(day for locale in locales for day in _candidates(text, locale) if day)


def month_number(cell: str) -> int | None:
    """Of a cell that is a month's name, and nothing else."""
    words = words_in(cell) if re.fullmatch(r"[^\W\d_]{3,12}\.?", cell) else []
    found = (month_names(locale).get(word) for word in words for locale in LOCALES)
    return next(filter(None, found), None)


def looks_like_stamp(cell: str) -> bool:
    """A spreadsheet's day count, or seconds or milliseconds since 1970."""
    found = re.fullmatch(r"(\d+)(?:\.\d+)?", cell.lstrip(TYPED))
    return bool(found and (int(found[1]) in _SERIALS or len(found[1]) in (9, 10, 12, 13)))


@dataclass(frozen=True)
class DateColumn:
    days: Dates
    """NaT where a cell is no date."""
    clock: "pd.Series[str] | None"
    """Whatever followed the date. A time zone is not applied: the local date is the quote's."""
    remark: str


def _locale_of(texts: list[str]) -> str:
    spelled = [words_in(text) for text in texts if re.search(r"[^\W\d_]", text)]
    words = frozenset(word for found in spelled for word in found)
    if not words or words <= date_words("en"):
        return "en"
    return max(LOCALES, key=lambda locale: sum(set(one) <= date_words(locale) for one in spelled))


def gaps_between(days: Dates) -> Ints:
    """In days, from each distinct date to the next."""
    steps = np.diff(np.sort(days[~np.isnat(days)].astype("datetime64[D]").astype(np.int64)))
    return np.asarray(steps[steps > 0], dtype=np.int64)


def _choose_order(texts: list[str], readings: dict[str, Dates]) -> str:
    valid = {order: ~np.isnat(days) for order, days in readings.items()}
    most = max(is_valid.sum() for is_valid in valid.values())
    tied = [order for order in ORDERS if valid[order].sum() == most]
    if "ymd" in tied and len(tied) > 1:
        # With two digits for the year, the wrong end scatters a month's days over decades.
        spans = {one: int(np.ptp(readings[one][valid[one]].astype(np.int64))) for one in tied}
        year_last = min(spans[order] for order in tied[:-1])
        is_spelled = any(re.search(r"[^\W\d_]", text) for text in texts[:3])
        if spans["ymd"] < year_last / 2 and year_last > 300:
            tied = ["ymd"]
        elif spans["ymd"] > max(2 * year_last, 300) or is_spelled:
            tied.remove("ymd")
    if tied == ["dmy", "mdy"] and all("." in texts[at] for at in np.flatnonzero(valid["dmy"])):
        tied = ["dmy"]  # nobody writes the month first with dots
    best = tied[0]
    for other in tied[1:]:
        differs = valid[best] & valid[other] & (readings[best] != readings[other])
        if differs.any():
            at = differs.argmax()
            raise MissingFlagError(
                f"The date {shown(texts[at])} could be {readings[best][at]} or "
                f"{readings[other][at]}, and no other date settles it. "
                f"Give --date-order {best} or --date-order {other}.",
                *({"date_order": order, "is_trusted": True} for order in (best, other)),
            )
    rival = {"dmy": "mdy", "mdy": "dmy"}.get(best, best)
    against = np.flatnonzero(valid[rival] & ~valid[best])
    if len(against) > 0.02 * (valid[best] & ~valid[rival]).sum():
        example = texts[np.flatnonzero(valid[best] & ~valid[rival])[0]]
        raise InputError(
            f"The dates are in two orders: {shown(example)} and {shown(texts[against[0]])}. "
            "Write them one way, or give --date-order to set the others aside."
        )
    return best


def _refuse_half_converted(texts: list[str], days: Dates) -> None:
    """A foreign spreadsheet swaps day and month where it can, and leaves the rest as text."""
    is_typed = np.array([text.startswith(TYPED) for text in texts])
    typed, spelled = (days[rows & ~np.isnat(days)] for rows in (is_typed, ~is_typed))
    if len(typed) and len(spelled):
        day_of = [pd.DatetimeIndex(part).day for part in (typed, spelled)]
        gaps = gaps_between(typed)
        if day_of[0].max() <= 12 < day_of[1].min() and (not len(gaps) or np.median(gaps) > 4):
            raise InputError(
                "A spreadsheet converted only the dates up to the 12th, and swapped their day and "
                "month. Read the original download instead."
            )


def _read_stamps(cells: "pd.Series[str]") -> DateColumn:
    values = pd.to_numeric(cells.str.lstrip(TYPED), errors="coerce").to_numpy(dtype=float)
    values = np.where(np.abs(values) < 1e13, values, np.nan)
    is_serial = (values >= _SERIALS.start) & (values < _SERIALS.stop)
    seconds = np.select(
        [is_serial, (values >= 1e8) & (values < 1e10), (values >= 1e11) & (values < 1e13)],
        [np.rint(values * 86_400) + _EXCEL_EPOCH.astype(np.int64), values, values // 1000],
        np.nan,
    )
    moments = pd.Series(pd.to_datetime(seconds, unit="s"), index=cells.index)
    remark = "a spreadsheet's day numbers" if is_serial.any() else "Unix times, taken in UTC"
    days = moments.to_numpy().astype("datetime64[D]")
    return DateColumn(days, moments.dt.strftime("%H:%M:%S").fillna(""), remark)


def read_dates(cells: "pd.Series[str]", order: str | None, are_stamps: bool = False) -> DateColumn:
    if are_stamps:
        return _read_stamps(cells)
    cell_codes, spellings = pd.factorize(cells)
    bare = spellings.str.replace(_TIME_SUFFIX, "", regex=True)
    has_clock = bool((bare != spellings).any())
    clock = cells.str.replace(rf"^.*?({_TIME_SUFFIX})", r"\1", regex=True) if has_clock else None
    day_codes, distinct = pd.factorize(bare)
    codes = day_codes[cell_codes]
    texts = distinct.tolist()
    locale = _locale_of(texts)
    ordinals = np.array([d.toordinal() if d else 0 for t in texts for d in _candidates(t, locale)])
    table = np.where(ordinals > 0, _DAY_ZERO + ordinals.astype(np.int64), np.datetime64("NaT", "D"))
    readings = dict(zip(ORDERS, table.reshape(-1, len(ORDERS)).T, strict=True))
    chosen = order or _choose_order(texts, readings)
    _refuse_half_converted(texts, readings[chosen])
    matters = not np.array_equal(readings["dmy"], readings["mdy"], equal_nan=True)
    remarks = [ORDER_NAMES[chosen]] * matters
    remarks += ["each time's own date, in its own zone"] * has_clock
    return DateColumn(readings[chosen][codes], clock, ", ".join(remarks))


def seconds_of(clock: "pd.Series[str]") -> "pd.Series[float]":
    """Seconds since midnight, by which a day's quotes are ordered; NaN if a cell has no time."""
    codes, distinct = pd.factorize(clock)
    parts = distinct.to_series().str.extract(
        r"(\d{1,2}):?(\d\d)(?::?(\d\d(?:\.\d+)?))?\s*(?:([AaPp])\.?[Mm])?"
    )
    hour, minute, second = (pd.to_numeric(parts[i]) for i in range(3))
    hour = hour.where(parts[3].isna(), hour % 12 + 12 * parts[3].isin(["p", "P"]))
    seconds = 3600 * hour + 60 * minute + second.fillna(0)
    return pd.Series(seconds.to_numpy(dtype=float)[codes], index=clock.index)
