"""Rules that tell deals from exposures, and find their terms and each entity's own currency."""

import numpy as np

from fxtail.conventions import EXPOSURE, FORWARD
from fxtail.reading.doubts import are_identifiers, are_names
from fxtail.reading.layout import Findings
from fxtail.reading.notes import note
from fxtail.reading.positions.deals import named_products, other_products
from fxtail.reading.positions.layout import Amount
from fxtail.reading.positions.money import code_among_words, code_of, pair_in
from fxtail.reading.positions.products import (
    OPTION,
    names_a_forward,
    product_in,
    side_of_option,
)
from fxtail.reading.positions.rules.clues import PositionClues
from fxtail.reading.positions.vocabulary import (
    OF_A_RATE,
    is_money,
    says,
    says_just,
    says_only,
    side_of,
)

_MOST_CELLS = 500
_NEAR_SPOT = 0.4
"""In logarithms."""


def functional_currency(clues: PositionClues) -> Findings:
    """A second column of codes is each entity's own currency, if its header says so.

    One that is headed as a home or a base currency is so only if it varies.
    """
    coded = clues.mostly(code_of)
    has_others = len(coded) > 1 or sum(bool(code_of(header)) for header in clues.headers) > 1
    chosen = clues.flagged(clues.options.functional_column)
    for column in coded if has_others else ():
        is_named = clues.says(column, "functional") or (
            clues.says(column, "entity") and clues.says(column, "currency")
        )
        is_home = clues.says(column, "home") and not clues.says(column, "group")
        varies = len(set(filter(None, map(code_of, clues.table.distinct(column))))) > 1
        is_taken = column in clues.flagged(clues.options.currency_column)
        if (is_named or (is_home and varies)) and not is_taken:
            chosen.append(column)
    yield {"functional_column": chosen[0] if chosen else None}


def _rate_columns(clues: PositionClues) -> list[str]:
    """Return the unused columns that may hold the rates of deals, the likeliest first."""
    if flagged := clues.flagged(clues.options.rate_column):
        return flagged
    named = [c for c in clues.headed(clues.numeric, "rate", "strike", "price") if "%" not in c]
    plain = [column for column in named if says_only(clues.header(column), *OF_A_RATE)]
    return sorted(plain, key=lambda c: (not clues.says(c, "agreed"), not clues.says(c, "deal")))


def counter_currency(clues: PositionClues) -> Findings:
    """Beside one amount and a rate, a column of pairs or of counter currencies gives the other leg.

    Without a column of currencies, the amount is in the first currency of its pair.
    """
    amounts = [column for column in clues.numeric if is_money(clues.header(column))]
    amounts = clues.not_headed(amounts, "fee", "date", "rate", "home", "valuation")
    pairs = [c for c in clues.mostly(pair_in) if not any(map(product_in, clues.table.sample(c)))]
    coded = clues.not_headed(clues.mostly(code_of), "fee")
    columns = [*pairs, *(clues.headed(coded, "counter") if len(coded) > 1 else ())]
    if not (columns and _rate_columns(clues) and len(amounts) == 1):
        return
    yield {"counter_column": columns[0]}
    if not coded and (code := code_among_words(clues.header(amounts[0]))):
        yield {"amounts": (Amount(column=amounts[0], currency=code),)}
    elif not coded and not clues.layout.split:
        yield {"split": (columns[0],)}
        yield note("first_of_pair", column=amounts[0], pairs=columns[0])


def _names_deals(clues: PositionClues, column: str) -> bool:
    is_prose = clues.says(column, "prose")
    cells = clues.whole.distinct(column)[:_MOST_CELLS]
    if column == clues.layout.book_column:  # a desk may be called "Call"
        cells = [cell for cell in cells if not says_just(cell, "right")]
    return any(product_in(cell, is_prose) not in (None, EXPOSURE) for cell in cells)


def products(clues: PositionClues) -> Findings:
    """Words such as "forward" and "put" say which rows are deals."""
    layout = clues.layout
    texts = clues.not_headed(filter(None, [*clues.unused, layout.book_column]), "party", "remark")
    texts = [c for c in texts if c not in clues.numeric and c not in clues.dated]
    columns = [column for column in texts if _names_deals(clues, column)]
    if layout.has_two_legs or layout.counter_column or _is_a_blotter(clues):
        columns += [c for c in clues.headed(texts, "product") if c not in columns]
    is_option = named_products(clues.table, layout.changed(product_columns=columns)) == OPTION
    if is_option.any():
        options = clues.table.only(is_option)
        for column in (c for c in texts if c not in columns and options.distinct(c)):
            is_side = all(map(side_of_option, options.distinct(column)))
            if clues.says(column, "right") or (is_side and column != layout.book_column):
                columns.append(column)
    yield {"product_columns": tuple(columns)}
    if is_option.any() and len(clues.headed(clues.dated, "due", "payment")) > 1:
        yield {"expiry_column": next(iter(clues.headed(clues.dated, "expiry")), None)}


def _are_exchange_rates(clues: PositionClues, column: str) -> bool:
    """Whether each is near its row's rate against a major currency, as a loan's interest is not."""
    rates, codes = clues.numbers(column), clues.legs[0].codes
    if not (is_filled := rates > 0).any():
        return False
    crosses = (
        clues.log_rates(codes[is_filled].tolist()) - clues.log_rates(["EUR", "USD", "GBP"])[:, None]
    )
    gaps = np.abs(np.abs(np.log(rates[is_filled])) - np.abs(crosses))
    return bool((gaps.min(axis=0) < _NEAR_SPOT).all())


def _is_a_blotter(clues: PositionClues) -> bool:
    """Whether it has rates, and its headers speak of deals and of no invoices."""
    if not (rates := _rate_columns(clues)):
        return False
    headers = clues.headers
    of_deals = any(says_just(text, "ticket", "label", "date", "rate", "agreed") for text in headers)
    if clues.options.rate_column:
        return True
    is_hinted = says(clues.grid.name.replace("_", " "), "deal", "hedge") or clues.mentions("bank")
    is_named = of_deals or clues.says(rates[0], "deal", "agreed")
    is_named = is_named or (is_hinted and _are_exchange_rates(clues, rates[0]))
    return is_named and not any(says(text, "document", "debtor", "creditor") for text in headers)


def _deal_filters(clues: PositionClues) -> list[str]:
    """Return filters that pass the rows which legs, a header or a title show to be deals."""
    layout = clues.layout
    if layout.has_two_legs:
        return [f"{column}!=" for column in layout.amount_columns]
    if layout.counter_column:
        return [f"{layout.counter_column}!="]
    if _is_a_blotter(clues):
        return [f"{_rate_columns(clues)[0]}!="]
    headed = (
        c for c in clues.unused if names_a_forward(clues.header(c)) and c not in clues.numeric
    )
    if marks := [*headed, *clues.headed(clues.dated, "fixing")]:
        return [f"{marks[0]}!="]
    is_titled = any(map(names_a_forward, clues.texts_above))
    return [f"{layout.amounts[0].column}!="] if is_titled else []


def deals(clues: PositionClues) -> Findings:
    """A forward ends when it is due, and an NDF when it is fixed. An overdue invoice stays."""
    filters, layout = _deal_filters(clues), clues.layout
    if not (filters or layout.product_columns):
        return
    fixings = clues.headed(clues.dated, "fixing") if layout.all_due_columns else []
    quotes = clues.headed(clues.headed(clues.numeric, "market"), "deal")
    quotes = [c for c in quotes if says_only(clues.header(c), "market", *OF_A_RATE)]
    rates = _rate_columns(clues)
    rates = [*clues.headed(rates, "strike"), *clues.not_headed(rates, "strike")[:1]]
    yield {
        "deals": tuple(filters),
        "fixing_column": next(iter(fixings), None),
        "rate_columns": tuple(rates),
        "quote_column": next(iter(quotes), None),
        "exotic_columns": ()
        if clues.options.all_rows
        else tuple(clues.headed(clues.unused, "barrier")),
    }
    if rates and not any(map(clues.decimal_of, layout.amount_columns)):
        yield {"decimal": clues.decimal_of(rates[0]) or layout.decimal}


def all_as_forwards(clues: PositionClues) -> Findings:
    """With --all-rows, every other product counts as a forward, and no deal ends."""
    layout = clues.layout
    if clues.options.all_rows and (layout.deals or layout.product_columns):
        words = dict.fromkeys(other_products(clues.table, layout), FORWARD)
        yield {"products": words, "keep_matured": True}


def reference(clues: PositionClues) -> Findings:
    """An invoice's or a deal's number names it, and follows it from one day to the next."""

    def is_number(column: str) -> bool:
        cells = clues.table.sample(column)
        is_varied = 5 * len(clues.table.distinct(column)) > len(clues.table.body)
        is_other = clues.says(column, "party", "date", "book", "type") or side_of(column)
        return bool(cells and is_varied and not is_other) and (
            are_names(cells) or are_identifiers(cells)
        )

    unused = [c for c in (*clues.unused, *clues.layout.product_columns) if c not in clues.dated]
    columns = list(filter(is_number, clues.headed(unused, "reference", "document", "ticket")))
    yield {"named_by": columns[0] if columns else None}
