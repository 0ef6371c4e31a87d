"""Guess the formats of a column of dates, and see that a later file keeps to them."""

import re
from collections.abc import Sequence

import numpy as np
import pandas as pd

from fxtail.arrays import Dates
from fxtail.reading.cells.dates import (
    INVERTED,
    ORDERS,
    STAMP,
    TIME_SUFFIX,
    YEARS_AHEAD,
    days_by_order,
    gaps_between,
    looks_like_date,
    order_of,
    without_time,
)
from fxtail.reading.grid import TYPED
from fxtail.reading.refusals import Refusal

ISO = "YYYY-MM-DD"


def checked_format(name: str) -> str:
    """The text itself, if it is a date format."""
    if name not in (STAMP, INVERTED) and not re.fullmatch(r"([DMY]+[-/. ,]*){3}", name):
        raise Refusal("no_date_format", name=name)
    return name


def _texts(cells: Sequence[str]) -> list[str]:
    bare = pd.Index(list(cells), dtype="str").str.replace(TIME_SUFFIX, "", regex=True).unique()
    return [without_time(text) for text in bare.tolist()]


def _format_of(text: str, order: str) -> str:
    """The format of a date that is valid in that order."""
    numbers = re.findall(r"\d+", text)
    if len(numbers) == 1:
        compact = {"dmy": "DDMMYYYY", "mdy": "MMDDYYYY", "ymd": "YYYYMMDD"}[order]
        return INVERTED if numbers[0].startswith(("79", "80")) else compact
    if len(numbers[0]) > 2 or (order == "ymd" and len(numbers[-1]) <= 2):
        parts = ["Y" * len(numbers[0]), "MM", "DD"]
    else:
        ends_in_both = re.search(r"\d[^\w]+\d+\D*$|\d(?:st|nd|rd|th)\W+\d+$", text.lower())
        is_month_first = order == "mdy" if len(numbers) == 3 else ends_in_both
        parts = [*(["MM", "DD"] if is_month_first else ["DD", "MM"]), "Y" * len(numbers[-1])]
    if len(numbers) == 2:
        return " ".join(parts).replace("MM", "MMM")
    separator = re.search(r"\d([-/.])", text)
    return (separator[1] if separator else " ").join(parts)


def _formats(texts: list[str], days: Dates, order: str) -> dict[str, str]:
    """The formats of the valid texts, each with an example."""
    valid = pd.Series(texts, dtype="str")[~np.isnat(days)]
    shapes = valid.str.replace(r"\B[0-9]", "0", regex=True)  # one of each shape is enough
    return {_format_of(text, order): text for text in valid[~shapes.duplicated()].tolist()}


def _best_order(texts: list[str], readings: dict[str, Dates], are_due: bool) -> str:
    valid = {order: ~np.isnat(days) for order, days in readings.items()}
    most = max(is_valid.sum() for is_valid in valid.values())
    tied = [order for order in ORDERS if valid[order].sum() == most]
    if "ymd" in tied and len(tied) > 1 and most:
        # With two digits for the year, the wrong end scatters a month's days over decades.
        spans = {
            order: int(np.ptp(readings[order][valid[order]].astype(np.int64))) for order in tied
        }
        year_last = min(spans[order] for order in tied[:-1])
        is_spelled = any(re.search(r"[^\W\d_]", text) for text in texts[:3])
        is_long_past = readings["ymd"][valid["ymd"]].min() < np.datetime64("today") - 3 * 365
        if are_due and (is_spelled or is_long_past):
            tied.remove("ymd")
        elif spans["ymd"] < year_last / 2 and year_last > 300:
            tied = ["ymd"]
        elif spans["ymd"] > max(2 * year_last, 300) or is_spelled:
            tied.remove("ymd")
    if tied == ["dmy", "mdy"] and all("." in texts[at] for at in np.flatnonzero(valid["dmy"])):
        tied = ["dmy"]  # nobody writes the month first with dots
    best = tied[0]
    for other in tied[1:]:
        if (differs := valid[best] & valid[other] & (readings[best] != readings[other])).any():
            at = differs.argmax()
            days = [readings[best][at], readings[other][at]]
            raise Refusal("which_order", text=texts[at], days=days, orders=[best, other])
    rival = {"dmy": "mdy", "mdy": "dmy"}.get(best, best)
    only_best, only_rival = valid[best] & ~valid[rival], valid[rival] & ~valid[best]
    if only_rival.sum() > 0.02 * only_best.sum():
        raise Refusal(
            "two_orders", first=texts[only_best.argmax()], second=texts[only_rival.argmax()]
        )
    return best


def _refuse_half_converted(texts: list[str], days: Dates) -> None:
    """A foreign spreadsheet swaps day and month where it can, and leaves the rest as text."""
    is_typed = np.array([text.startswith(TYPED) for text in texts], dtype=bool)
    typed, spelled = (days[rows & ~np.isnat(days)] for rows in (is_typed, ~is_typed))
    if len(typed) and len(spelled):
        gaps = gaps_between(typed)
        is_split = pd.DatetimeIndex(typed).day.max() <= 12 < pd.DatetimeIndex(spelled).day.min()
        if is_split and (not len(gaps) or np.median(gaps) > 4):
            raise Refusal("half_converted")


def guess_formats(
    cells: Sequence[str], order: str | None, are_due: bool = False
) -> tuple[str, ...]:
    """The formats of the cells that are dates. Without `order`, all of them together decide it."""
    texts = _texts(cells)
    readings = days_by_order(tuple(texts), YEARS_AHEAD)
    order = order or _best_order(texts, readings, are_due)
    _refuse_half_converted(texts, readings[order])
    return tuple(_formats(texts, readings[order], order)) or (ISO,)


def check_formats(cells: Sequence[str], formats: Sequence[str], column: str) -> None:
    """Refuse a cell that is a date only in another format. One that is no date at all passes."""
    texts = [
        text for text in _texts(cells) if not re.match(r"\x01\d{4}-", text)
    ]  # a real date cell
    order = order_of(formats)
    days = days_by_order(tuple(texts), YEARS_AHEAD)[order]
    allowed = {re.sub(r"\W+", " ", name) if "MMM" in name else name.rstrip(".") for name in formats}
    others = [text for name, text in _formats(texts, days, order).items() if name not in allowed]
    others += [texts[at] for at in np.flatnonzero(np.isnat(days)) if looks_like_date(texts[at])]
    if others:
        raise Refusal("other_date_format", column=column, text=others[0], formats=list(formats))


def guess_month_formats(cells: Sequence[str], order: str | None = None) -> tuple[str, ...]:
    """For dates a month apart. 01/02/2024 is settled by which number runs through the months."""
    readings = days_by_order(tuple(_texts(cells)), YEARS_AHEAD)
    months = {
        name: readings[name].astype("datetime64[M]") for name in ([order] if order else ORDERS[:2])
    }
    known = {name: dates[~np.isnat(dates)] for name, dates in months.items()}
    scores = {name: (len(np.unique(dates)), len(dates)) for name, dates in known.items()}
    best = [name for name in scores if scores[name] == max(scores.values())]
    if not np.array_equal(months[best[0]], months[best[-1]], equal_nan=True):
        raise Refusal("which_month_order", text=cells[0])
    return guess_formats(cells, best[0])
