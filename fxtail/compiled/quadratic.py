"""The best step under a quadratic model and linear constraints, for a handful of variables."""

import math

import numpy as np

from fxtail.arrays import Floats, Ints
from fxtail.compiled.jit import helper

_RIDGE = 1e-11


@helper
def _cholesky(matrix: Floats, size: int, lower: Floats) -> None:
    """Factor the leading block. Pivots are kept positive, so a singular matrix passes too."""
    for i in range(size):
        for j in range(i + 1):
            value = matrix[i, j]
            for k in range(j):
                value -= lower[i, k] * lower[j, k]
            if i == j:
                lower[i, i] = math.sqrt(max(value, _RIDGE * matrix[i, i], 1e-100))
            else:
                lower[i, j] = value / lower[j, j]


@helper
def _solve_lower(lower: Floats, size: int, right: Floats, out: Floats) -> None:
    for i in range(size):
        value = right[i]
        for k in range(i):
            value -= lower[i, k] * out[k]
        out[i] = value / lower[i, i]


@helper
def _solve_upper(lower: Floats, size: int, values: Floats) -> None:
    for i in range(size - 1, -1, -1):
        for k in range(i + 1, size):
            values[i] -= lower[k, i] * values[k]
        values[i] /= lower[i, i]


@helper
def dot(left: Floats, right: Floats) -> float:
    total = 0.0
    for i in range(len(left)):
        total += left[i] * right[i]
    return total


@helper
def _settle_multipliers(
    normals: Floats, violation: Floats, active: Ints, multipliers: Floats, count: int
) -> int:
    """Solve for the active constraints' multipliers, and return how many constraints stay active.

    A constraint is released if its multiplier would turn negative.
    """
    gram, lower, wanted = np.empty((count, count)), np.empty((count, count)), np.empty(count)
    while count > 0:
        for i in range(count):
            wanted[i] = violation[active[i]]
            for j in range(i + 1):
                gram[i, j] = dot(normals[active[i]], normals[active[j]])
        _cholesky(gram, count, lower)
        _solve_lower(lower, count, wanted, wanted)
        _solve_upper(lower, count, wanted)
        reach, released = 1.0, -1
        for i in range(count):
            if wanted[i] < 0.0 and multipliers[i] <= reach * (multipliers[i] - wanted[i]):
                reach, released = multipliers[i] / (multipliers[i] - wanted[i]), i
        for i in range(count):
            multipliers[i] += reach * (wanted[i] - multipliers[i])
        if released < 0:
            break
        count -= 1
        active[released], multipliers[released] = active[count], multipliers[count]
    return count


@helper
def constrained_step(
    curvature: Floats, gradient: Floats, rows: Floats, slack: Floats, step: Floats
) -> None:
    """Fill `step` to maximise gradient.step - step.curvature.step / 2, with rows.step + slack >= 0.

    `rows` is [constraint, variable]. This is Lawson and Hanson's (1974) active-set method on the
    dual, where the curvature is the identity.
    """
    size, limits = len(gradient), len(slack)
    lower, ideal = np.empty((size, size)), np.empty(size)
    _cholesky(curvature, size, lower)
    _solve_lower(lower, size, gradient, ideal)
    normals, violation, length = np.empty((limits, size)), np.empty(limits), np.empty(limits)
    for j in range(limits):
        _solve_lower(lower, size, rows[j], normals[j])
        length[j] = math.sqrt(dot(normals[j], normals[j]))
        violation[j] = -slack[j] - dot(normals[j], ideal)

    active, multipliers, count = np.empty(limits, np.int64), np.empty(limits), 0
    for _ in range(2 * limits + 1):
        for i in range(size):
            step[i] = ideal[i]
            for j in range(count):
                step[i] += multipliers[j] * normals[active[j], i]
        worst, violated = 1e-10, -1
        for j in range(limits):
            excess = -(slack[j] + dot(normals[j], step)) / length[j]
            for i in range(count):
                if active[i] == j:
                    excess = 0.0
            if excess > worst:
                worst, violated = excess, j
        if violated < 0:
            break
        active[count], multipliers[count] = violated, 0.0
        count = _settle_multipliers(normals, violation, active, multipliers, count + 1)
    _solve_upper(lower, size, step)
