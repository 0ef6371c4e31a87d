"""Put the rules' findings together into one level and its reasons for each day."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from fxtail.alarms.bouncing import is_bouncing
from fxtail.alarms.crash import crash_probability
from fxtail.alarms.evidence import LOOKBACK_DAYS, Evidence, Finding
from fxtail.alarms.market import Market, stress_of
from fxtail.alarms.rules import RULES, RULES_PROOF_AGAINST_BOUNCES
from fxtail.alarms.thresholds import Thresholds
from fxtail.arrays import Floats, Ints, Objects
from fxtail.conventions import BOUNCING_NOTE, MIN_MOVES, NORMAL, SIDES, SIGNS, UNKNOWN
from fxtail.quotes.history import History
from fxtail.quotes.regimes import PEG_NOTE, regimes

TOO_SHORT = f"no forecast yet: a series needs {MIN_MOVES} moves"
_FRESH_DAYS = 2


@dataclass(frozen=True)
class Assessment:
    """One side, from the first day asked for."""

    levels: Ints
    crash_probability: Floats
    reasons: Objects
    signals: list[tuple[int, str, int, str]]
    """Position, rule, level and words, for each rule that was above normal."""


def evidence_for(history: History, var: Floats, es: Floats, market: Market) -> Iterator[Evidence]:
    """Each side's, from 99% VaR and ES as [day, side]."""
    shared = (market, regimes(history), stress_of(history), is_bouncing(history))
    weakened = np.cumsum(np.nan_to_num(history.moves))
    for index, (side, sign) in enumerate(zip(SIDES, SIGNS, strict=True)):
        yield Evidence(history, side, var[:, index], es[:, index], *shared, sign * weakened)


def _findings(seen: Evidence, limits: Thresholds) -> dict[str, Finding]:
    findings = {name: rule(seen, limits) for name, rule in RULES.items()}
    is_bounce = seen.is_bouncing & (seen.past_range(_FRESH_DAYS) < limits.peg_strain_pct)
    for name in findings.keys() - RULES_PROOF_AGAINST_BOUNCES:
        findings[name].levels[is_bounce] = NORMAL
    return findings


def _eased(seen: Evidence, raised: Ints, hold_days: int) -> Ints:
    """A level holds for `hold_days` quotes, and then each lower one does."""
    steps = [seen.highest(raised, (step + 1) * hold_days) - step for step in range(3)]
    return np.asarray(np.max(steps, axis=0), dtype=np.int64)


def assess(seen: Evidence, limits: Thresholds, start: int = 0) -> Assessment:
    chances, held_days = crash_probability(seen)[start:], 3 * limits.hold_days
    skipped = max(start - held_days - LOOKBACK_DAYS, 0)
    seen, start = seen.since(skipped), start - skipped
    findings = _findings(seen, limits)
    raised = np.max([finding.levels for finding in findings.values()], axis=0)
    levels, dates = _eased(seen, raised, limits.hold_days), seen.history.dates
    levels[np.isnan(seen.var) & (levels == NORMAL)] = UNKNOWN

    earliest, signals = max(start - held_days, 0), []
    said: dict[int, list[str]] = {}
    for name, finding in findings.items():
        for day in (earliest + np.flatnonzero(finding.levels[earliest:] > NORMAL)).tolist():
            said.setdefault(day, []).append(finding.describe(day))
            signals.append((day, name, int(finding.levels[day]), said[day][-1]))

    reasons = np.where(levels == UNKNOWN, TOO_SHORT, np.array("", dtype=object))
    reasons[(levels == NORMAL) & (seen.regimes == "pegged")] = PEG_NOTE
    reasons[(levels == NORMAL) & seen.is_bouncing] = BOUNCING_NOTE
    for day in (start + np.flatnonzero(levels[start:] > NORMAL)).tolist():
        if raised[day] < levels[day]:
            cause = next(d for d in range(day, -1, -1) if raised[d] >= levels[day])
            reasons[day] = f"held from {dates[cause]}: " + "; ".join(said[cause])
        else:
            reasons[day] = "; ".join(said[day])
    new_signals = [(skipped + one[0], *one[1:]) for one in signals if one[0] >= start]
    return Assessment(levels[start:], chances, reasons[start:], new_signals)
