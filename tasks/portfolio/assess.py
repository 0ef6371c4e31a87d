"""Assess a file of positions against the warehouse's quotes, and store the result."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import pandas as pd

from fxtail.alerts.rows import Failure
from fxtail.conventions import HEADLINE_ES_CONFIDENCE, HEADLINE_VAR_CONFIDENCE
from fxtail.errors import InputError
from fxtail.portfolio.assessment import NothingToMeasureError, assess_on
from fxtail.portfolio.budgets import parse_budgets
from fxtail.portfolio.market import Market
from fxtail.portfolio.results import PortfolioRisk, Request
from fxtail.reading.notes import Note
from fxtail.reading.positions import Positions
from schemas import tables
from schemas.frames import frame_of
from schemas.outgoing import check_rows
from schemas.settings import Portfolio, Settings
from tasks.portfolio.loading import LoadedPortfolio
from tasks.portfolio.sources import remember_fits, where_to_find
from warehouse.drafts import Draft
from warehouse.results import store_portfolio
from warehouse.statements import Database

SUBJECT = "the portfolio"


class ValuedDoubt(NamedTuple):
    column_name: str
    reason: Note
    at_stake: float | None
    """In home money."""


@dataclass(frozen=True)
class AssessedPortfolio:
    name: str
    source: str
    request: Request
    result: PortfolioRisk
    failures: list[Failure]
    doubts: list[ValuedDoubt]


def _lack_of_dates(
    name: str, positions: Positions, result: PortfolioRisk, options: Portfolio
) -> list[Failure]:
    """A limit that nothing can pass would be an alert that is never sent."""
    is_wanted = options.cfar_limit or options.budget_rates or options.due_column
    if not is_wanted or (result.cash_flows and not positions.date_faults):
        return []
    remedy = " ".join(positions.date_faults) or (
        "No foreign amount has a date. Give --due-column, or columns headed by month or quarter."
    )
    state = "incomplete" if result.cash_flows else "unknown"
    return [
        Failure(SUBJECT, f"Cash flow at risk of portfolio {name} is {state}: {remedy}", "dates")
    ]


def _valued_doubts(positions: Positions, market: Market) -> list[ValuedDoubt]:
    """The largest stake first. A currency without a rate is left out of it."""
    doubts = []
    for doubt in positions.doubts:
        stake = float(np.nansum([size / market.rate(code) for code, size in doubt.stake.items()]))
        words = f"About {stake:,.0f} {market.home} is at stake." if stake >= 1 else ""
        doubts.append(ValuedDoubt(doubt.column, doubt.reason.followed_by(words), stake or None))
    return sorted(doubts, key=lambda doubt: -(doubt.at_stake or 0))


def assess_positions(
    db: Database, portfolio: LoadedPortfolio, settings: Settings
) -> AssessedPortfolio:
    """Measure the risk. What could not be measured is among the result's failures."""
    if portfolio.obstacle:
        raise portfolio.obstacle
    options, name = settings.portfolio, portfolio.path.stem
    positions, market = portfolio.positions, portfolio.market
    parse_budgets(options.budget_rates, market.home)  # a slip is told before the work
    remember_fits(db, market, settings.window)
    request = Request(
        home=market.home,
        base=market.lead.base,
        horizons=(1, *settings.extras.horizons),
        confidences=sorted(
            {*settings.confidences, HEADLINE_VAR_CONFIDENCE, HEADLINE_ES_CONFIDENCE}
        ),
        shocks=options.shocks,
        backtest_days=options.backtest_days,
        window=settings.window,
        budget_rates=options.budget_rates,
        threads=settings.thread_count,
    )

    def advice(code: str) -> str:
        return where_to_find(db, code, market, settings.as_of)

    try:
        result = assess_on(market, positions.flows, request, positions.date_faults)
    except NothingToMeasureError as error:
        raise InputError(" ".join([str(error), *map(advice, error.missing[:1])])) from None
    failures = [
        Failure(
            SUBJECT,
            f"{code} is missing from the risk of portfolio {name}: {why}. {advice(code)}",
            code,
        )
        for code, why in result.left_out.items()
    ]
    failures += _lack_of_dates(name, positions, result, options)
    doubts = _valued_doubts(positions, market)
    return AssessedPortfolio(name, market.lead.source, request, result, failures, doubts)


def store_assessment(draft: Draft, found: AssessedPortfolio) -> None:
    """Replace that day's rows of the portfolio in every table of its results."""
    result, request = found.result, found.request
    labels = {"portfolio": found.name, "home": request.home, "as_of": result.as_of}
    parts = {
        tables.PORTFOLIO_POSITIONS: result.positions,
        tables.PORTFOLIO_RISK: result.risk,
        tables.PORTFOLIO_CONTRIBUTIONS: result.contributions,
        tables.PORTFOLIO_STRESS: result.stress,
        tables.PORTFOLIO_BACKTESTS: result.backtests,
        tables.PORTFOLIO_SERIES: result.series,
        tables.PORTFOLIO_DOUBTS: pd.DataFrame(found.doubts, columns=ValuedDoubt._fields).astype(
            {"reason": "str", "at_stake": float}
        ),
    }
    if flows := result.cash_flows:
        parts |= {
            tables.CASH_FLOW_RISK: flows.risk,
            tables.CASH_FLOW_CONTRIBUTIONS: flows.contributions,
            tables.CASH_FLOW_DISTRIBUTION: flows.distribution,
            tables.CASH_FLOW_BUDGETS: flows.budgets,
        }
    frames = {}
    for table, rows in parts.items():
        columns = {str(name): column.to_numpy() for name, column in rows.items()}
        frames[table] = frame = frame_of(
            table, [columns], source=found.source, base=request.base, **labels
        )
        if frame is not None:
            check_rows(table, frame)
    store_portfolio(draft, found.name, request.home, result.as_of, frames)
