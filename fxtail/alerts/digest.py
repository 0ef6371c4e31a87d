"""A channel's new events as one message: the worst first, in short lines that suit a phone."""

from bisect import bisect_right
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from functools import cached_property

import numpy as np

from fxtail.alerts.entries import Entry, entry_paragraphs, gravity, title_words
from fxtail.alerts.events import Event, Kind, Topic
from fxtail.alerts.faults import ENDED
from fxtail.alerts.limits import LIMITS, limit_title
from fxtail.alerts.money import Holdings
from fxtail.alerts.policy import Listener, is_live
from fxtail.alerts.problems import change_lines, fault_lines, faults_in_brief, is_of_input
from fxtail.alerts.rows import SeriesRows, StoredRows, change_text
from fxtail.conventions import CRITICAL, LEVELS, NORMAL, WARNING, WATCH, SeriesKey
from fxtail.errors import listed

_MOST_NAMES, _TITLE_LENGTH = 200, 70
_QUARTER, _MOST_NOTES = 92, 6
_VULNERABLE = (
    "Now in the high band of vulnerability. This is about the year ahead, and is no alarm:"
)
_BAD_NEWS = (Kind.RISE, Kind.LOSS, Kind.DEEPENING)


@dataclass(frozen=True)
class Digest:
    """One message, with the alarm level of its worst news."""

    title: str
    body: str
    """Paragraphs of short lines."""
    level: int


@dataclass(frozen=True)
class _News:
    """A message's events, sorted into its parts."""

    entries: list[Entry]
    limits: list[Event]
    clear: list[str]
    in_alarm: list[str]
    vulnerable: list[Event]
    changes: list[str]
    faults: list[str]
    has_new_fault: bool
    notes: list[str]


def _shortened(text: str) -> str:
    first = text.split(". ")[0].split(" gross, and ")[0].rstrip(".")
    return (
        first if len(first) <= _TITLE_LENGTH else first[:_TITLE_LENGTH].rsplit(" ", 1)[0] + " ..."
    )


def _cleared_limits(events: Sequence[Event], is_another_past: bool) -> list[str]:
    names = (
        f"portfolio {event.topic.source}"
        + (f"'s {LIMITS[event.topic.name]}" if is_another_past else "")
        for event in events
    )
    return list(dict.fromkeys(names))


class Writer:
    """Writes one channel's messages."""

    def __init__(self, stored: StoredRows, listener: Listener, holdings: Holdings | None) -> None:
        self._stored, self._listener, self._holdings = stored, listener, holdings
        self._rows = {
            rows.key: rows for rows in stored.series if listener.covers(rows.key.currency)
        }

    @cached_property
    def _names(self) -> dict[SeriesKey, str]:
        """Each series' name in a message: its currency alone, unless that would be ambiguous."""
        names = {}
        for key in self._rows:
            twins = [other for other in self._rows if other.currency == key.currency]
            is_one_source = len({other.source for other in twins}) == 1
            pair = key.base + key.currency if is_one_source else str(key)
            names[key] = key.currency if len(twins) == 1 else pair
        return names

    def latest_day(self, until: date = date.max) -> date | None:
        """Return the last day up to `until` on which any source has a quote, or None."""
        lasts = (
            days[: bisect_right(days, until)][-1:] for days in self._stored.source_days.values()
        )
        return max((day for last in lasts for day in last), default=None)

    def _live(self, day: date) -> list[SeriesRows]:
        days = self._stored.source_days
        return [rows for rows in self._rows.values() if is_live(rows, days[rows.key.source], day)]

    def _entries(
        self, events: Sequence[Event], ends: Mapping[Topic, Event], day: date
    ) -> list[Entry]:
        by_series: dict[SeriesKey, list[Event]] = {}
        for event in events:
            if event.kind in _BAD_NEWS:
                by_series.setdefault(event.topic.series, []).append(event)
        entries = []
        for key, series_events in by_series.items():
            last = [ends[event.topic] for event in series_events]
            is_clear = all(event.kind == Kind.CLEAR for event in last)
            cleared_on = max(event.day for event in last) if is_clear else None
            entries.append(
                Entry(
                    self._names[key],
                    self._rows[key],
                    series_events,
                    day,
                    cleared_on,
                    self._holdings,
                )
            )
        return sorted(entries, key=lambda entry: gravity(entry.lead), reverse=True)

    def _in_alarm(self, day: date, but: Iterable[SeriesKey]) -> list[str]:
        levels = {
            rows.key: int(rows.levels[rows.position_on(day)].max()) for rows in self._live(day)
        }
        keys = sorted(levels.keys() - set(but), key=lambda key: (-levels[key], key))
        return [self._names[key] for key in keys if levels[key] >= WARNING]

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
        """Return whether a standing problem still deserves a reminder.

        A series' end does while the portfolio has the currency, or for a quarter if it ended in
        alarm.
        """
        if not (rows := self._rows.get(topic.series)):
            return True
        if rows.is_left_out:
            return False
        if is_live(rows, self._stored.source_days[topic.source], day):
            return True
        last = rows.position_on(day)
        was_alarm = rows.levels[last].max() >= WARNING and (day - rows.days[last]).days <= _QUARTER
        return topic.name == ENDED and (was_alarm or topic.currency in self._stored.owed_or_held)

    def _reminders(self, standing: Mapping[Topic, str], told: Collection[Topic]) -> list[str]:
        """Return lines on the problems that still stand, so that no message sounds too calm."""
        topics = [topic for topic in standing if topic not in told]
        lines = [standing[topic] for topic in topics if topic.name in LIMITS]
        if faults := faults_in_brief(topics, self._names):
            lines.append(f"Unresolved faults: {'; '.join(faults)}")
        return lines

    def _title(self, news: _News, standing: Collection[Topic]) -> tuple[str, int]:
        """Return a title that names the worst news, and the message's level."""
        passed = [event for event in news.limits if event.kind == Kind.LIMIT]
        leads = [entry.lead for entry in news.entries[:1]]
        level = max([NORMAL, *(event.level for event in (*leads, *passed))])
        if passed and level < CRITICAL:
            return f"warning: {limit_title(passed[-1].topic, True, bool(passed[-1].grade))}", level
        if news.entries and (level >= WARNING or not (news.changes or news.has_new_fault)):
            return f"{LEVELS[level]}: {title_words(news.entries)}", level
        if news.changes:
            return f"fault: {_shortened(news.changes[0])}", WARNING
        if news.has_new_fault:
            whom = news.faults[0].removeprefix("Monitor fault").lstrip(",: ")
            return f"fault: {_shortened(whom)}", WARNING
        open_limits = [topic for topic in standing if topic.name in LIMITS]
        open_faults = faults_in_brief(list(filter(is_of_input, standing)), self._names)
        if news.clear or news.limits:
            names = listed([*news.clear, *_cleared_limits(news.limits, bool(open_limits))])
            if open_faults:
                return f"alarm ended for {names}, but a fault stands: {open_faults[0]}", level
            return f"all clear for {names}", level
        if news.vulnerable:
            codes = listed([event.topic.currency for event in news.vulnerable])
            return f"outlook: high vulnerability of {codes}", WATCH
        if open_faults:
            return f"a fault stands: {open_faults[0]}", level
        if open_limits:
            return limit_title(open_limits[0], is_new=False), level
        if news.faults:
            return "a fault is resolved", level
        if news.notes:
            return "a new note on the input", level
        return "nothing new" if news.in_alarm or standing else "all quiet", level

    def _news(self, events: Sequence[Event], day: date) -> _News:
        ends = {event.topic: event for event in events}
        entries = self._entries(events, ends, day)
        told = [entry.rows.key for entry in entries]
        cleared = [
            topic.series
            for topic, last in ends.items()
            if last.kind == Kind.CLEAR and topic.is_market
        ]
        notes = [f"Note: {event.words}" for event in events if event.kind == Kind.NOTE]
        if len(notes) > _MOST_NOTES:
            notes[_MOST_NOTES:] = ["More notes are in runs.notes"]
        return _News(
            entries=entries,
            limits=[event for event in events if event.topic.name in LIMITS],
            clear=sorted({self._names[key] for key in cleared if key not in told}),
            in_alarm=self._in_alarm(day, told),
            vulnerable=[event for event in events if event.kind == Kind.VULNERABLE],
            changes=change_lines(events, day),
            faults=fault_lines(events, ends, self._names),
            has_new_fault=any(event.kind == Kind.FAULT for event in ends.values()),
            notes=notes,
        )

    def digest(self, events: Sequence[Event], day: date, standing: Mapping[Topic, str]) -> Digest:
        """Write the message of `day`. Without events, it is a daily summary.

        `events` are in each story's order. `standing` has the problems that remain after them.
        """
        news = self._news(events, day)
        standing = {
            topic: words for topic, words in standing.items() if self._still_matters(topic, day)
        }
        title, level = self._title(news, standing)
        limit_lines = [
            f"Portfolio {event.topic.source}: {event.words}"
            + (f" ({event.day})" if event.day != day else "")
            for event in news.limits
        ]
        levels = []
        if news.clear:
            label = "Alarm ended" if any(map(is_of_input, standing)) else "All clear"
            levels.append(f"{label}: {listed(news.clear, _MOST_NAMES)}")
        if news.in_alarm:
            levels.append(f"Still in alarm: {listed(news.in_alarm, 12)}")
        money = self._money_lines(day) if news.entries or news.limits or not events else ()
        paragraphs = [
            [f"Quotes of {day:%A} {day}"],
            news.changes,
            limit_lines if level < CRITICAL else [],
            *entry_paragraphs(news.entries),
            [] if events else list(self._daily_lines(day)),
            [*(limit_lines if level == CRITICAL else []), *money],
            levels,
            [_VULNERABLE, *(event.words for event in news.vulnerable)] if news.vulnerable else [],
            [*news.faults, *self._reminders(standing, {event.topic for event in events})],
            news.notes,
            [self._stored.unfollowed] if self._stored.unfollowed else [],
        ]
        body = "\n\n".join("\n".join(lines) for lines in paragraphs if lines)
        return Digest(f"fxtail: {title}", body, level)


def daily_event(latest: date, today: date) -> Event:
    """Return the daily summary's event. Its key changes with the `latest` quote and with `today`."""
    return Event(Kind.DAILY, Topic("", "", "", Kind.DAILY), latest, NORMAL, "", grade=str(today))
