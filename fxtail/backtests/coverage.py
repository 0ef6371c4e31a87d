"""Are there as many breaches as there should be?"""

import functools
import math

import numpy as np
from scipy import special

from fxtail.arrays import Bools, Floats, Ints
from fxtail.backtests.record import Record, Verdict, chi_square, two_sided_normal

_RED = 0.9999
_BASEL_PLUS_FACTORS = (0.0, 0.0, 0.0, 0.0, 0.0, 0.4, 0.5, 0.65, 0.75, 0.85, 1.0)


def bernoulli_ratio(breaches: int, days: int, p: float) -> float:
    """Twice the log-likelihood ratio of the rate seen against p. In logs, so it cannot underflow."""
    counts = ((breaches, days * p), (days - breaches, days * (1 - p)))
    return 2 * sum(
        observed * math.log(observed / expected) for observed, expected in counts if observed
    )


def z_test(record: Record) -> Verdict:
    """Test the number of breaches by the normal approximation, two-sided.

    To test against too many breaches alone, halve the p-value if the statistic is positive.
    """
    expected = record.days * record.p
    return two_sided_normal((record.breaches - expected) / math.sqrt(expected * record.confidence))


def kupiec(record: Record) -> Verdict:
    """Kupiec's (1995) proportion of failures."""
    return chi_square(bernoulli_ratio(record.breaches, record.days, record.p), 1)


@functools.lru_cache(maxsize=64)
def _ratios_and_chances(days: int, p: float) -> tuple[Floats, Floats]:
    """Return Kupiec's statistic and the binomial probability of each plausible count of breaches."""
    counts = np.arange(min(days, int(days * p + 12 * math.sqrt(days * p) + 30)) + 1)
    ways = -special.betaln(counts + 1, days - counts + 1) - math.log(days + 1)
    chances = np.exp(ways + counts * math.log(p) + (days - counts) * math.log1p(-p))
    return np.array([bernoulli_ratio(count, days, p) for count in counts.tolist()]), chances


@functools.lru_cache(maxsize=4096)
def kupiec_exact_p(breaches: int, days: int, p: float) -> float:
    """The binomial p-value of Kupiec's statistic. In 250 days chi-square rejects far too often."""
    ratios, chances = _ratios_and_chances(days, p)
    return min(float(chances[ratios >= bernoulli_ratio(breaches, days, p) - 1e-9].sum()), 1.0)


def tuff(record: Record) -> Verdict:
    """Kupiec's time until first failure."""
    if not record.breaches:
        return Verdict(reason="no breach")
    return chi_square(bernoulli_ratio(1, int(record.breach_days[0]) + 1, record.p), 1)


def is_red_light(breaches: Floats, days: Ints, confidence: float) -> Bools:
    """Return whether each count of breaches in its number of days is in Basel's red zone."""
    return np.asarray((breaches > 0) & (special.bdtr(breaches, days, 1 - confidence) >= _RED))


def traffic_light(breaches: int, days: int, confidence: float) -> tuple[str, float, float]:
    """Return Basel's zone, the chance of at most this many breaches, and the plus factor.

    The plus factor is NaN except at 99% and 250 days.
    """
    chance = float(special.bdtr(breaches, days, 1 - confidence))
    zone = "green" if chance < 0.95 or not breaches else "yellow" if chance < _RED else "red"
    is_basel = days == 250 and confidence == 0.99
    return zone, chance, _BASEL_PLUS_FACTORS[min(breaches, 10)] if is_basel else math.nan
