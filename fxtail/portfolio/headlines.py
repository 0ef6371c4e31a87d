"""The few figures of an assessment that people are told first."""

from datetime import date
from typing import Any

import pandas as pd

from fxtail.conventions import CASH_FLOW_CONFIDENCE, HEADLINE_ES_CONFIDENCE, HEADLINE_VAR_CONFIDENCE
from fxtail.portfolio.limits import CFAR, POLICY, VAR
from fxtail.portfolio.overview import named_parts
from fxtail.portfolio.results import PortfolioRisk
from fxtail.portfolio.wording import BookDay, cause_name, change_words


def _es_parts(
    rows: pd.DataFrame, confidence: float, positions: pd.DataFrame, home: str
) -> dict[str, float]:
    if rows.empty:
        return {}
    named = named_parts(rows[rows["confidence"] == confidence], positions, home, cause_name)
    parts = named.groupby("name")["es_contribution"].sum()
    return {str(code): float(part) for code, part in parts.items()}


def change_in(changes: pd.DataFrame, measure: str, home: str) -> str | None:
    """Say how a measure has moved since the earlier day, from rows of `portfolio_changes`."""
    if changes.empty or (rows := changes[changes["measure"] == measure]).empty:
        return None
    parts = dict(zip(rows["cause"], rows["change"], strict=True))
    return change_words(parts, rows["since"].iloc[0].date(), home)


def _total(risk: pd.DataFrame, confidence: float) -> "pd.Series[Any]":
    row = risk[risk["is_total"] & (risk["confidence"] == confidence)].iloc[0]
    return row.astype(object).where(row.notna(), None)


def one_day_of(
    risk: pd.DataFrame, shares: pd.DataFrame, positions: pd.DataFrame, home: str, as_of: date
) -> BookDay:
    """Return the total's one-day 99% VaR, with each currency's contribution to ES."""
    risk, shares = (frame[frame["horizon_days"] == 1] for frame in (risk, shares))
    row = _total(risk, HEADLINE_VAR_CONFIDENCE)
    parts = _es_parts(shares, HEADLINE_ES_CONFIDENCE, positions, home)
    return BookDay(as_of, float(row["var"]), row["reason"], row["note"], None, parts)


def cash_flow_day(
    risk: pd.DataFrame, shares: pd.DataFrame, positions: pd.DataFrame, home: str, as_of: date
) -> BookDay:
    """Return the total's cash flow at risk: 0 with no `last_due`, if no flow could be measured."""
    row = _total(risk, CASH_FLOW_CONFIDENCE)
    if row["cfar"] is None:
        return BookDay(as_of, 0.0, row["reason"], row["note"])
    parts = _es_parts(shares, CASH_FLOW_CONFIDENCE, positions, home)
    return BookDay(as_of, row["cfar"], row["reason"], row["note"], row["last_due"].date(), parts)


def one_day_headline(result: PortfolioRisk) -> BookDay:
    day = one_day_of(result.risk, result.contributions, result.positions, result.home, result.as_of)
    return day._replace(change=change_in(result.changes, VAR, result.home))


def cash_flow_headline(result: PortfolioRisk) -> BookDay | None:
    """Return the total's cash flow at risk, or None if nothing has a date."""
    if not (flows := result.cash_flows):
        return None
    day = cash_flow_day(
        flows.risk, flows.contributions, result.positions, result.home, result.as_of
    )
    return day._replace(change=change_in(result.changes, CFAR, result.home))


def policy_headline(result: PortfolioRisk) -> BookDay:
    """Return the policy's breaches. The figure is the value of the trades that would end each."""
    broken = result.policy_checks[~result.policy_checks["is_ok"]]
    breaches = {
        "{currency}{functional_currency} {policy_rule}".format_map(row): row["reason"]
        for _, row in broken.iterrows()
    }
    gap = (cash_flow_headline(result) or one_day_headline(result)).gap
    return BookDay(result.as_of, float(broken["value"].sum()), gap, breaches=breaches)


def limited_figures(result: PortfolioRisk) -> dict[str, BookDay | None]:
    """Return the figure that each kind of limit is on, by its measure."""
    return {
        VAR: one_day_headline(result),
        CFAR: cash_flow_headline(result),
        POLICY: policy_headline(result),
    }
