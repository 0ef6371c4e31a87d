"""A saved layout is a contract: make one from a guess, and hold a later file to it."""

from collections.abc import Iterator
from typing import Any

from fxtail.reading.cells.date_formats import check_formats
from fxtail.reading.doubts import MOST_KINDS, values_to_remember
from fxtail.reading.filter_syntax import parse_filter
from fxtail.reading.filters import filtered_columns
from fxtail.reading.grid import TYPED, Grid
from fxtail.reading.layout import LayoutPart, joined
from fxtail.reading.positions.layout import EACH_PERIOD, HEADINGS, Amount, PositionsLayout
from fxtail.reading.positions.legs import open_table
from fxtail.reading.positions.money import code_of
from fxtail.reading.positions.rows import has_code_and_number, sort_rows, stray_position
from fxtail.reading.positions.vocabulary import period_in, says, span_of
from fxtail.reading.refusals import Refusal
from fxtail.reading.table import Table, header_position


def unused_columns(table: Table, layout: PositionsLayout) -> list[str]:
    return [c for c in table.columns if c not in (*layout.columns, *layout.ignore, HEADINGS)]


def reference_columns(table: Table, layout: PositionsLayout) -> list[str]:
    """Return the column of `named_by` as the table spells it, or nothing if the table lacks it."""
    return table.named(layout.named_by)[:1] if layout.named_by else []


def _period_columns(table: Table, layout: PositionsLayout) -> list[str]:
    headed = (c for c in table.numbers if period_in(table.header(c)) or span_of(table.header(c)))
    return [column for column in headed if table.distinct(column) and column not in layout.ignore]


def _values_seen(table: Table, layout: PositionsLayout) -> dict[str, tuple[str, ...]]:
    """Return the present values of each ignored or filtered column in which a new one is a doubt."""
    rows = sort_rows(table, layout)
    data = table.only(rows.is_position | rows.is_filtered)
    watched = [c for c in layout.ignore if not says(table.header(c), "party", "remark", "label")]
    seen = values_to_remember(data, watched)
    filtered = filtered_columns(table, [text for text in layout.where if parse_filter(text).value])
    statuses = [column for column in layout.ignore if says(column, "status", "type")]
    statuses += [c for c in layout.product_columns if says(c, "type", "product")]
    for column in (*filtered, *statuses):
        if len(data.distinct(column)) <= 2 * MOST_KINDS:
            seen[column] = tuple(cell.lstrip(TYPED) for cell in data.distinct(column))
    return seen


def as_contract(grid: Grid, layout: PositionsLayout) -> PositionsLayout:
    """Return the layout to save: its unused columns are ignored, and its periods may roll on."""
    table = open_table(grid, layout.header_line, layout.split)
    alike = {amount.changed(column=EACH_PERIOD) for amount in layout.amounts}
    is_rolling = len(alike) == 1 and layout.amount_columns == _period_columns(table, layout)
    amounts = tuple(alike) if is_rolling else layout.amounts
    layout = layout.changed(ignore=joined(layout.ignore, unused_columns(table, layout)))
    references = reference_columns(table, layout)
    ignore = tuple(column for column in layout.ignore if column not in references)
    return layout.changed(seen=_values_seen(table, layout), amounts=amounts, ignore=ignore)


def _column_keys(table: Table, part: LayoutPart) -> dict[str, Any]:
    """Return the part's keys that name columns, with those names as the table spells them."""

    def find(name: str) -> str:
        return name if name in (EACH_PERIOD, HEADINGS) else table.find(name)

    return {
        key: tuple(map(find, names)) if isinstance(names, tuple) else find(names)
        for key, names in part
        if names is not None and key.endswith(("column", "columns", "once_per"))
    }


def _header_line(grid: Grid, saved: PositionsLayout) -> int:
    """Return the line at which the header now stands. If it moved, no position may be above it."""
    if not saved.header_line:
        return 0
    known = dict.fromkeys(filter(None, [*saved.columns, *saved.ignore, saved.named_by]))
    position = header_position(grid, list(known), saved.header_line)
    line = int(grid.cells.index[position])
    if line != saved.header_line:
        for _, cells in grid.cells[grid.cells.index < line].iterrows():
            if has_code_and_number(cells.tolist()):
                raise stray_position(cells)
    return line


def _resolved_amounts(table: Table, layout: PositionsLayout) -> Iterator[Amount]:
    """Yield the amounts with the table's names, and one for each period in place of "*"."""
    for saved in layout.amounts:
        amount = saved.changed(**_column_keys(table, saved))
        if amount.column != EACH_PERIOD:
            yield amount
        elif periods := _period_columns(table, layout):
            yield from (amount.changed(column=column) for column in periods)
        else:
            raise Refusal("no_periods")


def resolved(grid: Grid, saved: PositionsLayout) -> PositionsLayout:
    """Return the saved layout in this file's terms, or refuse a file that breaks it."""
    line = _header_line(grid, saved)
    table = open_table(grid, line, saved.split)
    ignore = tuple(column for name in saved.ignore for column in table.named(name))
    # The references change no amount, and must not raise the doubt that a new column does.
    ignore = joined(ignore, reference_columns(table, saved))
    layout = saved.changed(header_line=line, ignore=ignore, **_column_keys(table, saved))
    layout = layout.changed(amounts=tuple(_resolved_amounts(table, layout)))
    if any(amount.currency for amount in layout.amounts):
        for column in unused_columns(table, layout):
            if code_of(table.header(column)) and table.distinct(column):
                raise Refusal("new_currency_column", column=column)
    positions = sort_rows(table, layout).positions
    for column in filter(
        None, [*layout.all_due_columns, layout.fixing_column, layout.expiry_column]
    ):
        check_formats(positions.distinct(column), layout.date_format, column)
    return layout
