"""Rules for rows that are no exposure, or no longer a whole one: void, paid, matured or options."""

import re
from datetime import date

import numpy as np

from fxtail.reading.cells.dates import looks_like_date, possible_days
from fxtail.reading.cells.numbers import is_missing
from fxtail.reading.cells.words import words_in
from fxtail.reading.doubts import MOST_KINDS, are_identifiers
from fxtail.reading.filters import comparable, filtered_columns, parse_filter, passing_rows
from fxtail.reading.grid import TYPED
from fxtail.reading.layout import Findings, joined
from fxtail.reading.positions.money import code_of, is_amount
from fxtail.reading.positions.rules.amounts import is_left_to_pay
from fxtail.reading.positions.rules.clues import PositionClues
from fxtail.reading.positions.vocabulary import says, says_only
from fxtail.reading.refusals import Refusal


def _open_columns(clues: PositionClues) -> list[str]:
    """The unused columns, less those whose values the user has picked. None with --all-rows."""
    picks = [text for text in clues.options.where if parse_filter(text).is_equal]
    filtered = filtered_columns(clues.table, picks)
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


def _is_deal(text: str) -> bool:
    """Whether it names a forward or the like. A balance brought forward is none."""
    words = (word for word in words_in(text) if not code_of(word.upper()) or says(word, "deal"))
    return says(text, "deal") and says_only(" ".join(words), "deal", "of_deals")


def void_rows(clues: PositionClues) -> Findings:
    """Cancelled deals and drafts are left out. A draft among the types may be a bill of exchange."""
    filters = []
    for column in _open_columns(clues):
        kinds = ("void",) if clues.says(column, "type", "party", "payment") else ("void", "draft")
        words = {cell: re.sub(r"(?i)^pro\W", "pro", cell) for cell in clues.table.distinct(column)}
        filters += [
            f"{column}!={c}" for c, word in words.items() if word.isalpha() and says(word, *kinds)
        ]
    yield _leaving_out(clues, filters)


def _is_of_payment(clues: PositionClues, column: str, *kinds: str) -> bool:
    """Whether its header says "paid" and little else. "Interest paid" and "% paid" are no such."""
    header = clues.header(column)
    return (
        says(header, "paid") and "%" not in header and says_only(header, "paid", "filler", *kinds)
    )


def _is_what_is_left(clues: PositionClues) -> bool:
    first = clues.layout.amounts[0]
    return bool(first.paid_columns) or clues.says(first.column, "unpaid")


def part_payments(clues: PositionClues) -> Findings:
    """What has been paid of an amount is taken off, unless the amount is what is left."""
    first, *others = clues.layout.amounts
    paid = [clues.table.find(name, is_typed=True) for name in clues.options.paid_columns]
    if not (others or clues.options.all_rows or clues.says(first.column, "unpaid", "paid")):
        amounts, is_users = np.abs(clues.numbers(first.column)), bool(clues.options.amount_columns)
        for column in (
            c for c in clues.mostly(is_amount) if c not in paid and not _is_flag(clues, c)
        ):
            is_paid = _is_of_payment(clues, column, "amount", "total", "own", "plain")
            is_left = clues.says(column, "unpaid") and says_only(
                column, "unpaid", "amount", "plain"
            )
            if not (is_paid or is_left) or clues.says(column, "local"):
                continue
            parts = np.abs(np.nan_to_num(clues.numbers(column)))
            if is_left and (parts < amounts).any() and not is_users:
                yield Refusal("which_amount", columns=[first.column, column])
            elif is_left or (parts.any() and (parts > amounts)[parts > 0].all()):
                continue  # days or documents of clearing
            elif not clues.says(first.column, "due") or not parts.any() or (parts == amounts).any():
                paid.append(column)
            elif not (is_users or is_left_to_pay(clues, first.column)):
                yield Refusal("due_or_left", column=first.column, paid=column)
    yield {"amounts": (first.changed(paid_columns=tuple(paid)), *others)}


def paid_rows(clues: PositionClues) -> Findings:
    """Rows with a day, a document or a mark of clearing are left out, unless what was paid is known."""
    table, filters = clues.table, []
    words = (cell for column in clues.unused for cell in table.distinct(column)[:MOST_KINDS])
    if (
        clues.layout.amounts[0].paid_columns
        or clues.layout.has_two_legs
        or any(map(_is_deal, words))
    ):
        return  # a cleared deal is one with a clearing house
    for column in _open_columns(clues):
        cells, is_paid = (
            table.distinct(column),
            _is_of_payment(clues, column, "date", "document", "label"),
        )
        is_open = clues.says(column, "unpaid") and says_only(
            clues.header(column), "unpaid", "filler"
        )
        blanks = ["", *(cell for cell in cells if is_missing(cell) or not cell.strip("\x010./-"))]
        marks = [cell for cell in cells if cell not in blanks]
        if cells and (is_paid or is_open) and _is_flag(clues, column):
            filters += [f"{column}!={c.lstrip(TYPED)}" for c in cells if _answer(c) == is_paid]
        elif is_paid and table.body[column].isin(blanks).any():
            days = [min(possible_days(cell)) for cell in marks if looks_like_date(cell)]
            is_dated = len(days) == len(marks) and (bool(marks) or clues.says(column, "date"))
            is_past = all(day <= max(clues.today, date.today()) for day in days)
            if (is_dated and is_past) or (not days and marks and are_identifiers(marks)):
                filters += [f"{column}={blank.lstrip(TYPED)}" for blank in blanks]
    yield _leaving_out(clues, filters)


def options(clues: PositionClues) -> Findings:
    """An option is no forward, and cannot be valued. A forward with a choice of days is one."""
    for column in (
        c for c in _open_columns(clues) if not clues.says(c, "party", "remark", "prose")
    ):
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
        if not filters and _is_deal(clues.header(column)):  # such as a forward rate
            filters = [f"{column}!="]
        elif (
            not filters
            and len(cells) <= 2 * MOST_KINDS
            and not clues.says(column, "party", "remark")
        ):
            filters = [f"{column}={cell}" for cell in cells if _is_deal(cell)]
    if not filters and any(map(_is_deal, clues.texts_above)):
        filters = [f"{layout.amounts[0].column}!="]
    fixings = [column for column in clues.mostly(looks_like_date) if clues.says(column, "fixing")]
    if fixings and not filters:
        filters = [f"{fixings[0]}!="]
    yield {"deals": tuple(filters), "fixing_column": fixings[0] if fixings else None}


def ended_rows(clues: PositionClues) -> Findings:
    """A word such as "settled" may or may not end an exposure, so the user must say."""
    knows_parts = _is_what_is_left(clues) or bool(clues.options.amount_columns)
    for column in _open_columns(clues):
        for cell in clues.table.distinct(column)[:500]:
            is_ended = says(cell, "ended") and says_only(cell, "ended", "filler")
            is_part = says(cell, "part") and says_only(cell, "part", "paid") and not knows_parts
            is_part &= says(cell, "paid") or clues.says(column, "status")
            if (is_ended or is_part) and clues.sums[:, clues.table.body[column] == cell].any():
                code = "ended" if is_ended else "part_paid"
                yield Refusal(code, cell=cell, filter=f"{column}!={cell}")
