"""A portfolio's items: a row for each invoice, forecast, balance or deal.

A deal exchanges `amount` of `currency` for `counter_amount` of `counter_currency`, and the two have
opposite signs. An option's amounts are those that its exercise would bring. The `functional_currency`
is the one in which the item's entity counts. Each `spot_rate` is in units per one of the home currency.
"""

from typing import Any

import numpy as np
import pandas as pd

from fxtail.arrays import Floats
from fxtail.conventions import BOUGHT_OPTION, EXPOSURE, OPTIONS
from fxtail.portfolio.market import Market

_NO_DAY = np.datetime64("NaT", "s")
_DEFAULTS: dict[str, Any] = {
    "file": "",
    "line": 0,
    "reference": "",
    "product": EXPOSURE,
    "due": _NO_DAY,
    "fixing": _NO_DAY,
    "counter_currency": "",
    "counter_amount": np.nan,
    "quote": np.nan,
    "note": None,
}
_OF_A_LEG = ["book", "functional_currency", "product", "due", "fixing"]


def at_todays_rates(items: pd.DataFrame, market: Market) -> pd.DataFrame:
    """Return the items with the market's `spot_rate` and `counter_spot_rate`, or NaN for none."""
    rates = {code: market.rate(code) for code in currencies_of(items)}
    return items.assign(
        spot_rate=items["currency"].map(rates).astype(float),
        counter_spot_rate=items["counter_currency"].map(rates).astype(float),
    )


def as_items(amounts: pd.DataFrame, market: Market) -> pd.DataFrame:
    """Give rows of book, currency and amount whatever other columns of items they lack."""
    defaults = _DEFAULTS | {"functional_currency": market.home}
    items = amounts.assign(**{name: defaults[name] for name in defaults if name not in amounts})
    items = items.reset_index(drop=True)
    return items if "spot_rate" in items else at_todays_rates(items, market)


def currencies_of(items: pd.DataFrame) -> set[str]:
    names = ("currency", "counter_currency", "functional_currency")
    return {code for name in names for code in items[name].unique() if code}


def legs_of(items: pd.DataFrame, market: Market) -> pd.DataFrame:
    """Return a row for each amount, under its item's index, with its `value` in home money.

    `lacking` names a currency without which its risk cannot be measured, and is otherwise empty.
    """
    unmeasured = {code: code for code in currencies_of(items) if market.obstacle(code)}
    entity, first, second = (
        items[name].map(unmeasured).astype(object)
        for name in ("functional_currency", "currency", "counter_currency")
    )
    is_option, frames = items["product"].isin(OPTIONS), []
    for prefix, own, other in (("", first, second), ("counter_", second, first)):
        amount, rate = items[f"{prefix}amount"], items[f"{prefix}spot_rate"]
        leg = items[_OF_A_LEG].assign(
            currency=items[f"{prefix}currency"],
            amount=amount,
            value=amount / rate,
            lacking=own.fillna(entity).fillna(other.where(is_option)).fillna(""),
        )
        frames.append(leg[amount.notna()])
    return pd.concat(frames)


def spot_values(items: pd.DataFrame) -> "pd.Series[float]":
    """Return what each item's amounts add up to at the spot rates, in home money."""
    counter = items["counter_amount"] / items["counter_spot_rate"]
    return items["amount"] / items["spot_rate"] + counter.where(items["counter_amount"].notna(), 0)


def payoffs(products: "pd.Series[str]", exercised: Floats) -> Floats:
    """Return what options bring as [option, ...], given what their exercise would.

    Whoever has bought one exercises it only at a gain.
    """
    is_bought = (products == BOUGHT_OPTION).to_numpy().reshape(-1, *[1] * (exercised.ndim - 1))
    return np.where(is_bought, exercised.clip(min=0), exercised.clip(max=0))
