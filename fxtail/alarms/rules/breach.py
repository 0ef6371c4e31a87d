"""A loss past yesterday's forecast."""

import numpy as np

from fxtail.alarms.evidence import Evidence, Finding, graded
from fxtail.alarms.thresholds import Thresholds
from fxtail.arrays import Bools
from fxtail.quotes.trailing import previous

_CLUSTER_DAYS = 20
_ORDINALS = ("first", "second", "third", "fourth", "fifth", "sixth", "seventh", "eighth", "ninth")


def _counts(seen: Evidence, limits: Thresholds) -> Bools:
    return seen.is_breach & (seen.loss >= limits.trivial_move_pct)


def var_breach(seen: Evidence, limits: Thresholds) -> Finding:
    """Due once in 100 days, so never more than a watch."""
    return Finding(
        graded(_counts(seen, limits)),
        lambda day: (
            f"{seen.moved(seen.loss[day])}, past its 99% VaR of {seen.percent(seen.var[day - 1])}"
        ),
    )


def es_breach(seen: Evidence, limits: Thresholds) -> Finding:
    is_past = _counts(seen, limits) & (seen.loss > previous(seen.es))
    large = np.where(seen.was("floating"), limits.es_breach_pct, limits.es_breach_pct / 2)
    return Finding(
        graded(is_past, is_past & (seen.loss >= large), is_past & (seen.loss >= limits.jump_pct)),
        lambda day: f"also past its 99% ES of {seen.percent(seen.es[day - 1])}",
    )


def cluster(seen: Evidence, limits: Thresholds) -> Finding:
    """One more breach than the setting is a warning, if the latest is not small."""
    is_breach = _counts(seen, limits)
    so_far = np.cumsum(is_breach)
    count = (so_far + seen.highest(is_breach - so_far, _CLUSTER_DAYS)).astype(np.int64) * is_breach
    is_large = seen.loss >= limits.es_breach_pct / 2

    def describe(day: int) -> str:
        nth = _ORDINALS[count[day] - 1] if count[day] <= len(_ORDINALS) else f"{count[day]}th"
        return f"{nth} breach in {_CLUSTER_DAYS} days"

    levels = graded(count >= limits.cluster_breaches, (count > limits.cluster_breaches) & is_large)
    return Finding(levels, describe)
