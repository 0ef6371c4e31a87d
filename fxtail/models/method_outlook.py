"""The outlook of a filter and a tail."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from fxtail.arrays import Floats, Ints
from fxtail.conventions import SIGNS
from fxtail.filters.chain import SIGMA_CAP
from fxtail.filters.simulation import compiled_totals, simulate_filter
from fxtail.filters.spec import FilterSpec
from fxtail.models.method import Distributions, Method
from fxtail.models.shocks import Shocks
from fxtail.tails.base import Losses
from fxtail.tails.intervals import Interval, bootstrap_interval, profile_interval

_FULLY_SIMULATED_DAYS, _LEAST_PATHS = 21, 1000


class _Recursion(NamedTuple):
    spec: FilterSpec
    params: dict[str, float]
    first: tuple[float, float]
    """The first day's mean and sigma."""
    max_sigma: float


@dataclass(frozen=True)
class MethodOutlook:
    """The Outlook of a Method that was fitted to one window, `returns`."""

    method: Method
    fitted: Distributions
    returns: Floats
    caveat = "the filter's own paths, with no breaks or uncertain drift: expect too low a VaR"

    @property
    def mean(self) -> float:
        return float(self.fitted.mean[0, 0])

    @property
    def sigma(self) -> float:
        return float(self.fitted.sigma[0, 0])

    @property
    def _sample(self) -> Floats:
        return (
            self.returns
            if self.fitted.fits is None
            else self.fitted.fits.residuals[0, : len(self.returns)]
        )

    @property
    def ranked(self) -> tuple[Floats, Floats]:
        return np.sort(self._sample), np.full(len(self.returns), 1 / len(self.returns))

    def quantile(self, probability: Floats) -> Floats:
        outside = np.minimum(probability, 1 - probability)
        with np.errstate(all="ignore"):
            up, down = (tail.var(outside)[0] for tail in self.fitted.tails)
        return np.asarray(np.where(probability > 0.5, up, -down))

    @property
    def _recursion(self) -> _Recursion | None:
        """The filter to carry forward, or None if no day's move depends on the day before."""
        fits = self.fitted.fits
        if fits is None or self.method.tail.method == "implied":
            return None
        params = {name: float(values[0]) for name, values in fits.params.items()}
        max_sigma = max(SIGMA_CAP * float(np.abs(self.returns).max()), self.sigma)
        return _Recursion(fits.spec, params, (self.mean, self.sigma), max_sigma)

    def paths(self, z: Floats) -> Floats:
        if not (recursion := self._recursion):
            return self.mean + self.sigma * z
        spec, params, first, max_sigma = recursion
        return simulate_filter(spec, params, first, z, max_sigma, self.returns)

    def totals(self, shocks: Shocks, days: Ints) -> Floats:
        if recursion := self._recursion:
            draws = shocks.shuffled, shocks.starts, shocks.paths
            if (totals := compiled_totals(*recursion, draws, days)) is not None:
                return totals
        moves = self.paths(shocks.first_days(days[-1]))
        for day in range(1, len(moves)):  # in place, at several times the speed of cumsum
            moves[day] += moves[day - 1]
        return moves[days - 1]

    def affordable_paths(self, paths: int, days: int) -> int:
        """Return fewer paths beyond 21 days: a fifth, but no fewer than 1,000 if so many were asked.

        This recursion runs to the horizon, whereas the ensemble's stops after two months.
        """
        return paths if days <= _FULLY_SIMULATED_DAYS else max(paths // 5, min(paths, _LEAST_PATHS))

    def intervals(
        self, side: int, p: Floats, level: float, rng: np.random.Generator
    ) -> dict[str, Interval]:
        fits, spec = self.fitted.fits, self.method.tail
        if fits is not None and spec.method in ("parametric", "implied"):
            return {}  # these tails are the filter's own, and have no sample to be unsure of
        losses = Losses(SIGNS[side] * self._sample[None, :], np.array([len(self.returns)]))
        by_method = {
            "profile": profile_interval(self.fitted.tails[side], spec, p, level),
            "bootstrap": bootstrap_interval(losses, spec, p, level, rng),
        }
        return {name: interval for name, interval in by_method.items() if interval}
