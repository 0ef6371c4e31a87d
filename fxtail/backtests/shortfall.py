"""Were the losses beyond VaR as large as ES said?"""

import math
from typing import NamedTuple

from scipy import special

from fxtail.backtests.record import Record, Verdict, chi_square, two_sided_normal
from fxtail.backtests.sums import LAGS

_MIN_BREACHES = 5


class Moments(NamedTuple):
    size: int
    mean: float
    spread: float
    skewness: float


def loss_over_es(record: Record) -> Moments:
    """Return the moments of loss / ES over the breaches that had an ES above zero."""
    sums, count = record.sums, record.sums["ratios"]
    spread = math.sqrt(sums["ratio_squares"] / (count - 1)) if count > 1 else math.nan
    skewness = sums["ratio_cubes"] / (count * spread**3 or math.nan)
    return Moments(count, sums["ratio_mean"] if count else math.nan, spread, skewness)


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


def acerbi_szekely(record: Record) -> Verdict:
    """Acerbi and Szekely's (2014) Z2, one-sided. It is zero if ES is right, negative if too low.

    The p-value is a gamma's with the same two moments, taking losses beyond VaR as exponential.
    """
    days, squares = record.sums["days_with_es"], record.sums["squared_excesses"]
    if not days:
        return Verdict(reason="no ES")
    ratios = loss_over_es(record)
    mean = ratios.size * ratios.mean / (days * record.p) if ratios.size else 0.0
    variance = (1 + squares / days - record.p) / (days * record.p)
    return Verdict(1 - mean, float(special.gammaincc(1 / variance, mean / variance)))


def du_escanciano(record: Record) -> Verdict:
    """Du and Escanciano's (2017) unconditional test, two-sided.

    A day's cumulative violation is max(1 - survival / p, 0). A true model's average p / 2.
    """
    excess = record.sums["violations"] / record.days
    if math.isnan(excess):
        return Verdict(reason="no PIT")
    return two_sided_normal(excess * math.sqrt(record.days / (record.p * (1 / 3 - record.p / 4))))


def du_escanciano_conditional(record: Record) -> Verdict:
    """Du and Escanciano's (2017) conditional test: are the cumulative violations autocorrelated?"""
    (squares, *lagged), n = record.sums["violation_products"].tolist(), record.days
    if math.isnan(squares):
        return Verdict(reason="no PIT")
    if n <= 2 * LAGS or not record.breaches:
        return Verdict(reason="no breach" if n > 2 * LAGS else "too few days")
    correlations = (product / (n - lag) / (squares / n) for lag, product in enumerate(lagged, 1))
    return chi_square(n * sum(rho**2 for rho in correlations), LAGS)
