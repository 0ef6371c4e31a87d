"""A GPD tail for an age-weighted sample, with its shape drawn towards a prior.

Ten or a hundred excesses say little about the shape, and one jump can say far too much. So the fit
maximises the weighted likelihood times a normal prior, on excesses that are capped.
"""

from typing import NamedTuple

import numpy as np

from fxtail.arrays import Floats, Ints
from fxtail.compiled.jit import helper, kernel
from fxtail.compiled.scalar_math import vector_log
from fxtail.compiled.sums import total, total_product

MIN_SHAPE, MAX_SHAPE = 0.01, 0.7
_SCORING_STEPS = 30


class TailRecipe(NamedTuple):
    """How to fit a weighted tail.

    `share` is the weight that lies above the threshold. The shape's normal prior has mean
    `prior_shape` and standard deviation `prior_spread`. Excesses are capped at `max_excess`.
    """

    share: float
    prior_shape: float
    prior_spread: float
    max_excess: float


@helper
def _scores(
    excesses: Floats, weights: Floats, scratch: Floats, shape: float, scale: float
) -> tuple[float, float]:
    """Return the weighted log-likelihood's derivatives by the shape and by ln scale.

    The second lacks its constant term, which is minus the sum of the weights.
    """
    n, logs, ratios, inverse = scratch.shape[1], scratch[0], scratch[1], 1.0 / scale
    for i in range(n):
        standard = excesses[i] * inverse
        logs[i] = vector_log(1.0 + shape * standard)
        ratios[i] = standard / (1.0 + shape * standard)
    log_sum, ratio_sum = total_product(weights, logs, n), total_product(weights, ratios, n)
    return log_sum / shape**2 - (1.0 + 1.0 / shape) * ratio_sum, (1.0 + shape) * ratio_sum


@helper
def _posterior_mode(
    excesses: Floats, weights: Floats, n: int, recipe: TailRecipe
) -> tuple[float, float]:
    """Return the shape and scale by Fisher scoring. The weights count as Kish's effective sample size."""
    mass = total(weights, n)
    size = mass * mass / total_product(weights, weights, n)
    shape = recipe.prior_shape
    scale = (1.0 - shape) * total_product(excesses, weights, n) / mass
    precision, scratch = 1.0 / (recipe.prior_spread**2 * size), np.empty((2, n))
    for _ in range(_SCORING_STEPS):
        by_shape, by_scale = _scores(excesses, weights, scratch, shape, scale)
        by_shape = by_shape / mass - precision * (shape - recipe.prior_shape)
        by_scale = by_scale / mass - 1.0
        step = (by_shape - by_scale / (1.0 + shape)) / (1.0 / (1.0 + shape) ** 2 + precision)
        moved = min(max(shape + step, MIN_SHAPE), MAX_SHAPE)
        growth = (1.0 + 2.0 * shape) * by_scale - (moved - shape) / (1.0 + shape)
        is_settled = abs(moved - shape) + abs(growth) < 1e-5
        shape, scale = moved, scale * np.exp(min(max(growth, -1.0), 1.0))
        if is_settled:
            break
    return shape, scale


@helper
def _fit_tail(losses: Floats, weights: Floats, recipe: TailRecipe, out: Floats) -> None:
    """Fill `out` with threshold, share, shape and scale.

    `losses` fall from the largest, and reach past the share; `weights` are probabilities. The
    threshold is never below zero, so unchanged days are no part of the tail and keep their own mass.
    """
    count, mass = 0, 0.0
    while count < len(losses) - 1 and mass < recipe.share and losses[count] > 0.0:
        mass += weights[count]
        count += 1
    threshold = max(losses[count], 0.0)
    while count > 0 and losses[count - 1] <= threshold:
        count -= 1
    excesses = np.empty(count)
    for i in range(count):
        excesses[i] = min(losses[i] - threshold, recipe.max_excess)
    out[0], out[1], out[2], out[3] = threshold, total(weights, count), recipe.prior_shape, 1.0
    if out[1] > 0.0:
        out[2], out[3] = _posterior_mode(excesses, weights, count, recipe)


@kernel
def refit_weighted_tails(losses: Floats, weights: Floats, recipe: TailRecipe, out: Floats) -> None:
    """Fill out[row] with the threshold, share, shape and scale of the tail under weights[row].

    `losses` fall from the largest, and `weights` is [row, loss].
    """
    for row in range(len(weights)):
        _fit_tail(losses, weights[row], recipe, out[row])


@helper
def _place(order: Ints, size: int, residuals: Floats, day: int) -> int:
    """Return how many days in `order` sort before `day`. Of equal residuals, the older is first."""
    low, high = 0, size
    while low < high:
        middle = (low + high) // 2
        seen = order[middle]
        if residuals[seen] < residuals[day] or (residuals[seen] == residuals[day] and seen < day):
            low = middle + 1
        else:
            high = middle
    return low


@helper
def _slide(order: Ints, size: int, residuals: Floats, new: int, old: int) -> int:
    """Keep `order` sorted by rising residual as day `new` enters the window and `old` leaves."""
    free = _place(order, size, residuals, old) if old >= 0 else size
    at = _place(order, size, residuals, new)
    for i in range(free, at - 1):
        order[i] = order[i + 1]
    for i in range(free, at, -1):
        order[i] = order[i - 1]
    order[at - (free < at)] = new
    return size + (old < 0)


@kernel
def _roll(
    residuals: Floats, by_age: Floats, first: int, ranked: Ints, recipe: TailRecipe, out: Floats
) -> None:
    window = len(by_age)
    order, losses, weights = np.empty(window, np.int64), np.empty(window), np.empty(window)
    size = len(ranked)
    for i in range(size):
        order[i] = ranked[i]
    for day in range(first, len(residuals)):
        size = _slide(order, size, residuals, day, day - window)
        mass = total(by_age, size)
        for side in range(2):
            count, taken = 0, 0.0
            while count < size and (count < 2 or taken - weights[count - 1] < recipe.share):
                seen = order[count if side else size - 1 - count]
                losses[count] = -residuals[seen] if side else residuals[seen]
                weights[count] = by_age[day - seen] / mass
                taken += weights[count]
                count += 1
            _fit_tail(losses[:count], weights[:count], recipe, out[day - first, side])


def roll_weighted_tails(
    residuals: Floats, by_age: Floats, first: int, recipe: TailRecipe
) -> Floats:
    """Return both tails of the residuals up to each day from `first`, as [day - first, side, 4].

    The last axis is threshold, share, shape and scale, and side 0 is the upper tail. by_age[k] is
    the weight of a residual that is k days old, and its length sets the window.
    """
    begin, out = max(first - len(by_age), 0), np.empty((len(residuals) - first, 2, 4))
    ranked = begin + np.argsort(residuals[begin:first], kind="stable")
    _roll(residuals, by_age, first, ranked, recipe, out)
    return out
