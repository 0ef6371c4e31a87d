"""Take apart a sheet that holds several tables, or has its dates in an unusual place."""

import re
from dataclasses import replace
from itertools import pairwise

import numpy as np
import pandas as pd

from fxtail.reading.cells.dates import looks_like_date, month_number
from fxtail.reading.cells.labels import Certainty, best_label
from fxtail.reading.cells.numbers import looks_like_number
from fxtail.reading.cells.words import folded, role_of
from fxtail.reading.grid import TYPED, Grid, sample_of

_TOP_ROWS = 200
_DATE_PARTS = (
    {"year", "jahr", "annee", "ano", "anno", "yil", "rok", "год", "年"},
    {"month", "monat", "mois", "mes", "mese", "ay", "месяц", "月"},
    {"day", "tag", "jour", "dia", "giorno", "gun", "день", "日"},
)
_DATE_IN_WORDS = (
    r"\d{1,4}[-./]\d\d?[-./]\d{2,4}|\d\d?\.? [^\W\d]+\.? \d{4}|[^\W\d]+\.? \d\d?, \d{4}"
)


def dated_columns(cells: pd.DataFrame) -> list[int]:
    samples = {column: sample_of(cells[column]) for column in cells.columns}
    return [
        int(column)
        for column, sample in samples.items()
        if (
            (count := sum(map(looks_like_date, sample)))
            and count > sum(map(looks_like_number, sample))
        )
        or count > len(sample) / 2
    ]


def _named_parts(cells: pd.DataFrame) -> list[int] | None:
    for row in cells.head(_TOP_ROWS).itertuples(index=False):
        names = [folded(cell) for cell in row]
        found = [next((i for i, n in enumerate(names) if n in part), -1) for part in _DATE_PARTS]
        if -1 not in found:
            return found
    return None


def _unnamed_parts(cells: pd.DataFrame) -> list[int] | None:
    """Three columns side by side, as year, month, day or the reverse."""

    def holds(position: int, test: str) -> bool:
        sample = [cell.lstrip(TYPED) for cell in sample_of(cells.iloc[:, position])]
        numbers = [str(month_number(cell) or cell) for cell in sample]
        numbers = [cell for cell in numbers if looks_like_number(cell)]
        return bool(numbers) and all(re.fullmatch(test, cell) for cell in numbers)

    year, month, day = r"(?:19|20)\d\d", r"0?[1-9]|1[0-2]", r"0?[1-9]|[12]\d|3[01]"
    for first in range(min(cells.shape[1] - 3, 4)):
        for order in ([first, first + 1, first + 2], [first + 2, first + 1, first]):
            if all(map(holds, order, (year, month, day))):
                return order
    return None


def with_joined_date(grid: Grid) -> Grid:
    """Year, month and day in columns of their own become one. A blank year or month goes on."""
    cells = grid.cells
    if not (found := _named_parts(cells) or _unnamed_parts(cells)):
        return grid
    year, month, day = (cells.iloc[:, position].str.lstrip(TYPED) for position in found)
    month = month.map({cell: str(month_number(cell) or cell) for cell in month.unique()})
    is_day = day.str.fullmatch(r"\d\d?")
    year_on, month_on = (
        one.where(one.str.fullmatch(r"\d+")).ffill().fillna("") for one in (year, month)
    )
    is_header = year.map(folded).isin(_DATE_PARTS[0])
    joined = (year_on + "-" + month_on + "-" + day).where(is_day, year.mask(is_header, "date"))
    kept = cells.drop(columns=[year.name, month.name, day.name])
    kept.insert(0, year.name, joined)
    return replace(grid, cells=kept)


def with_date_of_title(grid: Grid) -> Grid:
    """One day's list, whose date stands above it."""
    cells = grid.cells
    is_title = ((cells != "").sum(axis=1) < cells.shape[1] / 2 + 0.5).cummin().to_numpy()
    texts = [cell for row in cells[is_title].to_numpy() for cell in row]
    found = {
        one for text in texts for one in re.findall(_DATE_IN_WORDS, text) if looks_like_date(one)
    }
    if len(found) != 1 or len(cells) < is_title.sum() + 2:
        return grid
    has_number = cells.map(looks_like_number).any(axis=1).to_numpy() & ~is_title
    dated = cells.copy()
    dated[int(cells.columns.max()) + 1] = pd.Series(
        np.where(has_number, found.pop(), ""), cells.index, dtype="str"
    )
    return replace(grid, cells=dated, remark=f"{grid.remark}, the date in its title")


def _across(grid: Grid) -> list[Grid]:
    """Dates along a row, perhaps in several such rows, one below another."""
    cells = grid.cells
    down = max(
        (len(set(filter(looks_like_date, sample_of(cells[c])))) for c in cells.columns[:30]),
        default=0,
    )
    counts = [len(set(filter(looks_like_date, row))) for row in cells.head(20).to_numpy()]
    if max(counts) <= max(down, 2):
        return [grid]
    rows = cells.to_numpy()
    starts = [at for at, row in enumerate(rows) if len(set(filter(looks_like_date, row))) > 1]
    is_remark = (cells != "").sum(axis=1).to_numpy() == 1
    remarks = tuple(cell for row in rows[is_remark] for cell in row if cell)
    blocks = [
        replace(grid, cells=cells.iloc[first:last][~is_remark[first:last]], titles=remarks)
        for first, last in pairwise([*starts, len(rows)])
    ]
    return [block.transposed() for block in blocks if len(block.cells) > 1]


def _side_by_side(grid: Grid) -> list[Grid]:
    """A column of dates for each series, as terminals export them."""
    cells, dated = grid.cells, dated_columns(grid.cells)
    if len(dated) < 2:
        return [grid]
    edges = [list(map(int, cells.columns)).index(column) for column in dated]
    blocks = [cells.iloc[:, first:last] for first, last in pairwise([0, *edges[1:], None])]
    tops = [
        [cell for row in block.head(12).to_numpy() for cell in row if not looks_like_number(cell)]
        for block in blocks
    ]
    for block, column, top in zip(blocks, dated, tops, strict=True):
        others = (
            cell for c in map(int, block.columns) if c != column for cell in sample_of(block[c])
        )
        label = best_label(cell for cell in top if not looks_like_date(cell))
        is_alike = sum(role_of(cell) == "date" for cell in top) and label is not None
        is_named = label is not None and label.certainty > Certainty.CODE
        if not any(map(looks_like_number, others)) or not (
            is_named or is_alike or len(block.columns) == 2
        ):
            return [grid]
    return [replace(grid, cells=block[(block != "").any(axis=1)]) for block in blocks]


def tables_in(grid: Grid) -> list[Grid]:
    if grid.cells.empty:
        return [grid]
    return [table for block in _across(grid) or [grid] for table in _side_by_side(block)]
