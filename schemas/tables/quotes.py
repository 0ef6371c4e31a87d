"""Quotes as published and as series, the bad ones, and what is known of their publishers."""

from dataclasses import replace

from schemas.tables.relation import SERIES, Relation, Task, standing_view, versioned_table

OBSERVATIONS = versioned_table(
    "observation_versions",
    Task.INPUT,
    "pair and day as published",
    ("quote_date",),
    ("rate", "file", "line"),
)
QUOTES = versioned_table(
    "quote_versions",
    Task.INPUT,
    "series and day",
    ("quote_date",),
    ("rate", "unit_factor", "move_log_pct", "is_cross", "flag", "note"),
)
SERIES_INDEX = Relation(
    "series",
    "One row per series.",
    SERIES,
    ("first_date", "last_date", "quote_count", "is_cross", "is_ended", "due_at", "overdue_at"),
)
LEFT_OUT = versioned_table(
    "left_out_versions",
    Task.INPUT,
    "series that the last run of its source was told not to fit",
    (),
    (),
)
LEFT_OUT = replace(LEFT_OUT, former_name="left_out_series")
QUARANTINE = versioned_table(
    "quarantine_versions",
    Task.INPUT,
    "bad quote or value of an indicator, with NULL for whatever could not be read",
    (),
    (*SERIES, "quote_date", "text", "file", "line", "reason"),
    owner=(),
)
QUARANTINE = replace(QUARANTINE, former_name="quarantine")
PUBLISHERS = Relation(
    "publishers",
    "One row per live source whose service has described it.",
    ("source",),
    ("pivot_currency", "cadence", "run_id"),
)
REFETCHES = Relation(
    "refetches",
    "One row per hole in a live series, for each run that asked for it again.",
    ("source", "currency", "first_date", "run_id"),
    ("last_date", "is_settled"),
)

QUOTES_VIEW = standing_view("quotes", QUOTES)
OBSERVATIONS_VIEW = standing_view("observations", OBSERVATIONS)
QUARANTINE_VIEW = standing_view("quarantine", QUARANTINE)
LEFT_OUT_VIEW = standing_view("left_out_series", LEFT_OUT)
