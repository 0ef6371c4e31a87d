"""The ensemble's volatility. Arrays have a value per move, made after seeing that move.

Each member is good where another fails. GJR-t reads clustering best, but collapses on unchanged
days and explodes after a jump. The steady one cannot be thrown by a single move. The fast one
reacts to a breach by the next day. The slow one remembers that a calm currency once moved.
"""

import math
from dataclasses import dataclass

import numpy as np

from fxtail.arrays import Floats, Ints
from fxtail.compiled.jit import inlined, kernel
from fxtail.conventions import SIZE_TO_SIGMA

WEIGHTS = (0.4, 0.35, 0.15, 0.1)
"""Of the variances: GJR-t, steady, fast, slow."""
DECAYS = (0.955, 0.6, 0.999)
"""Steady (of squared moves), fast and slow (of absolute moves)."""
OUTLIER_SIGMAS = 10.0
MAX_GARCH_RATIO = 2.0
FLOOR = 1e-4
"""In log percent: a tick in the sixth digit."""
WEEKDAY_DECAY, WEEKDAY_PRIOR_WEEKS, WEEKDAY_CAP = 0.995, 50.0, 4.0
SETTLING_MOVES = 20


@kernel
def _smooth(moves: Floats, out: Floats) -> None:
    totals, masses = np.zeros(3), np.zeros(3)
    for t in range(len(moves)):
        size = abs(moves[t])
        limit = OUTLIER_SIGMAS * max(out[0, t - 1], 10 * FLOOR) if t > SETTLING_MOVES else size
        for member in range(3):
            seen = SIZE_TO_SIGMA * size if member else min(size, limit) ** 2
            totals[member] = DECAYS[member] * totals[member] + seen
            masses[member] = DECAYS[member] * masses[member] + 1.0
            out[member, t] = totals[member] / masses[member]
        out[0, t] = math.sqrt(out[0, t])


@kernel
def _weekday_factors(moves: Floats, sigma: Floats, weekdays: Ints, out: Floats) -> None:
    """Fill `out` with the size of moves after each day's weekday relative to all, shrunk towards 1.

    Weekends and data releases fall between the same two fixings every week.
    """
    totals, masses = np.zeros(7), np.zeros(7)
    overall = overall_mass = 0.0
    daily_decay = WEEKDAY_DECAY**0.2
    for t in range(len(moves)):
        if t > 0:
            size, day = min(abs(moves[t]) / sigma[t - 1], WEEKDAY_CAP), weekdays[t - 1]
            totals[day] = WEEKDAY_DECAY * totals[day] + size
            masses[day] = WEEKDAY_DECAY * masses[day] + 1.0
            overall, overall_mass = daily_decay * overall + size, daily_decay * overall_mass + 1.0
        usual, day = overall / max(overall_mass, 1.0) + 1e-9, weekdays[t]
        out[t] = (totals[day] / usual + WEEKDAY_PRIOR_WEEKS) / (masses[day] + WEEKDAY_PRIOR_WEEKS)


@inlined
def _combined(garch: float, steady: float, fast: float, slow: float) -> float:
    """Return the blended sigma. The steady member stands in where there is no GARCH forecast."""
    capped = min(steady if math.isnan(garch) else garch, MAX_GARCH_RATIO * max(steady, fast))
    variance = WEIGHTS[0] * capped**2 + WEIGHTS[1] * steady**2
    return max(math.sqrt(variance + WEIGHTS[2] * fast**2 + WEIGHTS[3] * slow**2), FLOOR)


@kernel
def _combine(garch: Floats, members: Floats, out: Floats) -> None:
    for t in range(len(garch)):
        out[t] = _combined(garch[t], members[0, t], members[1, t], members[2, t])


@kernel
def carry_forward(z: Floats, state: Floats, gjr: Floats, max_sigma: float, moves: Floats) -> None:
    """Fill `moves` [day, path] from shocks `z`.

    `state` has a row each for sigma and the four members, and a column per path. `gjr` is the first
    member's omega, alpha, gamma and beta. `state` is advanced in place.
    """
    sigma, garch, steady, fast, slow = state[0], state[1], state[2], state[3], state[4]
    omega, alpha, gamma, beta = gjr[0], gjr[1], gjr[2], gjr[3]
    for day in range(len(z)):
        for path in range(z.shape[1]):
            move = moves[day, path] = sigma[path] * z[day, path]
            size, response = abs(move), max(alpha + gamma * (move < 0.0), 0.0)
            capped = min(size, OUTLIER_SIGMAS * max(steady[path], 10 * FLOOR))
            garch[path] = math.sqrt(omega + response * move**2 + beta * garch[path] ** 2)
            steady[path] = math.sqrt(DECAYS[0] * steady[path] ** 2 + (1 - DECAYS[0]) * capped**2)
            fast[path] = DECAYS[1] * fast[path] + (1 - DECAYS[1]) * SIZE_TO_SIGMA * size
            slow[path] = DECAYS[2] * slow[path] + (1 - DECAYS[2]) * SIZE_TO_SIGMA * size
            sigma[path] = min(
                _combined(garch[path], steady[path], fast[path], slow[path]), max_sigma
            )


@dataclass(frozen=True)
class EnsembleVolatility:
    """Forecasts of the next move's standard deviation, in log percent, as of each move."""

    members: Floats
    """[member, move], for the steady, fast and slow members."""
    sigma: Floats
    """The blend of all four members, adjusted for the weekday."""


def volatility(moves: Floats, weekdays: Ints, garch: Floats) -> EnsembleVolatility:
    """Return the ensemble's forecasts. `garch` has the GJR-t member's sigma per move, or NaN."""
    members, (plain, weekday) = np.empty((3, len(moves))), np.empty((2, len(moves)))
    _smooth(moves, members)
    _combine(garch, members, plain)
    _weekday_factors(moves, plain, weekdays, weekday)
    return EnsembleVolatility(members, plain * weekday)


Volatility = EnsembleVolatility  # its released name
