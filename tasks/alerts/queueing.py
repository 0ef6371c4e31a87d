"""Queue each channel's digest in the draft, so that it is published with the results or not at all."""

from collections.abc import Mapping
from dataclasses import replace
from datetime import date
from typing import Any

from fxtail.alerts.digest import Writer, daily_event
from fxtail.alerts.events import Event, Topic
from fxtail.alerts.limits import limit_topic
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
from fxtail.alerts.standing import new_changes, standing_after_run, without_lapsed
from fxtail.alerts.vulnerable import newly_vulnerable
from fxtail.checks.results import PORTFOLIO
from fxtail.conventions import SIDES, SeriesKey
from fxtail.errors import counted
from fxtail.reading.notes import Note
from schemas.settings import Settings
from tasks.alerts.blind_spots import blind_spots
from tasks.alerts.gathering import judged_limits, listener_of, stored_rows
from tasks.checks.task import CheckedRun
from tasks.portfolio.task import DailyPortfolio
from tasks.stage import Outcome, stage
from warehouse.alert_rows import overdue_series, series_spans, time_of_run
from warehouse.alerts import (
    heard_by_channel,
    pending_messages,
    queue_message,
    record_told,
    told_keys,
)
from warehouse.checks import recent_changes
from warehouse.drafts import Draft
from warehouse.following import followed_scope, is_experiment
from warehouse.monthly import end_of_months
from warehouse.problems import passed_limits, unwatched_assets
from warehouse.statements import Database
from warehouse.summaries import Scope, source_states

PREFECT = ":prefect"
"""The channel whose events go to Prefect. No user's channel can have this name."""


def _unheard_since(
    draft: Draft, listeners: Mapping[str, Listener], as_of: date, scope: Scope
) -> dict[SeriesKey, date]:
    """Return the first day of each series that must be read to bring every listener up to date.

    A source with quotes after `as_of` is left out: a run that looks at its past has no news of it.
    """
    spans = {key: span for key, span in series_spans(draft.db).items() if scope.holds(key)}
    ahead = {key.source for key, (last_quote, _) in spans.items() if last_quote > as_of}
    since = {}
    for key, (last_quote, assessed) in spans.items():
        topic = Topic(*key, SIDES[0])
        followers = (listener for listener in listeners.values() if listener.follows(topic))
        heard = [listener.heard[topic].as_of for listener in followers if topic in listener.heard]
        if key.source not in ahead:
            since[key] = min([assessed or last_quote, *heard])
    return since


def _with_lateness(db: Database, present: Present, scope: Scope) -> Present:
    states = (state for state in source_states(db, scope) if state.source in present.sources)
    late = [state.source for state in states if state.due_at < time_of_run(present.as_of)]
    return replace(present, overdue=overdue_series(db, present.as_of), late_sources=late)


def _limits_left_standing(db: Database, settings: Settings, listener: Listener) -> dict[Topic, str]:
    """Return the exceeded limits that a listener was told of, if this run has no portfolio."""
    if settings.portfolio.name:
        return {}
    passed = {limit_topic(*key): words for key, words in passed_limits(db, settings.as_of).items()}
    return {topic: words for topic, words in passed.items() if topic in listener.heard}


def _queue(
    draft: Draft, settings: Settings, present: Present, holdings: Holdings | None
) -> list[Event]:
    """Queue each channel's digest, record what it was told, and return the events new to Prefect."""
    db, as_of = draft.db, settings.as_of or date.max
    records: dict[str, dict[Topic, Heard]] = heard_by_channel(db)
    muted = unwatched_assets(db, settings)
    exposed = {*holdings.amounts, holdings.home} if holdings else set()
    wishes = {name: listener_of(channel, muted) for name, channel in settings.channel.items()}
    listeners = {
        name: replace(listener, heard=records.get(name, {}), told=told_keys(db, name), held=exposed)
        for name, listener in (
            wishes | {PREFECT: Listener(wants_faults=False, muted=muted)}
        ).items()
    }
    scope = followed_scope(db, settings)
    since = _unheard_since(draft, listeners, as_of, scope)
    ahead = {state.source for state in source_states(db, Scope()) if state.last_date > as_of}
    looks_back = holdings is not None and holdings.panel[0] in ahead
    holdings = None if looks_back else holdings
    stored = stored_rows(db, since, as_of, settings, holdings, scope)
    if since and not looks_back:
        stored = replace(stored, limits=judged_limits(db, settings, as_of))
    if settings.channel:
        present = _with_lateness(db, present, scope)
    known = {topic for record in records.values() for topic in record}
    stories = without_the_long_gone(list(stories_of(stored, settings.thresholds_for)), stored)
    stories += stories_of_the_run(stored, present, known)
    portfolios = (checked.name for checked in present.inputs if checked.kind == PORTFOLIO)
    changes = [change for name in portfolios for change in recent_changes(db, name)]

    told, monthly = {}, end_of_months(db, as_of)  # indicators may be newer than the quotes
    for name, listener in listeners.items():
        told[name], after = news(stories, listener, draft.run_id)
        heard = after.heard if looks_back else without_lapsed(after.heard, stories, present)
        writer = Writer(stored, listener, holdings)
        latest = writer.latest_day() or present.today
        if since:
            told[name] += newly_vulnerable(stored.high_months, listener, max(latest, monthly))
        events, alert_id = told[name], ""
        if name != PREFECT:
            notes, unspoken_notes = new_notes(present, listener)
            changed, unspoken_changes = new_changes(changes, listener)
            events = [*events, *changed, *notes]
            daily = daily_event(latest, settings.as_of or present.today)
            is_due = settings.channel[name].daily and since and daily.key not in listener.told
            if events or is_due:
                standing = standing_after_run(stories, changes, present, listener, latest)
                standing = _limits_left_standing(db, settings, listener) | standing
                alert_id = queue_message(draft, name, writer.digest(events, latest, standing))
            if is_due:
                events.append(daily)
            record_told(draft, name, heard, [*unspoken_notes, *unspoken_changes], "")
        record_told(draft, name, heard, events, alert_id)
    return told[PREFECT]


@stage("queue alerts")
def queue_alerts(
    draft: Draft, checked: Outcome[CheckedRun], earlier: list[Outcome[Any]], settings: Settings
) -> Outcome[list[Event]]:
    """Queue each channel's news in the outbox. The value is the events that are new to Prefect."""
    run = checked.value
    if is_experiment(draft.db):
        return Outcome([], "An experiment queues no alerts.")
    tried = [subject for outcome in earlier for subject in outcome.tried]
    failures = [failure for outcome in earlier for failure in outcome.failures]
    notes: dict[str, list[Note]] = {"quotes": [], "portfolio": []}
    for outcome in earlier:
        outcome_notes = (note for note in outcome.notes if isinstance(note, Note))
        notes["portfolio" if isinstance(outcome.value, DailyPortfolio) else "quotes"] += (
            outcome_notes
        )
    present = Present(
        date.today(),
        tried,
        failures,
        notes=notes,
        inputs=run.inputs,
        sources=run.sources,
        as_of=settings.as_of,
    )
    with draft.db.transaction():
        events = _queue(draft, settings, present, run.portfolio.holdings if run.portfolio else None)
    waiting = len(pending_messages(draft.db, list(settings.channel)))
    done = (
        f"{counted(len(events), 'new event')} of the market; {counted(waiting, 'message')} to send."
    )
    return Outcome(events, done, blind_spots(settings, series_spans(draft.db)))
