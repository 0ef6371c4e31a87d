"""A portfolio's whole assessment on one day."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import date

import numpy as np
import pandas as pd

from fxtail.conventions import MIN_MOVES
from fxtail.errors import InputError
from fxtail.history import History
from fxtail.horizons import seeded
from fxtail.models.ensemble.model import Ensemble
from fxtail.models.outlook import Workings
from fxtail.portfolio.book import Book, valued
from fxtail.portfolio.measures import measure
from fxtail.portfolio.replay import replay
from fxtail.portfolio.scenarios import CommonDays, Currency, common_days, scenario_moves
from fxtail.portfolio.stress import stress_tests

MAX_AGE_DAYS = 6
"""A quote may be so much older than the source's latest, for a long holiday."""


@dataclass(frozen=True)
class Request:
    home: str
    base: str
    horizons: Sequence[int] = (1, 10)
    confidences: Sequence[float] = (0.95, 0.975, 0.99)
    shocks: Sequence[str] = ()
    paths: int = 10_000
    backtest_days: int = 1000
    window: int = 1000


@dataclass(frozen=True)
class PortfolioRisk:
    as_of: date
    positions: pd.DataFrame
    """All of them. `reason` says why one could not be measured."""
    risk: pd.DataFrame
    contributions: pd.DataFrame
    stress: pd.DataFrame
    backtests: pd.DataFrame

    @property
    def left_out(self) -> dict[str, str]:
        missing = self.positions.dropna(subset="reason")
        return dict(zip(missing["currency"], missing["reason"], strict=True))


def _obstacle(history: History | None, as_of: np.datetime64) -> str | None:
    if history is None:
        return "there are no quotes of it"
    if as_of - history.dates[-1] > np.timedelta64(MAX_AGE_DAYS, "D"):
        return f"its last quote, of {history.dates[-1]}, is stale"
    if history.moves_seen[-1] < MIN_MOVES:
        return f"it has {history.moves_seen[-1]} moves of the {MIN_MOVES} needed"
    return None


def _modelled(history: History, workings: Workings, window: int) -> Currency:
    model = Ensemble(window)
    outlook = next(model.outlooks(history, np.array([len(history) - 1]), workings))
    return Currency(history, model.sigmas(history, workings), outlook)


def _with_enough_in_common(
    currencies: dict[str, Currency], home: str, reasons: dict[str, str]
) -> CommonDays | None:
    """Drops, with a reason, whichever currency most shortens the common history, until it suffices."""
    while currencies and len((days := common_days(currencies)).dates) < MIN_MOVES:
        others = {
            code: {k: v for k, v in currencies.items() if k != code}
            for code in currencies
            if code != home
        }
        worst = max(
            others or [home],
            key=lambda code: len(common_days(others[code]).dates) if others.get(code) else 0,
        )
        reasons[worst] = (
            f"it shares {len(days.dates)} days with the others, of the {MIN_MOVES} needed"
        )
        del currencies[worst]
    return days if currencies else None


def assess_portfolio(
    positions: pd.DataFrame,
    histories: Mapping[str, History],
    request: Request,
    workings: Mapping[str, Workings] | None = None,
) -> PortfolioRisk:
    """`histories` are against the base. `workings` can save refitting their past."""
    home, base = request.home, request.base
    as_of = max(history.dates[-1] for history in histories.values())
    needed = sorted({*positions["currency"], home} - {base})
    reasons = {code: why for code in needed if (why := _obstacle(histories.get(code), as_of))}
    currencies = {
        code: _modelled(histories[code], (workings or {}).get(code, Workings()), request.window)
        for code in needed
        if code not in reasons and home not in reasons
    }
    days = _with_enough_in_common(currencies, home, reasons)
    if home in reasons:
        raise InputError(
            f"{home} cannot be the home currency: {reasons[home]}. Give another --home."
        )
    rates = {
        code: float(history.rates[-1]) / history.unit_factor for code, history in histories.items()
    } | {base: 1.0}
    held = valued(positions, rates, home).assign(
        reason=positions["currency"].map(reasons).astype(object)
    )
    measured = held[held["reason"].isna()].drop(columns="reason")
    if days is None or measured.empty:
        why = (
            "; ".join(f"{code}: {reason}" for code, reason in reasons.items())
            or f"all are in {home}"
        )
        raise InputError(f"No position has a currency risk that can be measured ({why}).")

    book, risks, shares = Book(measured, tuple(currencies), base, home), [], []
    rng = seeded("portfolio", as_of)
    scenarios = scenario_moves(currencies, days, request.horizons, request.paths, rng)
    for horizon, (moves, weights) in scenarios.items():
        risk, contributions = measure(book, moves, weights, request.confidences)
        risks.append(risk.assign(horizon_days=horizon))
        shares.append(contributions.assign(horizon_days=horizon))
    return PortfolioRisk(
        as_of.item(),
        held,
        _with_gaps_named(pd.concat(risks, ignore_index=True), held),
        pd.concat(shares, ignore_index=True),
        stress_tests(book, histories, request.shocks),
        replay(book, days, request.confidences, request.backtest_days),
    )


def _with_gaps_named(risk: pd.DataFrame, positions: pd.DataFrame) -> pd.DataFrame:
    """A book that lacks a position says so, and one that lacks them all has no figures."""
    missing = positions.dropna(subset="reason")
    absent = missing[~missing["book"].isin(risk["book"])][["book"]].drop_duplicates()
    grid = risk[["horizon_days", "confidence"]].drop_duplicates()
    if len(absent):
        risk = pd.concat(
            [risk, absent.merge(grid, how="cross").assign(is_total=False)], ignore_index=True
        )

    def without(codes: "pd.Series[str]") -> str | None:
        return f"incomplete: without {', '.join(sorted(set(codes)))}" if len(codes) else None

    by_book = {book: without(rows["currency"]) for book, rows in missing.groupby("book")}
    books = zip(risk["book"], risk["is_total"], strict=True)
    reasons = [
        without(missing["currency"]) if is_total else by_book.get(book) for book, is_total in books
    ]
    return risk.assign(reason=pd.Series(reasons, index=risk.index, dtype=object))
