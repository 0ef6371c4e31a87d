"""variance[t+1] = omega + (alpha + gamma [shock < 0]) shock^2 + beta variance[t].

Glosten, Jagannathan and Runkle (1993); Bollerslev (1986) without gamma; Engle (1982) without beta.
Before the window, variance and squared shock both equal the mean squared shock (Fiorentini,
Calzolari and Panattoni 1996), and the shock is negative with probability one half.
"""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from fxtail.arrays import Floats
from fxtail.filters.parts import MAX_PERSISTENCE, Constraint, Parameter, Volatility
from fxtail.filters.volatility.chain_rule import mean_product, run_forward, seed_mean_slopes


def _gjr(
    params: Floats,
    shocks: Floats,
    shock_slopes: Floats,
    variance: Floats,
    slopes: Floats,
    scratch: Floats,
) -> None:
    omega, alpha, gamma, beta = params[0], params[1], params[2], params[3]
    n, k = len(shocks), len(shock_slopes)
    by_omega, by_alpha, by_gamma, by_beta = slopes[k], slopes[k + 1], slopes[k + 2], slopes[k + 3]
    by_shock, carry, gain = scratch[0], scratch[1], scratch[2]
    presample = mean_product(shocks, shocks)
    persistence = alpha + 0.5 * gamma + beta
    on_fall = max(alpha + gamma, 0.0)

    for t in range(n):
        shock = shocks[t]
        weighted = (on_fall if shock < 0.0 else alpha) * shock
        variance[t + 1] = omega + weighted * shock
        by_shock[t] = 2.0 * weighted
    for t in range(n):
        by_alpha[t + 1] = shocks[t] * shocks[t]
        by_gamma[t + 1] = min(shocks[t], 0.0) * shocks[t]
    for t in range(n):
        by_omega[t + 1], carry[t] = 1.0, beta
    variance[0] = omega + persistence * presample
    run_forward(variance, carry, n)
    for t in range(n):
        by_beta[t + 1], gain[t] = variance[t], 1.0 / variance[t]

    by_omega[0], by_alpha[0], by_gamma[0], by_beta[0] = 1.0, presample, 0.5 * presample, presample
    seed_mean_slopes(shocks, shock_slopes, by_shock, persistence, slopes)


def _as_gjr(params: Mapping[str, float]) -> tuple[float, float, float, float]:
    return params["omega"], params["alpha"], params.get("gamma", 0.0), params.get("beta", 0.0)


def _step(params: Mapping[str, float], sigma: Floats, shock: Floats) -> Floats:
    omega, alpha, gamma, beta = _as_gjr(params)
    news: Floats = (alpha + gamma * (shock < 0)).clip(0) * shock**2
    return np.sqrt(omega + news + beta * sigma**2)


def _rescale(values: Floats, scale: Floats) -> None:
    values[0] *= scale**2


GJR = Volatility(
    kernel=_gjr,
    step=_step,
    as_gjr=_as_gjr,
    parameters=(
        Parameter("omega", 1e-9, 100.0),
        Parameter("alpha", 0.0, 2.0),
        Parameter("gamma", -2.0, 2.0),
        Parameter("beta", 0.0, 1.0),
    ),
    constraints=(
        Constraint({"alpha": 1.0, "gamma": 1.0}, at_least=0.0),
        Constraint({"alpha": -1.0, "gamma": -0.5, "beta": -1.0}, at_least=-MAX_PERSISTENCE),
    ),
    starts=((0.02, 0.08, 0.0, 0.9), (0.3, 0.3, 0.0, 0.4), (0.001, 0.008, 0.0, 0.99)),
    rescale=_rescale,
)
GARCH = replace(GJR, absent={"gamma": 0.0})
ARCH = replace(
    GJR, absent={"gamma": 0.0, "beta": 0.0}, starts=((0.8, 0.2, 0.0, 0.0), (0.2, 0.9, 0.0, 0.0))
)
