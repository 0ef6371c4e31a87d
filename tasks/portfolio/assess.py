"""Assess a file of positions against the warehouse's quotes, and store the result."""

from dataclasses import dataclass, replace
from pathlib import Path

from fxtail.alerts.faults import limit_words
from fxtail.alerts.money import Holdings
from fxtail.alerts.rows import BookDay, Failure
from fxtail.conventions import (
    HEADLINE_ES_CONFIDENCE,
    HEADLINE_VAR_CONFIDENCE,
    SeriesKey,
)
from fxtail.errors import InputError, listed
from fxtail.portfolio.assessment import PortfolioRisk, Request, assess_portfolio
from fxtail.portfolio.positions import Positions, read_positions
from schemas import tables
from schemas.frames import frame_of
from schemas.outgoing import check_rows
from schemas.settings import Portfolio, Settings
from warehouse.drafts import Draft
from warehouse.quotes import histories
from warehouse.results import coverage, store_portfolio
from warehouse.statements import Database
from warehouse.stored_series import remembered_workings
from warehouse.summaries import Scope, series_in

SUBJECT = "the portfolio"


@dataclass(frozen=True)
class AssessedPortfolio:
    name: str
    source: str
    request: Request
    result: PortfolioRisk

    @property
    def failures(self) -> list[Failure]:
        return [
            Failure(
                SUBJECT, f"{code} is missing from the risk of portfolio {self.name}: {why}.", code
            )
            for code, why in self.result.left_out.items()
        ]

    @property
    def headline(self) -> BookDay:
        risk = self.result.risk
        is_headline = (
            risk["is_total"]
            & (risk["horizon_days"] == 1)
            & (risk["confidence"] == HEADLINE_VAR_CONFIDENCE)
        )
        row = risk[is_headline].iloc[0]
        return BookDay(self.result.as_of, float(row["var"]), row["reason"])

    def against_limit(self, limit: float) -> str:
        return limit_words(self.headline, self.request.home, limit)


def _panel(keys: list[SeriesKey], wanted: set[str]) -> tuple[str, str]:
    """The source and base that quote the most of the wanted currencies."""
    quoted: dict[tuple[str, str], set[str]] = {}
    for key in keys:
        quoted.setdefault((key.source, key.base), {key.base}).add(key.currency)
    most = max(len(codes & wanted) for codes in quoted.values())
    best = [panel for panel, codes in quoted.items() if len(codes & wanted) == most]
    if len(sources := sorted({source for source, _ in best})) > 1:
        raise InputError(
            f"Several sources quote these currencies. Give --source {' or '.join(sources)}."
        )
    return max(best, key=lambda panel: (panel[1] == "USD", len(quoted[panel])))


def _panel_for(db: Database, wanted: set[str], options: Portfolio) -> tuple[str, str]:
    return _panel(series_in(db, Scope.named(options.source, options.base)), wanted)


def load_positions(db: Database, path: Path, settings: Settings) -> Positions:
    """With each amount in its own currency."""
    positions = read_positions(path, options=settings.portfolio)
    if not (money := positions.valued_in):
        return positions
    rows = positions.rows
    wanted = {*rows["currency"], money}
    source, base = _panel_for(db, wanted, settings.portfolio)
    series = histories(db, settings.as_of, Scope(source, base), currencies=sorted(wanted))
    rates = {key.currency: one.rates[-1] / one.unit_factor for key, one in series.items()}
    rates[base] = 1.0
    if lacking := sorted(wanted - set(rates)):
        raise InputError(
            f"{path}: Its amounts are in {money}, and {source} has no rate for {listed(lacking)}. "
            "Load a source that has, or give amounts in their own currencies."
        )
    amounts = rows["amount"] * rows["currency"].map(rates) / rates[money]
    return replace(positions, rows=rows.assign(amount=amounts), valued_in=None)


def holdings_of(db: Database, path: Path, positions: Positions, settings: Settings) -> Holdings:
    amounts = {
        str(k): float(v) for k, v in positions.rows.groupby("currency")["amount"].sum().items()
    }
    wanted = {*amounts, *filter(None, [settings.portfolio.home])}
    panel = _panel_for(db, wanted, settings.portfolio)
    home = settings.portfolio.home or panel[1]
    series = histories(db, currencies=[*wanted, home])
    return Holdings(path.stem, home, amounts, panel, series)


def assess_positions(
    db: Database, path: Path, positions: Positions, settings: Settings
) -> AssessedPortfolio:
    options = settings.portfolio
    wanted = {*positions.rows["currency"], *filter(None, [options.home])}
    source, base = _panel_for(db, wanted, options)
    series = histories(db, settings.as_of, Scope(source, base))
    if not series:
        raise InputError(
            f"Source {source!r} has no quotes by {settings.as_of}. Give a later --as-of."
        )
    held = {key: history for key, history in series.items() if key.currency in wanted}
    remembered = remembered_workings(db, held, coverage(db), settings.window)
    workings = {key.currency: one for key, one in remembered.items()}
    request = Request(
        home=options.home or base,
        base=base,
        horizons=(1, *settings.extras.horizons),
        confidences=sorted(
            {*settings.confidences, HEADLINE_VAR_CONFIDENCE, HEADLINE_ES_CONFIDENCE}
        ),
        shocks=options.shocks,
        backtest_days=options.backtest_days,
        window=settings.window,
    )
    by_currency = {key.currency: history for key, history in series.items()}
    result = assess_portfolio(positions.rows, by_currency, request, workings)
    return AssessedPortfolio(path.stem, source, request, result)


def store_assessment(draft: Draft, found: AssessedPortfolio) -> None:
    result, request = found.result, found.request
    labels = {"portfolio": found.name, "home": request.home, "as_of": result.as_of}
    frames = {}
    for table, rows in (
        (tables.PORTFOLIO_POSITIONS, result.positions),
        (tables.PORTFOLIO_RISK, result.risk),
        (tables.PORTFOLIO_CONTRIBUTIONS, result.contributions),
        (tables.PORTFOLIO_STRESS, result.stress),
        (tables.PORTFOLIO_BACKTESTS, result.backtests),
    ):
        columns = {str(name): column.to_numpy() for name, column in rows.items()}
        frames[table] = frame = frame_of(
            table, [columns], source=found.source, base=request.base, **labels
        )
        if frame is not None:
            check_rows(table, frame)
    store_portfolio(draft, found.name, request.home, result.as_of, frames)
