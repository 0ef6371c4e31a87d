"""Changes of unit, which look like enormous moves and are none."""

from collections.abc import Iterable
from datetime import date

import numpy as np

from fxtail.arrays import Dates, Floats

_MIN_ZEROS = 2
_TOLERANCE = 0.05  # an ordinary day's move may come on top of the new unit


def unit_steps(
    dates: Dates, rates: Floats, units: Floats, declared: Iterable[tuple[date, float]]
) -> Floats:
    """Return, for each quote, how many of the previous quote's units make one of its own: mostly 1.

    A `declared` (day, factor) comes first. Next is a change of code, such as TRL to TRY, which
    `units` shows as in RateTable.against, if the rate did jump. Last is a jump by almost exactly a
    power of ten, of 100 or more.
    """
    steps = np.ones(len(rates))
    jump = np.log(rates[:-1]) - np.log(rates[1:])
    zeros = np.rint(jump / np.log(10))
    is_power = (np.abs(zeros) >= _MIN_ZEROS) & (np.abs(jump - zeros * np.log(10)) < _TOLERANCE)
    by_code = units[1:] / units[:-1]
    is_recoded = np.abs(jump - np.log(by_code)) < np.abs(jump)
    rounded = [float(f"{factor:.12g}") for factor in by_code[is_recoded]]
    steps[1:][is_power] = [float(f"1e{count:.0f}") for count in zeros[is_power]]
    steps[1:][is_recoded] = rounded
    for day, factor in declared:
        position = np.searchsorted(dates, np.datetime64(day))
        if 0 < position < len(steps):
            steps[position] = factor
    return steps
