"""A formula for the distribution of a pair's paths: a Student t, plus at most one break.

A case's law is a row of ten: mean, standard deviation, the expected numbers of four kinds of break,
and their scales. The first two kinds raise the rate, and the others lower it.
"""

import math
from collections.abc import Callable
from typing import TypeVar, cast

import numba
import numpy as np

from fxtail.arrays import Floats, Ints

TAILS = np.array([0.05, 0.01, 0.004, 0.95, 0.99, 0.996])
"""The chances of a higher move, at which quantiles are judged."""
_NODES, _WEIGHTS = np.polynomial.hermite_e.hermegauss(7)
_WEIGHTS = _WEIGHTS / _WEIGHTS.sum()


Function = TypeVar("Function", bound=Callable[..., object])


def _compiled(function: Function) -> Function:
    return cast(Function, numba.njit(fastmath=True)(function))


def _degrees(days: Ints) -> Ints:
    """Even degrees of freedom, near those of the simulated daily shocks' sums."""
    return np.where(days <= 10, 14, 30)


@_compiled
def _survival(move: float, law: Floats, degrees: int) -> float:
    t = (move - law[0]) / law[1] * math.sqrt(degrees / (degrees - 2))
    term = series = 1.0
    for k in range(1, degrees // 2):  # Abramowitz and Stegun 26.7.4
        term *= degrees / (degrees + t * t) * (2 * k - 1) / (2 * k)
        series += term
    breaks = law[2] + law[3] + law[4] + law[5] + 1e-12
    chance = math.exp(-breaks) * (0.5 - 0.5 * t / math.sqrt(degrees + t * t) * series)
    for kind in range(4):
        if law[2 + kind] > 0:
            # The GPD's shape is a third. The scale grows to stand for a second break.
            sign, scale = (1.0 if kind < 2 else -1.0), 3 * law[6 + kind] * (1 + law[2 + kind] / 2)
            beyond = 0.0
            for node in range(len(_NODES)):
                needed = max(sign * (move - law[0] - law[1] * _NODES[node]), 0.0)
                beyond += _WEIGHTS[node] / (1 + needed / scale) ** 3
            share = -math.expm1(-breaks) * law[2 + kind] / breaks
            chance += share * (beyond if kind < 2 else 1 - beyond)
    return float(chance)


@_compiled
def _slopes(move: float, law: Floats, degrees: int, out: Floats) -> float:
    """Fill `out` with the survival's slope by each of the law's numbers, and return the survival."""
    chance = _survival(move, law, degrees)
    for index in range(len(law)):
        value, step = law[index], 1e-5 * law[max(index, 1)]
        if step > 0:
            law[index] += step
            out[index] = (_survival(move, law, degrees) - chance) / step
            law[index] = value
    return chance


@_compiled
def _solve(laws: Floats, degrees: Ints, values: Floats, slopes: Floats) -> None:
    for case in range(len(laws)):
        law = laws[case].copy()
        for tail in range(len(TAILS)):
            low, high, move, density = law[0] - 400, law[0] + 400, values[case, tail], 1.0
            for _ in range(60):  # Newton's method, within a bracket
                width, chance = (
                    1e-4 * (law[1] + abs(move - law[0])),
                    _survival(move, law, degrees[case]),
                )
                low, high = (move, high) if chance > TAILS[tail] else (low, move)
                density = (chance - _survival(move + width, law, degrees[case])) / width + 1e-14
                step = (chance - TAILS[tail]) / density
                move += step
                if abs(step) < 10 * width:
                    break
                if not low < move < high:
                    move = (low + high) / 2
            values[case, tail] = move
            _slopes(move, law, degrees[case], slopes[case, tail])
            slopes[case, tail] /= density


@_compiled
def _evaluate(laws: Floats, degrees: Ints, moves: Floats, values: Floats, slopes: Floats) -> None:
    for case in range(len(laws)):
        values[case] = _slopes(moves[case], laws[case].copy(), degrees[case], slopes[case])


def quantiles(laws: Floats, days: Ints, start: Floats) -> tuple[Floats, Floats]:
    """Return the quantiles [case, tail], which replace `start`, and their slopes [case, tail, number]."""
    slopes = np.zeros((*start.shape, laws.shape[1]))
    _solve(laws, _degrees(days), start, slopes)
    return start, slopes.clip(-1e4, 1e4)


def chances(laws: Floats, days: Ints, moves: Floats) -> tuple[Floats, Floats]:
    """Return each case's chance of a move above its own of `moves`, and its slopes [case, number]."""
    values, slopes = np.zeros(len(laws)), np.zeros(laws.shape)
    _evaluate(laws, _degrees(days), moves, values, slopes)
    return values, slopes
