"""The alarms' record, beside that of a one-line rule and of chance.

A crash was warned of "before" if the alarm was on as it began, and "under way" if the alarm came
on later, but before half of it had happened.
"""

from collections import Counter
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, Self

import numpy as np
import pandas as pd

from fxtail.alarms.crashes import Crash, crash_follows, crashed_days, crashes_in
from fxtail.arrays import Bools, Floats
from fxtail.conventions import CRASH_DAYS, SIDES, SIGNS, SPELL_BREAK_DAYS
from fxtail.quotes.history import History
from fxtail.quotes.trailing import restarting_max, trailing_max

_RULE_DAYS = 5
_DAYS_A_YEAR = 252


@dataclass(frozen=True)
class AlarmRecord:
    """The past alarms and losses of one side of a series, with a value per quote."""

    history: History
    side: str
    lost: Floats
    is_alarm: Bools
    chance: Floats
    is_judged: Bools
    slide: Floats
    """What the one-line rule looks at: the loss within five quotes."""

    def heeded_for(self, days: int) -> Self:
        """Return the record as if each alarm, and the one-line rule's, stayed on for `days` quotes."""
        is_alarm = trailing_max(self.is_alarm, days) > 0
        return replace(self, is_alarm=is_alarm, slide=trailing_max(self.slide, days))

    @cached_property
    def judged_crashes(self) -> list[Crash]:
        """The crashes that began on a judged day."""
        crashes = crashes_in(self.lost, self.history.resumed_at)
        return [crash for crash in crashes if self.is_judged[crash.began]]

    @cached_property
    def spells(self) -> list[range]:
        """The positions of each spell of alarm. A spell ends when ten quotes pass without one."""
        days = np.flatnonzero(self.is_alarm & self.is_judged)
        parts = np.split(days, 1 + np.flatnonzero(np.diff(days) > SPELL_BREAK_DAYS))
        return [range(part[0], part[-1] + 1) for part in parts if len(part)]

    def _verdict(self, crash: Crash) -> dict[str, Any]:
        alarm_days = [day for day in range(crash.began, crash.halfway) if self.is_alarm[day]]
        if not alarm_days:
            return {"warned": "missed", "lead_days": np.nan}
        raised = next(
            (spell.start for spell in self.spells if alarm_days[0] in spell), alarm_days[0]
        )
        warned = "before" if alarm_days[0] == crash.began else "under way"
        return {"warned": warned, "lead_days": crash.reached - raised}

    @property
    def crashes(self) -> list[dict[str, Any]]:
        """A row per judged crash, with its side, began, reached, warned and lead_days."""
        dates = self.history.dates
        return [
            {"side": self.side, "began": dates[crash.began], "reached": dates[crash.reached]}
            | self._verdict(crash)
            for crash in self.judged_crashes
        ]

    @property
    def false_alarms(self) -> int:
        """The number of spells with no crash in them or in the 20 quotes after, once those are known."""
        crashed = crashed_days(self.lost, self.history.resumed_at)
        return sum(
            spell.stop + CRASH_DAYS <= len(self.lost)
            and not ((crashed >= spell.start) & (crashed < spell.stop + CRASH_DAYS)).any()
            for spell in self.spells
        )

    def by_chance(self, days: int) -> float:
        """Return the share of all stretches of `days` quotes in which the alarm was ever on."""
        return float(trailing_max(self.is_alarm, days)[self.is_judged].mean())


def alarm_record(
    history: History, side: str, is_alarm: Bools, chance: Floats, is_due: Bools
) -> AlarmRecord:
    """Build one side's record. It judges the days that are `is_due` and have a crash `chance`."""
    lost = np.cumsum(np.nan_to_num(SIGNS[SIDES.index(side)] * history.moves))
    slide = lost + restarting_max(-lost, _RULE_DAYS + 1, history.resumed_at)
    return AlarmRecord(history, side, lost, is_alarm, chance, is_due & ~np.isnan(chance), slide)


def _tally(records: list[AlarmRecord]) -> dict[str, float]:
    crashes = [crash for record in records for crash in record.crashes]
    verdicts = Counter(crash["warned"] for crash in crashes)
    days = sum(int(record.is_judged.sum()) for record in records) or np.nan
    years = days / _DAYS_A_YEAR
    return {
        "crashes": len(crashes),
        "before": verdicts["before"],
        "under_way": verdicts["under way"],
        "missed": verdicts["missed"],
        "median_lead_days": pd.Series(
            [crash["lead_days"] for crash in crashes], dtype=float
        ).median(),
        "time_on": sum(int((record.is_alarm & record.is_judged).sum()) for record in records)
        / days,
        "spells_a_year": sum(len(record.spells) for record in records) / years,
        "false_alarms_a_year": sum(record.false_alarms for record in records) / years,
    }


def _of_the_rule(records: list[AlarmRecord], time_on: float) -> dict[str, float]:
    """Tally the rule "lost x% within five quotes", with x set in hindsight to match `time_on`."""
    slides = np.concatenate([record.slide[record.is_judged] for record in records])
    size = float(np.quantile(slides, 1 - time_on)) if len(slides) else np.nan
    ruled = [replace(record, is_alarm=record.slide > size) for record in records]
    return {"size_log_pct": size, **_tally(ruled)}


def _of_chance(records: list[AlarmRecord]) -> dict[str, float]:
    """What the same alarms would catch if each currency's crashes came on random days."""
    crashes = [(record, crash) for record in records for crash in record.judged_crashes]
    before = sum(record.by_chance(1) for record, _ in crashes)
    warned = sum(record.by_chance(crash.halfway - crash.began) for record, crash in crashes)
    return {"before": before, "under_way": warned - before, "missed": len(crashes) - warned}


def _of_the_probability(records: list[AlarmRecord]) -> dict[str, float]:
    pairs = np.hstack(
        [
            np.array([record.chance, crash_follows(record.lost)])[:, record.is_judged]
            for record in records
        ]
    )
    known = pairs[:, ~np.isnan(pairs[1])]
    chances, crashed = pd.Series(known[0]), known[1] > 0
    hits = crashed.sum() or np.nan
    rate, misses = hits / max(len(crashed), 1), max(len(crashed) - hits, 1)
    return {
        "auc": (chances.rank()[crashed].sum() - hits * (hits + 1) / 2) / hits / misses,
        "brier_skill": 1 - ((chances - crashed) ** 2).mean() / max(rate * (1 - rate), 1e-12),
        "predicted_over_observed": chances.mean() / rate,
    }


def summarise(records: list[AlarmRecord]) -> dict[str, dict[str, float]]:
    """Return the figures of "alarms", "slide rule" and "chance", with NaN for any that is undefined."""
    alarms = _tally(records) | _of_the_probability(records)
    rule = _of_the_rule(records, alarms["time_on"])
    return {"alarms": alarms, "slide rule": rule, "chance": _of_chance(records)}
