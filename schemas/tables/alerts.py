"""The outbox of alerts, and what each channel has been told."""

from schemas.tables.relation import SERIES, Relation

ALERTS = Relation(
    "alerts",
    "One row per message and channel: the outbox.",
    ("alert_id",),
    (
        "channel",
        "created_at",
        "level",
        "title",
        "body",
        "attempts",
        "delivered_at",
        "reason",
        "run_id",
    ),
)
ALERT_ATTEMPTS = Relation(
    "alert_attempts",
    "One row per try at delivering a message, with what the outbox said of it afterwards.",
    ("alert_id", "attempted_at"),
    ("attempts", "reason"),
)
ALERT_EVENTS = Relation(
    "alert_events",
    "One row per channel and event that it was told. The channel :prefect stands for Prefect's events.",
    ("channel", "event_key", "run_id"),
    ("event", *SERIES, "topic", "as_of", "level", "reasons", "alert_id"),
)
HEARD = Relation(
    "heard",
    "One row per channel and subject of alerts: how far it has followed, and the level it was left with.",
    ("channel", *SERIES, "topic"),
    ("as_of", "level", "run_id"),
)
TOLD = Relation(
    "told",
    "One row per subject of alerts: the highest level that any channel was left with.",
    (*SERIES, "topic"),
    ("as_of", "level"),
    is_view=True,
)
