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
from fxtail.models.shocks import FORCES, Shocks, deal, strata
from fxtail.portfolio.dependence import CommonDays, age_weights, common_days, joint_residuals
from fxtail.portfolio.market import Route

REFITTED_DAYS = 1000
"""Of a cross that is not stored. Before them, the steady member stands in for the GARCH one."""
Gains = NDArray[np.float32]
"""[day, path]: what one unit of home money in a currency gains by each of some days."""


def _modelled(route: Route, window: int) -> tuple[Floats, Outlook]:
    history, model = route.history, Ensemble(window)
    unfitted = max(len(history) - history.first_forecast - REFITTED_DAYS, 0)
    workings = route.workings or Workings(garch_sigma=np.full(unfitted, np.nan))
    outlook = next(model.outlooks(history, np.array([len(history) - 1]), workings))
    return model.sigmas(history, workings), outlook


def _by_rank(keys: Floats, values: Floats) -> Floats:
    """The rising `values`, in the order of each row of `keys`."""
    ranked = np.empty(keys.shape)
    np.put_along_axis(ranked, np.argsort(keys, stable=True), values, axis=-1)
    return ranked


def joint_luck(z: Floats, paths: int, rng: np.random.Generator) -> Floats:
    """[currency, force, path], from a Gaussian copula, with each currency's draws stratified.

    Its correlation is that of a month's residuals. Breaks have a common cause as well: pegs that
    share no daily moves still fall together.
    """
    weights = age_weights(len(z))
    sums = np.cumsum(z - weights @ z, axis=0)
    months = (sums[MONTH_DAYS:] - sums[:-MONTH_DAYS]) * np.sqrt(weights[MONTH_DAYS:, None])
    months /= np.linalg.norm(months, axis=0).clip(min=1e-300)
    alike = months.T @ months
    np.fill_diagonal(alike, 1.0)
    # The symmetric root is unique, so that every processor turns a seed into the same paths.
    sizes, directions = np.linalg.eigh(alike)
    root = directions * np.sqrt(sizes.clip(min=0)) @ directions.T
    normal = rng.standard_normal((FORCES, paths, len(alike))) @ root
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
        """`clock` is the source at whose time of day all are to move."""
        if not routes:
            none = CommonDays(np.empty(0, "datetime64[D]"), np.empty((0, 0)), np.empty((0, 0)))
            return cls(none, {}, {}, paths, threads)
        with ThreadPoolExecutor(threads) as pool:
            models = list(pool.map(lambda route: _modelled(route, window), routes.values()))
        days = common_days([one.history for one in routes.values()], [own for own, _ in models])
        is_late = np.array([one.clock != clock for one in routes.values()])
        z = joint_residuals(days, is_late, rng)
        drawn = np.searchsorted(np.cumsum(age_weights(len(z))), strata(paths))
        # A day is drawn many times. Its copies rank alike in every currency: the first is mildest.
        keys = z[drawn].T * (1 + 1e-9 * strata(paths))
        pack, starts = deal(np.arange(paths), rng)
        outlooks, shocks = dict(zip(routes, (one for _, one in models), strict=True)), {}
        for code, own, luck in zip(routes, keys, joint_luck(z, paths, rng), strict=True):
            values = _by_rank(own, equally_likely(outlooks[code], paths))
            shocks[code] = Shocks(values[pack], starts, luck)
        return cls(days, outlooks, shocks, paths, threads)

    def _gains(self, code: str, days: Ints) -> Gains:
        moves = self.outlooks[code].totals(self.shocks[code], days).astype(np.float32)
        moves /= -100
        return np.asarray(np.expm1(moves, out=moves))

    def gains(self, days: Mapping[str, Ints]) -> dict[str, Gains]:
        """Each currency's, after its own rising numbers of days."""
        with ThreadPoolExecutor(self.threads) as pool:
            return dict(zip(days, pool.map(self._gains, days, days.values()), strict=True))
