"""A portfolio's whole assessment on one day."""

from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd

from fxtail.conventions import CASH_FLOW_CONFIDENCE
from fxtail.errors import InputError
from fxtail.models.horizons import seeded
from fxtail.models.outlook import Workings
from fxtail.portfolio.book import Book
from fxtail.portfolio.budgets import against_budgets, parse_budgets
from fxtail.portfolio.cash_flows import Paths, measure_flows
from fxtail.portfolio.dated import Flows
from fxtail.portfolio.gaps import with_gaps_named
from fxtail.portfolio.hedges import LossesByCurrency
from fxtail.portfolio.market import Market, Route
from fxtail.portfolio.measures import measure
from fxtail.portfolio.panels import Panel
from fxtail.portfolio.replay import replay
from fxtail.portfolio.results import CashFlowRisk
from fxtail.portfolio.results import PortfolioRisk as PortfolioRisk
from fxtail.portfolio.results import Request as Request
from fxtail.portfolio.scenarios import Scenarios
from fxtail.portfolio.stress import stress_tests
from fxtail.quotes.history import History


class NothingToMeasureError(InputError):
    """No position has a risk that can be measured. `missing` lists the currencies left out."""

    def __init__(self, text: str, missing: Sequence[str] = ()) -> None:
        super().__init__(text)
        self.missing = missing


def _valued(amounts: pd.DataFrame, market: Market) -> pd.DataFrame:
    positions = amounts.groupby(["book", "currency"], as_index=False, sort=False)[["amount"]].sum()
    codes = positions["currency"].unique()
    reasons, notes, rates = (
        positions["currency"].map({code: fact(code) for code in codes})
        for fact in (market.obstacle, market.note, market.rate)
    )
    value = positions["amount"] / rates.astype(float)
    return positions.assign(value=value, reason=reasons.astype(object), note=notes.astype(object))


def _book(positions: pd.DataFrame, market: Market) -> tuple[Book, dict[str, Route]]:
    measured = positions.loc[positions["reason"].isna(), ["book", "currency", "amount", "value"]]
    follows = {code: market.followed(code) for code in sorted(set(measured["currency"]))}
    if not follows or {*follows, market.home} == {market.lead.base}:
        missing = positions.dropna(subset="reason").drop_duplicates("currency")
        why = (
            "; ".join(missing["currency"] + ": " + missing["reason"]) or f"all are in {market.home}"
        )
        text = f"No position has a currency risk that can be measured ({why})."
        raise NothingToMeasureError(text, list(missing["currency"]))
    routes_or_reasons = {
        code: market.route(code) for code in sorted({*follows.values()} - {market.pivot})
    }
    routes = {code: route for code, route in routes_or_reasons.items() if isinstance(route, Route)}
    return Book(measured, tuple(routes), follows), routes


def _series(book: Book, routes: Mapping[str, Route]) -> pd.DataFrame:
    legs = (
        (code, *key, sign, last)
        for code, followed in book.follows.items()
        if followed in routes
        for key, sign, last in routes[followed].legs
    )
    return pd.DataFrame(legs, columns=["held", "source", "base", "currency", "sign", "last_date"])


def _paths(scenarios: Scenarios, horizons: Sequence[int], flows: Flows | None) -> Paths:
    due = dict(iter(flows.rows.groupby("follows")["day"])) if flows else {}
    days = {code: np.unique([1, *horizons, *due.get(code, ())]) for code in scenarios.outlooks}
    return Paths(days, scenarios.gains(days), scenarios.paths)


def _cash_flows(
    flows: Flows, paths: Paths, market: Market, request: Request, date_faults: Sequence[str]
) -> CashFlowRisk:
    confidences = sorted({*request.confidences, CASH_FLOW_CONFIDENCE})
    measured = measure_flows(flows.rows, paths, confidences)
    risk = with_gaps_named(measured.risk, flows.rows, flows.missing, market, bool(date_faults))
    risk["note"] = ["; ".join(filter(None, [note, *flows.notes])) or None for note in risk["note"]]
    budgets = parse_budgets(request.budget_rates, market.home)
    return CashFlowRisk(
        risk,
        measured.contributions,
        measured.distribution,
        against_budgets(budgets, flows.rows, paths, market),
        LossesByCurrency(*paths.shortfalls(flows.rows, "currency")),
    )


def assess_on(
    market: Market, amounts: pd.DataFrame, request: Request, date_faults: Sequence[str] = ()
) -> PortfolioRisk:
    """Return the VaR, ES, stress tests, backtests and cash flow at risk of `amounts` on a market.

    `amounts` has the columns book, currency and amount, and may have due. Any `date_faults` mark
    the cash flow at risk as incomplete.
    """
    positions = _valued(amounts, market)
    book, routes = _book(positions, market)
    rng, clock = seeded("portfolio", market.as_of), market.lead.source
    scenarios = Scenarios.of(routes, clock, request.window, request.paths, rng, request.threads)
    flows = Flows.of(amounts, market) if "due" in amounts else None
    paths = _paths(scenarios, request.horizons, flows)

    losses, risks, shares = {}, [], []
    for horizon in {1, *request.horizons}:
        gains = np.array([paths.on(code, horizon) for code in routes], dtype=float)
        losses[horizon] = -book.spread(gains.reshape(len(routes), paths.count).T)
    for horizon in request.horizons:
        risk, contributions = measure(book, losses[horizon], request.confidences)
        risks.append(risk.assign(horizon_days=horizon))
        shares.append(contributions.assign(horizon_days=horizon))
    missing = positions.dropna(subset="reason")
    return PortfolioRisk(
        pd.Timestamp(market.as_of).date(),
        positions,
        with_gaps_named(pd.concat(risks, ignore_index=True), book.positions, missing, market),
        pd.concat(shares, ignore_index=True),
        stress_tests(book, market, request.shocks),
        replay(book, scenarios.days, request.confidences, request.backtest_days),
        _series(book, routes),
        LossesByCurrency(list(book.currencies), (losses[1] * book.values).T),
        _cash_flows(flows, paths, market, request, date_faults) if flows else None,
    )


def assess_portfolio(
    positions: pd.DataFrame,
    histories: Mapping[str, History],
    request: Request,
    workings: Mapping[str, Workings] | None = None,
) -> PortfolioRisk:
    """Assess positions on one source, whose `histories` are by currency, against `request.base`.

    `positions` has the columns that `assess_on` takes. Passing `workings` saves refitting.
    """
    last_date = max(history.dates[-1] for history in histories.values())
    panel = Panel("", request.base, histories, last_date, dict(workings or {}))
    return assess_on(Market([panel], request.home), positions, request)
