"""What one currency's diagnosis comes to, in plain words."""

from collections.abc import Iterator

import pandas as pd

from flows.cli.compute.diagnosis import Diagnosis
from fxtail.conventions import SIDES, SIGNIFICANCE

_AGREEMENT = 0.1
"""In log-likelihood."""


def _tomorrow(methods: pd.DataFrame) -> str:
    held, first = methods["99% VaR, held"], methods.iloc[0]
    return (
        f"Tomorrow, 1 time in 100, a holder loses {held.iloc[0]:.2f}% or more and a debtor "
        f"{first['99% VaR, owed']:.2f}% ({first['Model']}). The {len(methods)} methods give a "
        f"holder {held.min():.2f}% to {held.max():.2f}%."
    )


def _fit(found: Diagnosis, figures: pd.DataFrame) -> str:
    p_values = figures["p_value"]["residuals"]
    faults = {
        "clusters of large moves": min(p_values["ljung_box_squares"], p_values["arch_lm"]),
        "moves that follow from earlier ones": p_values["ljung_box"],
    }
    if left := [words for words, p in faults.items() if p < SIGNIFICANCE]:
        return f"The filter {found.spec.label} falls short: it leaves {', and '.join(left)}."
    return f"The filter {found.spec.label} does its job: it leaves no clusters and no pattern."


def _leverage(found: Diagnosis, figures: pd.DataFrame) -> Iterator[str]:
    if ("parameters", "gamma") in figures.index:
        gamma, p = (figures[name]["parameters", "gamma"] for name in ("value", "p_value"))
        side = SIDES[bool(gamma > 0) != (found.spec.volatility == "egarch")]
        if p < SIGNIFICANCE:
            yield f"{side.capitalize()} raises its volatility more than the other side does."
        else:
            yield "Neither side clearly raises its volatility more."


def _tails(figures: pd.DataFrame) -> Iterator[str]:
    shapes = figures.loc[[(f"{side}_tail", "shape") for side in SIDES]]
    is_heavy = (shapes["value"] > 2 * shapes["std_error"]).to_numpy()
    if heavy := [side for side, is_so in zip(SIDES, is_heavy, strict=True) if is_so]:
        which = "both tails are" if len(heavy) > 1 else f"the tail of {heavy[0]} is"
        yield f"After it, {which} heavy: rare moves are far larger than a normal law allows."
    elif shapes["value"].notna().all():
        yield "After it, neither tail is clearly heavy."


def _rank(found: Diagnosis, criterion: str) -> str:
    ranked = list(found.ranking["filter"])
    own = ranked.index(found.spec.label) if found.spec.label in ranked else 0
    place = f", and {found.spec.label} is number {own + 1}" * bool(own)
    return f"By {criterion.upper()}, the best of {len(ranked)} filters is {ranked[0]}{place}."


def verdicts(found: Diagnosis, criterion: str) -> Iterator[str]:
    yield _tomorrow(found.methods)
    if len(found.figures) == 1:
        yield f"No filter can be fitted. {found.figures['reason'].iloc[0]}"
        return
    figures = found.figures.set_index(["section", "name"]).sort_index()
    yield " ".join([_fit(found, figures), *_tails(figures), *_leverage(found, figures)])
    yield _rank(found, criterion)
    if figures["value"]["arch", "loglik_gap"] < -_AGREEMENT:
        yield "arch, which cross-checks the fit, found a better one."
