"""Were the losses beyond VaR as large as ES said?"""

import math
from typing import NamedTuple

import numpy as np
from scipy import special

from fxtail.arrays import Floats, Ints
from fxtail.backtests.clustering import LAGS
from fxtail.backtests.moments import lagged_products, mean_of
from fxtail.backtests.record import Record, Verdict, chi_square, two_sided_normal
from fxtail.compiled.jit import brief
from fxtail.compiled.sums import total_product

_MIN_BREACHES = 5


@brief
def _ratio_moments(loss: Floats, es: Floats, breach_days: Ints) -> tuple[int, float, float, float]:
    n, mean, second, third = 0, 0.0, 0.0, 0.0
    for day in breach_days:
        if es[day] > 0.0:
            n, mean = n + 1, mean + loss[day] / es[day]
    mean /= n
    for day in breach_days:
        if es[day] > 0.0:
            gap = loss[day] / es[day] - mean
            second, third = second + gap * gap, third + gap * gap * gap
    spread = math.sqrt(second / (n - 1))
    return n, mean, spread, third / (n * spread**3)


class Moments(NamedTuple):
    size: int
    mean: float
    spread: float
    skewness: float


def loss_over_es(record: Record) -> Moments:
    """Return the moments of loss / ES over the breaches that had an ES above zero."""
    return Moments(*_ratio_moments(record.loss, record.es, record.breach_days))


def mcneil_frey(record: Record) -> Verdict:
    """McNeil and Frey (2000), one-sided: do losses beyond VaR exceed ES on average?

    Residuals are scaled by ES. In place of their bootstrap, Hall's (1992) transformation takes the
    skewness out of the t statistic, which is as accurate and needs no random numbers.
    """
    n, mean, spread, skew = loss_over_es(record)
    if n < _MIN_BREACHES:
        return Verdict(reason="fewer than five breaches with an ES")
    if spread < 1e-12:
        return Verdict(reason="all breaches are the same size")
    w = (mean - 1) / spread
    corrected = math.sqrt(n) * (w + skew * w**2 / 3 + skew**2 * w**3 / 27 + skew / (6 * n))
    return Verdict(math.sqrt(n) * w, float(special.stdtr(n - 1.0, -corrected)))


@brief
def _squared_excesses(var: Floats, es: Floats) -> tuple[int, float]:
    """Return the number of days with an ES, and their sum of (1 - VaR / ES)^2."""
    excesses, days = np.empty(len(es)), 0
    for t in range(len(es)):
        excesses[t] = 1.0 - var[t] / es[t] if es[t] > 0.0 else 0.0
        days += es[t] > 0.0
    return days, total_product(excesses, excesses, len(es))


def acerbi_szekely(record: Record) -> Verdict:
    """Acerbi and Szekely's (2014) Z2, one-sided. It is zero if ES is right, negative if too low.

    The p-value is a gamma's with the same two moments, taking losses beyond VaR as exponential.
    """
    days, squares = _squared_excesses(record.var, record.es)
    if not days:
        return Verdict(reason="no ES")
    ratios = loss_over_es(record)
    mean = ratios.size * ratios.mean / (days * record.p) if ratios.size else 0.0
    variance = (1 + squares / days - record.p) / (days * record.p)
    return Verdict(1 - mean, float(special.gammaincc(1 / variance, mean / variance)))


@brief
def _cumulative_violations(survival: Floats, p: float) -> Floats:
    """Return each day's max(1 - survival / p, 0), or NaN without a PIT. A true model averages p / 2."""
    violations = np.empty(len(survival))
    for t in range(len(survival)):
        violations[t] = 0.0 if survival[t] >= p else 1.0 - survival[t] / p
    return violations


def du_escanciano(record: Record) -> Verdict:
    """Du and Escanciano's (2017) unconditional test, two-sided."""
    excess = mean_of(_cumulative_violations(record.survival, record.p)) - record.p / 2
    if math.isnan(excess):
        return Verdict(reason="no PIT")
    return two_sided_normal(excess * math.sqrt(record.days / (record.p * (1 / 3 - record.p / 4))))


def du_escanciano_conditional(record: Record) -> Verdict:
    """Du and Escanciano's (2017) conditional test: are the cumulative violations autocorrelated?"""
    violations, n = _cumulative_violations(record.survival, record.p), record.days
    squares, *lagged = lagged_products(violations, record.p / 2, LAGS).tolist()
    if math.isnan(squares):
        return Verdict(reason="no PIT")
    if n <= 2 * LAGS or not record.breaches:
        return Verdict(reason="no breach" if n > 2 * LAGS else "too few days")
    correlations = (product / (n - lag) / (squares / n) for lag, product in enumerate(lagged, 1))
    return chi_square(n * sum(rho**2 for rho in correlations), LAGS)
