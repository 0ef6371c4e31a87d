"""Whether each row is held or owed. A column that might say so is applied, or asked about."""

import numpy as np
import pandas as pd

from fxtail.arrays import Floats, Ints
from fxtail.errors import InputError, listed
from fxtail.reading.cells.dates import looks_like_date
from fxtail.reading.cells.numbers import looks_like_number
from fxtail.reading.cells.words import folded
from fxtail.reading.grid import TYPED, shown
from fxtail.reading.positions.options import PositionOptions
from fxtail.reading.positions.reshaping import MARKS
from fxtail.reading.positions.table import Table
from fxtail.reading.positions.vocabulary import says, side_of, sides_of_pair

_MOST_KINDS, _CLEAR_MAJORITY, _CLEAR_WEIGHT = 12, 0.75, 0.9
_INSIST = "or --signed if the amounts carry their signs"


def is_named_short(text: str, options: PositionOptions) -> bool:
    return folded(text.lstrip(TYPED)) in (folded(one.strip()) for one in options.short)


def is_reversed(options: PositionOptions) -> bool:
    """Whoever says that debits are owed reads a bank's statement, where credits are held."""
    return any(side_of(word) > 0 for word in options.short)


def owed_sign(values: Floats) -> float:
    """Debts may be written with a minus or without. The odd one out is a refund."""
    filled = values[np.isfinite(values) & (values != 0)]
    share = float((filled > 0).mean()) if len(filled) else 1.0
    weight = float(filled.clip(min=0).sum() / np.abs(filled).sum()) if len(filled) else 1.0
    is_weighty = (share > 0.5 and weight > _CLEAR_WEIGHT) or (
        share < 0.5 and 1 - weight > _CLEAR_WEIGHT
    )
    if max(share, 1 - share) < _CLEAR_MAJORITY and not is_weighty:
        raise InputError(
            f"What is owed is written both with and without a minus. Write it one way, {_INSIST}."
        )
    return -1.0 if share > 0.5 else 1.0


def as_owed(values: Floats) -> Floats:
    return owed_sign(values) * values


def is_statement(table: Table) -> bool:
    return any(says(text, "statement") for text in (*table.titles, *table.header.values()))


def _quoted(cells: list[str]) -> str:
    return listed([repr(shown(cell)) for cell in cells])


def _meanings(cells: list[str], options: PositionOptions) -> dict[str, int]:
    if any(is_named_short(cell, options) for cell in cells):
        usual = {cell: 1 if is_reversed(options) else side_of(cell) or 1 for cell in cells}
        return {cell: -1 if is_named_short(cell, options) else usual[cell] for cell in cells}
    if {cell.lstrip(TYPED + "+").removesuffix(".0") for cell in cells} in ({"1", "-1"}, {"-1"}):
        return {cell: -1 if "-" in cell else 1 for cell in cells}
    return sides_of_pair(cells) or {cell: side_of(cell) for cell in cells}


def _may_say_a_side(table: Table, column: int, cells: list[str]) -> bool:
    """Though its words are unknown."""
    header = table.header[column]
    if says(header, "side") or "/" in header:
        return len(cells) <= _MOST_KINDS
    is_marked = len(cells) == 1 and bool((table.body[column] == "").any())
    if says(header, "type"):
        return is_marked or 2 <= len(cells) <= _MOST_KINDS
    is_flag = {cell.lstrip(TYPED) for cell in cells} <= {"0", "1"}
    is_words = not any(looks_like_number(cell) or looks_like_date(cell) for cell in cells)
    is_unknown = not says(header, "harmless", "book", "currency")
    return (len(cells) == 2 or is_marked) and is_unknown and (is_words or is_flag)


def _is_free_text(table: Table, column: int) -> bool:
    """A customer may be called Credit Suisse, or Short Brothers."""
    header, cells = table.header[column], table.distinct(column)
    is_telling = all(side_of(cell) and " " not in cell for cell in cells) or any(
        is_named_short(cell, table.options) for cell in cells
    )
    return says(header, "party", "remark") and not (says(header, "side", "type") or is_telling)


def _ask(table: Table, where: str, cells: list[str], meanings: dict[str, int]) -> None:
    likely = min(cells, key=lambda cell: meanings[cell])
    example = f', such as --short "{shown(likely, 200)}"' if meanings[likely] < 0 else ""
    table.questions.append(
        f"In {where}, {_quoted(cells)} may tell what is held from what is owed. "
        f"Give --short with each that means owed{example}, {_INSIST}."
    )


def _of_column(
    table: Table,
    cells: "pd.Series[str]",
    column: int | None,
    is_book: bool,
    is_asked: bool,
    amounts: Floats,
) -> Ints | None:
    """`column` is None for the headings between the rows."""
    distinct = [cell for cell in cells.unique() if cell]
    meanings = _meanings(distinct, table.options)
    where = "a heading" if column is None else table.name(column)
    sides = np.asarray(cells.map(meanings).fillna(0), dtype=np.int64)
    owed = [cell for cell in distinct if meanings[cell] < 0]
    is_users = any(is_named_short(cell, table.options) for cell in distinct)
    header = "" if column is None else table.header[column]
    is_sign = says(header, "side", "type")
    is_numbers = all(map(looks_like_number, distinct)) and not (is_sign or is_asked or is_users)
    has_minus = bool((amounts < 0).any())
    is_prose = says(header, "harmless") and not is_sign and any(" " in one for one in distinct)
    is_banks = all(says(cell, "debit") for cell in distinct) and is_statement(table)
    if distinct and not is_users and (is_banks or header == MARKS):
        table.questions.append(
            f"In {where}, a debit is held if this is your ledger, and owed if it is a bank's "
            f"statement. Give --short with whichever of {_quoted(distinct)} means owed."
        )
        return None
    is_clear = distinct and sides.all() and not (is_numbers or is_prose)
    if is_users or (is_clear and (is_sign or is_asked or not has_minus)):
        phrase = f"owed where {where} says {_quoted(owed)}"
        if owed:
            table.said.append(phrase)
        if owed or is_sign or is_asked:
            table.steady[phrase] = f"signs from {where}"
        return sides
    is_desk = is_book and (sides <= 0).all() and all(says(cell, "debit") for cell in owed)
    is_contradicted = owed and not is_desk and (amounts[sides < 0] > 0).mean() > 0.5
    if not (is_book or has_minus) and len(distinct) <= _MOST_KINDS:
        is_contradicted = is_contradicted or any(says(cell, "creditor") for cell in distinct)
    is_open = is_asked or (
        column is not None and not is_book and _may_say_a_side(table, column, distinct)
    )
    if (is_contradicted and (is_open or not has_minus)) or (is_open and distinct and not has_minus):
        _ask(table, where, distinct, meanings)
    return None


def row_sides(
    table: Table, book: int | None, headings: "pd.Series[str]", amounts: Floats
) -> Ints | None:
    """1 or -1 by row, if a column says so. `table.body` must hold positions alone."""
    options = table.options
    if options.signed:
        return None
    if options.side_column:
        column = table.column_named(options.side_column)
        return _of_column(table, table.body[column], column, False, True, amounts)
    found, asked = {}, len(table.questions)
    for one in dict.fromkeys(
        [*filter(lambda c: not _is_free_text(table, c), table.unused), book, None]
    ):
        cells = headings if one is None else table.body[one]
        if (sides := _of_column(table, cells, one, one == book, False, amounts)) is not None:
            found[one] = sides
    table.used.update(column for column in found if column is not None)
    telling = {tuple(sides): column for column, sides in found.items()}
    if len(telling) > 1:
        names = [table.name(c) if c is not None else "the headings" for c in telling.values()]
        table.questions.append(
            f"{' and '.join(names)} differ on what is owed. Give --side-column, {_INSIST}."
        )
    elif any((sides < 0).any() for sides in found.values()):
        del table.questions[asked:]  # one column has told; the others are named as unused
    return next(iter(found.values()), None)


def ask_of_titles(table: Table, columns: list[int], amounts: Floats) -> None:
    """A list of payables needs no sign for its reader."""
    texts = [*table.titles, table.grid.sheet, *table.header.values()]
    hints = [text for text in (*table.titles, table.grid.sheet) if side_of(text) < 0]
    if not any(says(text, "debtor") for text in texts):
        hints += [text for text in texts if says(text, "creditor")]
    is_unsigned = (amounts > 0).sum() >= 2 * (amounts < 0).sum()
    if hints and is_unsigned and not table.options.signed:
        table.questions.append(
            f"{shown(hints[0])!r} suggests debts, but the amounts are positive. "
            f"Give --short {table.argument(columns[0])} if all are owed, {_INSIST}."
        )
