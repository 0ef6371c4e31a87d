"""Monthly indicators, and the vulnerability that is worked out from them."""

from dataclasses import replace

from schemas.tables.relation import Relation, Task, standing_view, versioned_table

INDICATORS = versioned_table(
    "indicator_versions",
    Task.MONTHLY,
    "indicator, currency and month",
    ("indicator", "currency", "month"),
    ("value", "flag", "source", "file", "line"),
    owner=(),
)
VULNERABILITY = versioned_table(
    "vulnerability_versions",
    Task.MONTHLY,
    "currency and month that has ended",
    ("currency", "month"),
    ("crisis_probability", "band", "reasons", "inputs", "rate", "move_log_pct"),
    owner=(),
)
VULNERABILITY = replace(VULNERABILITY, appended=("prices_month", "reserves_month"))
INDICATOR_FETCHES = Relation(
    "indicator_fetches",
    "One row per indicator, currency and edition of the World Bank's that has been fetched.",
    ("indicator", "currency", "edition"),
    ("run_id",),
)

VULNERABILITY_VIEW = standing_view("vulnerability", VULNERABILITY)
INDICATORS_VIEW = standing_view("indicators", INDICATORS)
