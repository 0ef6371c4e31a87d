"""A grid of any layout as one row per value, with the texts that may say what it is."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
import pandas as pd

from fxtail.errors import InputError
from fxtail.reading.cells.numbers import is_missing, looks_like_number
from fxtail.reading.grid import Grid, NoTableError, sample_of, shown
from fxtail.reading.indicators.months import is_longer_period, looks_like_month
from fxtail.reading.indicators.respelling import with_plain_months

_HEAD_ROWS = 30


@dataclass(frozen=True)
class Values:
    """A column of numbers, or with months across the top, all of them."""

    header: str
    cells: pd.DataFrame
    """period, text and line. The index is the row's, by which `Layout.labels` line up."""


@dataclass(frozen=True)
class Layout:
    values: list[Values]
    labels: dict[str, "pd.Series[str]"]
    """The columns of words, by header."""
    titles: list[str]
    words: str


def _share(cells: list[str], test: Callable[[str], bool]) -> float:
    filled = [cell for cell in cells if not is_missing(cell)]
    return sum(map(test, filled)) / len(filled) if filled else 0.0


def _is_period(cell: str) -> bool:
    return looks_like_month(cell) or is_longer_period(cell)


def _columns(grid: Grid) -> list[int]:
    return list(map(int, grid.cells.columns))


def _titles(grid: Grid, rows: int) -> list[str]:
    return [*grid.titles, *(cell for cell in grid.cells.iloc[:rows].to_numpy().flat if cell)]


def _named(header: "pd.Series[str]", columns: list[int]) -> dict[str, int]:
    names = [shown(header[column], 200) or f"column {column + 1}" for column in columns]
    return {f"{name}{' ' * names[:at].count(name)}": columns[at] for at, name in enumerate(names)}


def _months_across(grid: Grid) -> Layout | None:
    for at in range(min(_HEAD_ROWS, len(grid.cells) - 1)):
        header, body = grid.cells.iloc[at], grid.cells.iloc[at + 1 :]
        periods = [column for column in _columns(grid) if _is_period(header[column])]
        spelled = [
            c for c in periods if looks_like_month(header[c]) and not looks_like_number(header[c])
        ]
        is_compact = len(periods) > 5 and _share(header[periods].tolist(), looks_like_month) == 1
        if len(spelled) > 1 or is_compact:
            cells = pd.concat(
                pd.DataFrame({"period": header[c], "text": body[c], "line": body.index})
                for c in periods
            )
            others = _named(header, [c for c in _columns(grid) if c not in periods])
            labels = {name: body[column] for name, column in others.items()}
            return Layout([Values("", cells)], labels, _titles(grid, at), "months across the top")
    return None


def _month_column(grid: Grid) -> int:
    samples = {column: sample_of(grid.cells[column]) for column in _columns(grid)}
    found = [
        column
        for column, cells in samples.items()
        if _share(cells, _is_period) >= 0.5 and any(map(looks_like_month, cells))
    ]
    # A column of values can look like 2024.05 or 202405 by chance, but not nearly throughout.
    found = [
        c
        for c in found
        if _share(samples[c], looks_like_number) < 0.5
        or _share(samples[c][1:], looks_like_month) > 0.9
    ]
    if not found:
        raise NoTableError(
            "It has no column or row of months. Give monthly figures, dated as 2024-05 or May 2024."
        )
    if len(found) > 1 and not any(looks_like_number(samples[c][-1]) for c in found[1:]):
        columns = " and ".join(str(column + 1) for column in found[:2])
        raise InputError(
            f"Columns {columns} both hold months. Delete the one that is not the period."
        )
    return found[0]


def _months_down(grid: Grid) -> Layout:
    months = _month_column(grid)
    first = int(np.argmax([_is_period(cell) for cell in grid.cells[months]]))
    if not first:
        raise InputError("It has no header. Add one, such as indicator,currency,month,value.")
    # A row of units, or of codes, may stand between the header and the first month.
    filled = (grid.cells.iloc[:first] != "").sum(axis=1).to_numpy()
    top = first - 2 if first > 1 and filled[-2] >= max(filled[-1], 2) else first - 1
    parts = grid.cells.iloc[top:first].to_numpy().T
    header = pd.Series([" ".join(filter(None, one)) for one in parts], grid.cells.columns)
    body = grid.cells.iloc[first:]
    others = _named(header, [c for c in _columns(grid) if c != months])
    values, labels = [], {}
    for name, column in others.items():
        cells = sample_of(body[column])
        if _share(cells, looks_like_number) >= 0.5 or all(map(is_missing, cells)):
            own = {"period": body[months], "text": body[column], "line": body.index}
            values.append(Values(name, pd.DataFrame(own)))
        else:
            labels[name] = body[column]
    where = shown(header[months]) or f"column {months + 1}"
    return Layout(values, labels, _titles(grid, top), f"months in {where}")


def layout_of(grid: Grid) -> Layout:
    grid = with_plain_months(grid)
    return _months_across(grid) or _months_down(grid)
