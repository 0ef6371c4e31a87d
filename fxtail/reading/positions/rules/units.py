"""Rules for what an amount counts: thousands, cents, or another currency than its row's."""

import re

import numpy as np
import pandas as pd

from fxtail.arrays import Floats
from fxtail.quotes.currencies import minor_digits
from fxtail.reading.cells.labels import codes_in
from fxtail.reading.cells.names import with_codes
from fxtail.reading.cells.words import words_in
from fxtail.reading.filters import comparable
from fxtail.reading.layout import Findings, joined
from fxtail.reading.notes import note
from fxtail.reading.positions.legs import Leg
from fxtail.reading.positions.money import code_among_words, code_of, unit_in
from fxtail.reading.positions.rules.clues import PositionClues
from fxtail.reading.positions.vocabulary import (
    minor_unit,
    says,
    says_only,
    scales_in,
    side_of,
    spaced,
    span_of,
)
from fxtail.reading.refusals import Refusal

_KNOWN_ASIDES = "amount currency net total tax own home plain harmless minor"
_SIGN_USERS = {"€": r"EUR", "£": r"..P", "$": r"..D|MXN|ARS|CLP|COP|BRL|UYU|DOP|MOP|NIO|CVE"}
_SAME_RATE = 0.15
"""In logarithms: an invoice's rate may be a year old."""


def unit_columns(clues: PositionClues) -> Findings:
    """A column of 1s and 1,000s multiplies the amounts if its words say so. If not, ask."""
    chosen = []
    for column in clues.unused:
        cells = clues.table.distinct(column)
        is_code = clues.says(column, "home", "currency") and not clues.says(column, "scale")
        if clues.options.unit or is_code or clues.says(column, "harmless", "amount"):
            continue
        if all(map(unit_in, cells)) and set(map(unit_in, cells)) - {1}:
            if clues.says(column, "scale") or any(scales_in(cell) and cell[2:] for cell in cells):
                chosen.append(column)
            else:
                yield Refusal("maybe_units", column=column)
    yield {"unit_columns": joined(clues.layout.unit_columns, chosen)}


def _has_unknown_aside(header: str) -> bool:
    """Whether an unknown word stands in brackets, where it may name a unit."""
    asides = re.findall(r"[(\[]([^)\]]*)", with_codes(spaced(header)))
    words = (word for aside in asides for word in words_in(aside))
    unknown = (word for word in words if not says_only(word, *_KNOWN_ASIDES.split()))
    return any(not (side_of(word) or span_of(word) or codes_in(word)) for word in unknown)


def unit_of_headers(clues: PositionClues) -> Findings:
    """Each column's unit comes from its header, or else from the texts around the table."""
    table, remarks, amounts = clues.table, clues.rows.remarks, []
    if unit := clues.options.unit:
        yield {"amounts": tuple(amount.changed(unit=unit) for amount in clues.layout.amounts)}
        return
    for line, text in zip(remarks.index, remarks, strict=True):
        is_between = table.body.index[0] < line < table.body.index[-1]
        if is_between and (scales_in(text) or says(text, "scale")):
            yield Refusal("unit_of_block", text=text)
    spare = (c for c in table.columns if not table.distinct(c) or clues.says(c, "currency"))
    around = [*clues.texts_above, *remarks, *map(table.header, spare)]
    for amount in clues.layout.amounts:
        header = clues.header(amount.column)
        texts = [header] if scales_in(header) else list(filter(scales_in, around))
        is_minor = minor_unit(header) and amount.currency
        sizes = {0.01} if is_minor else {size for text in texts for size in scales_in(text)}
        if len(sizes) > 1 or (not scales_in(header) and _has_unknown_aside(header)):
            yield Refusal("unclear_unit", text=texts[-1] if len(sizes) > 1 else header)
        amounts.append(amount.changed(unit=min(sizes, default=1.0)))
    yield {"amounts": tuple(amounts)}


def unit_stated_twice(clues: PositionClues) -> Findings:
    """Thousands in a header and again on the rows would be applied twice."""
    columns = filter(None, (leg.currency_column for leg in clues.legs))
    cells = [cell for column in columns for cell in clues.table.distinct(column) if scales_in(cell)]
    twice = [*clues.layout.unit_columns, *cells]
    if twice and not clues.options.unit and any(amount.unit > 1 for amount in clues.layout.amounts):
        yield Refusal("unit_twice", text=twice[0])


def minor_units(clues: PositionClues) -> Findings:
    """A header or a flag says that amounts are in each currency's smallest unit. If it seems so, ask."""
    options, amounts, table = clues.options, clues.layout.amounts, clues.table
    digits = [str(minor_digits(code)) for code in clues.legs[0].codes]
    columns = [c for c in clues.numeric if list(map(comparable, table.body[c])) == digits]
    is_headed = not options.unit and all(clues.says(amount.column, "minor") for amount in amounts)
    if options.minor_units or is_headed or options.unit == 0.01:
        whole = (amount.changed(unit=1.0) if amount.unit == 0.01 else amount for amount in amounts)
        ignore = joined(clues.layout.ignore, columns)
        yield {"minor_units": True, "amounts": tuple(whole), "ignore": ignore}
        odd = sorted({code for code in clues.legs[0].codes if minor_digits(code) != 2})
        if options.unit and odd:
            yield note("no_cents", codes=odd)
    elif not options.unit and not (clues.sums % 1).any():
        for column in columns:
            if len(set(digits)) > 1 or clues.says(column, "digits"):
                yield Refusal("maybe_minor_units", column=column)
        cells = table.distinct(amounts[0].currency_column or amounts[0].column)
        is_lower_case = all(cell.islower() and len(cell) == 3 for cell in cells)
        if is_lower_case and clues.mostly(lambda cell: re.fullmatch(r"\x01?1\d{9}", cell)):
            yield Refusal("processors_cents")


def _other_money(clues: PositionClues, leg: Leg, column: str) -> tuple[str, str] | None:
    """The words that show the amounts not to be in each row's currency, and the code they name."""
    header, cells, codes = clues.header(column), clues.table.body[column], set(leg.codes) - {""}
    if code := code_among_words(header):
        return (header, code) if codes != {code} else None
    is_beside_own = says(header, "local") and clues.says(leg.currency_column or "", "own")
    if says(header, "home") or is_beside_own:
        return header, "EUR"
    for sign, users in _SIGN_USERS.items():
        is_foreign = np.isin(leg.codes, [code for code in codes if not re.fullmatch(users, code)])
        if (is_odd := cells.str.contains(sign, regex=False) & is_foreign).any():
            return cells[is_odd].iloc[0], with_codes(sign).replace("$", "USD")
    for text in (*clues.table.titles, *clues.rows.remarks):
        named = codes_in(spaced(text))
        has_in = not {"in", "en", "em"}.isdisjoint(words_in(text))
        is_stated = has_in or scales_in(text) or says(text, "home") or "(" in text
        if len(named) == 1 and is_stated and codes != named:
            return None if says(header, "own") else (text, named.pop())
    return None


def money_named_in_words(clues: PositionClues) -> Findings:
    """Ask if a header, a title or a sign such as € names another currency than the row's."""
    if clues.options.amounts_in:
        return
    for leg in clues.legs:
        for column in leg.written:
            if named := _other_money(clues, leg, column):
                yield Refusal("other_money", text=named[0], code=named[1])
            elif clues.says(column, "local"):
                yield note("local_money", column=column)


def _is_converted(amounts: Floats, other: Floats, rates: Floats) -> bool:
    """Whether most amounts that differ from the other column are that times, or over, the rates."""
    with np.errstate(all="ignore"):
        products = np.array([other * rates, other / rates])
    differs = amounts != other
    is_product = np.isclose(amounts, products, 1e-3)[:, differs]
    return bool(differs.any() and is_product.mean(axis=1).max() > 0.3)


def money_shown_by_rates(clues: PositionClues) -> Findings:
    """The amounts are in home money if another column, times each currency's rate, gives them."""
    first, *others = clues.layout.amounts
    if others or clues.options.amounts_in:
        return
    codes, amounts = clues.legs[0].codes, np.abs(clues.legs[0].written[first.column])
    named = (clues.table.distinct(column) for column in clues.mostly(code_of))
    homes = {code: 0.0 for cells in named if len(cells) == 1 and (code := code_of(cells[0]))}
    decimal = first.decimal or clues.layout.decimal
    numbers = {c: np.abs(clues.table.values(c, decimal)) for c in clues.numeric}
    for column, other in numbers.items():
        rows = (other > 0) & (amounts > 0) & np.isfinite(other)
        # The largest ratio of each currency, since part of an invoice may have been paid.
        logs = pd.Series(np.log(amounts[rows] / other[rows]))
        largest = logs.groupby(codes[rows]).max()
        is_steady = (logs.groupby(codes[rows]).transform("max") - logs < _SAME_RATE).mean() > 0.5
        ratios = pd.Series(homes | largest.to_dict(), dtype=float)
        rates = pd.Series(clues.log_rates(list(ratios.index)), ratios.index).dropna()
        if len(rates) < 2 or not is_steady or clues.says(column, "price", "label", "quantity"):
            continue
        # Currencies of a like size fit by chance, or by part payments, unless the file has the rates.
        is_proven = any(_is_converted(amounts, other, third) for third in numbers.values())
        is_apart = np.ptp(rates) > np.log(3) and (len(rates) > 2 or bool((ratios == 0).any()))
        misfit = np.ptp(rates + ratios[rates.index])
        if (is_proven or is_apart) and misfit < min(2 * _SAME_RATE, np.ptp(rates) / 3):
            yield Refusal("home_money", column=first.column, other=column)
