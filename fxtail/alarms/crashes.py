"""The crashes in a series' history: moves of the rate by 10% to one side within 20 quotes."""

from dataclasses import dataclass

import numpy as np

from fxtail.arrays import Floats, Ints
from fxtail.conventions import CRASH_DAYS, CRASH_LOG_PCT
from fxtail.quotes.trailing import restarting_max, trailing_max

QUIET_DAYS = 60
"""A crash is a new one only after so many quotes without any."""


@dataclass(frozen=True)
class Crash:
    """Positions: of the best rate before it, and of the quotes that had lost half and all of it."""

    began: int
    halfway: int
    reached: int


def crashed_days(lost: Floats, resumed_at: Ints) -> Ints:
    """Those on which the loss within 20 quotes is that of a crash. `lost` is the running total."""
    depth = lost + restarting_max(-lost, CRASH_DAYS + 1, resumed_at)
    return np.flatnonzero(depth >= CRASH_LOG_PCT)


def crashes_in(lost: Floats, resumed_at: Ints) -> list[Crash]:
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
    """1 if the next 20 quotes reach a loss of 10%, 0 if not, and NaN until all 20 are known."""
    worst = np.append(trailing_max(lost, CRASH_DAYS + 1), np.full(CRASH_DAYS, np.nan))[CRASH_DAYS:]
    return np.where(np.isnan(worst), np.nan, worst - lost >= CRASH_LOG_PCT)
