"""A portfolio's whole assessment on one day."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from fxtail.conventions import CASH_FLOW_CONFIDENCE, OPTIONS
from fxtail.errors import InputError
from fxtail.models.horizons import seeded
from fxtail.models.outlook import Workings
from fxtail.portfolio.book import PAIR, Book
from fxtail.portfolio.budgets import against_budgets, parse_budgets
from fxtail.portfolio.cash_flows import measure_flows
from fxtail.portfolio.changes import VOLATILITY, Comparison
from fxtail.portfolio.curves import Curves
from fxtail.portfolio.dated import Flows, placed
from fxtail.portfolio.entities import entity_risk, translation_rows
from fxtail.portfolio.gaps import with_gaps_named
from fxtail.portfolio.headlines import cash_flow_headline, one_day_headline
from fxtail.portfolio.hedges import LossesByCurrency
from fxtail.portfolio.items import as_items, legs_of, spot_values
from fxtail.portfolio.limits import CFAR, VAR
from fxtail.portfolio.market import Market, Route
from fxtail.portfolio.measures import measure
from fxtail.portfolio.panels import Panel
from fxtail.portfolio.paths import Paths
from fxtail.portfolio.plan import candidate_forwards, plan_hedges
from fxtail.portfolio.policy import hedge_ratios, policy_checks, policy_rules
from fxtail.portfolio.replay import replay
from fxtail.portfolio.results import CashFlowRisk, EarlierDay
from fxtail.portfolio.results import PortfolioRisk as PortfolioRisk
from fxtail.portfolio.results import Request as Request
from fxtail.portfolio.scenarios import Scenarios
from fxtail.portfolio.stress import stress_tests
from fxtail.portfolio.valuation import value_deals
from fxtail.quotes.history import History


class NothingToMeasureError(InputError):
    """No position has a risk that can be measured. `missing` lists the currencies left out."""

    def __init__(self, text: str, missing: Sequence[str] = ()) -> None:
        super().__init__(text)
        self.missing = missing


def _positions(legs: pd.DataFrame, chances: "pd.Series[float]", market: Market) -> pd.DataFrame:
    """Sum the legs by book and currency. Options count apart, by their `chances` of exercise."""
    is_option = legs["product"].isin(OPTIONS)
    shares = chances.reindex(legs.index, fill_value=0.0).to_numpy()
    parts = legs.assign(
        amount=legs["amount"].mask(is_option, 0.0), option_value=legs["value"].fillna(0.0) * shares
    )
    positions = parts.groupby(["book", *PAIR], as_index=False).agg(
        amount=("amount", "sum"), option_value=("option_value", "sum"), lacking=("lacking", "min")
    )
    codes, lacking = positions["currency"].unique(), positions["lacking"]
    notes, rates = (
        positions["currency"].map({code: fact(code) for code in codes})
        for fact in (market.note, market.rate)
    )
    obstacles = lacking.map({code: market.obstacle(code) for code in set(lacking) - {""}})
    reasons = [
        why if code == own else f"it needs {code}: {why}" if code else None
        for own, code, why in zip(positions["currency"], lacking, obstacles, strict=True)
    ]
    return positions.assign(
        value=positions["amount"] / rates.astype(float),
        obstacle=obstacles,
        reason=pd.Series(reasons, dtype=object),
        note=notes.astype(object),
    )


def _routes(legs: pd.DataFrame, market: Market) -> tuple[dict[str, str], dict[str, Route]]:
    """Return what each measurable currency follows, and the routes of those that move."""
    codes = set(legs.loc[legs["lacking"] == "", PAIR].to_numpy().ravel())
    follows = {code: market.followed(code) for code in sorted(codes)}
    routes = {code: market.route(code) for code in sorted({*follows.values()} - {market.pivot})}
    return follows, {code: route for code, route in routes.items() if isinstance(route, Route)}


def _refuse_if_riskless(legs: pd.DataFrame, follows: Mapping[str, str], market: Market) -> None:
    if not follows or {*follows, market.home} == {market.lead.base}:
        missing = [code for code in legs["lacking"].unique() if code]
        why = "; ".join(f"{code}: {market.obstacle(code)}" for code in missing)
        why = why or f"all are in {market.home}"
        text = f"No position has a currency risk that can be measured ({why})."
        raise NothingToMeasureError(text, missing)


def _scenarios(routes: Mapping[str, Route], market: Market, request: Request) -> Scenarios:
    rng, clock = seeded("portfolio", market.as_of), market.lead.source
    return Scenarios.of(routes, clock, request.window, request.paths, rng, request.threads)


def _series(book: Book, routes: Mapping[str, Route]) -> pd.DataFrame:
    legs = (
        (code, *key, sign, last)
        for code, followed in book.follows.items()
        if followed in routes
        for key, sign, last in routes[followed].legs
    )
    return pd.DataFrame(legs, columns=["held", "source", "base", "currency", "sign", "last_date"])


def _noting(risk: pd.DataFrame, notes: Sequence[str]) -> pd.DataFrame:
    joined = ["; ".join(filter(None, [note, *notes])) or None for note in risk["note"]]
    return risk.assign(note=pd.Series(joined, risk.index, object))


def _cash_flows(
    items: pd.DataFrame,
    flows: Flows,
    paths: Paths,
    market: Market,
    request: Request,
    date_faults: Sequence[str],
) -> CashFlowRisk:
    confidences = sorted({*request.confidences, CASH_FLOW_CONFIDENCE})
    measured = measure_flows(flows.rows, paths, confidences)
    risk = with_gaps_named(measured.risk, flows.rows, flows.missing, market, bool(date_faults))
    budgets = parse_budgets(request.budget_rates, market.home)
    return CashFlowRisk(
        _noting(risk, [*request.notes, *flows.notes]),
        measured.contributions,
        measured.distribution,
        against_budgets(budgets, items, flows.rows, paths, market),
        LossesByCurrency(*paths.shortfalls(flows.rows, "currency")),
    )


def _spot_risk(
    book: Book, paths: Paths, request: Request
) -> tuple[pd.DataFrame, pd.DataFrame, LossesByCurrency]:
    """Return the risk and its parts at each horizon, and each currency's losses over one day."""
    losses, risks, shares = {}, [], []
    for horizon in {1, *request.horizons}:
        gains = np.array([paths.on(code, horizon) for code in book.quoted], dtype=float)
        against_home = book.spread(gains.reshape(len(book.quoted), paths.count).T)
        losses[horizon] = -book.own_gains(against_home, book.pairs)
    for horizon in request.horizons:
        risk, contributions = measure(book, losses[horizon], request.confidences)
        risks.append(risk.assign(horizon_days=horizon))
        shares.append(contributions.assign(horizon_days=horizon))
    codes, units = (book.pairs[name] for name in PAIR)
    by_currency = pd.DataFrame((losses[1] * book.values).T)[codes != units].groupby(codes).sum()
    one_day = LossesByCurrency(list(by_currency.index), by_currency.to_numpy())
    return pd.concat(risks, ignore_index=True), pd.concat(shares, ignore_index=True), one_day


def _changes(
    comparison: Comparison, result: PortfolioRisk, paths: Paths, market: Market, request: Request
) -> pd.DataFrame:
    flows, earlier = cash_flow_headline(result), comparison.earlier
    figures = {VAR: one_day_headline(result).var} | ({CFAR: flows.var} if flows else {})

    def paths_for(cause: str) -> Paths:
        if cause != VOLATILITY or not earlier.market:
            return paths
        # Today's paths have only today's currencies, so that no figure depends on an earlier day.
        state = comparison.states[cause]
        routes = _routes(state.legs, earlier.market)[1]
        return Paths.of(_scenarios(routes, earlier.market, request), state.needs)

    return comparison.changes(result.items, figures, market, paths_for)


def assess_on(
    market: Market,
    amounts: pd.DataFrame,
    request: Request,
    date_faults: Sequence[str] = (),
    earlier: EarlierDay | None = None,
) -> PortfolioRisk:
    """Return the risk, the values and the hedge ratios of `amounts` on a market.

    `amounts` has the columns book, currency and amount, and may have any others of an item, such as
    due. Any `date_faults` mark the cash flow at risk as incomplete.
    """
    items = as_items(amounts, market)
    legs, flows = legs_of(items, market), Flows.of(items, market)
    follows, routes = _routes(legs, market)
    _refuse_if_riskless(legs, follows, market)
    curves = Curves.of(request.forward_rates, request.interest, market)
    ratios = hedge_ratios(items, market, request.policy)
    rules = policy_rules(items, ratios, request.policy, market)
    comparison = Comparison.of(earlier, items, market) if earlier else None

    translated = translation_rows(legs, market)
    options = flows.options if flows else placed(legs[:0], market, market.as_of)
    forwards = candidate_forwards(ratios if request.wants_plan else ratios[:0], market, curves)
    dated = [options, forwards, *([flows.rows] if flows else [])]
    spot = pd.MultiIndex.from_product([routes, request.horizons], names=["factor", "step"])
    needs = [*dated, translated, spot.to_frame(), *(comparison.needs if comparison else ())]
    scenarios = _scenarios(routes, market, request)
    paths = Paths.of(scenarios, needs).with_options(options)

    chances = paths.chances_of_exercise(options)
    positions = _positions(legs, chances, market)
    book = Book(positions[positions["reason"].isna()], tuple(routes), follows, options)
    risk, contributions, one_day = _spot_risk(book, paths, request)
    missing = legs.assign(currency=legs["lacking"])[legs["lacking"] != ""]
    risk = _noting(with_gaps_named(risk, book.positions, missing, market), request.notes)
    cash_flows = _cash_flows(items, flows, paths, market, request, date_faults) if flows else None
    deals = value_deals(items, curves, options, paths)
    values = spot_values(items).mask(items["product"].isin(OPTIONS))
    values = deals["value"].reindex(items.index).fillna(values)
    plan = None
    if request.wants_plan and flows and len(flows.rows):
        fresh = Paths.of(scenarios.drawn(seeded("plan", market.as_of)), dated).with_options(options)
        plan = plan_hedges(forwards, rules, request.cfar_limit, flows, paths, fresh, market.home)
    result = PortfolioRisk(
        as_of=pd.Timestamp(market.as_of).date(),
        home=market.home,
        positions=positions,
        risk=risk,
        contributions=contributions,
        stress=stress_tests(book, market, request.shocks),
        backtests=replay(book, scenarios.days, request.confidences, request.backtest_days),
        series=_series(book, routes),
        one_day=one_day,
        cash_flows=cash_flows,
        items=items.assign(value=values, exercise_probability=chances, item=items.index + 1),
        deals=deals.assign(item=deals.index + 1),
        entities=entity_risk(
            positions, risk, cash_flows.risk if cash_flows else None, translated, paths, market
        ),
        hedge_ratios=ratios,
        policy_checks=policy_checks(rules, market),
        plan=plan,
        changes=pd.DataFrame(),
    )
    if comparison:
        return replace(result, changes=_changes(comparison, result, paths, market, request))
    return result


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
