"""A pegged rate that leaves the range it has kept."""

from fxtail.alarms.evidence import Evidence, Finding, graded
from fxtail.alarms.thresholds import Thresholds
from fxtail.quotes.trailing import previous, trailing_max

_RANGE_DAYS, _RECENT_DAYS = 500, 5


def peg(evidence: Evidence, thresholds: Thresholds) -> Finding:
    """Flag a rate that was pegged five quotes ago, according to how far it has left its range."""
    was_pegged = evidence.was("pegged", _RECENT_DAYS)
    # A peg that was set anew is judged by its own range, and not by what came before.
    edge = previous(trailing_max(evidence.lost, _RANGE_DAYS), _RECENT_DAYS)
    recent_edge = previous(trailing_max(evidence.lost, _RANGE_DAYS // 4), _RECENT_DAYS)
    past = (evidence.lost - edge.clip(max=recent_edge + thresholds.peg_strain_pct)) * was_pegged

    def describe(day: int) -> str:
        state = "broken" if past[day] >= thresholds.peg_break_pct else "under strain"
        distance = evidence.percent(evidence.lost[day] - recent_edge[day])
        return f"peg {state}: {distance} past its recent range"

    sizes = (thresholds.peg_strain_pct, thresholds.peg_break_pct, 2 * thresholds.peg_break_pct)
    return Finding(graded(*(past >= size for size in sizes)), describe)
