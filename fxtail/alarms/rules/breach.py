"""A loss past yesterday's forecast."""

import numpy as np

from fxtail.alarms.evidence import Evidence, Finding, graded
from fxtail.alarms.thresholds import Thresholds
from fxtail.arrays import Bools
from fxtail.quotes.trailing import previous

_CLUSTER_DAYS = 20
_ORDINALS = ("first", "second", "third", "fourth", "fifth", "sixth", "seventh", "eighth", "ninth")


def _is_counted_breach(evidence: Evidence, thresholds: Thresholds) -> Bools:
    return evidence.is_breach & (evidence.loss >= thresholds.trivial_move_pct)


def var_breach(evidence: Evidence, thresholds: Thresholds) -> Finding:
    """Flag a loss past 99% VaR. One is expected every 100 days, so it is only a watch."""
    return Finding(
        graded(_is_counted_breach(evidence, thresholds)),
        lambda day: (
            f"{evidence.moved(evidence.loss[day])}, "
            f"past its 99% VaR of {evidence.percent(evidence.var[day - 1])}"
        ),
    )


def es_breach(evidence: Evidence, thresholds: Thresholds) -> Finding:
    """Flag a loss past 99% ES as a watch, a warning or critical, according to its size."""
    is_past = _is_counted_breach(evidence, thresholds) & (evidence.loss > previous(evidence.es))
    large = np.where(
        evidence.was("floating"), thresholds.es_breach_pct, thresholds.es_breach_pct / 2
    )
    return Finding(
        graded(
            is_past,
            is_past & (evidence.loss >= large),
            is_past & (evidence.loss >= thresholds.jump_pct),
        ),
        lambda day: f"also past its 99% ES of {evidence.percent(evidence.es[day - 1])}",
    )


def cluster(evidence: Evidence, thresholds: Thresholds) -> Finding:
    """Flag `cluster_breaches` breaches in 20 quotes as a watch, and a further large one as a warning."""
    is_breach = _is_counted_breach(evidence, thresholds)
    so_far = np.cumsum(is_breach)
    in_window = so_far + evidence.highest(is_breach - so_far, _CLUSTER_DAYS)
    count = in_window.astype(np.int64) * is_breach
    is_large = evidence.loss >= thresholds.es_breach_pct / 2

    def describe(day: int) -> str:
        nth = _ORDINALS[count[day] - 1] if count[day] <= len(_ORDINALS) else f"{count[day]}th"
        return f"{nth} breach in {_CLUSTER_DAYS} days"

    levels = graded(
        count >= thresholds.cluster_breaches, (count > thresholds.cluster_breaches) & is_large
    )
    return Finding(levels, describe)
