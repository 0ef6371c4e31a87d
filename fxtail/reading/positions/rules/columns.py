"""Rules for the header, and for the columns of currencies, amounts and books."""

import re
from dataclasses import replace
from itertools import pairwise

import numpy as np

from fxtail.quotes.currencies import known_codes
from fxtail.reading.cells.dates import looks_like_date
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
    pair_in,
    unit_in,
)
from fxtail.reading.positions.rules.amounts import adds_up_to, amount_columns
from fxtail.reading.positions.rules.clues import PositionClues
from fxtail.reading.positions.vocabulary import is_money, says, scales_in, side_of, spaced
from fxtail.reading.refusals import NoTableError, Refusal
from fxtail.reading.table import plain

_LEGS_APART = np.log(3)


def _is_header(row: list[str]) -> bool:
    cells = list(filter(None, row))
    return len(cells) > 1 and any(says(c, "currency", "book") or is_money(c) for c in cells)


def _is_code(cell: str) -> bool:
    return bool(code_of(cell) or (not side_of(cell) and code_or_letters(cell)))


def _heads_a_currency(cell: str) -> bool:
    is_other = is_amount(cell) or has_attached(cell) or says(cell, "total", "home") or side_of(cell)
    return bool(code_of(cell)) and not is_other


def _first_position(rows: list[list[str]]) -> int | None:
    """Return the index of the first row with a currency and an amount, even a broken amount."""
    for at, row in enumerate(rows):
        names_currency = any(says(cell, "currency") and not code_of(cell) for cell in row[:9])
        if at == 0 and names_currency and not any(cell.upper() in known_codes() for cell in row):
            continue
        has_number = any(looks_like_number(cell) or has_attached(cell) for cell in row)
        if has_number and any(_is_code(c) or (at and has_attached(c, WITH_CODE)) for c in row):
            return _top_of_codes(rows, at)
        if has_number and at and any(map(pair_in, row)) and says(" ".join(rows[at - 1]), "amount"):
            return at
    return None


def _top_of_codes(rows: list[list[str]], at: int) -> int:
    """Return the top row that the codes of row `at` reach up to, with a header still above it."""
    coded = [place for place, cell in enumerate(rows[at]) if cell in known_codes()]
    header_at = next((above for above in range(at) if _is_header(rows[above])), at)
    while at - 1 > header_at and any(rows[at - 1][place] in known_codes() for place in coded):
        at -= 1
    return at


def _header_of_currencies(rows: list[list[str]]) -> int:
    """Return the index of the last row above any numbers that names several currencies."""
    first_number = next((at for at, row in enumerate(rows) if any(map(is_amount, row))), 0)
    wide = [at for at in range(first_number) if sum(map(_heads_a_currency, rows[at])) > 1]
    if not wide:
        raise NoTableError("no_positions")
    return wide[-1]


def header(clues: PositionClues) -> Findings:
    """The header is the last row above the positions that looks like one, or names currencies."""
    top, options = clues.grid.cells.head(TOP_ROWS), clues.options
    rows = top.to_numpy().tolist()
    if (first := _first_position(rows)) is None:
        yield {"header_line": int(top.index[_header_of_currencies(rows)])}
        return
    named = {plain(name) for name in (options.currency_column, *options.amount_columns) if name}
    telling = [at for at in range(first) if _is_header(rows[at]) or named & {*map(plain, rows[at])}]
    wordy = [at for at in telling if not any(map(is_amount, rows[at]))]
    full = [at for at in range(first) if sum(map(bool, rows[at])) > max(len(rows[at]) / 2, 1)]
    likeliest = wordy or telling or full
    yield {"header_line": int(top.index[likeliest[-1]]) if likeliest else 0}


def attached_words(clues: PositionClues) -> Findings:
    """Columns of amounts such as USD 1,000 and 1,000 CR are split."""
    money = (column for column in clues.unused if is_money(clues.header(column)))
    yield {"split": tuple(c for c in money if any(map(has_attached, clues.table.sample(c))))}


def stated_by_flags(clues: PositionClues) -> Findings:
    options = clues.options
    amounts_in = (options.amounts_in or "own").upper()
    yield {
        "book_column": next(iter(clues.flagged(options.book_column)), None),
        "once_per": next(iter(clues.flagged(options.once_per)), None),
        "ignore": tuple(clues.flagged(*options.ignore_columns)),
        "due_columns": tuple(clues.flagged(options.due_column)),
        "unit_columns": tuple(clues.flagged(options.unit_column)),
        "where": tuple(options.where),
        "year": options.year,
        "year_end": options.year_end,
        "amounts_in": None if amounts_in == "OWN" else amounts_in,
        "check_totals": not options.ignore_totals,
        "unlabelled_totals": not options.all_rows,
    }


def _currency_columns(clues: PositionClues, taken: list[str]) -> list[str]:
    if flagged := clues.flagged(clues.options.currency_column):
        return flagged
    coded = [c for c in clues.mostly(code_of) or clues.mostly(_is_code) if c not in taken]
    columns = [c for c in coded if clues.says(c, "currency") or side_of(clues.header(c))] or coded
    columns = clues.not_headed(columns, "home", "fee") or columns
    columns = clues.headed(columns, "own") or columns
    # A column of names beside the codes says nothing more.
    different = {tuple(map(code_of, clues.table.body[c].head(400))): c for c in reversed(columns)}
    exact = clues.mostly(lambda cell: cell in known_codes())
    columns = [column for column in columns if column in different.values()]
    return [column for column in columns if column in exact] or columns


def _column_per_currency(clues: PositionClues) -> list[Amount]:
    """Return an amount for each column that is headed by a currency, if the table is of that kind.

    It is not if it has a column of codes, or dates that are not due dates: those may head rates.
    """
    table = clues.table
    coded = [column for column in table.columns if _heads_a_currency(clues.header(column))]
    labels = [c for c in clues.unused if c not in coded and not clues.says(c, "due")]
    cells = [cell for column in labels for cell in table.sample(column)]
    is_other = any(looks_like_date(cell) or (len(cell) == 3 and code_of(cell)) for cell in cells)
    if is_other or len({code_of(clues.header(column)) for column in coded}) < 2:
        return []
    coded = [column for column in coded if column in clues.unused]
    words = {column: words_in(with_codes(spaced(column))) for column in coded}
    wordy = [column for column in coded if sum(not scales_in(word) for word in words[column]) > 1]
    if wordy != coded or clues.headed(coded, "fee"):
        odd = [column for column in wordy if not is_money(column)]
        if odd and not clues.options.amount_columns:
            raise Refusal("odd_currency_column", column=odd[0])
    named = [table.find(name) for name in clues.options.amount_columns] or coded
    return [Amount(column=c, currency=code_of(clues.header(c))) for c in named if c in coded]


def _two_legs(clues: PositionClues, currencies: list[str], numeric: list[str]) -> list[Amount]:
    numeric = clues.not_headed(numeric, "date", "fee")
    named = [c for c in numeric if clues.says(c, "amount") or side_of(clues.header(c))]
    named = [column for column in named if not is_translated(clues.header(column))]
    named = named or clues.not_headed(numeric, "harmless")
    if len(currencies) != 2 or len(named) != 2:
        raise Refusal("which_currency", columns=currencies)
    sides = list(map(clues.side, currencies))
    if all(sides) and sides == list(map(clues.side, reversed(named))):
        named.reverse()
    return [Amount(column=named[leg], currency_column=currencies[leg]) for leg in (0, 1)]


def _refuse_split_amounts(clues: PositionClues) -> None:
    """Refuse an unquoted 1,250, whose last digits stand beyond the headers or among words."""
    table, body, numeric = clues.table, clues.table.body, clues.numeric
    last = max((number for c, number in table.numbers.items() if table.headers[c]), default=np.inf)
    lines = [body.index[body[c] != ""][0] for c in numeric if table.numbers.get(c, 0) > last]
    for column, after in pairwise(table.numbers):
        if clues.says(column, "amount") and after not in numeric:
            is_split = matches(body[column], r"-?\d{1,3}") & matches(body[after], r"\d{3}(\.\d+)?")
            lines += list(body.index[is_split])
    if lines and clues.grid.separator == ",":
        raise Refusal("split_amount", line=lines[0])


def _by_currency_columns(clues: PositionClues, taken: list[str]) -> list[Amount]:
    """Return the amounts that go with one column of currencies, or with the two of a deal."""
    currencies = _currency_columns(clues, taken)
    flagged = (clues.table.find(name, is_typed=True) for name in clues.options.amount_columns)
    named = list(dict.fromkeys(flagged))
    # A column that is all errors, or nearly, must still be seen.
    numeric = clues.mostly(lambda cell: cell.startswith("#") or is_amount(cell))
    numeric = named or [column for column in numeric if column not in (*currencies, *taken)]
    if not currencies or not numeric:
        raise NoTableError("no_positions")
    if len(currencies) > 1:
        return _two_legs(clues, currencies, numeric)
    chosen = named or amount_columns(clues, numeric)
    if (side := clues.side(currencies[0])) and -side in map(clues.side, chosen):
        raise Refusal("one_currency_of_two", column=currencies[0])
    return [Amount(column=column, currency_column=currencies[0]) for column in chosen]


def currencies_and_amounts(clues: PositionClues) -> Findings:
    """A table has a column per currency, two legs of a deal, or one currency column with amounts."""
    taken = clues.flagged(clues.options.side_column, *clues.options.paid_columns)
    _refuse_split_amounts(clues)
    amounts = list(clues.layout.amounts) or _column_per_currency(clues)
    amounts = amounts or _by_currency_columns(clues, taken)
    if not clues.options.signed:
        laid_out = replace(clues, layout=clues.layout.changed(amounts=amounts))
        amounts = [amount.changed(owed=laid_out.side_of_amount(amount) < 0) for amount in amounts]
    yield {"amounts": tuple(amounts)}


def agreeing_totals(clues: PositionClues) -> Findings:
    """A net or a total that the columns of amounts add up to says nothing more."""
    parts = clues.layout.amount_columns
    if len(parts) > 1 and len(clues.legs) == 1:
        totals = clues.headed(clues.numeric, "net", "total", "amount")
        agreeing = [column for column in totals if adds_up_to(clues, parts, column)]
        yield {"ignore": (*clues.layout.ignore, *agreeing)}


def decimal_marks(clues: PositionClues) -> Findings:
    """Each column of amounts decides its own. The first that needs one gives the layout's."""
    marks = {amount: clues.decimal_of(amount.column) for amount in clues.layout.amounts}
    decimal = next(filter(None, marks.values()), clues.grid.usual_decimal)
    amounts = (a.changed(decimal=None if mark == decimal else mark) for a, mark in marks.items())
    yield {"decimal": decimal, "amounts": tuple(amounts)}


def book(clues: PositionClues) -> Findings:
    """The book is a column of words that is headed as one; or, without a header, the first such."""
    taken = {*clues.numeric, *clues.dated, *clues.flagged(clues.options.side_column)}
    texts = [column for column in clues.unused if column not in taken]
    texts = [column for column in texts if not all(map(unit_in, clues.table.sample(column)))]
    named = clues.not_headed(clues.headed(texts, "book"), "type", "currency")
    named = named if clues.layout.header_line else texts[:1]
    if named and not clues.layout.book_column:
        yield {"book_column": named[0]}
        if len(named) > 1:
            yield Refusal("which_book", columns=named)


def _are_legs_apart(clues: PositionClues) -> bool:
    """Whether one leg is worth several times the other in every row that has both."""
    rows = (clues.sums != 0).all(axis=0)
    first, second = (
        np.log(np.abs(sums[rows])) - clues.log_rates(leg.codes[rows].tolist())
        for leg, sums in zip(clues.legs, clues.sums, strict=True)
    )
    return bool(rows.any() and max((first - second).min(), (second - first).min()) > _LEGS_APART)


def lone_legs(clues: PositionClues) -> Findings:
    """Ask if a row seems half of a deal, if two legs seem no deal, or if the header seems a row."""
    layout = clues.layout
    if not layout.has_two_legs:
        yield from (Refusal("names_pairs", column=column) for column in clues.mostly(pair_in))
    if clues.options.amount_columns:
        return
    has_sides = any(map(clues.side_of_amount, layout.amounts))
    if layout.has_two_legs and not has_sides and _are_legs_apart(clues):
        yield Refusal("unequal_legs", columns=layout.amount_columns)
    for text in map(clues.header, layout.amount_columns):
        if is_amount(text) and not re.search(r"^\W?20\d\d", text):
            yield Refusal("numeric_header", header=text)
