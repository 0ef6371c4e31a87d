"""Apply filters to the rows of a table."""

import re
from collections.abc import Sequence

import numpy as np

from fxtail.arrays import Bools
from fxtail.reading.filter_syntax import parse_filter
from fxtail.reading.notes import FileLedger, note
from fxtail.reading.refusals import Refusal
from fxtail.reading.table import Table, plain


def comparable(cell: str) -> str:
    """The cell without case or accents, and 1.0 as 1."""
    return re.sub(r"^(-?\d+)\.0+$", r"\1", plain(cell))


def filtered_columns(table: Table, filters: Sequence[str]) -> list[str]:
    return [table.find(parse_filter(text).column) for text in filters]


def passing_rows(table: Table, filters: Sequence[str]) -> Bools:
    """For each row, whether it passes them all. Several = on one column allow any of their values."""
    values: dict[tuple[str, bool], set[str]] = {}
    for column, is_equal, value in map(parse_filter, filters):
        values.setdefault((table.find(column), is_equal), set()).add(comparable(value))
    passes = np.ones(len(table.body), dtype=bool)
    for (column, is_equal), listed in values.items():
        matching = [cell for cell in ("", *table.distinct(column)) if comparable(cell) in listed]
        passes &= table.body[column].isin(matching).to_numpy() == is_equal
    return passes


def record_filters(table: Table, filters: Sequence[str], rows: Bools, ledger: FileLedger) -> None:
    """Enter which of `rows` the filters leave out, and refuse filters that leave none."""
    passes = passing_rows(table, filters)
    if rows.any() and not (rows & passes).any():
        column = filtered_columns(table, filters)[-1]
        values = table.only(rows).distinct(column)
        raise Refusal("all_filtered", filters=list(filters), column=column, values=values)
    ledger.leave_rows("filtered", table.body.index[rows & ~passes], names=list(filters))
    for text in filters:
        column, _, value = parse_filter(text)
        cells = table.distinct(table.find(column))
        if value and comparable(value) not in map(comparable, cells):
            ledger.notes.append(note("unmatched_filter", value=value, column=column, values=cells))


def filtered(table: Table, filters: Sequence[str], ledger: FileLedger) -> Table:
    """The rows that pass. The others are entered in the ledger."""
    record_filters(table, filters, np.ones(len(table.body), dtype=bool), ledger)
    return table.only(passing_rows(table, filters))
