"""A saved layout is a contract: make one from a guess, and hold a later file to it."""

from typing import Any

from fxtail.reading.cells.date_formats import check_formats
from fxtail.reading.doubts import MOST_KINDS, values_to_remember
from fxtail.reading.filters import filtered_columns, parse_filter
from fxtail.reading.grid import TYPED, Grid
from fxtail.reading.layout import LayoutPart, joined
from fxtail.reading.positions.layout import EACH_PERIOD, HEADINGS, PositionsLayout
from fxtail.reading.positions.legs import open_table
from fxtail.reading.positions.money import code_of
from fxtail.reading.positions.rows import has_code_and_number, sort_rows
from fxtail.reading.positions.vocabulary import period_in, says, span_of
from fxtail.reading.refusals import Refusal
from fxtail.reading.table import Table, header_position


def unused_columns(table: Table, layout: PositionsLayout) -> list[str]:
    return [c for c in table.columns if c not in (*layout.columns, *layout.ignore, HEADINGS)]


def _period_columns(table: Table, layout: PositionsLayout) -> list[str]:
    headed = (c for c in table.numbers if period_in(table.header(c)) or span_of(table.header(c)))
    return [column for column in headed if table.distinct(column) and column not in layout.ignore]


def as_contract(grid: Grid, layout: PositionsLayout) -> PositionsLayout:
    """The layout to save. Its unused columns are declared not to matter, and periods may roll on."""
    table = open_table(grid, layout.header_line, layout.split)
    ignore = joined(layout.ignore, unused_columns(table, layout))
    watched = [c for c in ignore if not says(table.header(c), "party", "remark", "label")]
    rows = sort_rows(table, layout)
    data = table.only(rows.is_position | rows.is_filtered)
    seen = values_to_remember(data, watched)
    named = [text for text in layout.where if parse_filter(text).value]
    for column in [
        *filtered_columns(table, named),
        *(c for c in ignore if says(c, "status", "type")),
    ]:
        if len(data.distinct(column)) <= 2 * MOST_KINDS:
            seen[column] = tuple(cell.lstrip(TYPED) for cell in data.distinct(column))
    alike = {amount.changed(column=EACH_PERIOD) for amount in layout.amounts}
    is_rolling = [amount.column for amount in layout.amounts] == _period_columns(table, layout)
    amounts = tuple(alike) if is_rolling and len(alike) == 1 else layout.amounts
    return layout.changed(ignore=ignore, seen=seen, amounts=amounts)


def _own_names(table: Table, part: LayoutPart) -> dict[str, Any]:
    """The part's keys that name columns, with the table's own names for those."""

    def find(name: str) -> str:
        return name if name in (EACH_PERIOD, HEADINGS) else table.find(name)

    return {
        key: tuple(map(find, names)) if isinstance(names, tuple) else find(names)
        for key, names in part
        if names and key.endswith(("column", "columns", "once_per"))
    }


def resolved(grid: Grid, saved: PositionsLayout) -> PositionsLayout:
    """The saved layout in this file's terms. It is refused if the file breaks it."""
    line = saved.header_line
    if line:
        line = int(grid.cells.index[header_position(grid, [*saved.columns, *saved.ignore], line)])
    for above, cells in grid.cells[grid.cells.index < line].iterrows():
        if has_code_and_number(cells.tolist()) and line != saved.header_line:
            raise Refusal("stray_position", line=above, text=" ".join(filter(None, cells)))
    table = open_table(grid, line, saved.split)
    ignore = tuple(column for name in saved.ignore for column in table.named(name))
    layout = saved.changed(header_line=line, ignore=ignore, **_own_names(table, saved))
    amounts = []
    for amount in (amount.changed(**_own_names(table, amount)) for amount in saved.amounts):
        columns = (
            _period_columns(table, layout) if amount.column == EACH_PERIOD else [amount.column]
        )
        if not columns:
            raise Refusal("no_periods")
        amounts += [amount.changed(column=column) for column in columns]
    layout = layout.changed(amounts=tuple(amounts))
    if any(amount.currency for amount in amounts):
        for column in unused_columns(table, layout):
            if code_of(table.header(column)) and table.distinct(column):
                raise Refusal("new_currency_column", column=column)
    positions = sort_rows(table, layout).positions
    dated = [*layout.due_columns, layout.fixing_column, *(amount.due_column for amount in amounts)]
    for column in filter(None, dated):
        check_formats(positions.distinct(column), layout.date_format, column)
    return layout
