"""Assess a portfolio against the warehouse's quotes, and store the result."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import pandas as pd

from fxtail.alerts.rows import Failure
from fxtail.conventions import HEADLINE_ES_CONFIDENCE, HEADLINE_VAR_CONFIDENCE
from fxtail.errors import InputError
from fxtail.portfolio.assessment import NothingToMeasureError, assess_on
from fxtail.portfolio.budgets import parse_budgets
from fxtail.portfolio.policy import Policy
from fxtail.portfolio.results import PortfolioRisk, Request
from fxtail.reading.notes import Note
from fxtail.reading.positions.several import PositionsFile
from schemas import tables
from schemas.frames import frame_of
from schemas.outgoing import check_rows
from schemas.settings import Portfolio, Settings
from schemas.tables import hedging
from tasks.portfolio.earlier import earlier_day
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
    files: Sequence[PositionsFile]

    @property
    def notes(self) -> list[Note]:
        """How each file was understood, and what was left out."""
        return [text for file in self.files for text in file.notes]


def _lack_of_dates(
    name: str, date_faults: Sequence[str], result: PortfolioRisk, options: Portfolio
) -> list[Failure]:
    """A limit that nothing can pass would be an alert that is never sent."""
    is_wanted = options.cfar_limit or options.budget_rates or options.due_column or options.policy
    if not (is_wanted or options.plan) or (result.cash_flows and not date_faults):
        return []
    remedy = " ".join(date_faults) or (
        "No foreign amount has a date. Give --due-column, or columns headed by month or quarter."
    )
    state = "incomplete" if result.cash_flows else "unknown"
    return [
        Failure(SUBJECT, f"Cash flow at risk of portfolio {name} is {state}: {remedy}", "dates")
    ]


def _valued_doubts(portfolio: LoadedPortfolio) -> list[ValuedDoubt]:
    """The largest stake first. A currency without a rate is left out of it."""
    doubts, market = [], portfolio.market
    for label, positions in portfolio.positions.items():
        for doubt in positions.doubts:
            stake = float(np.nansum([size / market.rate(c) for c, size in doubt.stake.items()]))
            words = f"About {stake:,.0f} {market.home} is at stake." if stake >= 1 else ""
            column = f"{label}: {doubt.column}" if len(portfolio.files) > 1 else doubt.column
            doubts.append(ValuedDoubt(column, doubt.reason.followed_by(words), stake or None))
    return sorted(doubts, key=lambda doubt: -(doubt.at_stake or 0))


def _products_left_out(portfolio: LoadedPortfolio) -> Iterator[str]:
    for label, positions in portfolio.positions.items():
        for product, count in positions.products_left_out.items():
            rows = f"{count:,} rows" if count > 1 else "1 row"
            yield f"the totals leave out {product.replace('; ', ', ')!r}, which is {rows} of {label}"


def _request(portfolio: LoadedPortfolio, settings: Settings) -> Request:
    options, market = settings.portfolio, portfolio.market
    parse_budgets(options.budget_rates, market.home)  # a slip is told before the work
    policy = Policy.of(options.policy, options.currency_limits, options.policy_floor)
    if options.plan and not (options.cfar_limit or policy):
        raise InputError("A plan needs an aim. Give --cfar-limit, or a policy in the settings.")
    return Request(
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
        forward_rates=options.forward_rates,
        interest=options.interest,
        policy=policy,
        cfar_limit=options.cfar_limit,
        wants_plan=options.plan,
        notes=list(_products_left_out(portfolio)),
    )


def assess_positions(
    db: Database, portfolio: LoadedPortfolio, settings: Settings
) -> AssessedPortfolio:
    """Measure the risk. What could not be measured is among the result's failures."""
    if portfolio.obstacle:
        raise portfolio.obstacle
    name, market, request = portfolio.name, portfolio.market, _request(portfolio, settings)
    remember_fits(db, market, settings.window)
    date_faults = [
        f"{label}: {fault}" if len(portfolio.files) > 1 else fault
        for label, positions in portfolio.positions.items()
        for fault in positions.date_faults
    ]

    def advice(code: str) -> str:
        return where_to_find(db, code, market, settings.as_of)

    earlier = earlier_day(db, portfolio, settings)
    try:
        result = assess_on(market, portfolio.items, request, date_faults, earlier)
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
    failures += _lack_of_dates(name, date_faults, result, settings.portfolio)
    doubts, source = _valued_doubts(portfolio), market.lead.source
    return AssessedPortfolio(name, source, request, result, failures, doubts, portfolio.files)


def _file_rows(found: AssessedPortfolio) -> pd.DataFrame:
    deals = found.result.deals["file"].value_counts()
    return pd.DataFrame(
        {
            "file": file.label,
            "row_count": file.positions.row_count if file.positions else 0,
            "deal_count": deals.get(file.label, 0),
            "reading": str(file.notes[0]),
            "notes": "\n".join(file.notes[1:]) or None,
        }
        for file in found.files
    )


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
        hedging.PORTFOLIO_FILES: _file_rows(found),
        hedging.PORTFOLIO_ITEMS: result.items,
        hedging.PORTFOLIO_FORWARDS: result.deals,
        hedging.PORTFOLIO_ENTITIES: result.entities,
        hedging.PORTFOLIO_CHANGES: result.changes,
        hedging.HEDGE_RATIOS: result.hedge_ratios,
        hedging.POLICY_CHECKS: result.policy_checks,
    }
    if plan := result.plan:
        parts |= {hedging.HEDGE_PLAN: plan.trades, hedging.HEDGE_STEPS: plan.steps}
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
