"""Each entity's risk in its own currency, and apart from that, the risk of translating it."""

import numpy as np
import pandas as pd

from fxtail.conventions import CASH_FLOW_CONFIDENCE, HEADLINE_VAR_CONFIDENCE, OPTIONS
from fxtail.portfolio.book import tail_of
from fxtail.portfolio.dated import placed
from fxtail.portfolio.market import Market
from fxtail.portfolio.paths import Paths, factors


def translation_rows(legs: pd.DataFrame, market: Market) -> pd.DataFrame:
    """Return rows whose loss is what the subsidiaries' amounts lose at home, less in their own money.

    `is_dated` rows are carried to their due days, and the others, which repeat them, for one day.
    """
    is_abroad = (legs["functional_currency"] != market.home) & (legs["lacking"] == "")
    legs = legs[is_abroad & ~legs["product"].isin(OPTIONS)]
    dated = placed(legs.dropna(subset="due"), market, market.as_of).assign(is_dated=True)
    rows = pd.concat([dated, legs.assign(step=1, is_dated=False)], ignore_index=True)
    units = {1: pd.Series(market.home, rows.index), -1: rows["functional_currency"]}
    return pd.concat(
        rows.assign(factor=factors(rows["currency"], unit, market), weight=sign * rows["value"])
        for sign, unit in units.items()
    )


def _by_book(risk: pd.DataFrame, figure: str, confidence: float) -> "pd.Series[float]":
    rows = risk[risk["confidence"] == confidence]
    is_one_day = rows["horizon_days"] == 1 if "horizon_days" in rows else slice(None)
    return rows[is_one_day].set_index(["book", "is_total"])[figure]


def entity_risk(
    positions: pd.DataFrame,
    risk: pd.DataFrame,
    cash_flow_risk: pd.DataFrame | None,
    translated: pd.DataFrame,
    paths: Paths,
    market: Market,
) -> pd.DataFrame:
    """Return a row for each book and the total, or none if all count in the home currency.

    `functional_var` and `functional_cfar` are in the row's own currency, and the rest in home money.
    """
    units = positions.groupby("book")["functional_currency"].first()
    if (units == market.home).all():
        return pd.DataFrame()
    keys = [("", True), *((book, False) for book in units.index if list(units.index) != [""])]
    table = pd.DataFrame(index=pd.MultiIndex.from_tuples(keys, names=["book", "is_total"]))
    # With no books, the total is the one entity's.
    codes = [market.home, *units] if len(keys) > 1 else list(units)
    rates = np.array(list(map(market.rate, codes)))
    table = table.assign(
        functional_currency=codes,
        spot_rate=rates,
        net_value=_by_book(risk, "net_value", HEADLINE_VAR_CONFIDENCE),
    )
    for name, figures, confidence in (
        ("var", risk, HEADLINE_VAR_CONFIDENCE),
        ("cfar", cash_flow_risk, CASH_FLOW_CONFIDENCE),
    ):
        if figures is None:
            continue
        table[f"functional_{name}"] = _by_book(figures, name, confidence)
        table[f"functional_{name}"] *= rates
        books, losses = paths.shortfalls(
            translated[translated["is_dated"] == (name == "cfar")], "book"
        )
        by_key = {(book, False): row for book, row in zip(books, losses, strict=True)}
        by_key["", True] = losses.sum(axis=0)
        table[f"translation_{name}"] = [
            tail_of(by_key[key], 1 - confidence)[0] if key in by_key else 0.0 for key in keys
        ]
    return table.reset_index()
