"""Queue each channel's digest in the draft, so that it is published with the results or not at all."""

from collections.abc import Mapping
from dataclasses import replace
from datetime import date
from typing import Any

from fxtail.alerts.digest import Writer, daily_event
from fxtail.alerts.events import Event, Topic
from fxtail.alerts.money import Holdings
from fxtail.alerts.notes import new_notes
from fxtail.alerts.policy import (
    Heard,
    Listener,
    news,
    stories_of,
    stories_of_the_run,
    without_the_long_gone,
)
from fxtail.alerts.rows import Present
from fxtail.alerts.vulnerable import newly_vulnerable
from fxtail.conventions import SIDES, SeriesKey
from fxtail.sources.notes import Note
from schemas.settings import Settings
from tasks.alerts.blind_spots import blind_spots
from tasks.alerts.gathering import listener_of, stored_rows
from tasks.stage import Outcome, stage
from warehouse.alert_rows import overdue_series, series_spans
from warehouse.alerts import (
    heard_by_channel,
    pending_messages,
    queue_message,
    record_told,
    told_keys,
)
from warehouse.drafts import Draft
from warehouse.monthly import end_of_months

PREFECT = ":prefect"
"""The channel whose events go to Prefect. No user's channel can have this name."""


def _unheard_since(
    draft: Draft, listeners: Mapping[str, Listener], as_of: date
) -> dict[SeriesKey, date]:
    """A run that looks back at a source's past has no news of it."""
    spans = series_spans(draft.db)
    ahead = {key.source for key, (last_quote, _) in spans.items() if last_quote > as_of}
    since = {}
    for key, (last_quote, assessed) in spans.items():
        topic = Topic(*key, SIDES[0])
        followers = (one for one in listeners.values() if one.follows(topic))
        heard = [one.heard[topic].as_of for one in followers if topic in one.heard]
        if key.source not in ahead:
            since[key] = min([assessed or last_quote, *heard])
    return since


def _queue(
    draft: Draft, settings: Settings, present: Present, holdings: Holdings | None
) -> list[Event]:
    db, as_of = draft.db, settings.as_of or date.max
    records: dict[str, dict[Topic, Heard]] = heard_by_channel(db)
    wishes = {name: listener_of(channel) for name, channel in settings.channel.items()}
    listeners = {
        name: replace(one, heard=records.get(name, {}), told=told_keys(db, name))
        for name, one in (wishes | {PREFECT: Listener(wants_faults=False)}).items()
    }
    since = _unheard_since(draft, listeners, as_of)
    if holdings and all(key.source != holdings.panel[0] for key in since):
        holdings = None
    stored = stored_rows(db, since, as_of, settings, holdings)
    if settings.channel and not settings.as_of:
        present = replace(present, overdue=overdue_series(db))
    known = {topic for record in records.values() for topic in record}
    stories = without_the_long_gone(list(stories_of(stored, settings.thresholds_for)), stored)
    stories += stories_of_the_run(stored, present, known)

    told, monthly = {}, end_of_months(db, as_of)  # indicators may be newer than the quotes
    for name, listener in listeners.items():
        told[name], after = news(stories, listener, draft.run_id)
        writer = Writer(stored, listener, holdings)
        latest = writer.latest_day() or present.today
        told[name] += (
            newly_vulnerable(stored.high_months, listener, max(latest, monthly)) if since else ()
        )
        events, alert_id = told[name], ""
        if name != PREFECT:
            notes, unspoken = new_notes(present, listener)
            events = events + notes
            daily = daily_event(latest, settings.as_of or present.today)
            is_due = settings.channel[name].daily and since and daily.key not in listener.told
            if events or is_due:
                levels = {
                    s.topic: after.heard[s.topic].level for s in stories if s.topic in after.heard
                }
                alert_id = queue_message(draft, name, writer.digest(events, latest, levels))
                events = events + [daily] * bool(is_due)
            record_told(draft, name, after.heard, unspoken, "")
        record_told(draft, name, after.heard, events, alert_id)
    return told[PREFECT]


@stage("queue alerts")
def queue_alerts(
    draft: Draft,
    portfolio: Outcome[Holdings | None],
    earlier: list[Outcome[Any]],
    settings: Settings,
) -> Outcome[list[Event]]:
    """Its value is the events that are new to Prefect."""
    tried = [subject for outcome in earlier for subject in outcome.tried]
    failures = [failure for outcome in earlier for failure in outcome.failures]
    notes: dict[str, list[Note]] = {"quotes": [], "portfolio": []}
    for outcome in earlier:
        own = (note for note in outcome.notes if isinstance(note, Note))
        notes["portfolio" if outcome is portfolio else "quotes"] += own
    present = Present(date.today(), tried, failures, notes=notes)
    with draft.db.transaction():
        events = _queue(draft, settings, present, portfolio.value)
    waiting = len(pending_messages(draft.db, list(settings.channel)))
    done = f"{len(events):,} new events of the market; {waiting} messages to send."
    return Outcome(events, done, blind_spots(settings, series_spans(draft.db)))
