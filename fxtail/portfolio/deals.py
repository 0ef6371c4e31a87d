"""Make items of the amounts that files hold: join each deal's legs, or work one out from its rate."""

import math
import re
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from fxtail.conventions import EXPOSURE, OPTIONS, rate_text
from fxtail.errors import InputError
from fxtail.portfolio.items import as_items
from fxtail.portfolio.market import Market
from fxtail.portfolio.wording import market_order
from fxtail.reading.positions.result import book_keys

_NEARER, _FARTHEST = 0.1, math.log(2.5)
"""In logarithms: how much nearer to spot a rate's inverse must be, and how far off any can be."""
_COMMON = ["file", "line", "reference", "book", "functional_currency", "product", "due", "fixing"]
_ROUNDING = 0.002
"""How far a stated rate may be from that of two rows' amounts, if they are one deal."""
Row = dict[str, Any]


class _Deal(NamedTuple):
    leg: Row
    other: Row | None = None


def _with_entities(entries: pd.DataFrame, home: str) -> pd.DataFrame:
    """Give each book one spelling and one functional currency, whichever file states it."""
    books = entries["book"].groupby(book_keys(entries["book"])).transform("first")
    stated = entries["functional"].where(entries["functional"] != "")
    by_book = stated.groupby(books)
    is_single = by_book.transform("nunique") == 1
    # Rows without a book have nothing in common from one file to the next.
    known = by_book.transform("first").where(is_single & (books != ""))
    codes = stated.fillna(known).fillna(home).astype("str")
    is_mixed = (codes.groupby(books).transform("nunique") > 1) & (codes != home)
    named = (books + " (" + codes + ")").str.strip()
    return entries.assign(book=books.mask(is_mixed, named), functional_currency=codes)


def _gap(rate: float, code: str, per: str, market: Market) -> float:
    """Return how far `rate` units of `code` per `per` are from spot, in logarithms; 0 if unknown."""
    gap = abs(math.log(rate * market.rate(per) / market.rate(code)))
    return 0.0 if math.isnan(gap) else gap


def _per_counter(rate: float, leg: Row, counter: str, market: Market) -> float:
    """Return a written rate as units of the leg's currency per `counter`; NaN if it cannot be one.

    It is the way round that its pair or the market has it, unless spot shows that it is not.
    """
    if math.isnan(rate):
        return rate
    code, spot = leg["currency"], market.rate(leg["currency"]) / market.rate(counter)
    priced = leg["priced"] or market_order(code, counter, spot)[0]
    usual = rate if priced == counter else 1 / rate
    gap, inverse = (_gap(either, code, counter, market) for either in (usual, 1 / usual))
    best, gap = (1 / usual, inverse) if inverse < gap - _NEARER else (usual, gap)
    return best if gap < _FARTHEST else math.nan


def _are_legs(first: Row, second: Row, market: Market) -> bool:
    """Whether two rows can be one deal: on one day, opposed, and of about the same worth."""
    shared = ("file", "book", "product")
    if any(first[name] != second[name] for name in shared) or first["product"] in OPTIONS:
        return False
    if first["currency"] == second["currency"] or first["amount"] * second["amount"] >= 0:
        return False
    rate = -first["amount"] / second["amount"]
    is_near = _gap(rate, first["currency"], second["currency"], market) < _FARTHEST
    for stated in (leg["rate"] for leg in (first, second) if not math.isnan(leg["rate"])):
        is_near &= abs(abs(math.log(stated)) - abs(math.log(rate))) < _ROUNDING
    return is_near and str(first["due"]) == str(second["due"])


def _paired(legs: list[Row], market: Market) -> Iterator[_Deal]:
    """Join the two legs of a line; else two rows with one reference, or that follow each other.

    Rows that only follow each other must have a leg in their entity's own currency, and no
    different numbers.
    """
    by_line: dict[tuple[str, int], list[Row]] = {}
    for leg in legs:
        by_line.setdefault((leg["file"], leg["line"]), []).append(leg)
    lone = []
    for line in by_line.values():
        is_exchange = len(line) == 2 and line[0]["amount"] * line[1]["amount"] < 0
        if is_exchange and line[0]["currency"] != line[1]["currency"]:
            yield _Deal(*line)
        else:
            lone += line
    waiting: dict[tuple[str, str, str], int] = {}
    partners: dict[int, int] = {}
    for at, leg in enumerate(lone):
        key = (leg["file"], leg["reference"], str(leg["due"]))
        earlier = waiting.pop(key, None)
        if earlier is not None and leg["reference"] and _are_legs(lone[earlier], leg, market):
            partners |= {earlier: at, at: earlier}
        else:
            waiting[key] = at
    for at, leg in enumerate(lone):
        if at + 1 < len(lone) and not {at, at + 1} & partners.keys():
            is_own = leg["functional_currency"] in (leg["currency"], lone[at + 1]["currency"])
            is_bare = not (leg["counter"] or lone[at + 1]["counter"])
            numbers = {tuple(re.findall(r"\d+", x["reference"])) for x in lone[at : at + 2]}
            if is_own and is_bare and len(numbers) == 1 and _are_legs(leg, lone[at + 1], market):
                partners |= {at: at + 1, at + 1: at}
        if at not in partners:
            yield _Deal(leg)
        elif at < partners[at]:
            yield _Deal(leg, lone[partners[at]])


def _second_leg(leg: Row, market: Market) -> tuple[Row | None, str | None]:
    """Return the leg that a deal's rate implies, or else why there is none."""
    counter, written = leg["counter"] or leg["functional_currency"], leg["rate"]
    if math.isnan(written):
        why = "it has no contract rate"
    elif counter == leg["currency"]:
        why = f"its other currency is not named, and its book counts in {counter}"
    elif math.isnan(rate := _per_counter(written, leg, counter, market)):
        why = f"its rate of {rate_text(written)} is far from any between it and {counter}"
    else:
        return leg | {"currency": counter, "amount": -leg["amount"] / rate}, None
    is_own = leg["currency"] == leg["functional_currency"]
    if leg["product"] in OPTIONS or leg["counter"] or (is_own and not math.isnan(written)):
        raise InputError(
            f"{leg['file']}: Line {leg['line']} is a deal in {leg['currency']} that cannot be "
            f"measured: {why}. Give its pair and its rate, or both of its amounts."
        )
    return None, why


def _items_of(deal: _Deal, market: Market) -> Iterator[Row]:
    leg, other, why = deal.leg, deal.other, None
    if other is None:
        other, why = _second_leg(leg, market)
    if other is None or str(leg["due"]) != str(other["due"]):
        for part in filter(None, (leg, other)):
            terms = {"note": why or "its legs fall due on different days"}
            yield {name: part[name] for name in (*_COMMON, "currency", "amount")} | terms
        return
    item = {name: leg[name] for name in _COMMON}
    preferred = [leg["functional_currency"], market.home, "USD", "EUR", other["currency"]]
    if (
        next(code for code in preferred if code in (leg["currency"], other["currency"]))
        != other["currency"]
    ):
        leg, other = other, leg
    quote = next((x["quote"] for x in (leg, other) if not math.isnan(x["quote"])), math.nan)
    usable = _per_counter(quote, leg, other["currency"], market)
    is_odd = math.isnan(usable) and not math.isnan(quote)
    yield item | {
        "currency": leg["currency"],
        "amount": leg["amount"],
        "counter_currency": other["currency"],
        "counter_amount": other["amount"],
        "quote": usable,
        "note": f"its quote of {rate_text(quote)} is far from spot, and is not used"
        if is_odd
        else None,
    }


def items_of(entries: pd.DataFrame, market: Market) -> pd.DataFrame:
    """Return the items, in the order of their files and lines.

    `entries` are the `Positions.entries` of one or more files, each with its `file`.
    """
    entries = _with_entities(entries.reset_index(drop=True), market.home)
    entries["order"] = pd.factorize(entries["file"])[0]
    entries = entries.sort_values(["order", "line"], kind="stable")
    is_deal = (entries["product"] != EXPOSURE) & (entries["amount"] != 0)
    exposures = entries.loc[~is_deal, [*_COMMON, "currency", "amount"]].assign(product=EXPOSURE)
    legs: list[Any] = entries[is_deal].to_dict("records")
    deals = [item for deal in _paired(legs, market) for item in _items_of(deal, market)]
    items = pd.concat([exposures, pd.DataFrame(deals)] if deals else [exposures])
    items = items.astype({"due": "datetime64[s]", "fixing": "datetime64[s]"})
    if "counter_currency" in items:
        items["counter_currency"] = items["counter_currency"].fillna("")
    files = pd.Index(entries["file"].unique()).get_indexer(pd.Index(items["file"]))
    return as_items(items.iloc[np.lexsort((items["line"], files))], market)
