"""What a test is given, and what it answers."""

import math
from typing import NamedTuple

import numpy as np
from scipy import special

from fxtail.arrays import Floats, Ints
from fxtail.compiled.jit import brief


@brief
def _breach_days(loss: Floats, var: Floats) -> Ints:
    days, count = np.empty(len(loss), np.int64), 0
    for t in range(len(loss)):
        days[count] = t
        count += loss[t] > var[t]
    return days[:count]


def _plain(values: Floats) -> Floats:
    """Return a contiguous, writable array of floats. Any other kind would compile the kernels anew."""
    values = np.ascontiguousarray(values, np.float64)
    return values if values.flags.writeable else values.copy()


class Record:
    """One side's forecasts at one confidence, oldest first, each with the loss that followed.

    `survival` is the forecast probability of a loss larger than the one that came. Where it or
    `es` is unknown, it is NaN.
    """

    def __init__(
        self, loss: Floats, var: Floats, confidence: float, es: Floats, survival: Floats
    ) -> None:
        self.loss, self.var, self.es, self.survival = (
            _plain(values) for values in (loss, var, es, survival)
        )
        self.confidence, self.p = confidence, 1 - confidence
        self.days = len(loss)
        self.breach_days = _breach_days(self.loss, self.var)
        self.breaches = len(self.breach_days)


class Verdict(NamedTuple):
    """A test's statistic and p-value. If the test cannot be made, both are NaN and `reason` says why."""

    statistic: float = math.nan
    p_value: float = math.nan
    reason: str | None = None


def chi_square(statistic: float, degrees: int) -> Verdict:
    """Return the verdict on a statistic that is chi-square with `degrees` degrees of freedom."""
    statistic = max(float(statistic), 0.0)
    return Verdict(statistic, float(special.chdtrc(float(degrees), statistic)))


def two_sided_normal(z: float) -> Verdict:
    """Return the two-sided verdict on a standard normal statistic."""
    return Verdict(z, math.erfc(abs(z) / math.sqrt(2)))
