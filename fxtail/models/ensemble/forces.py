"""What moves a rate over months, beside each day's shock: the long-run level, a drift, and breaks.

A break is a sudden, lasting move, such as the end of a peg. Moves and losses are in log percent.
Arguments broadcast, so that the fit of the constants runs the same formulas over many days at once.
"""

from dataclasses import dataclass

import numpy as np
from scipy import special

from fxtail.arrays import Floats, Ints
from fxtail.conventions import SIGNS
from fxtail.models.long_run import RECENT_HALF_LIFE, YEAR_DAYS, LongRun
from fxtail.tails.peaks import excess_survival

SETTLING_DAY, FORGETTING_DAY = 5, 41
LEAST_BREAK_RATE = 0.02
"""Breaks a year. It is a judgement, as the fit cannot see so rare a thing: see docs/methods.md."""
BREAK_SHAPE, LARGEST_BREAK_SCALE, LARGEST_BREAKS = 0.3, 25.0, (150.0, 50.0)
TOGETHER = 0.13
"""The share of the variance behind breaks that all currencies have in common.

It comes from crashes in the same quarter, before 2012.
"""
_CLEAR_TREND = 0.1
"""A trend that is this share of the daily noise gets half of its full weight in the drift."""


@dataclass(frozen=True)
class Constants:
    """The coefficients of this module's formulas.

    In their names, "held" means managed or pegged, "upward" an appreciation, and "doubt" a standard
    deviation. `python -m benchmarks forces` fits them, on the years before 2012 alone.
    """

    recursion_weight: float = 0.681
    level_weight: float = 1.12
    trend_weight: float = 1.2
    trend_doubt: float = 0.864
    recent_doubt: float = 1.13
    log_rate: float = -2.22
    rate_if_held: float = 0.113
    rate_by_level: float = 3.62
    rate_by_weakening: float = 0.441
    rate_if_upward: float = 2.63
    log_scale: float = 2
    scale_by_level: float = -1.56
    scale_if_upward: float = -1.99
    log_unfolding_days: float = 2.6


FITTED = Constants()


def shock_weights(days: int, fitted: Constants = FITTED) -> tuple[Floats, Floats]:
    """Return two weights for each of the next `days` days, each as an array [day].

    The first is on the volatility recursion's move, and fades to zero by FORGETTING_DAY. The second
    is on a shock at the long-run level, and rises as the first fades.
    """
    day = np.arange(1, days + 1)
    near = np.interp(day, (1, SETTLING_DAY, FORGETTING_DAY), (1.0, fitted.recursion_weight, 0.0))
    return near, np.interp(day, (1, FORGETTING_DAY), (0.0, fitted.level_weight))


def drift(run: LongRun, days: Ints, uniforms: Floats, fitted: Constants = FITTED) -> Floats:
    """Return each path's total drift after `days` days, from a uniform draw per path.

    The trend continues to the extent that it stands out from the daily noise. Each path adds a
    normal error, which grows with the size of that trend and of the recent one.
    """
    belief = run.trend**2 / (run.trend**2 + (_CLEAR_TREND * run.noise) ** 2 + 1e-300)
    later = days - 1
    fading = -RECENT_HALF_LIFE * np.expm1(-later / RECENT_HALF_LIFE)
    spread = np.hypot(
        fitted.trend_doubt * run.trend * later, fitted.recent_doubt * run.recent_trend * fading
    )
    return np.asarray(
        fitted.trend_weight * belief * run.trend * later + spread * special.ndtri(uniforms)
    )


def _break_law(run: LongRun, side: int, law: int, fitted: Constants) -> tuple[Floats, Floats]:
    """Return the yearly rate of breaks, and the scale of their GPD.

    The lower the long-run volatility, the rarer and the larger they are. `law` is the side of a
    dollar rate whose breaks this side has.
    """
    width = np.log((run.level.clip(max=0.5) + 0.02) / 0.22)
    rate = LEAST_BREAK_RATE + np.exp(
        fitted.log_rate
        + fitted.rate_if_held * run.is_managed
        + fitted.rate_by_level * width
        + fitted.rate_by_weakening * run.weakening(SIGNS[side])
        + fitted.rate_if_upward * law
    )
    scale = np.exp(fitted.log_scale + fitted.scale_by_level * width).clip(max=LARGEST_BREAK_SCALE)
    return rate, scale * np.exp(law * fitted.scale_if_upward)


def _chance_within(days: Ints | int, rate: Floats | float) -> Floats:
    return np.asarray(-np.expm1(-rate * (days - 1) / YEAR_DAYS))


def _unfolded(days: Ints | int, fitted: Constants) -> Floats:
    return np.asarray(-np.expm1(-(days - 1) / np.exp(fitted.log_unfolding_days)))


def broken(
    run: LongRun, side: int, days: Ints, uniforms: Floats, fitted: Constants = FITTED
) -> Floats:
    """Return each path's loss from breaks on that side after `days` days, or 0 if it has had none.

    A path breaks once the probability of a break has passed its uniform draw, and its loss then
    keeps growing. On any day, the losses of the broken paths have a GPD, whose scale takes some
    days to reach its full size.
    """
    losses, rarity = [], uniforms**-BREAK_SHAPE
    for law, share in ((side, 1 - run.mirrored), (1 - side, run.mirrored)):
        if np.any(share):
            rate, scale = _break_law(run, side, law, fitted)
            depth = _chance_within(days, share * rate) ** BREAK_SHAPE * rarity - 1
            size = scale * _unfolded(days, fitted) / BREAK_SHAPE
            losses.append((size * depth).clip(0.0, LARGEST_BREAKS[law]))
    return np.asarray(sum(losses[1:], losses[0]))


def slow_moves(run: LongRun, days: Ints, uniforms: Floats, fitted: Constants = FITTED) -> Floats:
    """Return each path's move from the drift and the breaks together, after `days` days.

    `uniforms` is [force, path]: the drift, and then each side's break. The first day has no such
    move, as it is the one-day forecast.
    """
    breaks = (sign * broken(run, i, days, uniforms[1 + i], fitted) for i, sign in enumerate(SIGNS))
    return np.asarray(drift(run, days, uniforms[0], fitted) + sum(breaks))


def firmest_pegs_chance(side: int, loss: float, days: int) -> float:
    """Return the probability of a break beyond `loss` within `days`, for a rate that has never moved."""
    scale = LARGEST_BREAK_SCALE * np.exp(side * FITTED.scale_if_upward) * _unfolded(days, FITTED)
    beyond = excess_survival(np.array(loss), np.array(BREAK_SHAPE), np.array(scale))
    return float(_chance_within(days, LEAST_BREAK_RATE) * beyond)
