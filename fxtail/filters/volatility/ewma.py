"""variance[t+1] = decay variance[t] + (1 - decay) shock[t]^2, as in RiskMetrics (1996).

With a tolerance above zero only the last ln(tolerance) / ln(decay) shocks count, rounded to whole
days, and their weights are scaled to sum to one. Before the window every squared shock is the
window's mean.
"""

import math
from collections.abc import Mapping

import numpy as np

from fxtail.arrays import Floats
from fxtail.compiled.jit import helper, kernel
from fxtail.filters.parts import Parameter, Volatility
from fxtail.filters.volatility.chain_rule import mean_product, run_forward, seed_mean_slopes

RISKMETRICS_DECAY = 0.94
MIN_DECAY, MAX_DECAY = 0.5, 0.9999
_FLOOR = 1e-14  # a long run of unchanged days would otherwise reach zero


@helper
def _days_kept(decay: float, tolerance: float) -> int:
    """Return how many past shocks a truncated EWMA counts, or 0 if it is not truncated."""
    return max(int(math.log(tolerance) / math.log(decay) + 0.5), 1) if tolerance > 0.0 else 0


@helper
def _forget(news: Floats, n: int, decay: float, days: int) -> None:
    """Truncate in place: subtract from each day's news the decayed news of `days` ago.

    news[0] is the starting value.
    """
    weight, before = decay**days, (1.0 - decay) * news[0]
    for t in range(n, 0, -1):
        news[t] = (news[t] - weight * (news[t - days] if t > days else before)) / (1.0 - weight)


@helper
def _smooth(shocks: Floats, decay: float, days: int, carry: Floats, variance: Floats) -> None:
    n, variance[0] = len(shocks), mean_product(shocks, shocks)
    for t in range(n):
        variance[t + 1], carry[t] = (1.0 - decay) * shocks[t] * shocks[t], decay
    if days:
        _forget(variance, n, decay, days)
    run_forward(variance, carry, n)


def _ewma(
    params: Floats,
    shocks: Floats,
    shock_slopes: Floats,
    variance: Floats,
    slopes: Floats,
    scratch: Floats,
) -> None:
    decay, days = params[0], _days_kept(params[0], params[1])
    n, k = len(shocks), len(shock_slopes)
    by_decay, by_shock, carry, gain = slopes[k], scratch[0], scratch[1], scratch[2]

    _smooth(shocks, decay, days, carry, variance)
    by_decay[0] = 0.0
    for t in range(n):
        by_decay[t + 1] = variance[t] - shocks[t] * shocks[t]
        by_shock[t] = 2.0 * (1.0 - decay) * shocks[t]
    seed_mean_slopes(shocks, shock_slopes, by_shock, 1.0, slopes)
    if days:
        for row in range(k):
            _forget(slopes[row], n, decay, days)
        by_forgotten = days / (decay * (1.0 - decay**days)) - 1.0 / (1.0 - decay)
        for t in range(n):
            untruncated = decay * variance[t] + (1.0 - decay) * shocks[t] * shocks[t]
            by_decay[t + 1] += by_forgotten * (variance[t + 1] - untruncated)
    for t in range(n + 1):
        gain[t] = 1.0 / variance[t] if variance[t] > _FLOOR else 0.0
        variance[t] = max(variance[t], _FLOOR)


@kernel
def squared_error(shocks: Floats, decay: float, tolerance: float, variance: Floats) -> float:
    """Return the mean of (shock^2 - forecast variance)^2, by which RiskMetrics chooses its decay.

    `variance` is scratch space, one longer than the shocks.
    """
    n = len(shocks)
    _smooth(shocks, decay, _days_kept(decay, tolerance), np.empty(n), variance)
    for t in range(n):
        variance[t] -= shocks[t] * shocks[t]
    return mean_product(variance[:n], variance)


def _step(params: Mapping[str, float], sigma: Floats, shock: Floats) -> Floats:
    """Step without truncation: a path does not know which past shocks truncation would drop."""
    return np.sqrt(params["decay"] * sigma**2 + (1 - params["decay"]) * shock**2)


EWMA = Volatility(
    kernel=_ewma,
    step=_step,
    as_gjr=lambda params: (0.0, 1 - params["decay"], 0.0, params["decay"]),
    parameters=(Parameter("decay", MIN_DECAY, MAX_DECAY), Parameter("tolerance", 0.0, 0.5)),
    starts=((RISKMETRICS_DECAY, 0.0), (0.995, 0.0), (0.8, 0.0)),
    absent={"tolerance": 0.0},
)
