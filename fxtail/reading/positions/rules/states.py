"""Rules for rows that are no exposure, or no longer a whole one: void, paid or settled."""

import re
from collections.abc import Iterator
from datetime import date

import numpy as np

from fxtail.reading.cells.dates import looks_like_date, possible_days
from fxtail.reading.cells.numbers import is_missing
from fxtail.reading.doubts import MOST_KINDS, are_identifiers
from fxtail.reading.filter_syntax import parse_filter
from fxtail.reading.filters import comparable, filtered_columns, passing_rows
from fxtail.reading.grid import TYPED
from fxtail.reading.layout import Findings, joined
from fxtail.reading.positions.products import names_a_forward
from fxtail.reading.positions.rules.amounts import is_left_to_pay
from fxtail.reading.positions.rules.clues import PositionClues
from fxtail.reading.positions.vocabulary import says, says_just, says_only
from fxtail.reading.refusals import Refusal


def _open_columns(clues: PositionClues) -> list[str]:
    """Return the unused columns whose values the user has not picked; with --all-rows, none."""
    picks = [text for text in clues.options.where if parse_filter(text).is_equal]
    filtered = filtered_columns(clues.table, picks)
    return [] if clues.options.all_rows else [c for c in clues.wordy if c not in filtered]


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
        for cell in clues.table.distinct(column):
            word = re.sub(r"(?i)^pro\W", "pro", cell)
            if word.isalpha() and says(word, *kinds):
                filters.append(f"{column}!={cell}")
    yield _leaving_out(clues, filters)


def _is_of_payment(clues: PositionClues, column: str, *kinds: str) -> bool:
    """Whether its header says "paid" and little else. "Interest paid" and "% paid" are no such."""
    header = clues.header(column)
    return "%" not in header and says_just(header, "paid", "filler", *kinds)


def _payment_columns(clues: PositionClues, taken: list[str]) -> Iterator[str | Refusal]:
    """Yield each column that holds payments of the amount, and a question for each that is unclear."""
    whole, is_users = clues.layout.amounts[0].column, bool(clues.options.amount_columns)
    amounts = np.abs(clues.numbers(whole))
    for column in clues.not_headed(clues.numeric, "local"):
        is_paid = _is_of_payment(clues, column, "amount", "total", "own", "plain")
        is_left = clues.says(column, "unpaid") and says_only(column, "unpaid", "amount", "plain")
        if not (is_paid or is_left) or column in taken or _is_flag(clues, column):
            continue
        parts = np.abs(np.nan_to_num(clues.numbers(column)))
        if is_left and (parts < amounts).any() and not is_users:
            yield Refusal("which_amount", columns=[whole, column])
        elif is_left or (parts.any() and (parts > amounts)[parts > 0].all()):
            continue  # days or documents of clearing
        elif not clues.says(whole, "due") or not parts.any() or (parts == amounts).any():
            yield column
        elif not (is_users or is_left_to_pay(clues, whole)):
            yield Refusal("due_or_left", column=whole, paid=column)


def part_payments(clues: PositionClues) -> Findings:
    """What has been paid of an amount is taken off, unless the amount is what is left."""
    first, *others = clues.layout.amounts
    paid = [clues.table.find(name, is_typed=True) for name in clues.options.paid_columns]
    if not (others or clues.options.all_rows or clues.says(first.column, "unpaid", "paid")):
        verdicts = list(_payment_columns(clues, paid))
        paid += [verdict for verdict in verdicts if isinstance(verdict, str)]
        yield from (verdict for verdict in verdicts if isinstance(verdict, Refusal))
    yield {"amounts": (first.changed(paid_columns=tuple(paid)), *others)}


def _show_clearing(clues: PositionClues, column: str, marks: list[str]) -> bool:
    """Whether the column's filled cells are all past days, or all numbers of documents."""
    if not marks:
        return clues.says(column, "date")
    days = [min(possible_days(cell)) for cell in marks if looks_like_date(cell)]
    if not days:
        return are_identifiers(marks)
    return len(days) == len(marks) and max(days) <= max(clues.today, date.today())


def _unpaid_filters(clues: PositionClues, column: str) -> list[str]:
    """Return filters that keep the rows which this column shows as unpaid; none if it does not."""
    cells = clues.table.distinct(column)
    is_paid = _is_of_payment(clues, column, "date", "document", "label")
    is_open = says_just(clues.header(column), "unpaid", "filler")
    if cells and (is_paid or is_open) and _is_flag(clues, column):
        return [f"{column}!={cell.lstrip(TYPED)}" for cell in cells if _answer(cell) == is_paid]
    blanks = ["", *(cell for cell in cells if is_missing(cell) or not cell.strip("\x010./-"))]
    marks = [cell for cell in cells if cell not in blanks]
    has_blanks = clues.table.body[column].isin(blanks).any()
    if is_paid and has_blanks and _show_clearing(clues, column, marks):
        return [f"{column}={blank.lstrip(TYPED)}" for blank in blanks]
    return []


def paid_rows(clues: PositionClues) -> Findings:
    """Rows with a day, a document or a mark of clearing are left out, unless what was paid is known."""
    layout = clues.layout
    words = (cell for column in clues.unused for cell in clues.table.distinct(column)[:MOST_KINDS])
    if layout.amounts[0].paid_columns or layout.has_two_legs or any(map(names_a_forward, words)):
        return  # a cleared deal is one with a clearing house
    filters = [text for column in _open_columns(clues) for text in _unpaid_filters(clues, column)]
    yield _leaving_out(clues, filters)


def ended_rows(clues: PositionClues) -> Findings:
    """A word such as "settled" may or may not end an exposure, so the user must say."""
    first = clues.layout.amounts[0]
    is_what_is_left = first.paid_columns or clues.says(first.column, "unpaid")
    knows_parts = is_what_is_left or clues.options.amount_columns
    for column in _open_columns(clues):
        for cell in clues.table.distinct(column)[:500]:
            is_ended = says_just(cell, "ended", "filler")
            is_part = says_just(cell, "part", "paid") and not knows_parts
            is_part &= says(cell, "paid") or clues.says(column, "status")
            if (is_ended or is_part) and clues.sums[:, clues.table.body[column] == cell].any():
                code = "ended" if is_ended else "part_paid"
                yield Refusal(code, cell=cell, filter=f"{column}!={cell}")
