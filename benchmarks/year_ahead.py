"""The chance of losing a fifth within a year, by the paths and by the vulnerability model."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from benchmarks.calibration import FITTED_BEFORE
from benchmarks.horizon_cases import Cases, monthly_cases
from benchmarks.output import show
from benchmarks.vulnerability import outcomes
from benchmarks.workspace import Workspace
from fxtail.arrays import Floats
from fxtail.fundamentals.model import assess
from fxtail.fundamentals.terms import CRISIS_LOG_PCT, CRISIS_MONTHS
from fxtail.models.ensemble import forces
from fxtail.models.long_run import YEAR_DAYS
from fxtail.reading.indicators.frames import as_indicators

_PATHS = 1000
_PEGGED_SWING, _CRAWLING_SLIDE = 0.6, 0.4


def _paths_chance(cases: Cases) -> Floats:
    """The paths' own drifts and breaks in monthly steps, as monthly data has no daily shocks to draw."""
    rng, fitted = np.random.default_rng(0), forces.FITTED
    weights = np.array([1, fitted.recursion_weight, fitted.level_weight])
    month_sd = np.sqrt(cases.covariances @ weights @ weights / CRISIS_MONTHS)[:, None]
    falls, _ = forces.break_laws(cases.currency)
    normals = rng.standard_normal((len(forces.Drift._fields) - 1, _PATHS))
    walked, worst = np.zeros((2, len(cases.days), _PATHS), np.float32)
    for month in range(1, CRISIS_MONTHS + 1):
        days = np.array(round(month * YEAR_DAYS / CRISIS_MONTHS))
        mean, *loadings = forces.drift(cases.run, cases.base, cases.currency, days)
        size = (rng.random(_PATHS) ** -forces.BREAK_SHAPE - 1) / forces.BREAK_SHAPE
        is_broken = rng.random(walked.shape, np.float32) < falls.rate[:, None] / CRISIS_MONTHS
        walked += month_sd * rng.standard_normal(_PATHS) + is_broken * falls.scale[:, None] * size
        np.maximum(worst, walked + mean[:, None] + np.transpose(loadings) @ normals, out=worst)
    return np.asarray((worst >= CRISIS_LOG_PCT).mean(axis=1))


def compared(indicators: pd.DataFrame) -> pd.DataFrame:
    """Return a row per currency and month from 2005: its kind, both chances, and what came."""
    cases, rows = monthly_cases(indicators, months_ahead=(12,)), as_indicators(indicators)
    signs = cases.currency
    kinds = [signs.slide > _CRAWLING_SLIDE, signs.swing < _PEGGED_SWING]
    table = pd.DataFrame(
        {
            "currency": cases.codes,
            "month": cases.dates.astype("datetime64[s]"),
            "kind": np.select(kinds, ["Crawls", "Pegs"], "Floats"),
            "slide": signs.slide,
            "paths": _paths_chance(cases),
        }
    )
    return table.merge(assess(rows)).merge(outcomes(rows))


def _rows(table: pd.DataFrame) -> Iterator[dict[str, object]]:
    years = np.where(table["month"] < FITTED_BEFORE, "2005 to 2011", "from 2012")
    for (kind, span), months in table.groupby(["kind", years]):
        chances = months[["paths", "crisis_probability"]]
        briers = chances.sub(months["is_crisis"], axis=0).pow(2).mean()
        yield {
            "Months": f"{kind}, {span}",
            "Count": f"{len(months):,}",
            "A crisis followed": f"{months['is_crisis'].mean():.1%}",
            "Paths": f"{chances['paths'].mean():.1%}",
            "Vulnerability model": f"{chances['crisis_probability'].mean():.1%}",
            "Brier score, paths": f"{briers['paths']:.4f}",
            "Brier score, vulnerability model": f"{briers['crisis_probability']:.4f}",
            "Within ten points": f"{(chances.diff(axis=1).iloc[:, 1].abs() <= 0.1).mean():.0%}",
        }


def measure(space: Workspace) -> None:
    show("The chance of losing a fifth within a year", _rows(compared(space.indicators())))
