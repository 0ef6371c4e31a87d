"""sigma[t+1]^delta = omega + alpha (|shock| - gamma shock)^delta + beta sigma[t]^delta.

Ding, Granger and Engle (1993). Before the window, sigma^2 is the mean squared shock and the
news term is its own mean over the window (Laurent 2004).
"""

import math
from collections.abc import Mapping

import numpy as np

from fxtail.arrays import Floats
from fxtail.compiled.scalar_math import vector_exp, vector_log
from fxtail.compiled.sums import total
from fxtail.filters.parts import MAX_PERSISTENCE, Constraint, Parameter, Volatility
from fxtail.filters.volatility.chain_rule import mean_product, run_forward, seed_mean_slopes

_TINY = 1e-150  # stands in for a shock of zero, whose logarithm does not exist


def _aparch(
    params: Floats,
    shocks: Floats,
    shock_slopes: Floats,
    variance: Floats,
    slopes: Floats,
    scratch: Floats,
) -> None:
    omega, alpha, gamma, beta, delta = params[0], params[1], params[2], params[3], params[4]
    n, k = len(shocks), len(shock_slopes)
    by_omega, by_alpha, by_gamma = slopes[k], slopes[k + 1], slopes[k + 2]
    by_beta, by_delta = slopes[k + 3], slopes[k + 4]
    by_shock, carry, gain = scratch[0], scratch[1], scratch[2]

    for t in range(n):
        by_delta[t + 1] = vector_log(max(abs(shocks[t]) - gamma * shocks[t], _TINY))
    for t in range(n):
        by_alpha[t + 1] = vector_exp(delta * by_delta[t + 1]) if shocks[t] != 0.0 else 0.0
    for t in range(n):
        by_shock[t] = alpha * delta * by_alpha[t + 1] / shocks[t] if shocks[t] != 0.0 else 0.0
    on_rise, on_fall = -alpha * delta / (1.0 - gamma), alpha * delta / (1.0 + gamma)
    for t in range(n):
        by_gamma[t + 1] = (on_rise if shocks[t] > 0.0 else on_fall) * by_alpha[t + 1]
    for t in range(n):
        by_delta[t + 1] *= alpha * by_alpha[t + 1]

    presample = mean_product(shocks, shocks)
    start = presample ** (0.5 * delta)
    by_omega[0], by_beta[0] = 1.0, start
    by_alpha[0], by_gamma[0] = total(by_alpha[1:], n) / n, total(by_gamma[1:], n) / n
    by_delta[0] = total(by_delta[1:], n) / n + 0.5 * beta * start * math.log(presample)
    for t in range(n + 1):
        variance[t] = omega + alpha * by_alpha[t]
    for t in range(n):
        by_omega[t + 1], carry[t] = 1.0, beta
    variance[0] += beta * start
    run_forward(variance, carry, n)
    for t in range(n):
        by_beta[t + 1], gain[t] = variance[t], 2.0 / (delta * variance[t])

    seed_mean_slopes(shocks, shock_slopes, by_shock, 0.5 * beta * delta * start / presample, slopes)
    for row in range(k):
        slopes[row, 0] += mean_product(by_shock[:n], shock_slopes[row])
    for t in range(n + 1):
        variance[t] = vector_log(variance[t]) * (2.0 / delta)
    # delta also turns the state into a variance. That effect lasts a day, so the next takes it back.
    for t in range(n):
        by_delta[t] -= 0.5 * variance[t] * by_beta[t + 1]
    for t in range(n):
        by_delta[t + 1] += 0.5 * variance[t] * by_beta[t + 1] * beta
    for t in range(n + 1):
        variance[t] = vector_exp(variance[t])


def _step(params: Mapping[str, float], sigma: Floats, shock: Floats) -> Floats:
    delta = params["delta"]
    news = params["alpha"] * (np.abs(shock) - params["gamma"] * shock) ** delta
    return (params["omega"] + news + params["beta"] * sigma**delta) ** (1 / delta)


def _rescale(values: Floats, scale: Floats) -> None:
    values[0] *= scale ** values[4]


APARCH = Volatility(
    kernel=_aparch,
    step=_step,
    parameters=(
        Parameter("omega", 1e-9, 100.0),
        Parameter("alpha", 0.0, 1.0),
        Parameter("gamma", -0.9997, 0.9997),
        Parameter("beta", 0.0, 1.0),
        Parameter("delta", 0.05, 4.0),
    ),
    constraints=(Constraint({"alpha": -1.0, "beta": -1.0}, at_least=-MAX_PERSISTENCE),),
    starts=(
        (0.02, 0.08, 0.0, 0.9, 1.5),
        (0.3, 0.25, 0.0, 0.45, 1.0),
        (0.004, 0.02, 0.0, 0.975, 2.5),
        (0.03, 0.1, 0.0, 0.88, 0.3),
    ),
    rescale=_rescale,
    has_kinks=True,
)
