"""Raw monthly series change their unit, and have months that are off by a large factor.

Each fault is mended from the month that shows it, and no earlier: a jump cannot be told from a
devaluation until it is undone.
"""

import math
from dataclasses import dataclass

import numpy as np

from fxtail.arrays import Floats
from fxtail.fundamentals.terms import GRACE_MONTHS, PRICES, RATE, RESERVES

NEW_UNIT, REVERSAL = "new_unit", "reversal"
_JUMP = {RATE: 69.0, PRICES: 15.0, RESERVES: 140.0}
"""In log percent: the least that is looked into."""
_LONGEST_GAP = 12
_TENFOLD = 100 * math.log(10)


@dataclass(frozen=True)
class Mended:
    versions: dict[int, Floats]
    """The levels in one unit, by the month from which they are the best that is known."""
    flags: dict[int, str]


def _is_new_unit(indicator: str, jump: float) -> bool:
    """No currency doubles in a month, and prices do not fall by a seventh. A devaluation of any
    size can be real, unless it is a power of ten."""
    if indicator == RESERVES:
        return abs(jump) > 1.7 * _TENFOLD
    tens = round(jump / _TENFOLD)
    return jump < 0 or (
        tens >= (2 if indicator == RATE else 1) and abs(jump - tens * _TENFOLD) < 10
    )


def mended(indicator: str, raw: Floats) -> Mended:
    """`raw` is 100 ln(value) for each month, NaN where there is none."""
    known, levels = np.flatnonzero(~np.isnan(raw)), raw.copy()
    versions, flags = {0: levels}, dict[int, str]()
    is_jump = (np.abs(np.diff(raw[known])) > _JUMP[indicator]) & (np.diff(known) <= _LONGEST_GAP)
    left: tuple[int, int] | None = None
    for before, month in zip(
        known[:-1][is_jump].tolist(), known[1:][is_jump].tolist(), strict=True
    ):
        if (
            left
            and month - left[1] <= GRACE_MONTHS
            and abs(raw[month] - raw[left[0]]) < abs(raw[left[1]] - raw[left[0]]) / 4
        ):
            levels = versions[month] = levels.copy()
            levels[month:] = raw[month:] + levels[left[0]] - raw[left[0]]
            levels[left[1] : month] = np.nan
            flags |= dict.fromkeys(known[(known >= left[1]) & (known < month)].tolist(), REVERSAL)
            left = None
            continue
        left = before, month
        if _is_new_unit(indicator, jump := raw[month] - raw[before]):
            levels[month:] -= jump
            flags[month] = NEW_UNIT
    return Mended(versions, flags)
