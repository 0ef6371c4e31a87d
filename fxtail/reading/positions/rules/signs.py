"""Rules for whether each row is held or owed. A column that might say so is used, or asked about."""

import re

import numpy as np

from fxtail.arrays import Floats
from fxtail.reading.cells.numbers import looks_like_number
from fxtail.reading.doubts import are_names
from fxtail.reading.filters import comparable
from fxtail.reading.grid import TYPED
from fxtail.reading.layout import Findings
from fxtail.reading.positions.layout import HEADINGS
from fxtail.reading.positions.legs import MARKS
from fxtail.reading.positions.products import OPTION, product_in
from fxtail.reading.positions.rules.clues import PositionClues
from fxtail.reading.positions.vocabulary import is_reversal, says, side_of, sides_of_pair
from fxtail.reading.refusals import Refusal

_MOST_KINDS, _MOST_WORDS = 12, 5000
_PURCHASE_ORDERS = r"(?i)(?:po|purchase.?orders?)(?![a-z])"
Meanings = dict[str, int]
"""By cell: 1 for held, -1 for owed, and 0 if that is not known."""


def _firm_cells(clues: PositionClues, column: str) -> list[str]:
    """Return the column's different cells, but for options: their own words give their signs."""
    cells = clues.table.distinct(column)
    has_options = column in clues.layout.product_columns and not clues.options.all_rows
    return [cell for cell in cells if not (has_options and product_in(cell) == OPTION)]


def _meanings(clues: PositionClues, column: str) -> Meanings:
    cells = _firm_cells(clues, column)
    return dict.fromkeys(clues.table.distinct(column), 1) | _sides(clues, column, cells)


def _sides(clues: PositionClues, column: str, cells: list[str]) -> Meanings:
    if any(map(clues.is_named_short, cells)):
        usual = {cell: 1 if clues.is_banks_view else side_of(cell) or 1 for cell in cells}
        return {cell: -1 if clues.is_named_short(cell) else usual[cell] for cell in cells}
    if {comparable(cell).lstrip("+") for cell in cells} in ({"1", "-1"}, {"-1"}):
        return {cell: -1 if "-" in cell else 1 for cell in cells}
    return sides_of_pair(cells, clues.header(column)) or {cell: side_of(cell) for cell in cells}


def _may_say_a_side(clues: PositionClues, column: str) -> bool:
    """Whether its header or its structure is that of sides, though its words are unknown."""
    header, cells = clues.header(column), _firm_cells(clues, column)
    if column in (HEADINGS, clues.layout.book_column):
        return False
    if says(header, "side") or "/" in header:
        return len(cells) <= _MOST_KINDS
    is_marked = len(cells) == 1 and bool((clues.table.body[column] == "").any())
    if says(header, "type"):
        return is_marked or 2 <= len(cells) <= _MOST_KINDS
    is_flag = {cell.lstrip(TYPED) for cell in cells} <= {"0", "1"}
    is_words = not (any(re.search(r"\d", cell) for cell in cells) or are_names(cells))
    is_unknown = not says(header, "harmless", "book", "currency", "status", "paid", "unpaid")
    return (len(cells) == 2 or is_marked) and is_unknown and (is_words or is_flag)


def _is_free_text(clues: PositionClues, column: str) -> bool:
    """Whether its words say nothing of sides: a customer may be called Credit Suisse."""
    cells = clues.table.distinct(column)
    if len(cells) > _MOST_WORDS and not clues.options.short:
        return True
    if not clues.says(column, "party", "remark") or clues.says(column, "side", "type"):
        return False
    is_telling = all(side_of(cell) and " " not in cell for cell in cells)
    return not (is_telling or any(map(clues.is_named_short, cells)))


def _has_unsigned_debts(clues: PositionClues, column: str, owed: list[str], sums: Floats) -> bool:
    """Whether the column's words speak of debts that the amounts' signs do not show."""
    cells, is_book = clues.table.distinct(column), column == clues.layout.book_column
    says_held = max(_meanings(clues, column).values()) > 0
    if is_book and not says_held and all(says(cell, "debit") for cell in owed):
        return False  # a desk may be called "Credit"
    debts = sums[:, clues.table.body[column].isin(owed)]
    if (debts > 0).sum() > (debts < 0).sum():
        return True
    is_unsigned_kind = not (is_book or (sums < 0).any()) and len(cells) <= _MOST_KINDS
    return is_unsigned_kind and any(says(cell, "creditor") for cell in cells)


def _judged(clues: PositionClues, column: str, sums: Floats) -> Meanings | Refusal | None:
    """Return the column's meanings if it tells the sides, a question if it may, or else None."""
    header, cells = clues.header(column), clues.table.distinct(column)
    meanings, is_users = _meanings(clues, column), bool(clues.options.side_column)
    if not cells or any(map(clues.is_named_short, cells)):
        return meanings or None
    are_debits = all(says(cell, "debit") for cell in cells)
    if header == MARKS or (are_debits and clues.mentions("statement")):
        return Refusal("whose_debits", column=column, cells=cells)
    is_sign, has_minus = is_users or says(header, "side", "type"), bool((sums < 0).any())
    is_prose = says(header, "harmless") and any(" " in cell for cell in cells)
    is_clear = all(meanings.values()) and not (clues.table.body[column] == "").any()
    if is_clear and (is_sign or not (has_minus or is_prose or all(map(looks_like_number, cells)))):
        return meanings
    owed = [cell for cell in cells if meanings[cell] < 0]
    is_contradicted = _has_unsigned_debts(clues, column, owed, sums)
    is_open = is_users or _may_say_a_side(clues, column)
    is_in_doubt = (is_open and is_contradicted) if has_minus else (is_open or is_contradicted)
    if is_in_doubt:
        example = f', such as --short "{owed[0]}"' if owed else ""
        return Refusal("maybe_sides", column=column, cells=cells, example=example)
    return None


def _side_candidates(clues: PositionClues) -> list[str]:
    if clues.options.side_column:
        return [clues.table.find(clues.options.side_column)]
    columns = [column for column in clues.wordy if not _is_free_text(clues, column)]
    columns = [column for column in columns if _firm_cells(clues, column)]
    if clues.layout.book_column:
        columns.append(clues.layout.book_column)
    if clues.options.short or any(map(side_of, clues.rows.remarks)):
        columns.append(HEADINGS)
    return columns


def side_column(clues: PositionClues) -> Findings:
    """The sides come from the one column, or the headings, whose words say what is owed."""
    layout, options, body, sums = clues.layout, clues.options, clues.table.body, clues.sums
    is_opposed = layout.has_two_legs and (sums.prod(axis=0) <= 0).all() and (sums < 0).any()
    is_headed = any(amount.owed for amount in layout.amounts) and not options.side_column
    if options.signed or is_opposed or is_headed:
        return
    sided = sums[:1] if layout.has_two_legs else sums
    verdicts = {column: _judged(clues, column, sided) for column in _side_candidates(clues)}
    telling = {column: verdict for column, verdict in verdicts.items() if isinstance(verdict, dict)}
    questions = [verdict for verdict in verdicts.values() if isinstance(verdict, Refusal)]
    ways = {tuple(body[c].map(telling[c]).fillna(1)): c for c in reversed(telling)}
    if len(ways) > 1:
        questions.append(Refusal("sides_differ", columns=list(ways.values())))
    if telling:
        column, meanings = next(iter(telling.items()))
        blank = [""] if (body[column] == "").any() else []
        held = [cell.lstrip(TYPED) for cell, side in meanings.items() if side == 1]
        owed = [cell.lstrip(TYPED) for cell, side in meanings.items() if side == -1]
        yield {"side_column": column, "held": (*held, *blank), "owed": tuple(owed)}
        if owed and len(ways) == 1:
            return  # one column has told; the others are at most doubts
    elif layout.has_two_legs and not questions:
        questions.append(Refusal("which_leg", columns=layout.amount_columns))
    yield from questions


def unsigned_debts(clues: PositionClues) -> Findings:
    """Ask if the file seems a list of payables without signs, or has a bank's debits."""
    layout, options, above = clues.layout, clues.options, clues.texts_above
    debits = [c for c in clues.headed(layout.amount_columns, "debit") if clues.side(c) > 0]
    if debits and clues.mentions("statement") and not options.short:
        yield Refusal("banks_debits")
    if options.signed or layout.side_column or any(amount.owed for amount in layout.amounts):
        return
    hints, texts = [text for text in above if side_of(text) < 0], [*above, *clues.headers]
    if not any(says(text, "debtor") for text in texts):
        hints += [text for text in texts if says(text, "creditor")]
        hints += [text for text in (*above, clues.headers[0]) if re.match(_PURCHASE_ORDERS, text)]
    if hints and not layout.has_two_legs and (clues.sums > 0).sum() >= 2 * (clues.sums < 0).sum():
        yield Refusal("maybe_debts", text=hints[0], column=layout.amounts[0].column)


def reversals(clues: PositionClues) -> Findings:
    """Credit notes and refunds must not have the sign of what they reverse."""
    if len(clues.layout.amounts) > 1 or clues.options.signed:
        return
    amounts = clues.legs[0].written[clues.layout.amounts[0].column]
    for column in clues.wordy:
        rows = clues.table.rows_where(column, is_reversal)
        signs = [set(np.sign(part)) - {0} for part in (amounts[rows], amounts[~rows])]
        if all(signs) and len(signs[0] | signs[1]) == 1:
            yield Refusal("reversals", column=column)
