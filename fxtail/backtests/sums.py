"""The running sums that the tests need, so that a new day adds to them and history is not read again.

Days are added one at a time and in order. So adding them in steps gives the same sums, to the last
digit, as adding them all at once.
"""

import math
from typing import Any, NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from fxtail.arrays import Floats, Ints
from fxtail.compiled.jit import brief, folded

LAGS = 4
MAX_NEWEY_WEST_LAGS = 16
"""Newey and West's rule asks for more only from 67,000 days on."""
_REGRESSORS = LAGS + 3

SUMS = np.dtype(
    [
        ("days", "<i8"),
        ("pinball", "<f8"),
        # The gap is |VaR - loss|.
        ("gaps", "<f8"),
        ("squared_gaps", "<f8"),
        ("log_gaps", "<f8"),
        ("days_with_a_gap", "<i8"),
        # The excess is 1 - VaR / ES.
        ("fissler_ziegel", "<f8"),
        ("squared_excesses", "<f8"),
        ("days_with_es", "<i8"),
        # Of loss / ES on breaches: the count, the mean, and the central sums of squares and cubes.
        ("ratios", "<i8"),
        ("ratio_mean", "<f8"),
        ("ratio_squares", "<f8"),
        ("ratio_cubes", "<f8"),
        # Today's hit and its lags, a constant and VaR; and the lower half of their X'X.
        ("regressors", "<f8", _REGRESSORS),
        ("cross_products", "<f8", _REGRESSORS**2),
        # Cumulative violations less p / 2: their sum, the latest first, and their products by lag.
        ("violations", "<f8"),
        ("last_violations", "<f8", LAGS + 1),
        ("violation_products", "<f8", LAGS + 1),
        # From here on they are NaN if any day had no benchmark.
        ("benchmark_pinball", "<f8"),
        ("var_mean", "<f8"),
        ("benchmark_mean", "<f8"),
        ("var_squares", "<f8"),
        ("benchmark_squares", "<f8"),
        ("var_by_benchmark", "<f8"),
        # The pinball loss less the benchmark's.
        ("differences", "<f8"),
        ("first_differences", "<f8", MAX_NEWEY_WEST_LAGS),
        ("last_differences", "<f8", MAX_NEWEY_WEST_LAGS + 1),
        ("difference_products", "<f8", MAX_NEWEY_WEST_LAGS + 1),
    ]
)


@folded
def _add_lagged(value: float, latest: Floats, products: Floats) -> None:
    for lag in range(len(latest) - 1, 0, -1):
        latest[lag] = latest[lag - 1]
    latest[0] = value
    for lag in range(len(latest)):
        products[lag] += value * latest[lag]


@folded
def _add_ratio(sums: Any, ratio: float) -> None:
    """Update the central moments, as Pébay (2008) does."""
    sums.ratios += 1
    count, step = sums.ratios, (ratio - sums.ratio_mean) / sums.ratios
    square = step * step * count * (count - 1)
    sums.ratio_cubes += square * step * (count - 2) - 3 * step * sums.ratio_squares
    sums.ratio_squares += square
    sums.ratio_mean += step


@folded
def _add_regressors(sums: Any, hit: float, var: float) -> None:
    row, products = sums.regressors, sums.cross_products
    for lag in range(LAGS, 0, -1):
        row[lag] = row[lag - 1]
    row[0], row[LAGS + 1], row[LAGS + 2] = hit, 1.0, var
    if sums.days > LAGS:
        for i in range(_REGRESSORS):
            for j in range(i + 1):
                products[i * _REGRESSORS + j] += row[i] * row[j]


@folded
def _add_benchmark(
    sums: Any, var: float, benchmark: float, pinball: float, its_pinball: float
) -> None:
    sums.benchmark_pinball += its_pinball
    var_gap, benchmark_gap = var - sums.var_mean, benchmark - sums.benchmark_mean
    sums.var_mean += var_gap / sums.days
    sums.benchmark_mean += benchmark_gap / sums.days
    sums.var_squares += var_gap * (var - sums.var_mean)
    sums.benchmark_squares += benchmark_gap * (benchmark - sums.benchmark_mean)
    sums.var_by_benchmark += var_gap * (benchmark - sums.benchmark_mean)
    difference = pinball - its_pinball
    sums.differences += difference
    if sums.days <= MAX_NEWEY_WEST_LAGS:
        sums.first_differences[sums.days - 1] = difference
    _add_lagged(difference, sums.last_differences, sums.difference_products)


@brief
def _add_days(all_sums: NDArray[Any], days: Floats, pinball: Floats, p: float) -> None:
    sums = all_sums[0]
    for day in range(days.shape[1]):
        loss, var, es, survival = days[0, day], days[1, day], days[2, day], days[3, day]
        sums.days += 1
        sums.pinball += pinball[0, day]
        gap = abs(var - loss)
        sums.gaps += gap
        sums.squared_gaps += gap * gap
        if gap > 0.0:
            sums.days_with_a_gap += 1
            sums.log_gaps += math.log(gap)
        if es > 0.0:
            sums.days_with_es += 1
            sums.fissler_ziegel += (max(loss - var, 0.0) / p + var) / es + math.log(es) - 1.0
            sums.squared_excesses += (1.0 - var / es) ** 2
            if loss > var:
                _add_ratio(sums, loss / es)
        _add_regressors(sums, 1.0 - p if loss > var else -p, var)
        violation = (0.0 if survival >= p else 1.0 - survival / p) - p / 2
        sums.violations += violation
        _add_lagged(violation, sums.last_violations, sums.violation_products)
        _add_benchmark(sums, var, days[4, day], pinball[0, day], pinball[1, day])


def pinball_loss(loss: Floats, var: Floats, p: float) -> Floats:
    """Return each day's quantile loss, which the true VaR minimises."""
    return np.asarray(((loss > var) - p) * (loss - var))


class Tally(NamedTuple):
    """All that the tests need to know of one side's days, at one confidence."""

    sums: NDArray[Any]
    """One element, of the type `SUMS`."""
    breach_days: Ints
    """The number of each day with a breach, counted from 0."""

    @classmethod
    def empty(cls) -> Self:
        return cls(np.zeros(1, SUMS), np.empty(0, np.int64))

    def after(self, days: Floats, p: float) -> Self:
        """Add `days`, whose rows are loss, VaR, ES, survival and the benchmark's VaR, to a copy."""
        sums, breaches = self.sums.copy(), np.flatnonzero(days[0] > days[1])
        _add_days(sums, days, pinball_loss(days[0], days[[1, 4]], p), p)
        return type(self)(sums, np.concatenate([self.breach_days, self.sums["days"] + breaches]))

    def to_bytes(self) -> bytes:
        counted = np.append(len(self.breach_days), self.breach_days)
        return self.sums.tobytes() + counted.astype("<i4").tobytes()

    @classmethod
    def all_in(cls, packed: bytes) -> list[Self]:
        """Return the tallies whose `to_bytes` were joined to make `packed`."""
        tallies, start = [], 0
        while start < len(packed):
            sums, start = np.frombuffer(packed, SUMS, 1, start), start + SUMS.itemsize
            count = int(np.frombuffer(packed, "<i4", 1, start)[0])
            tallies.append(
                cls(sums, np.frombuffer(packed, "<i4", count, start + 4).astype(np.int64))
            )
            start += 4 * (1 + count)
        return tallies
