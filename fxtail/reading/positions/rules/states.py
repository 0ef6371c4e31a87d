"""Rules for rows that are no exposure, or no longer a whole one: void, paid, matured or options."""

from datetime import date

import numpy as np

from fxtail.reading.cells.dates import looks_like_date, possible_days
from fxtail.reading.cells.numbers import is_missing
from fxtail.reading.doubts import MOST_KINDS
from fxtail.reading.filters import comparable, filtered_columns, passing_rows
from fxtail.reading.grid import TYPED
from fxtail.reading.layout import Findings, joined
from fxtail.reading.positions.money import is_amount, is_translated
from fxtail.reading.positions.rules.clues import PositionClues
from fxtail.reading.positions.vocabulary import says, says_only
from fxtail.reading.refusals import Refusal


def _open_columns(clues: PositionClues) -> list[str]:
    """The unused columns, less those that the user filters on. None with --all-rows."""
    filtered = filtered_columns(clues.table, clues.options.where)
    return [] if clues.options.all_rows else [c for c in clues.unused if c not in filtered]


def _answer(cell: str) -> bool | None:
    """True for yes, False for no, and None for any other cell."""
    word = comparable(cell)
    if word == "1" or (word.isalpha() and says(word, "yes")):
        return True
    return False if word == "0" or (word.isalpha() and says(word, "no")) else None


def _is_flag(clues: PositionClues, column: str) -> bool:
    return all(_answer(cell) is not None for cell in clues.table.distinct(column))


def _leaving_out(clues: PositionClues, filters: list[str]) -> dict[str, tuple[str, ...]]:
    if not passing_rows(clues.table, filters).any():
        raise Refusal("all_paid", column=filtered_columns(clues.table, filters)[0])
    return {"where": joined(clues.layout.where, filters)}


def void_rows(clues: PositionClues) -> Findings:
    """Cancelled deals and drafts are left out. A draft among the types may be a bill of exchange."""
    filters = []
    for column in _open_columns(clues):
        kinds = ("void",) if clues.says(column, "type", "party", "payment") else ("void", "draft")
        words = (cell for cell in clues.whole.distinct(column) if cell.isalpha())
        filters += [f"{column}!={word}" for word in words if says(word, *kinds)]
    yield _leaving_out(clues, filters)


def part_payments(clues: PositionClues) -> Findings:
    """What has been paid of an amount is taken off, unless the amount is what is left."""
    first, *others = clues.layout.amounts
    if name := clues.options.paid_column:
        yield {"amounts": (first.changed(paid_column=clues.table.find(name, True)), *others)}
        return
    if others or clues.options.all_rows or clues.says(first.column, "unpaid", "paid"):
        return
    amounts = np.abs(clues.numbers(first.column))
    for column in clues.mostly(is_amount):
        is_other = clues.says(column, "date", "label", "document") or is_translated(column)
        if is_other or not clues.says(column, "paid", "unpaid") or _is_flag(clues, column):
            continue
        if clues.table.is_mostly(column, looks_like_date) or clues.says(
            column, "price", "quantity"
        ):
            continue
        parts = np.abs(np.nan_to_num(clues.numbers(column)))
        if not clues.says(column, "paid"):
            if (parts < amounts).any() and not clues.options.amount_columns:
                yield Refusal("which_amount", columns=[first.column, column])
        elif clues.says(first.column, "due") and parts.any() and not (parts == amounts).any():
            yield Refusal("due_or_left", column=first.column, paid=column)
        else:
            yield {"amounts": (first.changed(paid_column=column),)}
            return


def paid_rows(clues: PositionClues) -> Findings:
    """Rows with a day or a mark of clearing are left out, unless what was paid is known."""
    table, filters = clues.table, []
    if clues.layout.amounts[0].paid_column:
        return
    for column in _open_columns(clues):
        cells, is_paid = table.distinct(column), clues.says(column, "paid")
        if clues.says(column, "past", "party") and not clues.says(column, "document"):
            continue
        if cells and clues.says(column, "paid", "unpaid") and _is_flag(clues, column):
            filters += [f"{column}!={c.lstrip(TYPED)}" for c in cells if _answer(c) == is_paid]
        elif is_paid and (table.is_mostly(column, looks_like_date) or clues.says(column, "date")):
            days = [min(possible_days(cell)) for cell in cells if looks_like_date(cell)]
            blanks = ["", *(cell for cell in cells if is_missing(cell) or not cell.strip("0./-"))]
            is_past = all(day <= max(clues.today, date.today()) for day in days)
            if is_past and table.body[column].isin(blanks).any():
                filters += [f"{column}={blank}" for blank in blanks]
    yield _leaving_out(clues, filters)


def options(clues: PositionClues) -> Findings:
    """An option is no forward, and cannot be valued. A forward with a choice of days is one."""
    for column in (c for c in _open_columns(clues) if not clues.says(c, "party", "remark")):
        for cell in clues.table.distinct(column)[:500]:
            is_call = comparable(cell) in ("call", "fx call") and not clues.says(column, "book")
            if (says(cell, "option") or is_call) and not says(cell, "deal"):
                yield Refusal("option", column=column, cell=cell, filter=f"{column}!={cell}")
                return


def deals(clues: PositionClues) -> Findings:
    """A forward ends when it is due, and an NDF when it is fixed. An overdue invoice stays."""
    layout, table = clues.layout, clues.table
    is_dated = layout.due_columns or any(amount.due_column for amount in layout.amounts)
    if clues.options.all_rows or not is_dated:
        return
    filters = [f"{amount.column}!=" for amount in layout.amounts] if layout.has_two_legs else []
    for column in (*clues.unused, *filter(None, [layout.book_column])):
        cells = table.distinct(column)
        if not filters and clues.says(column, "deal"):  # such as a forward rate
            filters = [f"{column}!="]
        elif (
            not filters
            and len(cells) <= 2 * MOST_KINDS
            and not clues.says(column, "party", "remark")
        ):
            filters = [f"{column}={cell}" for cell in cells if says(cell, "deal")]
    if not filters and any(says(text, "deal") for text in clues.texts_above):
        filters = [f"{layout.amounts[0].column}!="]
    fixings = [column for column in clues.mostly(looks_like_date) if clues.says(column, "fixing")]
    if fixings and not filters:
        filters = [f"{fixings[0]}!="]
    yield {"deals": tuple(filters), "fixing_column": fixings[0] if fixings else None}


def ended_rows(clues: PositionClues) -> Findings:
    """A word such as "settled" may or may not end an exposure, so the user must say."""
    first = clues.layout.amounts[0]
    knows_parts = first.paid_column or clues.says(first.column, "unpaid")
    for column in _open_columns(clues):
        for cell in clues.table.distinct(column)[:500]:
            is_ended = cell.isalpha() and says(cell, "ended")
            is_part = says(cell, "part") and says_only(cell, "part", "paid") and not knows_parts
            is_part &= says(cell, "paid") or clues.says(column, "status")
            if (is_ended or is_part) and clues.sums[:, clues.table.body[column] == cell].any():
                code = "ended" if is_ended else "part_paid"
                yield Refusal(code, cell=cell, filter=f"{column}!={cell}")
