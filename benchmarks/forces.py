"""Refit the constants of the ensemble's longer horizons, on the years before 2012."""

from dataclasses import asdict, astuple, dataclass, replace
from itertools import permutations

import numpy as np
import pandas as pd
from scipy import optimize, special, stats

from benchmarks.calibration import FITTED_BEFORE, FITTED_ON
from benchmarks.output import show
from benchmarks.workspace import Workspace
from fxtail.alarms.crashes import crashed_days
from fxtail.arrays import Floats, Ints
from fxtail.conventions import CRASH_LOG_PCT, SIGNS
from fxtail.models.ensemble import forces
from fxtail.models.ensemble.forces import Constants
from fxtail.models.ensemble.model import Ensemble
from fxtail.models.ensemble.outlook import EnsembleOutlook
from fxtail.models.horizons import seeded, shocks_for
from fxtail.models.long_run import YEAR_DAYS, LongRun, fading_mean
from fxtail.models.outlook import Workings
from fxtail.models.shocks import FORCES, strata
from fxtail.quotes.history import History

_HORIZONS, _EVERY, _PATHS = np.array([10, 63, 250]), 20, 1000
_P = np.array([0.05, 0.01, 0.004])
"""The last stands for ES."""
_RANKS = (np.rint(_P * _PATHS).astype(int)[:, None] + np.arange(-3, 3)).ravel()
"""A quantile is the mean of the six paths around it, which makes the loss smoother."""
_START = Constants(1, 1, 1, 1, 1, -2.5, 0, 2, 0, 0, 2.3, -1, -1, 2)
_FIRM_PEG_MONTHLY_MOVE = 0.1


@dataclass(frozen=True)
class _Cases:
    """A row per start and horizon. Paths lie along the last axis."""

    run: LongRun
    days: Ints
    outcome: Floats
    daily: Floats
    """[part, case, path]: the daily shocks' total is linear in the first two constants."""
    uniforms: Floats
    """[force, case or 1, path]"""

    def moves(self, fitted: Constants) -> Floats:
        fixed, near, far = self.daily
        slow = forces.slow_moves(self.run, self.days, self.uniforms, fitted)
        return np.asarray(fixed + fitted.recursion_weight * near + fitted.level_weight * far + slow)

    def at_quantiles(self, fitted: Constants) -> "_Cases":
        """With only the paths that make each side's quantiles."""
        order = np.argsort(self.moves(fitted))
        kept = np.hstack([order[:, -1 - _RANKS], order[:, _RANKS]])[None]
        daily, uniforms = (
            np.take_along_axis(paths, kept, -1) for paths in (self.daily, self.uniforms)
        )
        return replace(self, daily=daily, uniforms=uniforms)

    def loss(self, fitted: Constants) -> float:
        """Pinball loss, with every horizon, confidence and kind of currency counting about alike."""
        quantiles = self.moves(fitted).reshape(len(self.days), len(SIGNS), len(_P), -1).mean(-1)
        excess = np.array(SIGNS)[:, None] * (self.outcome[..., None] - quantiles)
        pinball = (excess.clip(0) - _P * excess) / stats.norm.pdf(special.ndtri(_P))
        weights = 1 / np.sqrt(self.days) / (self.run.level + 0.1)
        return float(100 * np.mean(weights * pinball.mean(-1)))


def _parts(outlook: EnsembleOutlook, *seed: object) -> Floats:
    """[part, horizon, path]"""
    shocks = shocks_for(outlook, _PATHS, seeded(*seed))
    fixed, near, far = (
        outlook.daily_totals(
            shocks, _HORIZONS, *forces.shock_weights(YEAR_DAYS, Constants(*weights))
        )
        for weights in ((0, 0), (1, 0), (0, 1))
    )
    return np.array([fixed, near - fixed, far - fixed], dtype=np.float32)


def _cases(histories: list[History]) -> _Cases:
    runs, days, outcomes, parts = [], [], [], []
    for number, history in enumerate(histories):
        starts = np.arange(history.first_forecast, len(history), _EVERY)
        for start, outlook in zip(
            starts, Ensemble().outlooks(history, starts, Workings()), strict=True
        ):
            assert isinstance(outlook, EnsembleOutlook)
            ends = (start + _HORIZONS).clip(max=len(history) - 1)
            is_known = history.moves_seen[ends] - history.moves_seen[start] == _HORIZONS
            runs += [astuple(outlook.long_run)] * is_known.sum()
            days += [*_HORIZONS[is_known]]
            outcomes += [*100 * np.log(history.rates[ends[is_known]] / history.rates[start])]
            parts.append(_parts(outlook, number, start)[:, is_known])
    run, paths = LongRun(*np.array(runs).T[..., None]), np.concatenate(parts, axis=1)
    # All cases share their uniforms, so these are spread evenly over the forces together.
    points = stats.qmc.Halton(FORCES, scramble=False).random(_PATHS).T
    uniforms = strata(_PATHS)[points.argsort().argsort()][:, None]
    return _Cases(run, np.array(days)[:, None], np.array(outcomes)[:, None], paths, uniforms)


def _best(cases: _Cases) -> Constants:
    def loss_and_slope(values: Floats) -> tuple[float, Floats]:
        # A quantile's slope is that of the paths that lie at it, so the rest need not be redone.
        near = cases.at_quantiles(Constants(*values))

        def loss(moved: Floats) -> float:
            return near.loss(Constants(*moved))

        return loss(values), optimize.approx_fprime(values, loss, 1e-5)

    start = np.array(astuple(_START), dtype=float)
    best = optimize.minimize(
        loss_and_slope,
        start,
        method="L-BFGS-B",
        jac=True,
        options={"maxfun": 80, "maxcor": 30, "ftol": 1e-7},
    )
    return Constants(*best.x)


def _firm_pegs_falls(space: Workspace) -> float:
    """The share of a firm peg's months that a fall of 10% followed within a year."""
    rates = space.indicators().query("indicator == 'usd_rate' and value > 0")
    table = rates.pivot_table(index="month", columns="currency", values="value")
    level = 100 * table[table.index < str(FITTED_BEFORE)[:7]].map(np.log)
    is_firm = level.diff().abs().rolling(36).mean() < _FIRM_PEG_MONTHLY_MOVE
    fall = (level.shift(-12) - level)[is_firm].to_numpy()
    return float(np.mean(fall[~np.isnan(fall)] >= CRASH_LOG_PCT))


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
    early = [
        [history.until(last_day) for history in space.live(panel).values()] for panel in FITTED_ON
    ]
    early = [
        [history for history in panel if history.first_forecast < len(history)] for panel in early
    ]
    counted = {
        "falls a year of firm pegs, against the least rate": (
            _firm_pegs_falls(space),
            forces.LEAST_BREAK_RATE,
        ),
        "together": (_together(early), forces.TOGETHER),
    }
    best, in_use = (
        _best(_cases([history for panel in early for history in panel])),
        asdict(forces.FITTED),
    )
    fitted = {name: (float(value), in_use[name]) for name, value in asdict(best).items()}
    rows = (counted | fitted).items()
    show(
        "The constants of longer horizons",
        ({"Constant": name, "Refitted": new, "In use": used} for name, (new, used) in rows),
    )
