"""Grids whose months take more than one cell, or are a spreadsheet's day numbers, with plain ones."""

from dataclasses import replace

import pandas as pd

from fxtail.reading.cells.dates import looks_like_stamp, month_number, read_dates
from fxtail.reading.grid import TYPED, Grid

_HEAD_ROWS = 30


def _joined(cells: pd.DataFrame, at: int, year: int, month: int) -> pd.DataFrame:
    """A year may be written once for its months."""
    years, months = (cells[column].iloc[at + 1 :].str.lstrip(TYPED) for column in (year, month))
    joined = cells.drop(columns=year)
    joined.loc[months.index, month] = years.mask(years == "").ffill().fillna("") + "-" + months
    return joined


def _unfolded(cells: pd.DataFrame, at: int, year: int, months: list[int]) -> pd.DataFrame:
    """From a row per year, with a column per month."""
    header, body, kept = cells.iloc[at], cells.iloc[at + 1 :], cells.columns.difference(months[1:])
    parts = [cells.iloc[: at + 1][kept].copy()]
    parts[0].loc[header.name, [year, months[0]]] = ["month", "value"]  # type: ignore[index]
    for column in months:
        part = body[kept].copy()
        part[year], part[months[0]] = (
            part[year].str.lstrip(TYPED) + "-" + header[column],
            body[column],
        )
        parts.append(part)
    return pd.concat(parts)


def _from_day_numbers(cells: pd.DataFrame, column: int) -> pd.DataFrame:
    own, read = cells[column], cells.copy()
    is_stamp = own.map(looks_like_stamp).astype(bool)
    if is_stamp.mean() >= 0.5:
        days = read_dates(own, None, are_stamps=True).days.astype(str)
        read[column] = own.mask(is_stamp, pd.Series(days, own.index))
    return read


def with_plain_months(grid: Grid) -> Grid:
    cells = grid.cells
    for at in range(min(_HEAD_ROWS, len(cells) - 1)):
        named = dict(zip(cells.iloc[at].str.lower(), map(int, cells.columns), strict=True))
        months = [column for name, column in named.items() if month_number(name)]
        is_dated = (
            "month" in named and cells[named["month"]].iloc[at + 1 :].str.contains(r"\d{4}").any()
        )
        if "year" in named and "month" in named and not is_dated:
            return replace(grid, cells=_joined(cells, at, named["year"], named["month"]))
        if "year" in named and len(months) > 1:
            return replace(grid, cells=_unfolded(cells, at, named["year"], months))
        for name in named.keys() & {"date", "month", "period"}:
            cells = _from_day_numbers(cells, named[name])
    return replace(grid, cells=cells)
