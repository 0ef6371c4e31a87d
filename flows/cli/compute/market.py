"""Each followed market's last day, with its currencies' moves and their causes."""

from dataclasses import dataclass
from datetime import timedelta

import pandas as pd

from fxtail.arrays import Floats
from fxtail.conventions import SeriesKey
from fxtail.errors import InputError
from fxtail.market.words import LONGEST_SPAN, sharpest_cause
from fxtail.quotes.history import History
from schemas.settings import Settings
from warehouse.following import followed_scope
from warehouse.market import explained_moves, market_days
from warehouse.quotes import histories, live_series
from warehouse.statements import Database
from warehouse.summaries import Scope, series_in, source_states

_ENOUGH = timedelta(days=120)


@dataclass(frozen=True)
class MarketAnswer:
    days: pd.DataFrame
    """The rows of `market` up to the day."""
    currencies: pd.DataFrame
    """A row per live series, with the largest own move of the last 20 days first."""
    freshness: str | None


def _row(key: SeriesKey, history: History, explained: Floats) -> dict[str, object]:
    row: dict[str, object] = {**key._asdict(), "as_of": history.dates[-1]}
    for days in (1, LONGEST_SPAN):
        moves, suffix = history.moves[-days:], f"_{days}_days" if days > 1 else ""
        row[f"move{suffix}_log_pct"] = moves.sum()
        row[f"own{suffix}_log_pct"] = (moves - explained[-days:]).sum()
    cause = sharpest_cause(key, history.moves, explained)
    return row | {"cause": cause and f"{cause.span}: {cause.words}"}


def markets(db: Database, scope: Scope, settings: Settings) -> list[MarketAnswer]:
    scope, as_of, answers = followed_scope(db, settings, scope), settings.as_of, []
    states = {state.source: state.freshness() for state in source_states(db, scope)}
    for source, base in dict.fromkeys(key[:2] for key in series_in(db, scope)):
        if (days := market_days(db, source, base, as_of)).empty:
            continue
        series = histories(db, as_of, Scope(source, base, scope.only))
        series = {key: series[key] for key in live_series(series)}
        explained = explained_moves(db, series, days["as_of"].iloc[-1].date() - _ENOUGH)
        rows = pd.DataFrame([_row(key, series[key], explained[key]) for key in series])
        if len(rows):
            sizes = rows["own_20_days_log_pct"].fillna(rows["move_20_days_log_pct"]).abs()
            rows = rows.loc[sizes.sort_values(ascending=False).index]
            answers.append(MarketAnswer(days, rows, None if as_of else states.get(source)))
    if not answers:
        remedy = "Give a later --as-of, or run" if as_of else "Run"
        raise InputError(f"No day of the market is stored. {remedy} `fxtail run` to fill it.")
    return answers
