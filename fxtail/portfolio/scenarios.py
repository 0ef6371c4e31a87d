"""Possible moves: whole past days, dealt into paths, through each currency's own model."""

from collections.abc import Mapping
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field, replace
from typing import Self

import numpy as np
from numpy.typing import NDArray

from fxtail.arrays import Bools, Floats, Ints
from fxtail.models.ensemble.breaks import CurrencyDraws
from fxtail.models.ensemble.model import Ensemble
from fxtail.models.ensemble.outlook import EnsembleOutlook
from fxtail.models.horizons import equally_likely
from fxtail.models.outlook import Workings
from fxtail.models.shocks import Shocks, by_rank, daily_shuffles, strata
from fxtail.portfolio.dependence import CommonDays, age_weights, common_days, joint_residuals
from fxtail.portfolio.market import Route

REFITTED_DAYS = 1000
"""An unstored cross is refitted on this many last days. Before them, the steady member replaces GARCH."""
LONGEST_PATH_DAYS = 2610
"""The weekdays of ten years."""
_LARGEST_MOVE = 700.0
"""A thousandfold, in log percent. Years of a weak home currency's breaks could overflow otherwise."""
Gains = NDArray[np.float32]
"""[day, path]: what one unit of home money in a currency gains by each of some days."""


def _modelled(route: Route, window: int) -> tuple[Floats, EnsembleOutlook]:
    history, model = route.history, Ensemble(window)
    unfitted = max(len(history) - history.first_forecast - REFITTED_DAYS, 0)
    workings = route.workings or Workings(garch_sigma=np.full(unfitted, np.nan))
    outlook = next(model.outlooks(history, np.array([len(history) - 1]), workings))
    return model.sigmas(history, workings), outlook


@dataclass(frozen=True)
class Scenarios:
    """Equally likely paths of the currencies against the home one."""

    days: CommonDays
    outlooks: Mapping[str, EnsembleOutlook]
    is_late: Bools
    """For each currency, whether it is fixed at another time of day than the lead source's."""
    paths: int
    threads: int
    shocks: Mapping[str, Shocks] = field(default_factory=dict)
    draws: CurrencyDraws | None = None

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
        is_late = np.array([route.clock != clock for route in routes.values()])
        if not routes:
            none = CommonDays(np.empty(0, "datetime64[D]"), np.empty((0, 0)), np.empty((0, 0)))
            return cls(none, {}, is_late, paths, threads)
        with ThreadPoolExecutor(threads) as pool:
            models = list(pool.map(lambda route: _modelled(route, window), routes.values()))
        days = common_days(
            [route.history for route in routes.values()], [sigmas for sigmas, _ in models]
        )
        outlooks = dict(zip(routes, (outlook for _, outlook in models), strict=True))
        return cls(days, outlooks, is_late, paths, threads).drawn(rng)

    def drawn(self, rng: np.random.Generator) -> Self:
        """Return fresh paths from the same models."""
        if not self.outlooks:
            return self
        z, paths = joint_residuals(self.days, self.is_late, rng), self.paths
        drawn = np.searchsorted(np.cumsum(age_weights(len(z))), strata(paths))
        # A day is drawn many times. Its copies rank alike in every currency: the first is mildest.
        keys = z[drawn].T * (1 + 1e-9 * strata(paths))
        shuffles, starts = daily_shuffles(np.arange(paths), rng, LONGEST_PATH_DAYS)
        shocks = {}
        for (code, outlook), currency_keys in zip(self.outlooks.items(), keys, strict=True):
            values = by_rank(currency_keys, equally_likely(outlook, paths))
            shocks[code] = Shocks(values[shuffles], starts, paths)
        currencies = (code for outlook in self.outlooks.values() for code in outlook.currencies)
        draws = CurrencyDraws(currencies, paths, int(rng.integers(2**62)))
        return replace(self, shocks=shocks, draws=draws)

    def _gains(self, code: str, days: Ints) -> Gains:
        moves = self.outlooks[code].totals(self.shocks[code], days, self.draws).astype(np.float32)
        moves.clip(-_LARGEST_MOVE, _LARGEST_MOVE, out=moves)
        moves /= -100
        return np.asarray(np.expm1(moves, out=moves))

    def gains(self, days: Mapping[str, Ints]) -> dict[str, Gains]:
        """Return each currency's gains as [day, path], after each of its ascending `days`."""
        with ThreadPoolExecutor(self.threads) as pool:
            return dict(zip(days, pool.map(self._gains, days, days.values()), strict=True))
