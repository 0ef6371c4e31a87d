"""The chance that a currency's dated flows end worse than at its budget rate, and by how much."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from fxtail.conventions import CASH_FLOW_CONFIDENCE, EXPOSURE, OPTIONS, rate_text
from fxtail.errors import InputError
from fxtail.portfolio.book import tail_of
from fxtail.portfolio.items import payoffs, spot_values
from fxtail.portfolio.market import Market
from fxtail.portfolio.paths import Paths
from fxtail.quotes.currencies import parse_code

_BUDGET = r"([A-Z]{3})/?([A-Z]{3})?\s*[=:@]?\s*(\d*\.?\d+)(?: PER ([A-Z]{3}))?"
_MISTAKE, _NEARER = np.log(2.0), 0.1
"""In logarithms: how far from today's rate is suspect, and how much nearer its inverse must be."""


@dataclass(frozen=True)
class Budget:
    """A currency's budget rate. `has_direction` is whether the user said which way round it is."""

    code: str
    rate: float
    """Units of the currency for one of the home currency."""
    has_direction: bool


def _budget(text: str, home: str) -> Budget:
    match = re.fullmatch(_BUDGET, text.strip().upper())
    if match and float(match[3]) and not (match[2] and match[4]):
        per, code = (match[1], match[2]) if match[2] else (match[4] or home, match[1])
        per, code, rate = parse_code(per), parse_code(code), float(match[3])
        if per != code and home in (per, code):
            has_direction = bool(match[2] or match[4])
            return Budget(code, rate, has_direction) if per == home else Budget(per, 1 / rate, True)
    raise InputError(
        f'{text!r} is not a budget rate against {home}. Write "TRY 60" for 60 TRY per {home}, or '
        f'name the pair, as in "{home}TRY 60".'
    )


def parse_budgets(texts: Sequence[str], home: str) -> list[Budget]:
    """Parse texts such as "TRY 60" or "EURTRY 60, EURBRL 6.5", with at most one rate per currency."""
    budgets = [
        _budget(part, home) for text in texts for part in re.split(r"[,;]\s*(?=[^\W\d])", text)
    ]
    codes = [budget.code for budget in budgets]
    if twice := [code for code in codes if codes.count(code) > 1]:
        raise InputError(f"{twice[0]} has two budget rates. Keep one.")
    return budgets


def _doubt(budget: Budget, rate: float, home: str) -> str | None:
    gap, inverse = abs(np.log(budget.rate / rate)), abs(np.log(budget.rate * rate))
    given = f"{rate_text(budget.rate)} {budget.code} per {home}"
    if inverse < gap - _NEARER and (gap > _MISTAKE or not budget.has_direction):
        return (
            f"{given} may be upside down, as today's is {rate_text(rate)}: if so, write "
            f'"{budget.code}{home} {budget.rate:g}"'
        )
    return f"{given} is far from today's {rate_text(rate)}: check it" if gap > _MISTAKE else None


def _locked_in(budget: Budget, deals: pd.DataFrame) -> float:
    """Return what the forwards' own rates lose against the budget's, which is certain."""
    forwards = deals[~deals["product"].isin(OPTIONS)].dropna(subset="counter_amount")
    at_budget = -forwards["amount"].sum() / budget.rate
    return float(at_budget - (forwards["counter_amount"] / forwards["counter_spot_rate"]).sum())


def _row(
    budget: Budget, items: pd.DataFrame, flows: pd.DataFrame, paths: Paths, market: Market
) -> dict[str, Any]:
    rate, home = market.rate(budget.code), market.home
    row = {"currency": budget.code, "budget_rate": budget.rate, "spot_rate": rate}
    flows = flows[
        (flows["currency"] == budget.code) & (flows["functional_currency"] != budget.code)
    ]
    is_abroad = flows["functional_currency"] != home
    if (flows := flows[~is_abroad]).empty:
        return row | {"reason": f"it has no dated flow against {home} that can be measured"}
    amount = flows["amount"].sum()
    amount *= abs(amount) > 1e-12 * flows["amount"].abs().max()
    is_its = (items["currency"] == budget.code) & (items["functional_currency"] == home)
    deals = items[is_its & (items["product"] != EXPOSURE)].dropna(subset="due")
    options = deals[deals["product"].isin(OPTIONS)]
    paid = np.nansum(payoffs(options["product"], np.asarray(spot_values(options), float)))
    locked = _locked_in(budget, deals)
    today = amount / budget.rate - amount / rate + locked - paid
    losses = today + paths.total(flows)
    exposure = amount - deals["amount"].sum() + options["amount"].sum()
    proceeds, unpriced = exposure / budget.rate - today, int(deals["counter_amount"].isna().sum())
    reasons = [_doubt(budget, rate, home)]
    if unpriced:
        reasons.append(
            f"what its forwards have locked in is left out for {unpriced} without a rate"
        )
    if is_abroad.any():
        reasons.append(f"the flows of entities that do not count in {home} are left out")
    return row | {
        "net_amount": amount,
        "loss": today,
        "chance_worse": (losses > 0).mean(),
        "loss_if_worse": losses[losses > 0].mean() if (losses > 0).any() else np.nan,
        "cfar": tail_of(losses, 1 - CASH_FLOW_CONFIDENCE)[0],
        "reason": "; ".join(filter(None, reasons)) or None,
        "exposure": exposure,
        "locked_loss": locked,
        "blended_rate": exposure / proceeds if exposure * proceeds > 0 and not unpriced else np.nan,
    }


def against_budgets(
    budgets: Sequence[Budget],
    items: pd.DataFrame,
    flows: pd.DataFrame,
    paths: Paths,
    market: Market,
) -> pd.DataFrame:
    """Return a row per budget, with losses in home money against converting at the budget rate.

    `loss` is at today's `spot_rate`, and includes the forwards' `locked_loss`. `blended_rate` is the
    rate that the whole exposure then gets. `chance_worse`, `loss_if_worse` and `cfar` are over the
    paths. `reason` says why a row has no figures, or why its budget rate looks wrong.
    """
    figures = ("net_amount", "loss", "chance_worse", "loss_if_worse", "cfar", "reason")
    columns = ["currency", "budget_rate", "spot_rate", *figures]
    rows = [_row(budget, items, flows, paths, market) for budget in budgets]
    return pd.DataFrame(rows, columns=[*columns, "exposure", "locked_loss", "blended_rate"])
