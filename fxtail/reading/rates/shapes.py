"""Bring a sheet into one shape: a table with a column of dates and one header."""

import re
from dataclasses import replace
from itertools import pairwise

import numpy as np
import pandas as pd

from fxtail.reading.cells.dates import DATE_IN_TEXT, looks_like_date, month_number
from fxtail.reading.cells.numbers import looks_like_number
from fxtail.reading.grid import TOP_ROWS, TYPED, Grid, remembered, sample_of
from fxtail.reading.refusals import NoTableError, Refusal, unknown
from fxtail.reading.table import plain


def dates_in(cells: list[str]) -> int:
    """How many different dates they hold."""
    return len(set(filter(looks_like_date, cells)))


@remembered
def dated_columns(grid: Grid) -> list[int]:
    """The columns that hold dates, and fewer numbers than dates."""
    columns = []
    for column in map(int, grid.cells.columns):
        sample = sample_of(grid.cells[column])
        count = sum(map(looks_like_date, sample))
        if count > min(sum(map(looks_like_number, sample)), len(sample) / 2):
            columns.append(column)
    return columns


def stacked(blocks: list[tuple[list[str], pd.DataFrame]]) -> pd.DataFrame:
    """One block below another, with the columns that have the same key lined up."""
    frames = []
    for keys, cells in blocks:
        numbered = [f"{keys[:at].count(key)} {key}" for at, key in enumerate(keys)]
        frames.append(cells.set_axis(numbered, axis=1))
    return pd.concat(frames).fillna("").astype("str")


@remembered
def transposed(grid: Grid) -> Grid:
    """The grid with its dates down. They ran along a row, or along one above each block of series."""
    cells = grid.cells.set_axis([int(column) + 1 for column in grid.cells.columns], axis=1)
    is_remark = (cells != "").sum(axis=1).to_numpy() == 1
    remarks = tuple(cell for cell in cells[is_remark].to_numpy().flat if cell)
    cells = cells[~is_remark]
    starts = [at for at, row in enumerate(cells.to_numpy().tolist()) if dates_in(row) > 1]
    if not starts:
        raise NoTableError("no_dates")
    labels, blocks = [], []
    for first, last in pairwise([*starts, len(cells)]):
        block = cells.iloc[first:last].T
        width = next(at for at, cell in enumerate(block.iloc[:, 0]) if looks_like_date(cell))
        keys = ["", *(" ".join(block.iloc[:width, at]) for at in range(1, last - first))]
        labels.append((keys, block.iloc[:width]))
        blocks.append((keys, block.iloc[width:]))
    head = stacked(labels).replace("", None).groupby(level=0).first()
    table = pd.concat([head, stacked(blocks)])
    columns = [table[key].to_numpy() for key in table.columns]
    remark = f"{grid.remark}, dates across the top"
    turned = Grid.from_columns(grid.name, columns, table.index.to_numpy(), grid.separator, remark)
    return replace(turned, titles=remarks)


@remembered
def parts_of(grid: Grid) -> list[Grid]:
    """The tables that stand side by side, each from its column of dates."""
    edges = [list(map(int, grid.cells.columns)).index(column) for column in dated_columns(grid)]
    blocks = [grid.cells.iloc[:, first:last] for first, last in pairwise([0, *edges[1:], None])]
    return [replace(grid, cells=block[(block != "").any(axis=1)]) for block in blocks]


def shaped(grid: Grid, dates_across: bool, part: int | None) -> Grid:
    grid = transposed(grid) if dates_across else grid
    if part and part > len(parts_of(grid)):
        raise Refusal("no_part", part=part)
    return parts_of(grid)[part - 1] if part else grid


def columns_with(grid: Grid, name: str) -> list[int]:
    """The columns that have the name among their top cells, or the one whose number it is."""
    top, wanted = grid.cells.head(TOP_ROWS), plain(name)
    if number := re.fullmatch(r"(?:column )?([0-9]{1,4})", wanted):
        return [column for column in map(int, top.columns) if column + 1 == int(number[1])]
    return [int(column) for column in top.columns if wanted in map(plain, top[column].tolist())]


def _located(grid: Grid, name: str) -> int:
    if not (columns := columns_with(grid, name)):
        top = grid.cells.head(5).to_numpy().flat
        words = (cell for cell in top if not re.match(r"\W*\d|$", cell))
        raise unknown("date column", name, list(dict.fromkeys(words)))
    return columns[0]


def title_dates(grid: Grid) -> set[str]:
    """The dates in the lines of words above a list."""
    is_title = ((grid.cells != "").sum(axis=1) < grid.cells.shape[1] / 2 + 0.5).cummin()
    texts = " | ".join(grid.cells[is_title].to_numpy().flat) if (~is_title).sum() > 1 else ""
    return set(filter(looks_like_date, re.findall(DATE_IN_TEXT, texts)))


def _joined_date(cells: pd.DataFrame, columns: list[int]) -> pd.DataFrame:
    """The cells with year, month and day as one column. A blank year or month is the one above."""
    year, month, day = (cells[column].str.lstrip(TYPED) for column in columns)
    month = month.map({cell: str(month_number(cell) or cell) for cell in month.unique()})
    years = year.where(year.str.fullmatch(r"\d+")).ffill().fillna("")
    months = month.where(month.str.fullmatch(r"\d+")).ffill().fillna("")
    dates = (years + "-" + months + "-" + day).where(day.str.fullmatch(r"\d\d?"), year)
    kept = cells.drop(columns=columns)
    kept.insert(0, columns[0], dates)
    return kept


def with_date_column(grid: Grid, names: tuple[str, ...], is_in_title: bool) -> tuple[Grid, int]:
    """The grid with its dates in one column, and that column's number."""
    cells = grid.cells
    if is_in_title:
        if len(dates := title_dates(grid)) != 1:
            raise NoTableError("no_dates")
        column, has_number = int(cells.columns.max()) + 1, cells.map(looks_like_number).any(axis=1)
        cells = cells.copy()
        cells[column] = pd.Series(np.where(has_number, min(dates), ""), cells.index, dtype="str")
        return replace(grid, cells=cells, remark=f"{grid.remark}, the date in its title"), column
    if len(names) not in (1, 3):
        meaning = "The date; or year, month and day."
        raise Refusal("missing_key", key="date_columns", meaning=meaning)
    columns = [_located(grid, name) for name in names]
    if len(columns) == 3:
        grid = replace(grid, cells=_joined_date(cells, columns))
    return grid, columns[0]
