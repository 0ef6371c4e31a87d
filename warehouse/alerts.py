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
    alert_id: str
    channel: str
    level: str
    title: str
    body: str
    attempts: int = 0


def heard_by_channel(db: Database) -> dict[str, dict[Topic, Heard]]:
    found: dict[str, dict[Topic, Heard]] = {}
    for channel, *topic, as_of, level, run_id in db.run("alerts.heard").fetchall():
        found.setdefault(channel, {})[Topic(*topic)] = Heard(as_of, LEVELS.index(level), run_id)
    return found


def told_keys(db: Database, channel: str) -> set[str]:
    return {key for (key,) in db.run("alerts.told_keys", channel=channel).fetchall()}


def _insert(db: Database, table: Relation, rows: Sequence[tuple[object, ...]]) -> None:
    if rows:
        with db.seeing("new_rows", pd.DataFrame(rows, columns=list(table.columns))):
            db.run("alerts.remember", {"table": table.name})


def record_told(
    draft: Draft, channel: str, heard: Mapping[Topic, Heard], events: Sequence[Event], alert_id: str
) -> None:
    draft.db.run("alerts.forget", channel=channel)
    followed = [
        (channel, *topic, one.as_of, LEVELS[one.level], one.run_id) for topic, one in heard.items()
    ]
    told = [
        (
            channel,
            e.key,
            draft.run_id,
            str(e.kind),
            *e.topic,
            e.day,
            LEVELS[e.level],
            e.words,
            alert_id,
        )
        for e in events
    ]
    _insert(draft.db, HEARD, followed)
    _insert(draft.db, ALERT_EVENTS, told)


def queue_message(draft: Draft, channel: str, digest: Digest) -> str:
    """Returns its id."""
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
    rows = db.records("alerts.pending", channels=channels) if channels else []
    return [Message(**row) for row in rows]


def record_attempt(
    db: Database, message: Message, failure: str | None, is_retry: bool, caveat: str | None = None
) -> None:
    """Attempts count runs, however often each has tried. `caveat` goes with a success."""
    db.run(
        "alerts.record_attempt",
        alert_id=message.alert_id,
        runs=int(not is_retry),
        reason=failure or caveat,
        delivered_at=None if failure else utc_now(),
    )
