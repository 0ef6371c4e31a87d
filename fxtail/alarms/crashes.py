"""The crashes in a series' history: moves of the rate by 10% to one side within 20 quotes."""

from dataclasses import dataclass

import numpy as np

from fxtail.arrays import Floats, Ints
from fxtail.conventions import CRASH_DAYS, CRASH_LOG_PCT
from fxtail.quotes.trailing import restarting_max, trailing_max

QUIET_DAYS = 60
"""A crash counts as a new one only after this many quotes without any."""


@dataclass(frozen=True)
class Crash:
    """Positions of the best rate before a crash, and of the quotes that reached half and all of 10%."""

    began: int
    halfway: int
    reached: int


def crashed_days(lost: Floats, resumed_at: Ints) -> Ints:
    """Return the positions at which the loss within 20 quotes amounts to a crash.

    `lost` is the cumulative loss in log percent, and `resumed_at` is `History.resumed_at`.
    """
    depth = lost + restarting_max(-lost, CRASH_DAYS + 1, resumed_at)
    return np.flatnonzero(depth >= CRASH_LOG_PCT)


def crashes_in(lost: Floats, resumed_at: Ints) -> list[Crash]:
    """Return the separate crashes in the cumulative loss `lost`, oldest first."""
    days = crashed_days(lost, resumed_at)
    crashes = []
    for reached in days[np.diff(days, prepend=-QUIET_DAYS - 1) > QUIET_DAYS].tolist():
        window = range(max(reached - CRASH_DAYS, resumed_at[reached]), reached + 1)
        began = min(window, key=lambda day: lost[day])
        half = lost[began] + CRASH_LOG_PCT / 2
        halfway = next(day for day in window if day > began and lost[day] >= half)
        crashes.append(Crash(began, halfway, reached))
    return crashes


def crash_follows(lost: Floats) -> Floats:
    """Return 1 where the next 20 quotes reach a loss of 10%, 0 where not, and NaN for the last 20."""
    worst = np.append(trailing_max(lost, CRASH_DAYS + 1), np.full(CRASH_DAYS, np.nan))[CRASH_DAYS:]
    return np.where(np.isnan(worst), np.nan, worst - lost >= CRASH_LOG_PCT)
