"""Rules for the header, and for the columns of currencies, amounts and books."""

import re
from itertools import pairwise

import numpy as np

from fxtail.quotes.currencies import known_codes
from fxtail.reading.cells.dates import looks_like_date
from fxtail.reading.cells.labels import Certainty, read_label
from fxtail.reading.cells.names import with_codes
from fxtail.reading.cells.numbers import looks_like_number
from fxtail.reading.cells.words import words_in
from fxtail.reading.grid import TOP_ROWS, matches
from fxtail.reading.layout import Findings
from fxtail.reading.positions.layout import Amount
from fxtail.reading.positions.money import (
    WITH_CODE,
    code_of,
    code_or_letters,
    has_attached,
    is_amount,
    is_translated,
    unit_in,
)
from fxtail.reading.positions.rules.amounts import adds_up_to, amount_columns
from fxtail.reading.positions.rules.clues import PositionClues
from fxtail.reading.positions.vocabulary import is_money, says, scales_in, side_of, spaced
from fxtail.reading.refusals import NoTableError, Refusal
from fxtail.reading.table import plain

_LEGS_APART = np.log(3)


def _is_header(row: list[str]) -> bool:
    return len(row) > 1 and any(says(cell, "currency", "book") or is_money(cell) for cell in row)


def _is_code(cell: str) -> bool:
    return bool(code_of(cell) or (not side_of(cell) and code_or_letters(cell)))


def _heads_a_currency(cell: str) -> bool:
    is_other = is_amount(cell) or has_attached(cell) or says(cell, "total", "home") or side_of(cell)
    return bool(code_of(cell)) and not is_other


def _first_position(rows: list[list[str]]) -> int | None:
    """The first row with a currency and an amount, or with a broken amount just above that."""
    for at, row in enumerate(rows):
        names_currency = any(says(cell, "currency") and not code_of(cell) for cell in row[:9])
        if at == 0 and names_currency and not any(cell.upper() in known_codes() for cell in row):
            continue
        has_number = any(looks_like_number(cell) or has_attached(cell) for cell in row)
        if has_number and any(_is_code(c) or (at and has_attached(c, WITH_CODE)) for c in row):
            coded = [place for place, cell in enumerate(row) if cell in known_codes()]
            while any(rows[at - 1][place] in known_codes() for place in coded) and any(
                _is_header(list(filter(None, above))) for above in rows[: max(at - 1, 0)]
            ):
                at -= 1
            return at
    return None


def header(clues: PositionClues) -> Findings:
    """A row with a column per currency; or else the last above the positions that looks like one."""
    top, options = clues.grid.cells.head(TOP_ROWS), clues.options
    rows = top.to_numpy().tolist()
    first, filled = _first_position(rows), [list(filter(None, row)) for row in rows]
    named = {plain(name) for name in (options.currency_column, *options.amount_columns) if name}
    if first is None:
        numbered = (at for at, row in enumerate(filled) if any(map(is_amount, row)))
        wide = [at for at in range(next(numbered, 0)) if sum(map(_heads_a_currency, rows[at])) > 1]
        if not wide:
            raise NoTableError("no_positions")
        yield {"header_line": int(top.index[wide[-1]])}
        return
    telling = [
        at for at in range(first) if _is_header(filled[at]) or named & {*map(plain, rows[at])}
    ]
    telling = [at for at in telling if not any(map(is_amount, filled[at]))] or telling
    full = [at for at in range(first) if len(filled[at]) > max(len(rows[at]) / 2, 1)]
    yield {"header_line": int(top.index[max(telling or full)]) if telling or full else 0}


def attached_words(clues: PositionClues) -> Findings:
    """Amounts such as USD 1,000 and 1,000 CR."""
    money = (column for column in clues.unused if is_money(clues.header(column)))
    yield {"split": tuple(c for c in money if any(map(has_attached, clues.table.sample(c))))}


def stated_by_flags(clues: PositionClues) -> Findings:
    options = clues.options

    def columns(*names: str | None) -> tuple[str, ...]:
        return tuple(clues.table.find(name, is_typed=True) for name in names if name)

    amounts_in = (options.amounts_in or "own").upper()
    yield {
        **{
            key: own
            for key in ("book_column", "once_per")
            for own in columns(getattr(options, key))
        },
        "ignore": columns(*options.ignore_columns),
        "due_columns": columns(options.due_column),
        "unit_columns": columns(options.unit_column),
        "where": tuple(options.where),
        "year": options.year,
        "year_end": options.year_end,
        "amounts_in": None if amounts_in == "OWN" else amounts_in,
        "check_totals": not options.ignore_totals,
        "unlabelled_totals": not options.all_rows,
    }


def _currency_columns(clues: PositionClues, taken: list[str]) -> list[str]:
    if name := clues.options.currency_column:
        return [clues.table.find(name, is_typed=True)]
    coded = [c for c in clues.mostly(code_of) or clues.mostly(_is_code) if c not in taken]
    columns = [c for c in coded if clues.says(c, "currency") or side_of(clues.header(c))] or coded
    columns = [column for column in columns if not clues.says(column, "home", "fee")] or columns
    columns = [column for column in columns if clues.says(column, "own")] or columns
    # A column of names beside the codes says nothing more.
    different = {tuple(map(code_of, clues.table.body[c].head(400))): c for c in reversed(columns)}
    exact = clues.mostly(lambda cell: cell in known_codes())
    columns = [column for column in columns if column in different.values()]
    return [column for column in columns if column in exact] or columns


def _column_per_currency(clues: PositionClues) -> list[Amount]:
    """A table with dates, unless they are due, may hold rates. One with codes has its own column."""
    table = clues.table
    coded = [column for column in table.columns if _heads_a_currency(clues.header(column))]
    labels = [c for c in clues.unused if c not in coded and not clues.says(c, "due")]
    cells = [cell for column in labels for cell in table.sample(column)]
    is_other = any(looks_like_date(cell) or (len(cell) == 3 and code_of(cell)) for cell in cells)
    if is_other or len({code_of(clues.header(column)) for column in coded}) < 2:
        return []
    coded = [column for column in coded if column in clues.unused]
    extra = {
        column: [word for word in words_in(with_codes(spaced(column))) if not scales_in(word)][1:]
        for column in coded
    }
    if not all(extra.values()) or any(clues.says(column, "fee") for column in coded):
        odd = [column for column in coded if extra[column] and not is_money(column)]
        if odd and not clues.options.amount_columns:
            raise Refusal("odd_currency_column", column=odd[0])
    named = [table.find(name) for name in clues.options.amount_columns] or coded
    return [Amount(column=c, currency=code_of(clues.header(c))) for c in named if c in coded]


def _two_legs(clues: PositionClues, currencies: list[str], numeric: list[str]) -> list[Amount]:
    numeric = [column for column in numeric if not clues.says(column, "date", "fee")]
    named = [c for c in numeric if clues.says(c, "amount") or side_of(clues.header(c))]
    named = [column for column in named if not is_translated(clues.header(column))]
    named = named or [column for column in numeric if not clues.says(column, "harmless")]
    if len(currencies) != 2 or len(named) != 2:
        raise Refusal("which_currency", columns=currencies)
    sides = list(map(clues.side, currencies))
    if all(sides) and sides == list(map(clues.side, reversed(named))):
        named.reverse()
    return [Amount(column=c, currency_column=own) for c, own in zip(named, currencies, strict=True)]


def _refuse_split_amounts(clues: PositionClues, numeric: list[str]) -> None:
    """The last digits of an unquoted 1,250 stand beyond the headers, or in a column of words."""
    table, body = clues.table, clues.table.body
    last = max((number for c, number in table.numbers.items() if table.headers[c]), default=np.inf)
    lines = [body.index[body[c] != ""][0] for c in numeric if table.numbers.get(c, 0) > last]
    for column, after in pairwise(table.numbers):
        if clues.says(column, "amount") and after not in numeric:
            is_split = matches(body[column], r"-?\d{1,3}") & matches(body[after], r"\d{3}(\.\d+)?")
            lines += list(body.index[is_split])
    if lines and clues.grid.separator == ",":
        raise Refusal("split_amount", line=lines[0])


def currencies_and_amounts(clues: PositionClues) -> Findings:
    """A column per currency, two legs of a deal, or one currency column with its amounts."""
    table, options = clues.table, clues.options
    taken = [
        table.find(name, True) for name in (options.side_column, *options.paid_columns) if name
    ]
    _refuse_split_amounts(clues, clues.mostly(is_amount))
    amounts = _column_per_currency(clues)
    if not amounts:
        currencies = _currency_columns(clues, taken)
        named = list(dict.fromkeys(table.find(name, True) for name in options.amount_columns))
        # A column that is all errors, or nearly, must still be seen.
        numeric = clues.mostly(lambda cell: cell.startswith("#") or is_amount(cell))
        numeric = named or [column for column in numeric if column not in (*currencies, *taken)]
        if not currencies or not numeric:
            raise NoTableError("no_positions")
        if len(currencies) > 1:
            amounts = _two_legs(clues, currencies, numeric)
        else:
            chosen = named or amount_columns(clues, numeric)
            amounts = [Amount(column=column, currency_column=currencies[0]) for column in chosen]
            if (side := clues.side(currencies[0])) and -side in map(clues.side, chosen):
                raise Refusal("one_currency_of_two", column=currencies[0])
    laid_out = PositionClues(
        clues.grid, clues.layout.changed(amounts=amounts), options, clues.today
    )
    is_owed = [laid_out.side_of_amount(amount) < 0 and not options.signed for amount in amounts]
    yield {"amounts": tuple(a.changed(owed=owed) for a, owed in zip(amounts, is_owed, strict=True))}


def agreeing_totals(clues: PositionClues) -> Findings:
    """A net or a total that the columns of amounts add up to says nothing more."""
    parts = [amount.column for amount in clues.layout.amounts]
    if len(parts) > 1 and len(clues.legs) == 1:
        totals = (c for c in clues.mostly(is_amount) if clues.says(c, "net", "total", "amount"))
        yield {
            "ignore": (*clues.layout.ignore, *(c for c in totals if adds_up_to(clues, parts, c)))
        }


def decimal_marks(clues: PositionClues) -> Findings:
    """Each column of amounts decides its own. The first that needs one gives the layout's."""
    marks = {amount: clues.decimal_of(amount.column) for amount in clues.layout.amounts}
    decimal = next(filter(None, marks.values()), clues.grid.usual_decimal)
    amounts = (a.changed(decimal=None if mark == decimal else mark) for a, mark in marks.items())
    yield {"decimal": decimal, "amounts": tuple(amounts)}


def book(clues: PositionClues) -> Findings:
    """A column of words that is headed as a book; or, without a header, the first such column."""
    other = {*clues.mostly(is_amount), *clues.mostly(looks_like_date)}
    texts = [
        c for c in clues.unused if c not in other and not all(map(unit_in, clues.table.sample(c)))
    ]
    if clues.options.side_column:
        texts = [
            column for column in texts if column != clues.table.find(clues.options.side_column)
        ]
    named = [c for c in texts if clues.says(c, "book") and not clues.says(c, "type", "currency")]
    named = named if clues.layout.header_line else texts[:1]
    if named and not clues.layout.book_column:
        yield {"book_column": named[0]}
        if len(named) > 1:
            yield Refusal("which_book", columns=named)


def lone_legs(clues: PositionClues) -> Findings:
    """Signs that a row is half of a deal, that two legs are no deal, or that the header is a row."""

    def is_pair(cell: str) -> bool:
        label = read_label(cell, by_country=False)
        return label is not None and label.certainty > Certainty.CODE

    amounts = clues.layout.amounts
    if not clues.layout.has_two_legs:
        yield from (Refusal("names_pairs", column=column) for column in clues.mostly(is_pair))
    elif not any(map(clues.side_of_amount, amounts)) and not clues.options.amount_columns:
        rows = (clues.sums != 0).all(axis=0)
        first, second = (
            np.log(np.abs(sums[rows])) - clues.log_rates(leg.codes[rows].tolist())
            for leg, sums in zip(clues.legs, clues.sums, strict=True)
        )
        if rows.any() and max((first - second).min(), (second - first).min()) > _LEGS_APART:
            yield Refusal("unequal_legs", columns=[amount.column for amount in amounts])
    for text in (clues.header(amount.column) for amount in amounts):
        if (
            is_amount(text)
            and not re.search(r"^\W?20\d\d", text)
            and not clues.options.amount_columns
        ):
            yield Refusal("numeric_header", header=text)
