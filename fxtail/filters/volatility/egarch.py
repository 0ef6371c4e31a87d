"""ln variance[t+1] = omega + alpha (|z| - sqrt(2/pi)) + gamma z + beta ln variance[t].

Nelson (1991), with z the standardised shock: alpha is the size effect and gamma the sign effect.
Before the window, the variance is the mean squared shock and both effects are zero.
"""

import math
from collections.abc import Mapping

import numpy as np

from fxtail.arrays import Floats
from fxtail.compiled.scalar_math import SMALL, exp_in_range, times_exp
from fxtail.filters.parts import MAX_PERSISTENCE, Parameter, Volatility
from fxtail.filters.volatility.chain_rule import mean_product, seed_mean_slopes

NORMAL_MEAN_SIZE = math.sqrt(2 / math.pi)
_STATE_LIMIT = 12.5  # a jump of hundreds of sigmas would otherwise overflow


def _egarch(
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
    level = omega - alpha * NORMAL_MEAN_SIZE

    by_omega[0], by_alpha[0], by_gamma[0], by_beta[0] = 1.0, 0.0, 0.0, math.log(presample)
    for t in range(n):
        by_shock[t] = gamma + (alpha if shocks[t] > 0.0 else -alpha)
        carry[t] = -0.5 * by_shock[t] * shocks[t]
    # Each day waits for the one before, so this loop holds nothing else. It runs on ln(1 / sigma),
    # whose change is nearly always small enough to be applied to 1 / sigma by a short series.
    precision, is_clipped = gain, False
    state = -0.5 * (omega + beta * by_beta[0])
    current = exp_in_range(state)
    for t in range(n):
        precision[t], by_beta[t + 1] = current, -2.0 * state
        change = carry[t] * current + ((beta - 1.0) * state - 0.5 * level)
        state += change
        if abs(change) <= SMALL and abs(state) <= _STATE_LIMIT:
            current = times_exp(current, change)
        else:
            if not abs(state) <= _STATE_LIMIT:
                state, is_clipped = math.copysign(_STATE_LIMIT, state), True
            current = exp_in_range(state)
    variance[n] = math.exp(-2.0 * state)
    for t in range(n):
        z = shocks[t] * precision[t]
        by_alpha[t + 1], by_gamma[t + 1] = abs(z) - NORMAL_MEAN_SIZE, z
    for t in range(n):
        variance[t] = 1.0 / (precision[t] * precision[t])
    for t in range(n):
        by_shock[t], carry[t] = by_shock[t] * precision[t], beta + carry[t] * precision[t]
    for t in range(n):
        gain[t], by_omega[t + 1] = 1.0, 1.0
    if is_clipped:
        for t in range(n - 1):
            if abs(by_beta[t + 2]) == 2.0 * _STATE_LIMIT:
                by_shock[t] = carry[t] = by_omega[t + 1] = 0.0
                by_alpha[t + 1] = by_gamma[t + 1] = by_beta[t + 1] = 0.0

    seed_mean_slopes(shocks, shock_slopes, by_shock, beta / presample, slopes)


def _step(params: Mapping[str, float], sigma: Floats, shock: Floats) -> Floats:
    z = shock / sigma
    news = params["alpha"] * (np.abs(z) - NORMAL_MEAN_SIZE) + params["gamma"] * z
    return np.exp(np.maximum((params["omega"] + news) / 2 + params["beta"] * np.log(sigma), -300))


def _rescale(values: Floats, scale: Floats) -> None:
    values[0] += 2 * (1 - values[3]) * np.log(scale)


EGARCH = Volatility(
    kernel=_egarch,
    step=_step,
    parameters=(
        Parameter("omega", -20.0, 20.0),
        Parameter("alpha", -5.0, 10.0),
        Parameter("gamma", -5.0, 5.0),
        Parameter("beta", 0.0, MAX_PERSISTENCE),
    ),
    starts=((0.0, 0.15, 0.0, 0.97), (-0.1, 0.3, 0.0, 0.5)),
    rescale=_rescale,
    # On 800 real windows, the second start once beat such a peak, by 0.08.
    usual={"alpha": (0.05, 0.4), "beta": (0.9, 1.0)},
    has_kinks=True,
    finest_gain=1e-6,
)
