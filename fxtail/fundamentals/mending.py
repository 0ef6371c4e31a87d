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
"""The size, in log percent, above which a change is examined as a possible fault."""
_LONGEST_GAP = 12
_TENFOLD = 100 * math.log(10)


@dataclass(frozen=True)
class Mended:
    """A monthly series after mending. `flags` gives each faulty month's `NEW_UNIT` or `REVERSAL`."""

    versions: dict[int, Floats]
    """Each version of the levels, in one unit, keyed by the month from which it is the best known."""
    flags: dict[int, str]


def _is_new_unit(indicator: str, jump: float) -> bool:
    """Return whether a jump, in log percent, is a change of unit and no real move.

    No currency doubles in a month, and prices do not fall by a seventh. A devaluation of any size
    can be real, unless it is a power of ten.
    """
    if indicator == RESERVES:
        return abs(jump) > 1.7 * _TENFOLD
    tens = round(jump / _TENFOLD)
    return jump < 0 or (
        tens >= (2 if indicator == RATE else 1) and abs(jump - tens * _TENFOLD) < 10
    )


def mended(indicator: str, raw: Floats) -> Mended:
    """Take out changes of unit, and blank the months of a jump that is soon undone.

    `raw` is 100 ln(value) for each month, and NaN where there is none.
    """
    known, levels = np.flatnonzero(~np.isnan(raw)), raw.copy()
    versions, flags = {0: levels}, dict[int, str]()
    is_jump = (np.abs(np.diff(raw[known])) > _JUMP[indicator]) & (np.diff(known) <= _LONGEST_GAP)
    last_jump: tuple[int, int] | None = None
    for before, month in zip(
        known[:-1][is_jump].tolist(), known[1:][is_jump].tolist(), strict=True
    ):
        if (
            last_jump
            and month - last_jump[1] <= GRACE_MONTHS
            and abs(raw[month] - raw[last_jump[0]]) < abs(raw[last_jump[1]] - raw[last_jump[0]]) / 4
        ):
            levels = versions[month] = levels.copy()
            levels[month:] = raw[month:] + levels[last_jump[0]] - raw[last_jump[0]]
            levels[last_jump[1] : month] = np.nan
            flags |= dict.fromkeys(
                known[(known >= last_jump[1]) & (known < month)].tolist(), REVERSAL
            )
            last_jump = None
            continue
        last_jump = before, month
        if _is_new_unit(indicator, jump := raw[month] - raw[before]):
            levels[month:] -= jump
            flags[month] = NEW_UNIT
    return Mended(versions, flags)
