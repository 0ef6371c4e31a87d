"""A pegged rate that leaves the range it has kept."""

from fxtail.alarms.evidence import Evidence, Finding, graded
from fxtail.alarms.thresholds import Thresholds
from fxtail.quotes.trailing import previous, trailing_max

_RANGE_DAYS, _RECENT_DAYS = 500, 5


def peg(seen: Evidence, limits: Thresholds) -> Finding:
    was_pegged = seen.was("pegged", _RECENT_DAYS)
    # A peg that was set anew is judged by its own range, and not by what came before.
    edge = previous(trailing_max(seen.lost, _RANGE_DAYS), _RECENT_DAYS)
    own_edge = previous(trailing_max(seen.lost, _RANGE_DAYS // 4), _RECENT_DAYS)
    past = (seen.lost - edge.clip(max=own_edge + limits.peg_strain_pct)) * was_pegged

    def describe(day: int) -> str:
        state = "broken" if past[day] >= limits.peg_break_pct else "under strain"
        return f"peg {state}: {seen.percent(seen.lost[day] - own_edge[day])} past its recent range"

    sizes = (limits.peg_strain_pct, limits.peg_break_pct, 2 * limits.peg_break_pct)
    return Finding(graded(*(past >= size for size in sizes)), describe)
