"""A user's corrections to published quotes."""

from dataclasses import dataclass
from datetime import date

import pandas as pd

from fxtail.quotes.currencies import Pair, current_code


@dataclass(frozen=True)
class QuoteEdit:
    """Sets the pair's rate on a day or, with no rate, leaves it out from `first` to `last`."""

    pair: Pair
    first: date
    last: date
    rate: float | None = None
    source: str | None = None


@dataclass(frozen=True)
class Redenomination:
    """From this day on, one unit of the currency is `factor` of its old units."""

    currency: str
    day: date
    factor: float
    source: str | None = None


def _is_pair(quotes: pd.DataFrame, pair: Pair) -> "pd.Series[bool]":
    matches = [
        quotes[column].isin([c for c in quotes[column].unique() if current_code(c) == wanted])
        for column, wanted in zip(("base", "currency"), map(current_code, pair), strict=True)
    ]
    return matches[0] & matches[1]


def apply_edit(quotes: pd.DataFrame, edit: QuoteEdit) -> tuple[pd.DataFrame, int]:
    """Return the edited quotes, and how many rows were changed or left out.

    The edit's pair may be written either way round.
    """
    is_due = quotes["quote_date"].between(pd.Timestamp(edit.first), pd.Timestamp(edit.last))
    is_direct = is_due & _is_pair(quotes, edit.pair)
    is_inverse = is_due & _is_pair(quotes, Pair(*edit.pair[::-1]))
    touched = int((is_direct | is_inverse).sum())
    if edit.rate is None:
        return quotes[~(is_direct | is_inverse)], touched
    rates = quotes["rate"].mask(is_direct, edit.rate).mask(is_inverse, 1 / edit.rate)
    return quotes.assign(rate=rates), touched
