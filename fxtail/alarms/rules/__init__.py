"""Alarm rules by name, in the order in which their reasons read best."""

from collections.abc import Callable

from fxtail.alarms.evidence import Evidence, Finding
from fxtail.alarms.rules import breach, contagion, gap, high_var, peg, range_break, slide
from fxtail.alarms.thresholds import Thresholds

RULES: dict[str, Callable[[Evidence, Thresholds], Finding]] = {
    "var_breach": breach.var_breach,
    "es_breach": breach.es_breach,
    "breach_cluster": breach.cluster,
    "gap_jump": gap.gap_jump,
    "peg": peg.peg,
    "range_break": range_break.range_break,
    "fast_slide": slide.fast_slide,
    "long_slide": slide.long_slide,
    "high_var": high_var.high_var,
    "var_limit": high_var.var_limit,
    "contagion": contagion.contagion,
}

RULES_PROOF_AGAINST_BOUNCES = ("range_break", "gap_jump", "contagion")
"""All other rules are silenced while a bouncing rate stays within its range."""
