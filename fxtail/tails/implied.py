"""The unconditional tail that a GARCH or GJR recursion implies.

variance[t+1] = omega + A variance[t], with A = (alpha + gamma [z < 0]) z^2 + beta. If E ln A < 0,
the process is stationary, and its tail index k solves E A^(k/2) = 1 (Mikosch and Starica 2000).
Then P(loss > x) is about c x^-k, with c as Iglesias and Linton (2009) estimate it.
"""

from dataclasses import dataclass
from numbers import Real

import numpy as np
from numpy.typing import ArrayLike

from fxtail.arrays import Floats, as_sample, check_confidence
from fxtail.errors import InputError
from fxtail.filters.fitting import FilterFit
from fxtail.filters.spec import FilterSpec
from fxtail.inputs.arguments import checked
from fxtail.tails.base import Losses, TailSpec
from fxtail.tails.historical import HistoricalTail

VOLATILITIES = ("arch", "garch", "gjr")
_MAX_INDEX = 200.0
_BODY, _SLACK = 0.1, 1e-6


def has_index(spec: FilterSpec) -> bool:
    """Return whether a tail index can be derived from this filter's recursion."""
    return spec.volatility in VOLATILITIES and spec.engine == "fxtail"


def _solve_index(multipliers: Floats, weights: Floats) -> tuple[float, float]:
    """Return the tail index, or NaN if there is none, and E ln A, for weighted `multipliers` A.

    ln E A^h is convex in h, so Newton's method is safe.
    """
    logs = np.log(np.maximum(multipliers, 1e-300))
    log_moment, largest, half = float(weights @ logs), logs.max(), _MAX_INDEX / 2
    if log_moment >= 0 or largest <= 0:
        return np.nan, log_moment
    for _ in range(100):
        tilted = weights * np.exp(half * (logs - largest))
        value = np.log(tilted.sum()) + half * largest
        if value < 1e-13:
            break
        half -= value * tilted.sum() / (tilted @ logs)
    return (2 * float(half) if half < _MAX_INDEX / 2 else np.nan), log_moment


def _multipliers(z: Floats, alpha: float, gamma: float, beta: float, halve_gamma: bool) -> Floats:
    return (alpha + gamma * (0.5 if halve_gamma else z < 0)) * z**2 + beta


@checked
def tail_index(
    alpha: float, beta: float = 0.0, gamma: float = 0.0, *, residuals: ArrayLike | None = None
) -> float:
    """Return the tail index that a GARCH or GJR recursion implies, or NaN if there is none.

    The innovations are normal, unless standardised `residuals` are given.
    """
    if not (isinstance(alpha, Real) and min(alpha, beta, alpha + gamma) > -_SLACK):
        raise InputError("alpha, beta and alpha + gamma must be numbers, and none below zero.")
    if residuals is None:
        z = np.linspace(-20, 20, 40_000)
        weights = np.exp(-(z**2) / 2)
    else:
        z = as_sample(residuals, "residuals", 2)
        weights = np.ones(len(z))
    return _solve_index(_multipliers(z, alpha, gamma, beta, False), weights / weights.sum())[0]


@dataclass(frozen=True)
class ImpliedTail:
    """The tail P(loss > x) = constant x^-index of either side, in the units of the returns.

    The index is NaN if there is no power tail.
    """

    index: float
    constant: float
    log_moment: float
    """E ln A, which is below zero if the process is strictly stationary."""

    def var(self, confidence: float) -> float:
        """Return the unconditional VaR at a confidence such as 0.99."""
        p = 1 - check_confidence(confidence)
        return float((self.constant / p) ** (1 / self.index))

    def es(self, confidence: float) -> float:
        """Return the unconditional expected shortfall, or NaN if the index is 1 or less."""
        return self.var(confidence) * self.index / (self.index - 1) if self.index > 1 else np.nan


def _implied(params: dict[str, float], z: Floats, sigma: Floats, halve_gamma: bool) -> ImpliedTail:
    gamma, beta = params.get("gamma", 0.0), params.get("beta", 0.0)
    a = np.maximum(_multipliers(z, params["alpha"], gamma, beta, halve_gamma), 1e-300)
    index, log_moment = _solve_index(a, np.full(len(z), 1 / len(z)))
    half, carried = index / 2, a * sigma**2
    renewal = np.mean((params["omega"] + carried) ** half - carried**half)
    constant = np.mean(np.abs(z) ** index) / 2 * renewal / (half * np.mean(a**half * np.log(a)))
    return ImpliedTail(index, float(constant), log_moment)


@checked
def implied_tail(fit: FilterFit, *, halve_gamma: bool = False) -> ImpliedTail:
    """Return the unconditional power tail that a fitted ARCH, GARCH or GJR filter implies.

    `halve_gamma` replaces gamma [z < 0] by gamma / 2, as Sia and Chan do.
    """
    if not isinstance(fit, FilterFit):
        raise InputError("implied_tail takes a fitted filter. Give it fit_filter(returns).")
    if not has_index(fit.spec):
        raise InputError(
            "Only arch, garch and gjr of order one imply a tail index. Fit one of those."
        )
    return _implied(fit.params, fit.residuals, fit.sigma, halve_gamma)


@dataclass(frozen=True)
class PowerTail:
    """An unconditional tail, restated in today's sigmas so that a model can treat it as any other."""

    body: HistoricalTail
    index: Floats
    constant: Floats
    mean: Floats
    sigma: Floats

    @property
    def params(self) -> dict[str, Floats]:
        return {"shape": 1 / self.index[:, 0], "scale": (self.constant ** (1 / self.index))[:, 0]}

    def _loss(self, p: Floats | float) -> Floats:
        return np.asarray((self.constant / p) ** (1 / self.index))

    def var(self, p: Floats) -> Floats:
        in_body = np.minimum(self.body.var(p), self._loss(_BODY))
        return (np.where(p > _BODY + 1e-9, in_body, self._loss(p)) - self.mean) / self.sigma

    def es(self, p: Floats) -> Floats:
        es = np.where(self.index <= 1, np.inf, self._loss(p) * self.index / (self.index - 1))
        return (es - self.mean) / self.sigma

    def survival(self, loss: Floats) -> Floats:
        raw = self.mean + self.sigma * loss
        in_body = np.maximum(self.body.survival(raw), _BODY)
        return np.where(
            raw > self._loss(_BODY), self.constant * np.abs(raw) ** -self.index, in_body
        )


def fit_tail(losses: Losses, _spec: TailSpec) -> PowerTail:
    """Return the tail that each window's filter implies. `losses` must carry the filter's fits."""
    fits = losses.fits
    assert fits is not None
    index, constant = np.full((2, len(losses.sizes), 1), np.nan)
    for row, size in enumerate(losses.sizes):
        if not np.isnan(fits.loglik[row]):
            params = {name: float(values[row]) for name, values in fits.params.items()}
            z = losses.sign * losses.values[row, :size]
            tail = _implied(params, z, fits.sigma[row, :size], halve_gamma=False)
            index[row, 0], constant[row, 0] = tail.index, tail.constant
    body = HistoricalTail(Losses(losses.values * fits.sigma, losses.sizes))
    mean, sigma = losses.sign * fits.next_mean[:, None], fits.next_sigma[:, None]
    return PowerTail(body, index, constant, mean, sigma)
