"""What each deal is worth today, at its forward rate."""

import numpy as np
import pandas as pd

from fxtail.conventions import EXPOSURE
from fxtail.portfolio.curves import QUOTE, Curves
from fxtail.portfolio.items import payoffs, spot_values
from fxtail.portfolio.paths import Paths, halves


def _discounts(deals: pd.DataFrame, curves: Curves) -> "pd.Series[float]":
    """Return today's worth of one unit of each deal's counter currency when due; NaN if unknown."""
    discounts, dated = pd.Series(np.nan, deals.index), deals.dropna(subset="due")
    for code, due in dated.groupby("counter_currency")["due"]:
        discounts[due.index] = 1 / curves.growth(str(code), due.to_numpy().astype("datetime64[D]"))
    return discounts


def _option_values(
    legs: pd.DataFrame, ratios: "pd.Series[float]", paths: Paths
) -> "pd.Series[float]":
    """Return each option's mean payoff, on paths that are moved to have its forward as their mean."""
    first, second = halves(legs)
    worth = (1 + paths.each(first).astype(float)) / (1 + paths.each(second))
    worth /= (worth.mean(axis=1) * ratios[first.index].to_numpy())[:, None]
    exercised = first["value"].to_numpy()[:, None] * worth + second["value"].to_numpy()[:, None]
    return pd.Series(payoffs(first["product"], exercised).mean(axis=1), first.index)


def _remark(note: object, has_rate: bool, is_discounted: bool, is_option: bool) -> str | None:
    remarks = [note] if isinstance(note, str) else []
    if is_option:
        remarks.append("valued on fxtail's paths, and not at the market's volatility")
    if has_rate and not is_discounted:
        remarks.append("not discounted")
    return "; ".join(remarks) or None


def value_deals(
    items: pd.DataFrame, curves: Curves, options: pd.DataFrame, paths: Paths
) -> pd.DataFrame:
    """Return the deals with their contract_rate, forward_rate, basis and value in home money.

    Rates are units of `currency` per one of `counter_currency`. A value is the gain from closing
    the deal at the forward rate, discounted at the counter currency's interest if that is given.
    `options` are the legs of `Flows.options`.
    """
    deals = items[items["product"] != EXPOSURE]
    is_whole = deals["counter_amount"].notna()
    per = deals["counter_currency"].where(is_whole, deals["functional_currency"])
    spot = deals["spot_rate"] / deals["counter_spot_rate"]
    forwards = curves.over_spot(deals.assign(per=per), "per")
    is_quoted = deals["quote"].notna()
    ratios = forwards["ratio"].mask(is_quoted, deals["quote"] / spot)
    values = spot_values(deals.assign(spot_rate=deals["spot_rate"] * ratios)).where(is_whole)
    is_option = deals["product"].str.endswith("option")
    values = values.mask(is_option, _option_values(options, ratios, paths))
    discounts = _discounts(deals, curves)
    facts = deals["note"], values.notna(), discounts.notna(), is_option
    return deals.assign(
        contract_rate=-deals["amount"] / deals["counter_amount"],
        forward_rate=spot * ratios,
        basis=forwards["basis"].mask(is_quoted, QUOTE).where(values.notna()),
        value=values * discounts.fillna(1.0),
        note=pd.Series(list(map(_remark, *facts)), deals.index, object),
    )
