"""Open a table of rates by its layout: the titles, the header, and the dated rows."""

import re
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
import pandas as pd

from fxtail.arrays import Bools, Dates, Floats
from fxtail.reading.cells.dates import (
    STAMP,
    looks_like_date,
    looks_like_stamp,
    parse_dates,
    seconds_of_day,
)
from fxtail.reading.cells.labels import best_label, read_label
from fxtail.reading.cells.numbers import is_missing, looks_like_number
from fxtail.reading.cells.words import role_of
from fxtail.reading.filters import filtered
from fxtail.reading.grid import TOP_ROWS, TYPED, Grid, matches, remembered
from fxtail.reading.notes import FileLedger
from fxtail.reading.rates.layout import RatesLayout
from fxtail.reading.rates.shapes import shaped, stacked, with_date_column
from fxtail.reading.refusals import NoTableError, Refusal
from fxtail.reading.table import Table

NOON_SECONDS, _LONGEST_HEADING = 12 * 3600, 80


@dataclass(frozen=True)
class OpenedRates:
    table: Table
    """From the first dated row down."""
    date_column: str
    top: pd.DataFrame
    """The rows above the first dated one, under the table's column names."""
    footers: tuple[str, ...]


@dataclass(frozen=True)
class QuoteRows:
    """The rows that pass the filters and hold a quote, or a quote gone wrong."""

    table: Table
    days: Dates
    seconds: Floats | None
    numeric: list[str]
    """The columns that hold mostly numbers."""
    is_spilled: Bools
    """Rows with numbers beyond the header, as an unquoted 1,234 makes in a file with commas."""
    ledger: FileLedger


def _first_dated_row(cells: pd.DataFrame, column: int, are_stamps: bool) -> int:
    top = cells.head(TOP_ROWS + 1)
    dates = top[column].tolist()
    is_date = [*map(looks_like_stamp if are_stamps else looks_like_date, dates), False]
    for at, (cell, row) in enumerate(zip(dates, top.drop(columns=column).to_numpy(), strict=True)):
        filled = list(filter(None, row))
        has_number = any(map(looks_like_number, filled))
        if is_date[at] and (has_number or is_date[at + 1] or any(map(is_missing, filled))):
            return at
        is_slip = is_date[at + 1] and re.match(r"\x01?\d", cell)  # for quarantine, not the header
        if has_number and (is_slip or re.fullmatch(r"\x01?\d{6}", cell)):
            return at
    raise NoTableError("no_dated_row")


def _headers(top: pd.DataFrame, date_column: int) -> tuple[list[str], dict[int, tuple[str, ...]]]:
    """The titles, and each column's header cells."""
    titles, rows = [], []
    for at, (_, row) in enumerate(top.iterrows(), 1):
        filled = row[row != ""]
        is_lone = set(filled.index) <= {top.columns[0]} or set(filled.index) <= {date_column}
        if is_lone or (len(filled) < len(row) / 2 and row.iloc[0] and at < len(top)):
            titles.append(" ".join(filled))
        else:
            rows.append(row)
    headers = {}
    for position, column in enumerate(map(int, top.columns)):
        cells = [row.iloc[position] for row in rows]
        if cells and column != date_column and role_of(cells[-1]):
            # A merged cell, such as a pair over its bid and ask, is stored in its first column.
            spans = [row.iloc[: position + 1].drop(date_column, errors="ignore") for row in rows]
            cells = [next(filter(None, reversed(span.tolist())), "") for span in spans]
        headers[column] = tuple(cell.lstrip(TYPED) for cell in reversed(cells) if cell)
    return titles, headers


def _repeated_headers(cells: pd.DataFrame, first: int, date_column: int) -> list[int]:
    """The positions of the later rows that look like the header, which is just above `first`."""
    names = set(cells.iloc[first - 1]) - {"", cells[date_column].iloc[first - 1]}
    undated = np.flatnonzero(~cells[date_column].str.contains(r"\d").to_numpy(dtype=bool))
    undated, positions = undated[undated >= first], []
    for at, row in zip(undated, cells.iloc[undated].to_numpy().tolist(), strict=True):
        is_alike = names & set(row) and 2 * sum(map(bool, row)) > len(names) + 1
        if is_alike and not any(map(looks_like_number, row)):
            positions.append(int(at))
    return positions


def _under_one_header(cells: pd.DataFrame, first: int, date_column: int) -> pd.DataFrame:
    """The cells without repeated headers. Rows under a changed header are lined up by name."""
    if not first or not (repeats := _repeated_headers(cells, first, date_column)):
        return cells
    header = cells.iloc[first - 1].tolist()
    if all(cells.iloc[at].tolist() == header for at in repeats):
        return cells.iloc[np.setdiff1d(np.arange(len(cells)), repeats)]
    blocks = [(header, cells.iloc[: repeats[0]])]
    for at, end in pairwise([*repeats, len(cells)]):
        keys = cells.iloc[at].mask(cells.columns == date_column, cells[date_column].iloc[first - 1])
        blocks.append((keys.tolist(), cells.iloc[at + 1 : end]))
    table = stacked(blocks)
    table.iloc[first - 1] = [key.partition(" ")[2] for key in table.columns]
    added = int(cells.columns.max()) + 1 + np.arange(table.shape[1] - cells.shape[1])
    return table.set_axis([*cells.columns, *added], axis=1)


@remembered
def _opened(grid: Grid, names: tuple[str, ...], is_in_title: bool, are_stamps: bool) -> OpenedRates:
    grid, column = with_date_column(grid, names, is_in_title)
    first = _first_dated_row(grid.cells, column, are_stamps)
    cells = _under_one_header(grid.cells, first, column)
    titles, headers = _headers(cells.iloc[:first], column)
    table = Table.of(grid, headers, cells.iloc[first:], titles)
    last = (list(filter(None, row)) for row in table.body.tail(10).to_numpy())
    footers = tuple(row[0] for row in last if len(row) == 1)
    top = cells.iloc[:first].set_axis(table.columns, axis=1)
    return OpenedRates(table, table.columns[list(headers).index(column)], top, footers)


def open_table(grid: Grid, layout: RatesLayout) -> OpenedRates:
    grid = shaped(grid, layout.dates_across, layout.part)
    return _opened(grid, layout.date_columns, layout.date_in_title, STAMP in layout.date_format)


def _refuse_second_table(table: Table, row: "pd.Series[str]") -> None:
    label = best_label(row[row != ""], by_country=False)
    headings = [*table.titles, *(cell for cells in table.headers.values() for cell in cells)]
    if label and label not in map(read_label, headings) and len(" ".join(row)) < _LONGEST_HEADING:
        raise Refusal("second_table", line=row.name, pair=label.pair)


def _holds_a_quote(table: Table, date_column: str, days: Dates, ledger: FileLedger) -> Bools:
    """For each row, whether it is dated or looks like a quote gone wrong, for quarantine."""
    keep = ~np.isnat(days)
    if not keep.any():
        raise NoTableError("no_date_read")
    last_dated, undated, summaries = np.flatnonzero(keep)[-1], np.flatnonzero(~keep), []
    date_at = table.columns.index(date_column)
    for at, cells in zip(undated, table.body.iloc[undated].to_numpy().tolist(), strict=True):
        starts_as_date = cells.pop(date_at).lstrip(TYPED)[:1].isdigit()
        if not any(map(looks_like_number, cells)):
            if at < last_dated:
                _refuse_second_table(table, table.body.iloc[at])
        elif at < last_dated or starts_as_date:
            keep[at] = True
        else:
            summaries.append(int(at))
    ledger.leave_rows("remark", table.body.index[~keep])
    ledger.leave_rows("undated_numbers", table.body.index[summaries])
    return keep


def _holds_numbers(table: Table, column: str) -> bool:
    """Whether a third of its cells are numbers; or any are, and at most two words fill the rest."""
    sample = [cell for cell in table.sample(column) if not is_missing(cell)]
    words = [cell for cell in sample if not looks_like_number(cell)]
    return len(words) < len(sample) and (len(words) <= 2 * len(sample) / 3 or len(set(words)) <= 2)


def _spills(table: Table, numeric: list[str]) -> tuple[list[str], Bools]:
    """A text's columns of numbers beyond its header, and for each row whether it spills into one."""
    last = max((number for c, number in table.numbers.items() if table.headers[c]), default=0)
    overflow = [column for column in numeric if table.numbers[column] > last]
    is_spilled = np.zeros(len(table.body), dtype=bool)
    if not table.grid.separator or overflow == numeric:
        return [], is_spilled
    for column in overflow:
        is_spilled |= matches(table.body[column], r"[\d.]+")
    if is_spilled.mean() > 0.5:
        raise Refusal("split_rate", line=table.body.index[is_spilled][0])
    return overflow, is_spilled


@remembered
def _quote_rows(
    table: Table,
    date_column: str,
    formats: tuple[str, ...],
    where: tuple[str, ...],
    time_column: str | None,
) -> QuoteRows:
    ledger = FileLedger()
    table = filtered(table, where, ledger)
    days = parse_dates(table.body[date_column], formats)
    keep = _holds_a_quote(table, date_column, days, ledger)
    table = table.only(keep)
    numeric = [c for c in table.columns if c != date_column and _holds_numbers(table, c)]
    if not numeric:
        raise NoTableError("no_numbers")
    overflow, is_spilled = _spills(table, numeric)
    if time_column:
        seconds = seconds_of_day(table.body[table.find(time_column)].str.lstrip(TYPED), ())
    else:
        seconds = seconds_of_day(table.body[date_column], formats)
    numeric = [column for column in numeric if column not in overflow]
    return QuoteRows(table, days[keep], seconds, numeric, is_spilled, ledger)


def quote_rows(grid: Grid, layout: RatesLayout) -> QuoteRows:
    opened = open_table(grid, layout)
    keys = (opened.date_column, layout.date_format, layout.where, layout.time_column)
    return _quote_rows(opened.table, *keys)
