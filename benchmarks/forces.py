"""Refit the constants of the ensemble's longer horizons, on the years before 2012.

They minimise the mean log of each series' pinball loss, as the horizons are scored, plus the log
loss of large falls. Pinball loss hardly sees a calm currency's rare breaks, so those constants go by
the log loss alone. The fit uses a formula for the paths' distribution, which needs no simulation.
"""

from dataclasses import asdict, astuple, fields, replace
from itertools import permutations

import numpy as np
import pandas as pd
from scipy import optimize, special, stats

from benchmarks.calibration import FITTED_BEFORE, FITTED_ON
from benchmarks.horizon_cases import Cases, daily_cases, joined, monthly_cases
from benchmarks.mixtures import TAILS, chances, quantiles
from benchmarks.output import show
from benchmarks.workspace import Workspace
from fxtail.alarms.crashes import crashed_days
from fxtail.arrays import Floats
from fxtail.conventions import CRASH_LOG_PCT
from fxtail.fundamentals.terms import CRISIS_LOG_PCT
from fxtail.models.ensemble import forces
from fxtail.models.ensemble.forces import Constants
from fxtail.models.long_run import YEAR_DAYS, fading_mean
from fxtail.quotes.history import History

_START = Constants(0.7, 0.9, 1, 1, 1, 1, 0.5, -4, 2, 1, -4, 0.5, 0.5)
_STEPS, _STEP_SIZE = 120, 0.09
_LOG_LOSS_WEIGHT = 12.0
"""Pinball loss over a series' own discounts its crises, and the log loss makes up for that.

Of 4, 12 and the log loss alone, 12 gives the least loss of a quarter's 99% VaR before 2012.
"""
_SIGNS = np.where(TAILS < 0.5, 1.0, -1.0)
_P = np.minimum(TAILS, 1 - TAILS)
_TAIL_WEIGHTS = np.where(_P < 0.01, 0.1, 0.2)  # the farthest stands for ES
_LEAST_VOLATILITY = 0.05
"""Added to each series' loss, so that a peg that never moved does not outweigh the rest."""


def _slopes(cases: Cases, laws: Floats, last_quantiles: Floats) -> tuple[Floats, Floats]:
    """Return the slopes of the pinball objective and of the log loss, by each case's parameters."""
    values, moved = quantiles(laws, cases.days, last_quantiles)
    excess, count = _SIGNS * (cases.outcome[:, None] - values), np.bincount(cases.series)
    pinball = excess.clip(0) - _P * excess
    least = _LEAST_VOLATILITY * np.sqrt(cases.days)[:, None] * stats.norm.pdf(special.ndtri(_P))
    usual = np.column_stack([np.bincount(cases.series, x) / count for x in (pinball + least).T])
    weights = cases.weight[:, None] * _TAIL_WEIGHTS / usual[cases.series]
    by_pinball = np.einsum("ik,ikj->ij", weights * _SIGNS * (_P - (excess > 0)), moved)

    # Monthly data has most of the currencies that broke, and counts three times here.
    weight = cases.weight * (cases.days > 10) * np.where(cases.is_monthly, 3, 1)
    by_log_loss = np.zeros(laws.shape)
    for year, quarter in ((CRISIS_LOG_PCT, CRASH_LOG_PCT), (51.0, CRISIS_LOG_PCT)):
        for sign in (1, -1):
            edge = sign * np.where(cases.days == YEAR_DAYS, year, quarter)
            chance, moved = chances(laws, cases.days, edge)
            chance = chance.clip(1e-5, 1 - 1e-5)
            slope = np.where(cases.outcome > edge, -1 / chance, 1 / (1 - chance))
            by_log_loss += (weight * slope)[:, None] * moved
    return by_pinball, by_log_loss


def _best(cases: Cases) -> Constants:
    """By Adam (Kingma and Ba 2015), which the kinks of pinball loss do not stall."""
    names = [field.name for field in fields(Constants)]
    values, last_quantiles = (
        np.array(astuple(_START), float),
        np.zeros((len(cases.days), len(TAILS))),
    )
    sizes = _STEP_SIZE * np.where([name.endswith("_weight") for name in names], 0.2, 1.0)
    mean, square = np.zeros((2, len(names)))
    for step in range(1, _STEPS + 1):
        fitted = Constants(*values)
        laws = cases.laws(fitted)
        by_pinball, by_log_loss = _slopes(cases, laws, last_quantiles)
        of_kind = {"calm": by_log_loss, "floating": by_pinball + _LOG_LOSS_WEIGHT * by_log_loss}
        slopes = np.array(
            [
                np.vdot(
                    of_kind.get(name.split("_")[0], by_pinball),
                    cases.laws(replace(fitted, **{name: value + 1e-5})) - laws,
                )
                for name, value in zip(names, values, strict=True)
            ]
        )
        mean, square = 0.8 * mean + 0.2 * slopes, 0.95 * square + 0.05 * slopes**2
        pace = min(1.0, 2 * (1 - (step - 1) / _STEPS))
        values -= sizes * pace * mean / (1 - 0.8**step) / np.sqrt(square / (1 - 0.95**step) + 1e-24)
    return Constants(*values)


def _quarters(history: History) -> pd.DataFrame:
    moves, crashed = np.nan_to_num(history.moves), np.zeros(len(history), dtype=bool)
    crashed[crashed_days(np.cumsum(moves), history.resumed_at)] = True
    usual = np.append(np.nan, fading_mean(np.abs(moves), 20)[:-1]) + 0.01
    days = pd.DataFrame({"crashed": crashed, "z": (moves / usual).clip(-5, 5)})
    return days.groupby(history.months // 3).agg({"crashed": "any", "z": "sum"})[1:]


def _together(panels: list[list[History]]) -> float:
    """How far the tetrachoric correlation of crashes in a quarter goes beyond that of residuals."""
    pairs = pd.concat(
        quarters.merge(other, left_index=True, right_index=True)
        for histories in panels
        for quarters, other in permutations(map(_quarters, histories), 2)
    )
    edges = special.ndtri(pairs[["crashed_x", "crashed_y"]].mean().to_numpy())
    both, usual = (pairs["crashed_x"] & pairs["crashed_y"]).mean(), pairs["z_x"].corr(pairs["z_y"])

    def excess(rho: float) -> float:
        return float(stats.multivariate_normal.cdf(edges, cov=[[1, rho], [rho, 1]]) - both)

    return float((optimize.brentq(excess, -0.5, 0.99) - usual) / (1 - usual))


def measure(space: Workspace) -> None:
    last_day = (pd.Timestamp(FITTED_BEFORE) - pd.Timedelta(days=1)).date()
    early = {
        panel: {
            code: history.until(last_day)
            for code, history in space.live(panel).items()
            if history.first_forecast < len(history.until(last_day))
        }
        for panel in FITTED_ON
    }
    cases = joined([*daily_cases(early), monthly_cases(space.indicators(), FITTED_BEFORE)])
    in_use = asdict(forces.FITTED) | {"together": forces.TOGETHER}
    together = _together([list(panel.values()) for panel in early.values()])
    refitted = asdict(_best(cases)) | {"together": together}
    show(
        "The constants of longer horizons",
        ({"Constant": k, "Refitted": float(x), "In use": in_use[k]} for k, x in refitted.items()),
    )
