"""What a test is given, and what it answers."""

import math
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from scipy import special

from fxtail.arrays import Floats, Ints
from fxtail.backtests.sums import SUMS, Tally


class Record:
    """One side's forecasts at one confidence, oldest first, each with the loss that followed.

    `survival` is the forecast probability of a loss larger than the one that came. Where it or
    `es` is unknown, it is NaN. `benchmark` is another model's VaR of the same days. `earlier` has
    the days before these arrays, which count in every test.
    """

    def __init__(
        self,
        loss: Floats,
        var: Floats,
        confidence: float,
        es: Floats,
        survival: Floats,
        benchmark: Floats | None = None,
        earlier: Tally | None = None,
    ) -> None:
        self._rows = np.empty((5, len(loss)))
        for row, values in enumerate((loss, var, es, survival, benchmark)):
            self._rows[row] = np.nan if values is None else values
        self.loss, self.var, self.es, self.survival, _ = self._rows
        self.confidence, self.p, self._earlier = confidence, 1 - confidence, earlier

    def against(self, benchmark: "Record") -> "Record":
        """Return this record, compared with another model's of the same days."""
        own = self.loss, self.var, self.confidence, self.es, self.survival
        return Record(*own, benchmark.var, self._earlier)

    @cached_property
    def tally(self) -> Tally:
        return (self._earlier or Tally.empty()).after(self._rows, self.p)

    @cached_property
    def sums(self) -> dict[str, Any]:
        """The tally's sums by name, as plain numbers and arrays."""
        return dict(zip(SUMS.names or (), self.tally.sums.item(), strict=True))

    @cached_property
    def days(self) -> int:
        return int(self.sums["days"])

    @cached_property
    def breach_days(self) -> Ints:
        return self.tally.breach_days

    @cached_property
    def breaches(self) -> int:
        return len(self.breach_days)


def mean_over(total: float, count: int) -> float:
    """Return total / count, or NaN if nothing was counted."""
    return total / count if count else math.nan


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
