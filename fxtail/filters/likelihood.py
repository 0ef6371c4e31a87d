"""One pass of the log-likelihood with its scores, for any three parts."""

import math
from typing import NamedTuple

import numpy as np

from fxtail.arrays import Floats
from fxtail.compiled.jit import caller_for, helper, kernel, summing
from fxtail.compiled.scalar_math import vector_log
from fxtail.compiled.sums import total, total_product
from fxtail.filters.parts import Innovation, Mean, Volatility
from fxtail.filters.volatility.chain_rule import run_back, run_forward

_call_mean = caller_for(Mean.signature)
_call_volatility = caller_for(Volatility.signature)
_call_density = caller_for(Innovation.signature)


class Workspace(NamedTuple):
    """The compiled parts' addresses, and the arrays that hold the latest pass."""

    mean: int
    volatility: int
    density: int
    first_shape: int
    """Position of the innovation's first parameter."""
    shocks: Floats
    shock_slopes: Floats
    variance: Floats
    residuals: Floats
    slopes: Floats
    scores: Floats
    scratch: Floats
    next_mean: Floats


def allocate(kernels: tuple[int, int, int], sizes: tuple[int, ...], n: int) -> Workspace:
    """Return a workspace for windows of up to n days.

    `kernels` has the addresses of the mean, volatility and density, and `sizes` the number of
    parameters of each.
    """
    return Workspace(
        *kernels,
        first_shape=sizes[0] + sizes[1],
        shocks=np.empty(n),
        shock_slopes=np.empty((sizes[0], n)),
        variance=np.empty(n + 1),
        residuals=np.empty(n),
        slopes=np.zeros((sum(sizes), n + 1)),
        scores=np.empty((sum(sizes), n)),
        scratch=np.empty((5, n + 1)),
        next_mean=np.empty(1),
    )


@summing
def _total_log(values: Floats, n: int) -> float:
    result = 0.0
    for t in range(n):
        result += vector_log(values[t])
    return result


@helper
def _multiply_in_fours(values: Floats, n: int) -> int:
    """Multiply the values together in fours, in place, to save logarithms. Return how many remain."""
    for _ in range(2):
        kept = n - n // 2
        rest = values[kept:n]
        for t in range(len(rest)):
            values[t] *= rest[t]
        n = kept
    return n


@kernel
def evaluate(work: Workspace, returns: Floats, params: Floats, gradient: Floats) -> float:
    """Return the log-likelihood, or minus infinity if it or its gradient is not finite.

    `returns` have unit variance, and `params` are in the kernels' form. It also fills `gradient`
    and the workspace.
    """
    n, means, first_shape = len(returns), len(work.shock_slopes), work.first_shape
    shocks, variance, z, slopes = work.shocks[:n], work.variance, work.residuals[:n], work.slopes
    by_shock, carry, gain = work.scratch[0], work.scratch[1], work.scratch[2]
    by_state, spare = work.scratch[3], work.scratch[4]

    work.next_mean[0] = _call_mean(work.mean, (params[:means], returns, shocks, work.shock_slopes))
    _call_volatility(
        work.volatility,
        (params[means:first_shape], shocks, work.shock_slopes, variance, slopes, work.scratch),
    )
    for t in range(n):
        spare[t] = 1.0 / math.sqrt(variance[t])
        z[t] = shocks[t] * spare[t]
    _call_density(work.density, (params[first_shape:], z, by_state, by_shock, slopes[first_shape:]))
    loglik = total(by_state, n)
    for t in range(n):
        by_state[t] = -0.5 * (1.0 + z[t] * by_shock[t]) * gain[t]
        by_shock[t] *= spare[t]
    loglik += _total_log(spare, _multiply_in_fours(spare, n))

    # One pass backwards serves every parameter, where forwards each would need its own.
    for t in range(n):
        spare[t] = by_state[t]
    run_back(spare, carry, n - 1)
    check = loglik
    for k in range(len(params)):
        gradient[k] = total_product(slopes[k], spare, n) if k < first_shape else total(slopes[k], n)
        if k < means:
            gradient[k] += total_product(work.shock_slopes[k], by_shock, n)
        check += gradient[k]
    return loglik if math.isfinite(check) else -math.inf


@kernel
def fill_scores(work: Workspace, n: int, rows: int) -> None:
    """Fill work.scores[k, t], the derivative of day t's log-likelihood by parameter k.

    It covers n days and the first `rows` parameters, at the point of the latest `evaluate`.
    """
    by_shock, carry, by_state = work.scratch[0], work.scratch[1], work.scratch[3]
    for k in range(rows):
        score, slope = work.scores[k], work.slopes[k]
        for t in range(n):
            score[t] = slope[t]
        if k < work.first_shape:
            run_forward(score, carry, n - 1)
            for t in range(n):
                score[t] *= by_state[t]
        if k < len(work.shock_slopes):
            direct = work.shock_slopes[k]
            for t in range(n):
                score[t] += direct[t] * by_shock[t]
