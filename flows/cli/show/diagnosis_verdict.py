"""What one currency's diagnosis comes to, in plain words."""

from collections.abc import Iterator

import pandas as pd

from flows.cli.compute.diagnosis import Diagnosis
from fxtail.conventions import SIDES, SIGNIFICANCE

_AGREEMENT = 0.1
"""How far arch's log-likelihood may exceed ours before its fit counts as better."""


def _tomorrow(methods: pd.DataFrame) -> str:
    long_var, first = methods["99% VaR, long"], methods.iloc[0]
    return (
        f"Tomorrow, 1 time in 100, a holder loses {long_var.iloc[0]:.2f}% or more and a debtor "
        f"{first['99% VaR, short']:.2f}% ({first['Model']}). The {len(methods)} methods give a "
        f"holder {long_var.min():.2f}% to {long_var.max():.2f}%."
    )


def _fit(diagnosis: Diagnosis, figures: pd.DataFrame) -> str:
    p_values = figures["p_value"]["residuals"]
    faults = {
        "clusters of large moves": min(p_values["ljung_box_squares"], p_values["arch_lm"]),
        "moves that follow from earlier ones": p_values["ljung_box"],
    }
    if left := [words for words, p in faults.items() if p < SIGNIFICANCE]:
        return f"The filter {diagnosis.spec.label} falls short: it leaves {', and '.join(left)}."
    return f"The filter {diagnosis.spec.label} does its job: it leaves no clusters and no pattern."


def _leverage(diagnosis: Diagnosis, figures: pd.DataFrame) -> Iterator[str]:
    if ("parameters", "gamma") in figures.index:
        gamma, p = (figures[name]["parameters", "gamma"] for name in ("value", "p_value"))
        side = SIDES[bool(gamma > 0) != (diagnosis.spec.volatility == "egarch")]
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


def _rank(diagnosis: Diagnosis, criterion: str) -> str:
    ranked = list(diagnosis.ranking["filter"])
    position = ranked.index(diagnosis.spec.label) if diagnosis.spec.label in ranked else 0
    place = f", and {diagnosis.spec.label} is number {position + 1}" if position else ""
    return f"By {criterion.upper()}, the best of {len(ranked)} filters is {ranked[0]}{place}."


def verdicts(diagnosis: Diagnosis, criterion: str) -> Iterator[str]:
    """Yield paragraphs on tomorrow's VaR, on how well the filter fits, and on its rank."""
    yield _tomorrow(diagnosis.methods)
    if len(diagnosis.figures) == 1:
        yield f"No filter can be fitted. {diagnosis.figures['reason'].iloc[0]}"
        return
    figures = diagnosis.figures.set_index(["section", "name"]).sort_index()
    yield " ".join([_fit(diagnosis, figures), *_tails(figures), *_leverage(diagnosis, figures)])
    yield _rank(diagnosis, criterion)
    if figures["value"]["arch", "loglik_gap"] < -_AGREEMENT:
        yield "arch, which cross-checks the fit, found a better one."
