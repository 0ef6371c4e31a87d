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
    """One side's level, crash probability and reasons, for each quote from the first asked for."""

    levels: Ints
    crash_probability: Floats
    reasons: Objects
    signals: list[tuple[int, str, int, str]]
    """The position in the whole history, rule, level and words of each finding above normal."""


def evidence_for(history: History, var: Floats, es: Floats, market: Market) -> Iterator[Evidence]:
    """Yield the evidence of each side. `var` and `es` are the 99% forecasts, as [day, side]."""
    shared = (market, history.derived(regimes), stress_of(history), is_bouncing(history))
    weakened = np.cumsum(np.nan_to_num(history.moves))
    for index, (side, sign) in enumerate(zip(SIDES, SIGNS, strict=True)):
        yield Evidence(history, side, var[:, index], es[:, index], *shared, sign * weakened)


def _findings(evidence: Evidence, thresholds: Thresholds) -> dict[str, Finding]:
    findings = {name: rule(evidence, thresholds) for name, rule in RULES.items()}
    is_bounce = evidence.is_bouncing & (
        evidence.past_range(_FRESH_DAYS) < thresholds.peg_strain_pct
    )
    for name in findings.keys() - RULES_PROOF_AGAINST_BOUNCES:
        findings[name].levels[is_bounce] = NORMAL
    return findings


def _eased(evidence: Evidence, raised: Ints, hold_days: int) -> Ints:
    """Keep each raised level for `hold_days` quotes, then step down one level every `hold_days`."""
    steps = [evidence.highest(raised, (step + 1) * hold_days) - step for step in range(3)]
    return np.asarray(np.max(steps, axis=0), dtype=np.int64)


def first_day_seen(start: int, thresholds: Thresholds) -> int:
    """Return the position of the first forecast on which the alarms from position `start` rest."""
    return max(start - 3 * thresholds.hold_days - LOOKBACK_DAYS, 0)


def assess(evidence: Evidence, thresholds: Thresholds, start: int = 0) -> Assessment:
    """Run every rule on one side, and return its alarms from position `start` on."""
    chances, easing_days = crash_probability(evidence, start), 3 * thresholds.hold_days
    skipped = first_day_seen(start, thresholds)
    evidence, start = evidence.since(skipped), start - skipped
    findings = _findings(evidence, thresholds)
    raised = np.max([finding.levels for finding in findings.values()], axis=0)
    levels, dates = _eased(evidence, raised, thresholds.hold_days), evidence.history.dates
    levels[np.isnan(evidence.var) & (levels == NORMAL)] = UNKNOWN

    earliest, signals = max(start - easing_days, 0), []
    words_by_day: dict[int, list[str]] = {}
    for name, finding in findings.items():
        for day in (earliest + np.flatnonzero(finding.levels[earliest:] > NORMAL)).tolist():
            words_by_day.setdefault(day, []).append(finding.describe(day))
            signals.append((day, name, int(finding.levels[day]), words_by_day[day][-1]))

    reasons = np.where(levels == UNKNOWN, TOO_SHORT, np.array("", dtype=object))
    reasons[(levels == NORMAL) & (evidence.regimes == "pegged")] = PEG_NOTE
    reasons[(levels == NORMAL) & evidence.is_bouncing] = BOUNCING_NOTE
    for day in (start + np.flatnonzero(levels[start:] > NORMAL)).tolist():
        if raised[day] < levels[day]:
            cause = next(d for d in range(day, -1, -1) if raised[d] >= levels[day])
            reasons[day] = f"raised on {dates[cause]}: " + "; ".join(words_by_day[cause])
        else:
            reasons[day] = "; ".join(words_by_day[day])
    new_signals = [(skipped + signal[0], *signal[1:]) for signal in signals if signal[0] >= start]
    return Assessment(levels[start:], chances, reasons[start:], new_signals)
