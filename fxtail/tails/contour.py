"""The edge of a GPD's likelihood region. A function's range along it is its profile interval."""

import math
from typing import NamedTuple

import numpy as np
from scipy import special

from fxtail.arrays import Floats
from fxtail.compiled.jit import helper, kernel
from fxtail.compiled.scalar_math import vector_log
from fxtail.compiled.sums import total, total_product

FLAT_PRIOR = (0.0, math.inf)


class _ContourSearch(NamedTuple):
    shape: float
    log_scale: float
    prior_shape: float
    prior_spread: float
    least_shape: float
    most_shape: float
    drop: float
    """How far the log-likelihood falls from its maximum to the edge."""
    halvings: int


@helper
def _loglik(
    excesses: Floats, weights: Floats, logs: Floats, shape: float, log_scale: float
) -> float:
    """Return the GPD's weighted log-likelihood. `logs` is scratch space."""
    shape = math.copysign(max(abs(shape), 1e-7), shape)
    theta, n, outside = shape * math.exp(-log_scale), len(excesses), 0
    for i in range(n):
        factor = 1.0 + theta * excesses[i]
        outside += factor <= 0.0
        logs[i] = vector_log(factor)
    cost = log_scale * total(weights, n) + (1.0 + 1.0 / shape) * total_product(weights, logs, n)
    return -math.inf if outside else -cost


@kernel
def _trace(excesses: Floats, weights: Floats, search: _ContourSearch, directions: Floats) -> None:
    """Replace each direction in (shape, ln scale) by the (shape, scale) where it meets the edge."""
    shape, log_scale, prior, spread, least_shape, most_shape, drop, halvings = search
    logs = np.empty(len(excesses))
    floor = _loglik(excesses, weights, logs, shape, log_scale)
    floor -= 0.5 * ((shape - prior) / spread) ** 2 + drop
    for i in range(len(directions)):
        inside, outside, radius = 0.0, math.inf, 1.0
        for _ in range(halvings):
            trial_shape = min(max(shape + radius * directions[i, 0], least_shape), most_shape)
            value = _loglik(
                excesses, weights, logs, trial_shape, log_scale + radius * directions[i, 1]
            )
            if value - 0.5 * ((trial_shape - prior) / spread) ** 2 >= floor and radius < 100.0:
                inside = radius
            else:
                outside = radius
            radius = 2.0 * radius if outside == math.inf else 0.5 * (inside + outside)
        directions[i, 0] = min(max(shape + radius * directions[i, 0], least_shape), most_shape)
        directions[i, 1] = math.exp(log_scale + radius * directions[i, 1])


def likelihood_contour(
    excesses: Floats,
    estimate: tuple[float, float],
    level: float,
    shapes: tuple[float, float],
    weights: Floats | None = None,
    prior: tuple[float, float] = FLAT_PRIOR,
    is_exact: bool = False,
) -> tuple[Floats, Floats]:
    """Return the shapes and the scales of points round the edge of the confidence region at `level`.

    `estimate` is the fitted (shape, scale), `shapes` the least and greatest shape allowed, and
    `prior` the mean and standard deviation of a normal prior on the shape. Intervals from these
    points are good to 0.2% of their width, or to six digits if `is_exact`.
    """
    weights = np.ones(len(excesses)) if weights is None else weights
    (shape, scale), drop = estimate, float(special.chdtri(1, 1 - level)) / 2
    points, halvings = (4096, 32) if is_exact else (48, 13)
    # Start from the ellipse that Fisher's information gives, in (shape, ln scale).
    tame = 1 + max(shape, -0.25)
    information = weights.sum() / (tame * (2 * tame - 1)) * np.array([[2, 1], [1, tame]])
    information[0, 0] += prior[1] ** -2
    angles = 2 * np.pi * np.arange(points) / points
    circle = np.column_stack([np.cos(angles), np.sin(angles)])
    edge = circle @ np.linalg.cholesky(2 * drop * np.linalg.inv(information)).T
    search = _ContourSearch(float(shape), math.log(scale), *prior, *shapes, drop, halvings)
    _trace(np.array(excesses), weights, search, edge)
    return edge[:, 0], edge[:, 1]
