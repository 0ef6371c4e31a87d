"""What moves a rate over months, beside each day's shock: the long-run level, drifts and breaks.

A break is a sudden, lasting move, such as the end of a peg. Breaks and the drift belong to a currency,
and a pair has its currency's less its base's. Moves and losses are in log percent. Arguments
broadcast, so that the fit of the constants runs the same formulas over many days at once.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy import special

from fxtail.arrays import Floats, Ints
from fxtail.models.fragility import Fragility
from fxtail.models.long_run import RECENT_HALF_LIFE, YEAR_DAYS, LongRun

SETTLING_DAY, FORGETTING_DAY = 5, 41
BREAK_SHAPE, LARGEST_BREAK = 1 / 3, 150.0
BREAK_SCALES = (25.0, 12.0)
"""Of a firm peg's fall, and of a float's: near the mean excess of such falls before 2012."""
RISE_RATE, RISE_SCALE = 0.02, 4.0
"""A calm currency's upward breaks a year, and their scale. These are too rare to fit: a judgement."""
TOGETHER = 0.13
"""The share of the variance behind breaks that all currencies have in common.

It comes from crashes in the same quarter, before 2012.
"""
_MONTH_DAYS = YEAR_DAYS / 12
_CALM_SWING, _PEGGED_SWING = 0.6, 0.3
"""Monthly swings at which a currency counts as half calm, and its breaks are half way to a float's."""
_TREND_LIFE_DAYS = 3 * YEAR_DAYS
"""Beyond a year, trends fade at this pace. It is a judgement, which history cannot check."""


@dataclass(frozen=True)
class Constants:
    """The coefficients of this module's formulas. A "doubt" is a standard deviation.

    `python -m benchmarks forces` fits them, on the years before 2012 alone.
    """

    recursion_weight: float = 0.78
    level_weight: float = 0.83
    slide_weight: float = 0.66
    slide_doubt: float = 0.9
    trend_doubt: float = 0.36
    recent_doubt: float = 1.08
    dollar_doubt: float = 0.83
    calm_odds: float = -3.42
    calm_by_worst_month: float = 1.46
    calm_by_quarter_fall: float = 2.4
    floating_odds: float = -3.4
    floating_by_lasting_loss: float = 0.59
    floating_by_quarter_fall: float = 0.33


FITTED = Constants()


class BreakLaw(NamedTuple):
    """Breaks to one side come at a yearly `rate`, with sizes from a GPD of this `scale`."""

    rate: Floats
    scale: Floats

    def chance_beyond(self, loss: float, days: int) -> Floats:
        """Return the probability of a break of over `loss` within `days`."""
        share = (1 + BREAK_SHAPE * loss / self.scale) ** (-1 / BREAK_SHAPE)
        return np.asarray(-np.expm1(-self.rate * share * (days - 1) / YEAR_DAYS))


def break_laws(signs: Fragility, fitted: Constants = FITTED) -> tuple[BreakLaw, BreakLaw]:
    """Return the laws of a currency's falls and of its rises.

    A calm currency is fragile if it has broken before, or has begun to slip. A floating one is if
    it has lastingly weakened.
    """
    calm = 1 / (1 + (signs.swing / _CALM_SWING) ** 4)
    slipping = np.log1p(signs.quarter_fall.clip(0, 30) / 3)
    weakened = np.log1p(12 * signs.lasting_loss.clip(0, 4))
    if_calm = special.expit(
        fitted.calm_odds
        + fitted.calm_by_worst_month * signs.worst_month / (signs.worst_month + 2)
        + fitted.calm_by_quarter_fall * slipping
    )
    if_floating = special.expit(
        fitted.floating_odds
        + fitted.floating_by_lasting_loss * weakened
        + fitted.floating_by_quarter_fall * slipping
    )
    pegged = 1 / (1 + (signs.swing / _PEGGED_SWING) ** 2)
    scale = pegged * BREAK_SCALES[0] + (1 - pegged) * BREAK_SCALES[1]
    falls = BreakLaw(signs.share * (calm * if_calm + (1 - calm) * if_floating), scale)
    return falls, BreakLaw(signs.share * calm * RISE_RATE, np.full_like(scale, RISE_SCALE))


def shock_weights(days: int, fitted: Constants = FITTED) -> tuple[Floats, Floats]:
    """Return two weights for each of the next `days` days, each as an array [day].

    The first is on the volatility recursion's move, and fades to zero by FORGETTING_DAY. The second
    is on a shock at the long-run level, and rises as the first fades.
    """
    day = np.arange(1, days + 1)
    near = np.interp(day, (1, SETTLING_DAY, FORGETTING_DAY), (1.0, fitted.recursion_weight, 0.0))
    return near, np.interp(day, (1, FORGETTING_DAY), (0.0, fitted.level_weight))


class Drift(NamedTuple):
    """A pair's total drift after some days: its mean, and its loading on each of five normal draws."""

    mean: Floats
    of_base: Floats
    of_currency: Floats
    of_dollar: Floats
    """On the dollar's own swing against all that float, which cancels between two of those."""
    of_trend: Floats
    """On whether trends go on or turn back. It has the trend's sign, so it adds up across pairs."""
    of_recent_trend: Floats


def drift(
    run: LongRun, base: Fragility, currency: Fragility, days: Ints, fitted: Constants = FITTED
) -> Drift:
    """Return the drift after `days` days. The first has none, as it is the one-day forecast.

    Each currency's slide goes on, give or take. What is left of the pair's own trends is not
    carried on, but widens the paths.
    """
    within, beyond = np.minimum(days, YEAR_DAYS) - 1, np.maximum(days - YEAR_DAYS, 0)
    lasting = within - _TREND_LIFE_DAYS * np.expm1(-beyond / _TREND_LIFE_DAYS)
    fading = -RECENT_HALF_LIFE * np.expm1(-(days - 1) / RECENT_HALF_LIFE)
    of_base, of_currency = (signs.share * signs.slide / _MONTH_DAYS for signs in (base, currency))
    slide, exposure = of_currency - of_base, currency.dollar_exposure - base.dollar_exposure
    return Drift(
        mean=fitted.slide_weight * slide * lasting,
        of_base=-fitted.slide_doubt * np.abs(of_base) * lasting,
        of_currency=fitted.slide_doubt * np.abs(of_currency) * lasting,
        of_dollar=fitted.dollar_doubt * exposure * fading / 10,
        of_trend=fitted.trend_doubt * (run.trend - slide) * lasting,
        of_recent_trend=fitted.recent_doubt * (run.recent_trend - slide) * fading,
    )
