"""Many currencies stressed at once, this one among them and losing."""

from fxtail.alarms.evidence import Evidence, Finding, graded
from fxtail.alarms.market import STRESSED
from fxtail.alarms.thresholds import Thresholds

_MIN_SERIES, _DAYS, _MIN_SLIDE_PCT = 5, 10, 1.0


def contagion(evidence: Evidence, thresholds: Thresholds) -> Finding:
    """Flag a watch when this currency is stressed and sliding while much of the market is stressed."""
    count, stressed = evidence.market.count, evidence.market.stressed
    is_widespread = (count >= _MIN_SERIES) & (stressed >= thresholds.stressed_share * count)
    return Finding(
        graded(
            is_widespread & (evidence.stress > STRESSED) & (evidence.slide(_DAYS) >= _MIN_SLIDE_PCT)
        ),
        lambda day: f"{stressed[day]:.0f} of {count[day]:.0f} currencies are unusually volatile",
    )
