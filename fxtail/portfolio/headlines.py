"""The few figures of an assessment that people are told first."""

import pandas as pd

from fxtail.conventions import CASH_FLOW_CONFIDENCE, HEADLINE_ES_CONFIDENCE, HEADLINE_VAR_CONFIDENCE
from fxtail.portfolio.results import PortfolioRisk
from fxtail.portfolio.wording import BookDay


def _es_parts(rows: pd.DataFrame, confidence: float) -> dict[str, float]:
    if rows.empty:
        return {}
    parts = rows[rows["confidence"] == confidence].groupby("currency")["es_contribution"].sum()
    return {str(code): float(part) for code, part in parts.items()}


def one_day_headline(result: PortfolioRisk) -> BookDay:
    """Return the total's one-day 99% VaR, with each currency's contribution to ES."""
    risk, shares = (
        frame[frame["horizon_days"] == 1] for frame in (result.risk, result.contributions)
    )
    row = risk[risk["is_total"] & (risk["confidence"] == HEADLINE_VAR_CONFIDENCE)].iloc[0]
    parts = _es_parts(shares, HEADLINE_ES_CONFIDENCE)
    return BookDay(result.as_of, float(row["var"]), row["reason"], row["note"], None, parts)


def cash_flow_headline(result: PortfolioRisk) -> BookDay | None:
    """Return the total's cash flow at risk, or None if nothing has a date.

    If no dated flow could be measured, the figure is 0 and `last_due` is None.
    """
    if not (flows := result.cash_flows):
        return None
    row = flows.risk[
        flows.risk["is_total"] & (flows.risk["confidence"] == CASH_FLOW_CONFIDENCE)
    ].iloc[0]
    if pd.isna(row["cfar"]):
        return BookDay(result.as_of, 0.0, row["reason"], row["note"])
    parts = _es_parts(flows.contributions, CASH_FLOW_CONFIDENCE)
    return BookDay(
        result.as_of, row["cfar"], row["reason"], row["note"], row["last_due"].date(), parts
    )
