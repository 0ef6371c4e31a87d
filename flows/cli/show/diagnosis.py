"""Work out and print one currency's diagnosis."""

from typing import Any

import numpy as np
import pandas as pd

from flows.cli.show.formats import print_titled
from fxtail.conventions import MIN_MOVES, SIDES, loss_pct
from fxtail.diagnostics import figures
from fxtail.errors import InputError
from fxtail.filters.selection import rank_filters
from fxtail.filters.spec import FilterSpec
from fxtail.history import History
from fxtail.models.outlook import Workings
from fxtail.quotes.currencies import parse_code
from fxtail.regimes import PEG_NOTE, regimes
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


def _every_method(
    history: History, names: list[str], workings: Workings, settings: Settings
) -> pd.DataFrame:
    rows = []
    for name in dict.fromkeys(names):
        made = model_of(name, settings).forecast(
            history, len(history) - 1, np.array([0.975, 0.99]), workings
        )
        row: dict[str, Any] = {"model": name}
        for index, (side, whose) in enumerate(zip(SIDES, ("held", "owed"), strict=True)):
            row[f"99% VaR, {whose}"] = loss_pct(made.var[0, index, 1], side)
            row[f"97.5% ES, {whose}"] = loss_pct(made.es[0, index, 0], side)
        rows.append(row | {"status": made.status[0]})
    return pd.DataFrame(rows)


def _leverage(parameters: pd.DataFrame, spec: FilterSpec) -> str:
    if "gamma" not in parameters.index:
        return "This filter has no leverage effect."
    gamma, p_value = (float(parameters[column]["gamma"]) for column in ("value", "p_value"))
    if not p_value < 0.05:
        return f"No clear leverage effect: gamma is {gamma:.3f}, and not significant at 5%."
    side = SIDES[(gamma > 0) != (spec.volatility == "egarch")]
    return f"Leverage effect: {side} raises volatility more (gamma {gamma:.3f}, p = {p_value:.3f})."


def _show_figures(found: pd.DataFrame, spec: FilterSpec) -> None:
    def section(name: str) -> pd.DataFrame:
        return found[found["section"] == name].set_index("name")

    def beside(title: str, **columns: "pd.Series[Any]") -> None:
        print_titled(title, pd.concat(columns, axis=1).rename_axis("figure").reset_index())

    moves, residuals, parameters = section("moves"), section("residuals"), section("parameters")
    beside(
        "Moments and tests, before and after the filter (Ljung-Box with 16 lags, ARCH-LM with 5)",
        moves=moves["value"],
        moves_p=moves["p_value"],
        residuals=residuals["value"],
        residuals_p=residuals["p_value"],
    )
    level, lags = section("level").loc["adf"], section("lags")["value"]
    print(f"ADF on the rate's logarithm: {level['value']:.2f}, p = {level['p_value']:.3f}.")
    print(f"Lags in the mean: {lags['aic']:.0f} by AIC, {lags['bic']:.0f} by BIC.\n")
    beside(
        f"Parameters of {spec.label}, with robust errors and arch's fit as a cross-check",
        estimate=pd.concat([parameters["value"], section("fit")["value"]]),
        std_error=parameters["std_error"],
        p_value=parameters["p_value"],
        arch=section("arch")["value"],
    )
    print(_leverage(parameters, spec), end="\n\n")
    tails = {side: section(f"{side}_tail") for side in SIDES}
    beside(
        "GPD on the residuals' worst tenth, and Hill's index of the moves' worst twentieth",
        **{
            f"{side}{suffix}": tail[column]
            for side, tail in tails.items()
            for suffix, column in (("", "value"), ("_error", "std_error"))
        },
    )
    beside(
        "The tail that the filter implies, in log percent",
        estimate=section("implied_tail")["value"],
    )


def show_diagnosis(
    db: Database, scope: Scope, settings: Settings, currency: str, model: str | None, criterion: str
) -> None:
    series = histories(db, settings.as_of, scope)
    key = one_series(list(series), parse_code(currency))
    history = series[key]
    if history.moves_seen[-1] < MIN_MOVES:
        raise InputError(f"{key} has {history.moves_seen[-1]} moves. Load at least {MIN_MOVES}.")
    spec, window = diagnosed_filter(model_of(model or "garch-evt", settings), settings.window)
    returns, regime = history.moves[history.has_move][-window:], regimes(history)[-1]
    behaviour = PEG_NOTE if regime == "pegged" else regime
    print(f"{key}: {len(returns):,} moves to {history.dates[-1]}; {behaviour}.\n")
    found = pd.DataFrame(map(vars, figures(returns, spec)))
    if len(found) == 1:
        print(found["reason"].iloc[0], end="\n\n")
    else:
        _show_figures(found, spec)
        print_titled(
            f"Filters by {criterion.upper()}, best first",
            rank_filters(returns, criterion).reset_index(),
        )
    workings = remembered_workings(db, {key: history}, coverage(db), settings.window)[key]
    names = [*filter(None, [model]), *_METHODS, *settings.models_for(key.currency)]
    print_titled(
        "Tomorrow's loss by every method, in percent of the position",
        _every_method(history, names, workings, settings),
    )
