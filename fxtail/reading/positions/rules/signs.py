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
from fxtail.reading.positions.rules.clues import PositionClues
from fxtail.reading.positions.vocabulary import is_reversal, says, side_of, sides_of_pair
from fxtail.reading.refusals import Refusal

_MOST_KINDS, _MOST_WORDS = 12, 5000
Meanings = dict[str, int]
"""By cell: 1 for held, -1 for owed, and 0 if that is not known."""


def _is_statement(clues: PositionClues) -> bool:
    return any(says(text, "statement") for text in (*clues.table.titles, *clues.headers))


def _meanings(clues: PositionClues, column: str) -> Meanings:
    cells = clues.table.distinct(column)
    if any(map(clues.is_named_short, cells)):
        usual = {cell: 1 if clues.is_banks_view else side_of(cell) or 1 for cell in cells}
        return {cell: -1 if clues.is_named_short(cell) else usual[cell] for cell in cells}
    if {comparable(cell).lstrip("+") for cell in cells} in ({"1", "-1"}, {"-1"}):
        return {cell: -1 if "-" in cell else 1 for cell in cells}
    return sides_of_pair(cells, clues.header(column)) or {cell: side_of(cell) for cell in cells}


def _may_say_a_side(clues: PositionClues, column: str) -> bool:
    """Whether its header or its structure is that of sides, though its words are unknown."""
    header, cells = clues.header(column), clues.table.distinct(column)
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
    """A customer may be called Credit Suisse, or Short Brothers."""
    cells = clues.table.distinct(column)
    if len(cells) > _MOST_WORDS and not clues.options.short:
        return True
    if not clues.says(column, "party", "remark") or clues.says(column, "side", "type"):
        return False
    is_telling = all(side_of(cell) and " " not in cell for cell in cells)
    return not (is_telling or any(map(clues.is_named_short, cells)))


def _judged(clues: PositionClues, column: str, sums: Floats) -> Meanings | Refusal | None:
    """The column's meanings if it tells the sides, a question if it may, and else None."""
    header, cells = clues.header(column), clues.table.distinct(column)
    meanings, is_users = _meanings(clues, column), bool(clues.options.side_column)
    if not cells or any(map(clues.is_named_short, cells)):
        return meanings or None
    if header == MARKS or (all(says(cell, "debit") for cell in cells) and _is_statement(clues)):
        return Refusal("whose_debits", column=column, cells=cells)
    is_sign, has_minus = is_users or says(header, "side", "type"), bool((sums < 0).any())
    is_prose = says(header, "harmless") and any(" " in cell for cell in cells)
    is_clear = all(meanings.values()) and not (clues.table.body[column] == "").any()
    if is_clear and (is_sign or not (has_minus or is_prose or all(map(looks_like_number, cells)))):
        return meanings
    owed, is_book = (
        [cell for cell in cells if meanings[cell] < 0],
        column == clues.layout.book_column,
    )
    is_desk = is_book and max(meanings.values()) <= 0 and all(says(cell, "debit") for cell in owed)
    debts = sums[:, clues.table.body[column].isin(owed)]
    is_contradicted = not is_desk and (debts > 0).sum() > (debts < 0).sum()
    if not (is_book or has_minus) and len(cells) <= _MOST_KINDS:
        is_contradicted |= any(says(cell, "creditor") for cell in cells)
    is_open = is_users or _may_say_a_side(clues, column)
    if (is_contradicted and (is_open or not has_minus)) or (is_open and not has_minus):
        example = f', such as --short "{owed[0]}"' if owed else ""
        return Refusal("maybe_sides", column=column, cells=cells, example=example)
    return None


def side_column(clues: PositionClues) -> Findings:
    """The one column, or the headings, whose words say what is owed."""
    layout, options, table = clues.layout, clues.options, clues.table
    is_opposed = layout.has_two_legs and bool((clues.sums.prod(axis=0) <= 0).all())
    is_opposed &= bool((clues.sums < 0).any())
    is_headed = any(amount.owed for amount in layout.amounts) and not options.side_column
    if options.signed or is_opposed or is_headed:
        return
    if options.side_column:
        columns = [table.find(options.side_column)]
    else:
        columns = [column for column in clues.unused if not _is_free_text(clues, column)]
        columns += filter(None, [layout.book_column])
        if options.short or any(map(side_of, clues.rows.remarks)):
            columns.append(HEADINGS)
    sums = clues.sums[:1] if layout.has_two_legs else clues.sums
    verdicts = {column: _judged(clues, column, sums) for column in columns}
    telling = {column: own for column, own in verdicts.items() if isinstance(own, dict)}
    questions = [verdict for verdict in verdicts.values() if isinstance(verdict, Refusal)]
    ways = {tuple(table.body[c].map(own).fillna(1)): c for c, own in reversed(telling.items())}
    if len(ways) > 1:
        questions.append(Refusal("sides_differ", columns=list(ways.values())))
    for column, meanings in list(telling.items())[:1]:
        blank = [""] if (table.body[column] == "").any() else []
        words = {
            side: [c.lstrip(TYPED) for c in meanings if meanings[c] == side] for side in (1, -1)
        }
        yield {"side_column": column, "held": (*words[1], *blank), "owed": tuple(words[-1])}
        if words[-1] and len(ways) == 1:
            return  # one column has told; the others are at most doubts
    if layout.has_two_legs and not (telling or questions):
        questions.append(Refusal("which_leg", columns=[amount.column for amount in layout.amounts]))
    yield from questions


def unsigned_debts(clues: PositionClues) -> Findings:
    """A list of payables needs no sign for its reader, and a bank's debits are not a ledger's."""
    layout, options, above = clues.layout, clues.options, clues.texts_above
    debits = [
        a for a in layout.amounts if clues.side(a.column) > 0 and clues.says(a.column, "debit")
    ]
    if debits and _is_statement(clues) and not options.short:
        yield Refusal("banks_debits")
    if options.signed or layout.side_column or any(amount.owed for amount in layout.amounts):
        return
    hints, texts = [text for text in above if side_of(text) < 0], [*above, *clues.headers]
    if not any(says(text, "debtor") for text in texts):
        hints += [text for text in texts if says(text, "creditor")]
        firsts = (*above, clues.headers[0])
        hints += [
            text for text in firsts if re.match(r"(?i)(?:po|purchase.?orders?)(?![a-z])", text)
        ]
    if hints and not layout.has_two_legs and (clues.sums > 0).sum() >= 2 * (clues.sums < 0).sum():
        yield Refusal("maybe_debts", text=hints[0], column=layout.amounts[0].column)


def reversals(clues: PositionClues) -> Findings:
    """Credit notes and refunds must not have the sign of what they reverse."""
    if len(clues.layout.amounts) > 1 or clues.options.signed:
        return
    amounts = clues.legs[0].written[clues.layout.amounts[0].column]
    for column in clues.unused:
        rows = clues.table.rows_where(column, is_reversal)
        signs = [set(np.sign(own)) - {0} for own in (amounts[rows], amounts[~rows])]
        if all(signs) and len(signs[0] | signs[1]) == 1:
            yield Refusal("reversals", column=column)
