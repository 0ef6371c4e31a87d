"""A series' quotes and alarms as events: a level rises, a large loss, a crash deepens."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import partial

import numpy as np

from fxtail.alarms.thresholds import Thresholds
from fxtail.alerts.events import Event, Kind, Moment, Story, Topic
from fxtail.alerts.rows import SeriesRows, Signal, change_text
from fxtail.arrays import Bools
from fxtail.conventions import (
    CRASH_DAYS,
    CRITICAL,
    LEVELS,
    NORMAL,
    SIDES,
    SIGNS,
    SPELL_BREAK_DAYS,
    UNKNOWN,
    WARNING,
    move_text,
    percent_text,
)
from fxtail.quotes.trailing import trailing_max

_OF_VAR_ALONE = ("high_var", "var_limit")
_GRADE_LOG_PCT = 5
_SETTLED = Moment()


@dataclass
class _Spell:
    """What has lately been said of one side."""

    level: int = NORMAL
    raised_at: dict[int, int] = field(default_factory=dict)
    """The last position at which each level was raised."""
    cause: tuple[int, str] = (0, "")
    began: int = 0
    """Position of the best rate before the fall."""
    told_at: int = 0

    def ease(self, day: int, stored: int) -> None:
        recent = (level for level, at in self.raised_at.items() if day - at <= SPELL_BREAK_DAYS)
        self.level = max(NORMAL, min(self.level, stored), *recent)


def _is_stirred(rows: SeriesRows, thresholds: Thresholds) -> Bools:
    """Mark the days of each spell, up to and including the day on which it is forgotten."""
    is_large = np.abs(np.nan_to_num(rows.history.changes)) >= thresholds.jump_pct
    return trailing_max((rows.levels.max(axis=1) > NORMAL) | is_large, SPELL_BREAK_DAYS + 2) > 0


class _Teller:
    """Goes through a series day by day, and turns its alarms into events."""

    def __init__(self, rows: SeriesRows, thresholds: Thresholds, exposed_side: int | None) -> None:
        self._rows, self._thresholds, self._exposed_side = rows, thresholds, exposed_side
        self._losses = np.outer(SIGNS, np.nan_to_num(rows.history.changes))
        self._lost = np.outer(SIGNS, 100 * np.log(rows.history.rates))
        self._spells = [_Spell(), _Spell()]

    def _event(self, kind: Kind, side: int, day: int, level: int, words: str) -> Event:
        loss = float(self._losses[side, day])
        grade = f"{loss // _GRADE_LOG_PCT:.0f}" if kind == Kind.LOSS else LEVELS[level]
        topic = Topic(*self._rows.key, SIDES[side])
        return Event(
            kind,
            topic,
            self._rows.days[day],
            level,
            words,
            loss,
            grade,
            self._is_rebound(side, day),
        )

    def _is_rebound(self, side: int, day: int) -> bool:
        """Return whether this is a rise that only wins back part of a fall.

        A fall after a rise is never a rebound, since crashes begin that way.
        """
        return (
            side == 1
            and self._spells[0].level >= WARNING
            and (self._depth(0, day)[0] > 0 or bool(self._losses[0, day] > 0))
        )

    def _whole_words(self, signal: Signal, side: int, day: int) -> str:
        """Return the signal as a whole phrase: some rules' words only continue a VaR breach's."""
        moved = move_text(self._losses[side, day], SIDES[side])
        if signal.rule == "breach_cluster":
            return f"{moved}, its {signal.words.replace('breach', 'loss past VaR')}"
        return signal.words.replace("also ", f"{moved}, ")

    def _signal(self, side: int, day: int) -> Signal | None:
        """Return the day's highest signal that is news of this side.

        A fall raises VaR on both sides, which is no news of the other.
        """
        spell, other = self._spells[side], self._spells[1 - side]
        signals = []
        for signal in self._rows.signals.get((day, side), ()):
            is_echo = signal.rule in _OF_VAR_ALONE and spell.level < signal.level <= other.level
            if is_echo and side != self._exposed_side:
                other.raised_at[signal.level] = day
            elif (
                signal.level < CRITICAL
                and side != self._exposed_side
                and self._is_rebound(side, day)
            ):
                continue
            else:
                signals.append(signal._replace(words=self._whole_words(signal, side, day)))
        return max(signals, key=lambda signal: signal.level, default=None)

    def _depth(self, side: int, day: int) -> tuple[float, str]:
        began = self._spells[side].began
        depth = float(self._lost[side, day] - self._lost[side, began])
        return depth, f"{move_text(depth, SIDES[side])} within {day - began} days"

    def _large_loss(self, side: int, day: int, raised: int) -> Event | None:
        loss, thresholds = float(self._losses[side, day]), self._thresholds
        if loss < thresholds.jump_pct or (self._rows.is_bouncing[day] and raised < WARNING):
            return None
        level = CRITICAL if loss >= thresholds.crash_pct else max(raised, WARNING)
        (depth, words), moved = self._depth(side, day), change_text(self._rows, day)
        if self._is_rebound(side, day):
            moved += f", a rebound, still down {percent_text(self._depth(0, day)[0], SIDES[0])}"
        elif depth > loss + 1:
            moved += f", {words}"
        return self._event(Kind.LOSS, side, day, level, moved)

    def _deepening(self, side: int, day: int) -> Event | None:
        spell, lost = self._spells[side], self._lost[side]
        if spell.level < WARNING or lost[day] - lost[spell.told_at] < self._thresholds.jump_pct:
            return None
        depth, words = self._depth(side, day)
        is_recovery = side != self._exposed_side and self._is_rebound(side, day)
        is_crash = depth >= self._thresholds.crash_pct and not is_recovery
        level = max(int(self._rows.levels[day, side]), WARNING)
        return self._event(Kind.DEEPENING, side, day, level, words) if is_crash else None

    def _events(self, side: int, day: int) -> list[Event]:
        spell, lost = self._spells[side], self._lost[side]
        if spell.level < WARNING:
            first = max(day - CRASH_DAYS, int(self._rows.history.resumed_at[day]))
            spell.began = first + int(np.argmin(lost[first : day + 1]))
        elif lost[day] < lost[spell.began]:
            spell.began = spell.told_at = day
        events, signal = [], self._signal(side, day)
        if signal:
            spell.raised_at[signal.level] = day
            if signal.level >= min(spell.level, self._rows.levels[day, side]):
                spell.cause = day, signal.words
            if signal.level > spell.level:
                events.append(self._event(Kind.RISE, side, day, signal.level, signal.words))
        if loss := self._large_loss(side, day, int(self._rows.levels[day, side])):
            events.append(loss)
            spell.raised_at[loss.level] = day
        if not events and (deepening := self._deepening(side, day)):
            events.append(deepening)
        for event in events:
            spell.level, spell.told_at = max(spell.level, event.level), day
        return events

    def _standing(self, side: int, day: int) -> Event | None:
        spell = self._spells[side]
        level, (cause, words) = min(spell.level, int(self._rows.levels[day, side])), spell.cause
        when = "" if cause == day else f" on {self._rows.days[cause]}"
        return self._event(Kind.RISE, side, day, level, words + when) if level > NORMAL else None

    def moments(self) -> Iterator[tuple[int, list[Moment]]]:
        """Yield the position and both sides' moments for each day that is not settled."""
        rows = self._rows
        highest = np.where(rows.levels.min(axis=1) == UNKNOWN, CRITICAL, rows.levels.max(axis=1))
        resumed = rows.history.resumed_at
        # Levels start afresh after a gap, which is no sign of calm.
        highest[(resumed > 0) & (np.arange(len(resumed)) - resumed < SPELL_BREAK_DAYS)] = CRITICAL
        is_unsettled = _is_stirred(rows, self._thresholds) | (highest > NORMAL)
        for day in np.flatnonzero(is_unsettled).tolist():
            if not rows.history.has_move[day]:
                self._spells = [_Spell(), _Spell()]
            for side, spell in enumerate(self._spells):
                spell.ease(day, int(rows.levels[day, side]))
            losing = int(self._losses[1, day] > 0)
            events = {side: self._events(side, day) for side in (losing, 1 - losing)}
            unsettled = max(int(highest[day]), *(spell.level for spell in self._spells))
            yield day, [Moment(events[s], self._standing(s, day), unsettled) for s in (0, 1)]


def remembers_enough(rows: SeriesRows, before: int, thresholds: Thresholds) -> bool:
    """Return whether older rows could change no event from position `before` on.

    That is so if a lull lies between the first rows and that position.
    """
    return not _is_stirred(rows, thresholds)[CRASH_DAYS + 1 : max(before, 0)].all()


def market_stories(
    rows: SeriesRows, thresholds: Thresholds, exposed_side: int | None
) -> list[Story]:
    """Return a story per side. `exposed_side` is the one that hurts the portfolio, if either does."""
    moments = dict(_Teller(rows, thresholds, exposed_side).moments())

    def moment(side: int, day: int) -> Moment:
        return moments[day][side] if day in moments else _SETTLED

    shared = (Kind.CLEAR, ""), rows.assessed, rows.first_runs.tolist()
    return [
        Story(Topic(*rows.key, name), rows.days, partial(moment, side), *shared)
        for side, name in enumerate(SIDES)
    ]
