"""Work out one currency's diagnosis."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from fxtail.conventions import MIN_MOVES, SIDES, loss_pct
from fxtail.errors import InputError
from fxtail.filters.selection import ranking_of
from fxtail.filters.spec import FilterSpec
from fxtail.models.diagnostics import figures
from fxtail.models.outlook import Workings
from fxtail.quotes.currencies import parse_code
from fxtail.quotes.history import History
from fxtail.quotes.regimes import PEG_NOTE, regimes
from schemas.models import diagnosed_filter, model_of
from schemas.settings import Settings
from warehouse.quotes import histories
from warehouse.results import coverage
from warehouse.statements import Database
from warehouse.stored_series import one_series, remembered_workings
from warehouse.summaries import Scope

_METHODS = (
    *("ensemble", "garch-evt", "auto-evt", "riskmetrics", "zero-garch-normal-parametric"),
    *(f"ar-gjr-t-{tail}" for tail in ("parametric", "historical", "gev", "hill")),
    "zero-garch-normal-implied",
    *(f"raw-{tail}" for tail in ("parametric", "historical", "gpd", "gev", "hill")),
)
_NOTES = {"fallback": "a stand-in", "no_es": "no ES exists", "no_movement": "not moving"}


def _every_method(
    history: History, names: list[str], workings: Workings, settings: Settings
) -> pd.DataFrame:
    """Return a row per model, with tomorrow's VaR and ES on both sides in percent of the position."""
    rows = []
    for name in dict.fromkeys(names):
        forecasts = model_of(name, settings).forecast(
            history, len(history) - 1, np.array([0.975, 0.99]), workings
        )
        row: dict[str, Any] = {"Model": name}
        for index, (side, position) in enumerate(zip(SIDES, ("long", "short"), strict=True)):
            row[f"99% VaR, {position}"] = loss_pct(forecasts.var[0, index, 1], side)
            row[f"97.5% ES, {position}"] = loss_pct(forecasts.es[0, index, 0], side)
        rows.append(row | {"Note": _NOTES.get(forecasts.status[0])})
    return pd.DataFrame(rows)


@dataclass(frozen=True)
class Diagnosis:
    """The examination of one series' latest window, under the filter `spec`."""

    heading: str
    spec: FilterSpec
    figures: pd.DataFrame
    """A row per `Figure`; or a single row with a reason, if no filter can be fitted."""
    ranking: pd.DataFrame
    """A row per filter, best first. It is empty if none can be fitted."""
    methods: pd.DataFrame
    """A row per model, with tomorrow's VaR and ES in percent of the position."""
    chief_models: list[str]
    """The model asked about, if any; the headline; and those that the settings fit to the currency."""


def diagnosis_of(
    db: Database, scope: Scope, settings: Settings, currency: str, model: str | None, criterion: str
) -> Diagnosis:
    """Examine a currency under `model`'s filter, or garch-evt's, and rank all filters by `criterion`."""
    series = histories(db, settings.as_of, scope)
    key = one_series(list(series), parse_code(currency))
    history = series[key]
    if history.moves_seen[-1] < MIN_MOVES:
        raise InputError(f"{key} has {history.moves_seen[-1]} moves. Load at least {MIN_MOVES}.")
    spec, window = diagnosed_filter(model_of(model or "garch-evt", settings), settings.window)
    returns, regime = history.moves[history.has_move][-window:], regimes(history)[-1]
    behaviour = PEG_NOTE if regime == "pegged" else regime
    diagnostics = pd.DataFrame(map(vars, figures(returns, spec)))
    ranking = (
        ranking_of(returns, criterion).reset_index() if len(diagnostics) > 1 else pd.DataFrame()
    )
    workings = remembered_workings(db, {key: history}, coverage(db), settings.window)[key]
    chief = [model or settings.headline, settings.headline, *settings.models_for(key.currency)]
    heading = f"{key}: {len(returns):,} moves to {history.dates[-1]}; {behaviour}."
    return Diagnosis(
        heading,
        spec,
        diagnostics,
        ranking,
        _every_method(history, [*chief, *_METHODS], workings, settings),
        chief,
    )
