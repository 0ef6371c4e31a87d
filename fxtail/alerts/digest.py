"""A channel's new events as one message: the worst first, in short lines that suit a phone."""

from bisect import bisect_right
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from functools import cached_property

import numpy as np

from fxtail.alerts.entries import Entry, gravity
from fxtail.alerts.events import Event, Kind, Topic
from fxtail.alerts.faults import ENDED
from fxtail.alerts.limits import LIMITS
from fxtail.alerts.money import Holdings
from fxtail.alerts.policy import Listener, is_live
from fxtail.alerts.rows import SeriesRows, StoredRows, change_text
from fxtail.alerts.vulnerable import VULNERABILITY
from fxtail.conventions import CRITICAL, LEVELS, NORMAL, WARNING, WATCH, SeriesKey
from fxtail.errors import grouped_lines, listed

_FULL_ENTRIES, _MOST_NAMES, _TITLE_LENGTH = 8, 200, 70
_QUARTER, _MOST_NOTES = 92, 6
_SLOW_WARNING = "Now in the high band of vulnerability. This is a slow warning, and no alarm:"
_BAD_NEWS = (Kind.RISE, Kind.LOSS, Kind.DEEPENING)


@dataclass(frozen=True)
class Digest:
    title: str
    body: str
    """Paragraphs of short lines."""
    level: int


def _shortened(text: str) -> str:
    first = text.split(". ")[0].rstrip(".")
    return (
        first if len(first) <= _TITLE_LENGTH else first[:_TITLE_LENGTH].rsplit(" ", 1)[0] + " ..."
    )


def _cleared_limits(events: Sequence[Event], is_another_past: bool) -> list[str]:
    names = (
        f"portfolio {one.topic.source}" + f"'s {LIMITS[one.topic.name]}" * is_another_past
        for one in events
    )
    return list(dict.fromkeys(names))


class Writer:
    """Of one channel's messages."""

    def __init__(self, stored: StoredRows, listener: Listener, holdings: Holdings | None) -> None:
        self._stored, self._listener, self._holdings = stored, listener, holdings
        self._rows = {
            rows.key: rows for rows in stored.series if listener.covers(rows.key.currency)
        }

    @cached_property
    def _names(self) -> dict[SeriesKey, str]:
        """The currency alone, unless that would be ambiguous."""
        names = {}
        for key in self._rows:
            twins = [one for one in self._rows if one.currency == key.currency]
            is_one_source = len({one.source for one in twins}) == 1
            pair = key.base + key.currency if is_one_source else str(key)
            names[key] = key.currency if len(twins) == 1 else pair
        return names

    def latest_day(self, until: date = date.max) -> date | None:
        days = (one[: bisect_right(one, until)][-1:] for one in self._stored.source_days.values())
        return max((day for last in days for day in last), default=None)

    def _live(self, day: date) -> list[SeriesRows]:
        days = self._stored.source_days
        return [one for one in self._rows.values() if is_live(one, days[one.key.source], day)]

    def _entries(
        self, events: Sequence[Event], ends: Mapping[Topic, Event], day: date
    ) -> list[Entry]:
        by_series: dict[SeriesKey, list[Event]] = {}
        for event in events:
            if event.kind in _BAD_NEWS:
                by_series.setdefault(event.topic.series, []).append(event)
        entries = []
        for key, own in by_series.items():
            last = [ends[event.topic] for event in own]
            is_clear = all(event.kind == Kind.CLEAR for event in last)
            cleared_on = max(event.day for event in last) if is_clear else None
            entries.append(
                Entry(self._names[key], self._rows[key], own, day, cleared_on, self._holdings)
            )
        return sorted(entries, key=lambda entry: gravity(entry.lead), reverse=True)

    def _in_alarm(self, day: date, but: Iterable[SeriesKey]) -> list[str]:
        levels = {
            rows.key: int(rows.levels[rows.position_on(day)].max()) for rows in self._live(day)
        }
        keys = sorted(levels.keys() - set(but), key=lambda key: (-levels[key], key))
        return [self._names[key] for key in keys if levels[key] >= WARNING]

    def _fault_lines(self, events: Sequence[Event], ends: Mapping[Topic, Event]) -> list[str]:
        standing, passed, mended = [], [], []
        began = {event.topic: event for event in events if event.kind == Kind.FAULT}
        for topic, last in ends.items():
            name = self._names.get(topic.series)
            if last.kind == Kind.FAULT:
                standing.append((last.words, name))
            elif last.kind == Kind.MENDED and topic in began:
                passed.append((f"{began[topic].words}, until {last.day}", name))
            elif last.kind == Kind.MENDED:
                mended.append((last.words, name))
        return [
            *grouped_lines("Monitor fault", standing),
            *grouped_lines("Past fault", passed),
            *grouped_lines("Mended", mended),
        ]

    def _money_lines(self, day: date) -> Iterator[str]:
        if self._holdings and self._listener.covers(None):
            days = self._stored.source_days.get(self._holdings.panel[0], ())
            if (count := bisect_right(days, day)) > 1:
                before, last = days[count - 2 : count]
                yield self._holdings.total_line(
                    before, last, f"on {'the day' if last == day else last}"
                )

    def _daily_lines(self, day: date) -> Iterator[str]:
        live = self._live(day)
        moved = {
            rows.key: abs(float(np.nan_to_num(rows.history.moves[rows.position_on(day)])))
            for rows in live
            if rows.days[rows.position_on(day)] == day
        }
        yield f"Nothing new in {len(live)} {'currency' if len(live) == 1 else 'currencies'}"
        if any(moved.values()):
            rows = self._rows[max(moved, key=lambda key: moved[key])]
            change = change_text(rows, rows.position_on(day))
            yield f"Largest move: {self._names[rows.key]} {change}"

    def _still_matters(self, topic: Topic, day: date) -> bool:
        """A series that has ended does while it is held, and for a quarter if it ended in alarm."""
        if not (rows := self._rows.get(topic.series)):
            return True
        if is_live(rows, self._stored.source_days[topic.source], day):
            return True
        last = rows.position_on(day)
        was_alarm = rows.levels[last].max() >= WARNING and (day - rows.days[last]).days <= _QUARTER
        return topic.name == ENDED and (was_alarm or topic.currency in self._stored.owed_or_held)

    def _standing_trouble(self, heard: Mapping[Topic, int], day: date) -> list[str]:
        """For the daily message, so that it never sounds calmer than things are."""
        topics = [t for t, level in heard.items() if level > NORMAL and not t.is_market]
        topics = [topic for topic in topics if topic.name != VULNERABILITY]
        topics = [topic for topic in topics if self._still_matters(topic, day)]
        lines = [
            f"Portfolio {t.source} is not back within its {LIMITS[t.name]}"
            for t in topics
            if t.name in LIMITS
        ]
        faults = [
            f"{self._names.get(t.series, t.source)} ({t.name.replace('_', ' ')})"
            for t in topics
            if t.name not in LIMITS
        ]
        return lines + [f"Faults not yet mended: {listed(faults)}"] * bool(faults)

    def digest(self, events: Sequence[Event], day: date, heard: Mapping[Topic, int]) -> Digest:
        """`events` are in each story's order, and `heard` has the levels that they leave."""
        ends = {event.topic: event for event in events}
        vulnerable = [event for event in events if event.kind == Kind.VULNERABLE]
        entries = self._entries(events, ends, day)
        limits = [event for event in events if event.topic.name in LIMITS]
        limit_lines = [
            f"Portfolio {one.topic.source}: {one.words}" + f" ({one.day})" * (one.day != day)
            for one in limits
        ]
        told = [entry.rows.key for entry in entries]
        cleared = [t.series for t, last in ends.items() if last.kind == Kind.CLEAR and t.is_market]
        clear = sorted({self._names[key] for key in cleared if key not in told})
        in_alarm, faults = self._in_alarm(day, told), self._fault_lines(events, ends)
        notes = [f"Note: {event.words}" for event in events if event.kind == Kind.NOTE]
        notes[_MOST_NOTES:] = ["More notes are in runs.notes"] * (len(notes) > _MOST_NOTES)
        is_quiet = not (entries or limits or clear or faults or notes or vulnerable)
        trouble = self._standing_trouble(heard, day) if is_quiet else []

        passed = [event for event in limits if event.kind == Kind.LIMIT]
        level = max(
            [NORMAL, *(entry.lead.level for entry in entries[:1]), *(e.level for e in passed)]
        )
        new_faults = [event for event in ends.values() if event.kind == Kind.FAULT]
        if passed and level < CRITICAL:
            topic = passed[-1].topic
            title = f"warning: portfolio {topic.source} passed its {LIMITS[topic.name]}"
        elif entries:
            title = f"{LEVELS[level]}: {entries[0].headline}"
        elif new_faults:
            whom = faults[0].removeprefix("Monitor fault").lstrip(",: ")
            title, level = f"fault: {_shortened(whom)}", WARNING
        elif clear or limits:
            is_past = any(t.name in LIMITS and own > NORMAL for t, own in heard.items())
            title = f"all clear for {listed([*clear, *_cleared_limits(limits, is_past)])}"
        elif vulnerable:
            title = (
                f"outlook: high vulnerability of {listed([e.topic.currency for e in vulnerable])}"
            )
            level = WATCH
        elif faults:
            title = "a fault is mended"
        elif notes:
            title = "a new note on the input"
        else:
            title = "nothing new" if in_alarm or trouble else "all quiet"

        has_money = entries or limits or is_quiet
        paragraphs = [
            [f"Quotes of {day:%A} {day}"],
            *([limit_lines] if level < CRITICAL else []),
            *(entry.lines() for entry in entries[:_FULL_ENTRIES]),
            [entry.one_line() for entry in entries[_FULL_ENTRIES:]],
            list(self._daily_lines(day)) if is_quiet else [],
            [*limit_lines * (level == CRITICAL), *(self._money_lines(day) if has_money else ())],
            [f"All clear: {listed(clear, _MOST_NAMES)}"] * bool(clear)
            + [f"Still in alarm: {listed(in_alarm, 12)}"] * bool(in_alarm),
            [_SLOW_WARNING, *(event.words for event in vulnerable)] * bool(vulnerable),
            [*faults, *trouble],
            notes,
        ]
        body = "\n\n".join("\n".join(lines) for lines in paragraphs if lines)
        return Digest(f"fxtail: {title}", body, level)


def daily_event(latest: date, today: date) -> Event:
    """Due once for each new day of quotes, and once a day if there is none."""
    return Event(Kind.DAILY, Topic("", "", "", Kind.DAILY), latest, NORMAL, "", grade=str(today))
