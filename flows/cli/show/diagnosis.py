"""Print one currency's diagnosis."""

from typing import Any

import pandas as pd

from flows.cli.compute.diagnosis import Diagnosis
from flows.cli.show.formats import print_titled
from fxtail.conventions import SIDES
from fxtail.filters.spec import FilterSpec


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


def show_diagnosis(found: Diagnosis, criterion: str) -> None:
    print(found.heading, end="\n\n")
    if len(found.figures) == 1:
        print(found.figures["reason"].iloc[0], end="\n\n")
    else:
        _show_figures(found.figures, found.spec)
    print_titled(f"Filters by {criterion.upper()}, best first", found.ranking)
    print_titled("Tomorrow's loss by every method, in percent of the position", found.methods)
