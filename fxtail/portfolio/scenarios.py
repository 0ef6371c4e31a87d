"""Possible moves: whole past days, dealt into paths, through each currency's own model."""

from collections.abc import Mapping
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from typing import Self

import numpy as np
from numpy.typing import NDArray

from fxtail.arrays import Floats, Ints
from fxtail.models.ensemble.forces import TOGETHER
from fxtail.models.ensemble.model import Ensemble
from fxtail.models.horizons import equally_likely
from fxtail.models.long_run import MONTH_DAYS
from fxtail.models.outlook import Outlook, Workings
from fxtail.models.shocks import FORCES, Shocks, daily_shuffles, strata
from fxtail.portfolio.dependence import CommonDays, age_weights, common_days, joint_residuals
from fxtail.portfolio.market import Route

REFITTED_DAYS = 1000
"""An unstored cross is refitted on this many last days. Before them, the steady member replaces GARCH."""
Gains = NDArray[np.float32]
"""[day, path]: what one unit of home money in a currency gains by each of some days."""


def _modelled(route: Route, window: int) -> tuple[Floats, Outlook]:
    history, model = route.history, Ensemble(window)
    unfitted = max(len(history) - history.first_forecast - REFITTED_DAYS, 0)
    workings = route.workings or Workings(garch_sigma=np.full(unfitted, np.nan))
    outlook = next(model.outlooks(history, np.array([len(history) - 1]), workings))
    return model.sigmas(history, workings), outlook


def _by_rank(keys: Floats, values: Floats) -> Floats:
    """Arrange the ascending `values` so that they rank as each row of `keys` does."""
    ranked = np.empty(keys.shape)
    np.put_along_axis(ranked, np.argsort(keys, stable=True), values, axis=-1)
    return ranked


def joint_uniforms(z: Floats, paths: int, rng: np.random.Generator) -> Floats:
    """Return stratified uniforms as [currency, force, path], joined by a Gaussian copula.

    Its correlation is that of a month's sums of the residuals `z`, which are [day, currency].
    Breaks have a common cause as well: pegs that share no daily moves still fall together.
    """
    weights = age_weights(len(z))
    sums = np.cumsum(z - weights @ z, axis=0)
    months = (sums[MONTH_DAYS:] - sums[:-MONTH_DAYS]) * np.sqrt(weights[MONTH_DAYS:, None])
    months /= np.linalg.norm(months, axis=0).clip(min=1e-300)
    correlation = months.T @ months
    np.fill_diagonal(correlation, 1.0)
    # The symmetric root is unique, so that every processor turns a seed into the same paths.
    eigenvalues, eigenvectors = np.linalg.eigh(correlation)
    root = eigenvectors * np.sqrt(eigenvalues.clip(min=0)) @ eigenvectors.T
    normal = rng.standard_normal((FORCES, paths, len(correlation))) @ root
    common = rng.standard_normal((FORCES - 1, paths, 1))
    normal[1:] = np.sqrt(TOGETHER) * common + np.sqrt(1 - TOGETHER) * normal[1:]
    return _by_rank(normal.transpose(2, 0, 1), strata(paths)[None, None])


@dataclass(frozen=True)
class Scenarios:
    """Equally likely paths of the currencies against the home one."""

    days: CommonDays
    outlooks: Mapping[str, Outlook]
    shocks: Mapping[str, Shocks]
    paths: int
    threads: int

    @classmethod
    def of(
        cls,
        routes: Mapping[str, Route],
        clock: str,
        window: int,
        paths: int,
        rng: np.random.Generator,
        threads: int = 1,
    ) -> Self:
        """Model each route and draw joint shocks for all, aligned to source `clock`'s fixing time."""
        if not routes:
            none = CommonDays(np.empty(0, "datetime64[D]"), np.empty((0, 0)), np.empty((0, 0)))
            return cls(none, {}, {}, paths, threads)
        with ThreadPoolExecutor(threads) as pool:
            models = list(pool.map(lambda route: _modelled(route, window), routes.values()))
        days = common_days(
            [route.history for route in routes.values()], [sigmas for sigmas, _ in models]
        )
        is_late = np.array([route.clock != clock for route in routes.values()])
        z = joint_residuals(days, is_late, rng)
        drawn = np.searchsorted(np.cumsum(age_weights(len(z))), strata(paths))
        # A day is drawn many times. Its copies rank alike in every currency: the first is mildest.
        keys = z[drawn].T * (1 + 1e-9 * strata(paths))
        shuffles, starts = daily_shuffles(np.arange(paths), rng)
        outlooks, shocks = dict(zip(routes, (outlook for _, outlook in models), strict=True)), {}
        for code, currency_keys, uniforms in zip(
            routes, keys, joint_uniforms(z, paths, rng), strict=True
        ):
            values = _by_rank(currency_keys, equally_likely(outlooks[code], paths))
            shocks[code] = Shocks(values[shuffles], starts, uniforms)
        return cls(days, outlooks, shocks, paths, threads)

    def _gains(self, code: str, days: Ints) -> Gains:
        moves = self.outlooks[code].totals(self.shocks[code], days).astype(np.float32)
        moves /= -100
        return np.asarray(np.expm1(moves, out=moves))

    def gains(self, days: Mapping[str, Ints]) -> dict[str, Gains]:
        """Return each currency's gains as [day, path], after each of its ascending `days`."""
        with ThreadPoolExecutor(self.threads) as pool:
            return dict(zip(days, pool.map(self._gains, days, days.values()), strict=True))


joint_luck = joint_uniforms  # its released name
