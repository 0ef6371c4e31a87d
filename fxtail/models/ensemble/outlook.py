"""The ensemble's outlook for one day."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from fxtail.arrays import Floats, Ints
from fxtail.compiled.jit import kernel
from fxtail.conventions import SIGNS
from fxtail.models.ensemble import forces
from fxtail.models.ensemble.breaks import CurrencyDraws
from fxtail.models.ensemble.distribution import RECIPE, WEIGHT_BY_AGE, var_and_es
from fxtail.models.ensemble.volatility import carry_forward
from fxtail.models.fragility import Currency
from fxtail.models.long_run import LongRun
from fxtail.models.shocks import Shocks
from fxtail.tails import weighted
from fxtail.tails.contour import likelihood_contour
from fxtail.tails.intervals import BOOTSTRAP_DRAWS, Interval, percentiles_of, range_of
from fxtail.tails.peaks import excess_quantile

_MAX_SIGMA_GROWTH = 10.0


@kernel
def _add_up(
    near: Floats, shocks: Floats, starts: Ints, far: Floats, days: Ints, totals: Floats
) -> None:
    """Fill `totals` [horizon, path] with running sums of the `near` moves and of far[day] * shocks."""
    paths, row = totals.shape[1], 0
    total = np.zeros(paths)
    for day in range(days[-1]):
        today, weight = shocks[starts[day] : starts[day] + paths], far[day]
        for path in range(paths):
            total[path] += weight * today[path]
        if day < len(near):
            for path in range(paths):
                total[path] += near[day, path]
        if day + 1 == days[row]:
            for path in range(paths):
                totals[row, path] = total[path]
            row += 1


@dataclass(frozen=True)
class EnsembleOutlook:
    """The ensemble's Outlook. Volatilities and moves are in log percent."""

    sigma: float
    tails: Floats
    """[side, 4]: threshold, share, shape and scale."""
    residuals: Floats
    """Past moves over their forecast sigmas, oldest first."""
    members: Floats
    """The four members' sigmas: GARCH, steady, fast and slow."""
    garch_params: dict[str, float]
    garch_ratio: float
    """The GARCH member over the GJR-t filter's own sigma."""
    long_run: LongRun
    currencies: tuple[Currency, Currency]
    """The base, and the currency."""
    mean: float = 0.0
    caveat: str | None = None

    @property
    def is_turned(self) -> bool:
        """True for one of a pair and its inverse, and false for the other."""
        return self.currencies[0].code > self.currencies[1].code

    @cached_property
    def ranked(self) -> tuple[Floats, Floats]:
        """The residuals in rising order, and their probabilities."""
        order, weights = np.argsort(self.residuals), WEIGHT_BY_AGE[: len(self.residuals)][::-1]
        return self.residuals[order], weights[order] / weights.sum()

    def quantile(self, probability: Floats) -> Floats:
        values, weights = self.ranked
        z = values[np.searchsorted(np.cumsum(weights), probability).clip(max=len(values) - 1)]
        for sign, outside, tail in zip(
            SIGNS, (1 - probability, probability), self.tails, strict=True
        ):
            threshold, share, shape, scale = tail
            is_in = outside < share
            z[is_in] = sign * (threshold + excess_quantile(outside[is_in] / share, shape, scale))
        return np.asarray(z)

    def paths(self, z: Floats) -> Floats:
        state = np.repeat(np.append(self.sigma, self.members)[:, None], z.shape[1], axis=1)
        # The member is a multiple of the filter's sigma, so its variance is the square of that.
        multiples = dict.fromkeys(("omega", "alpha", "gamma"), self.garch_ratio**2) | {"beta": 1.0}
        gjr = np.array([self.garch_params[name] * times for name, times in multiples.items()])
        moves = np.empty(z.shape)
        carry_forward(np.ascontiguousarray(z), state, gjr, _MAX_SIGMA_GROWTH * self.sigma, moves)
        return moves

    def daily_totals(self, shocks: Shocks, days: Ints, near: Floats, far: Floats) -> Floats:
        """Return the total moves [horizon, path] from daily shocks alone, with no drift or breaks.

        `near` and `far` are the two weights of `forces.shock_weights`.
        """
        moves = self.paths(shocks.first_days(min(days[-1], forces.FORGETTING_DAY - 1)))
        moves *= near[: len(moves), None]
        z, totals = shocks.shuffled[: shocks.paths], np.empty((len(days), shocks.paths))
        standard = (shocks.shuffled - z.mean()) / (z.std() or 1.0)
        _add_up(moves, standard, shocks.starts, far * self.long_run.level, days, totals)
        return totals

    def totals(self, shocks: Shocks, days: Ints, draws: CurrencyDraws | None = None) -> Floats:
        """`draws` are shared with other series' paths. Without them, it makes its own from `shocks`."""
        base, currency = self.currencies
        draws = draws or CurrencyDraws(self.currencies, shocks.paths, int(shocks.starts[0]))
        totals = self.daily_totals(shocks, days, *forces.shock_weights(days[-1]))
        mean, *loadings = forces.drift(self.long_run, base.signs, currency.signs, days)
        normals = (draws.slides[base.code], draws.slides[currency.code], *draws.common)
        for row, total in enumerate(totals):  # not by BLAS, whose rounding depends on the horizons
            total += mean[row] + sum(x[row] * z for x, z in zip(loadings, normals, strict=True))
        draws.add_breaks(totals, days, base, currency)
        return totals

    def affordable_paths(self, paths: int, days: int) -> int:
        return paths

    def intervals(
        self, side: int, p: Floats, level: float, rng: np.random.Generator
    ) -> dict[str, Interval]:
        values, weights = (column[:: -1 if side == 0 else 1] for column in self.ranked)
        losses, (threshold, _, shape, scale) = SIGNS[side] * values, self.tails[side]
        if not (is_in := losses > threshold).any():
            return {}
        counted = weights[is_in] * weights[is_in].sum() / (weights[is_in] ** 2).sum()
        edge = likelihood_contour(
            np.minimum(losses[is_in] - threshold, RECIPE.max_excess),
            (shape, scale),
            level,
            (weighted.MIN_SHAPE, weighted.MAX_SHAPE),
            counted,
            (RECIPE.prior_shape, RECIPE.prior_spread),
        )
        contour = np.column_stack(np.broadcast_arrays(*self.tails[side, :2], *edge))

        # Each past day counts 0 or 2 times: the same mean and variance as drawing with replacement.
        near = int(np.searchsorted(np.cumsum(weights), 2.5 * RECIPE.share)) + 2
        redrawn = (
            2.0
            * weights[:near]
            * rng.integers(2, size=(BOOTSTRAP_DRAWS, len(losses[:near])), dtype=bool)
        )
        draws = np.empty((BOOTSTRAP_DRAWS, 4))
        weighted.refit_weighted_tails(losses[:near], redrawn, RECIPE, draws)
        return {
            "profile": range_of(*var_and_es(contour, p)),
            "bootstrap": percentiles_of(*var_and_es(draws, p), level),
        }
