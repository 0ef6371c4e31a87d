"""Print one currency's diagnosis: the verdict, and then the tables behind it."""

import math
from collections.abc import Mapping

import numpy as np
import pandas as pd

from flows.cli.compute.diagnosis import Diagnosis
from flows.cli.show.diagnosis_verdict import verdicts
from flows.cli.show.formats import SIGNIFICANCE_WORDS, figure, p_value, print_titled, print_words
from fxtail.conventions import SIDES

_TESTS = {
    "ljung_box": "No pattern in the moves (Ljung-Box, 16 lags)",
    "ljung_box_squares": "No clusters (Ljung-Box on squares, 16 lags)",
    "arch_lm": "No clusters (ARCH-LM, 5 lags)",
}
_MOMENTS = {"mean": "Mean", "std": "Standard deviation", "skewness": "Skewness"}
_MOMENTS |= {"kurtosis": "Kurtosis", "min": "Smallest", "max": "Largest"}
_MEANINGS = {
    "mu": "the mean's constant",
    "phi": "weight on the last move",
    "theta": "weight on the last shock",
    "omega": "volatility's constant",
    "alpha": "response to a shock's size",
    "gamma": "response to its sign",
    "beta": "weight on the last volatility",
    "delta": "the power",
    "decay": "the EWMA's decay",
    "nu": "lower is heavier-tailed",
    "skew": "asymmetry",
}
_TAIL = {"threshold": "Threshold, in sigmas", "share": "Share beyond it", "shape": "GPD shape"}
_TAIL |= {"scale": "GPD scale", "hill_index": "Hill's index, of the moves"}
_OTHERS = {
    ("fit", "loglik"): "Log-likelihood",
    ("arch", "loglik_gap"): "Its lead over arch's fit",
    ("fit", "next_mean"): "Tomorrow's mean, log percent",
    ("fit", "next_sigma"): "Tomorrow's volatility, log percent",
    ("lags", "aic"): "Lags in the mean, by AIC",
    ("lags", "bic"): "Lags in the mean, by BIC",
    ("implied_tail", "log_moment"): "The recursion's mean logarithm",
    ("implied_tail", "index"): "The tail index that it implies",
    ("implied_tail", "var_99"): "The 99% VaR that it implies, log percent",
}
_WINDOW_TESTS = {
    ("moves", "jarque_bera"): "The moves are normal (Jarque-Bera)",
    ("residuals", "jarque_bera"): "The residuals are normal (Jarque-Bera)",
    ("moves", "adf"): "The moves have a unit root (Dickey-Fuller)",
    ("level", "adf"): "The rate has a unit root (Dickey-Fuller)",
}
_FEW_FILTERS = 3


def _digits(value: float) -> str:
    """Format a number to four significant digits, with no exponent. NaN is blank."""
    if math.isnan(value):
        return ""
    return np.format_float_positional(round(value, 8), 4, fractional=False, trim="-")


class _Figures:
    """Looks up a diagnostic figure by section and name, and gives NaN for one that is absent."""

    def __init__(self, rows: pd.DataFrame) -> None:
        self._rows = {(row["section"], row["name"]): row for row in rows.to_dict("records")}

    def __call__(self, section: str, name: str, column: str = "value") -> float:
        return float(self._rows.get((section, name), {}).get(column, math.nan))

    def names(self, section: str) -> list[str]:
        return [name for its_section, name in self._rows if its_section == section]

    def beside(
        self, labels: Mapping[str, str], columns: Mapping[str, tuple[str, str]]
    ) -> pd.DataFrame:
        """Return a row per name in `labels`. `columns` gives each heading's section and column."""
        return pd.DataFrame(
            {"": label}
            | {head: _digits(self(at, name, kind)) for head, (at, kind) in columns.items()}
            for name, label in labels.items()
        )


def _show_fit(diagnosis: Diagnosis, figures: _Figures) -> None:
    tests = pd.DataFrame(
        {
            "": label,
            "Before the filter, p": p_value(figures("moves", name, "p_value"), can_fail=False),
            "After it, p": p_value(figures("residuals", name, "p_value")),
        }
        for name, label in _TESTS.items()
    )
    print_titled(f"What the filter leaves. {SIGNIFICANCE_WORDS}", tests)
    parameters = pd.DataFrame(
        {
            "Parameter": name,
            "Estimate": _digits(figures("parameters", name)),
            "Robust error": _digits(figures("parameters", name, "std_error")),
            "p": p_value(figures("parameters", name, "p_value"), can_fail=False),
            "By arch": _digits(figures("arch", name)),
            "Meaning": _MEANINGS.get(name),
        }
        for name in figures.names("parameters")
    )
    print_titled(
        f"Parameters of {diagnosis.spec.label}, and as the arch library fits them", parameters
    )


def _show_the_rest(figures: _Figures) -> None:
    sections = {"Moves, log percent": ("moves", "value"), "Residuals": ("residuals", "value")}
    print_titled("Moments", figures.beside(_MOMENTS, sections))
    tails = {
        head: (f"{side}_tail", kind)
        for side in SIDES
        for head, kind in ((side.capitalize(), "value"), (f"Error of {side[:3]}.", "std_error"))
    }
    print_titled("The residuals' tails", figures.beside(_TAIL, tails))
    tests = (
        {
            "": label,
            "Statistic": figure(figures(*key), ",.1f"),
            "p": p_value(figures(*key, "p_value"), False),
        }
        for key, label in _WINDOW_TESTS.items()
    )
    print_titled("More tests. A small p says that it is not so.", pd.DataFrame(tests))
    others = [
        (label, _digits(figures(*key)))
        for key, label in _OTHERS.items()
        if not math.isnan(figures(*key))
    ]
    print_titled("Other figures", pd.DataFrame(others, columns=["", "Value"]))


def _ranking(ranking: pd.DataFrame, criteria: list[str]) -> pd.DataFrame:
    columns = {
        "Rank": ranking["rank"],
        "Filter": ranking["filter"],
        "Log-likelihood": ranking["loglik"].map(lambda loglik: figure(loglik, ".1f")),
        **{name.upper() if len(name) < 4 else name.title(): ranking[name] for name in criteria},
        "Note": ranking["fit_status"].str.replace("_", " ").mask(ranking["fit_status"] == "ok"),
    }
    return pd.DataFrame(columns)


def show_diagnosis(diagnosis: Diagnosis, criterion: str, is_whole: bool = False) -> None:
    print_words(*verdicts(diagnosis, criterion), "", diagnosis.heading, "")
    methods = diagnosis.methods
    chief = methods if is_whole else methods[methods["Model"].isin(diagnosis.chief_models)]
    print_titled("Tomorrow's loss, in percent of the position", chief, ".2f")
    if len(diagnosis.figures) > 1:
        _show_fit(diagnosis, figures := _Figures(diagnosis.figures))
        criteria = ["aic", "bic", "fpe", "hq", "shibata"] if is_whole else [criterion]
        ranking = _ranking(
            diagnosis.ranking if is_whole else diagnosis.ranking[:_FEW_FILTERS], criteria
        )
        print_titled(f"The best filters by {criterion.upper()}", ranking, ".3f")
        if is_whole:
            _show_the_rest(figures)
    if not is_whole:
        print("--all adds every method and filter, the moments, the tails and more tests.")
