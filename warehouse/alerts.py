"""The outbox, and each channel's record of what it has been told."""

import hashlib
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import pandas as pd

from fxtail.alerts.digest import Digest
from fxtail.alerts.events import Event, Topic
from fxtail.alerts.policy import Heard
from fxtail.conventions import LEVELS
from schemas.tables import ALERT_EVENTS, HEARD, Relation
from warehouse.drafts import Draft
from warehouse.statements import Database, utc_now


@dataclass(frozen=True)
class Message:
    """A message in the outbox. `attempts` counts the runs that have tried to deliver it."""

    alert_id: str
    channel: str
    level: str
    title: str
    body: str
    attempts: int = 0


def heard_by_channel(db: Database) -> dict[str, dict[Topic, Heard]]:
    """Return how far each channel has followed each topic, and the level that it was left with."""
    by_channel: dict[str, dict[Topic, Heard]] = {}
    for channel, *topic, as_of, level, run_id in db.run("alerts.heard").fetchall():
        by_channel.setdefault(channel, {})[Topic(*topic)] = Heard(
            as_of, LEVELS.index(level), run_id
        )
    return by_channel


def told_keys(db: Database, channel: str) -> set[str]:
    """Return the keys of all events that a channel has already been told."""
    return {key for (key,) in db.run("alerts.told_keys", channel=channel).fetchall()}


def _insert(db: Database, table: Relation, rows: Sequence[tuple[object, ...]]) -> None:
    if rows:
        with db.seeing("new_rows", pd.DataFrame(rows, columns=list(table.columns))):
            db.run("alerts.remember", {"table": table.name})


def record_told(
    draft: Draft, channel: str, heard: Mapping[Topic, Heard], events: Sequence[Event], alert_id: str
) -> None:
    """Replace a channel's rows in `heard`, and record `events` as told in the message `alert_id`."""
    draft.db.run("alerts.forget", channel=channel)
    followed = [
        (channel, *topic, state.as_of, LEVELS[state.level], state.run_id)
        for topic, state in heard.items()
    ]
    told = [
        (
            channel,
            event.key,
            draft.run_id,
            str(event.kind),
            *event.topic,
            event.day,
            LEVELS[event.level],
            event.words,
            alert_id,
        )
        for event in events
    ]
    _insert(draft.db, HEARD, followed)
    _insert(draft.db, ALERT_EVENTS, told)


def queue_message(draft: Draft, channel: str, digest: Digest) -> str:
    """Put a digest in the outbox, and return the new message's id."""
    alert_id = hashlib.sha256(f"{draft.run_id} {channel} {digest.body}".encode()).hexdigest()[:12]
    words = {"title": digest.title, "body": digest.body, "level": LEVELS[digest.level]}
    draft.db.run(
        "alerts.queue",
        alert_id=alert_id,
        channel=channel,
        now=utc_now(),
        run_id=draft.run_id,
        **words,
    )
    return alert_id


def pending_messages(db: Database, channels: list[str]) -> list[Message]:
    """Return the undelivered messages of these channels, oldest first."""
    rows = db.records("alerts.pending", channels=channels) if channels else []
    return [Message(**row) for row in rows]


def record_attempt(
    db: Database, message: Message, failure: str | None, is_retry: bool, caveat: str | None = None
) -> None:
    """Record a try at delivery, which succeeded if `failure` is None.

    Attempts count runs, so a retry within a run adds none. `caveat` is stored with a success.
    """
    now = utc_now()
    db.run(
        "alerts.record_attempt",
        alert_id=message.alert_id,
        runs=int(not is_retry),
        reason=failure or caveat,
        delivered_at=None if failure else now,
    )
    db.run("alerts.log_attempt", alert_id=message.alert_id, now=now)
