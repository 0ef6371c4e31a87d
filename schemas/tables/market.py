"""The market as a whole, and each move's split into the base's part and the currency's own."""

from schemas.tables.relation import Task, standing_view, versioned_table

MARKET = versioned_table(
    "market_versions",
    Task.MARKET,
    "source, base and day",
    ("as_of",),
    (
        *("common_log_pct", "floating_count", "alarm_share", "breach_share"),
        *("stress", "stress_percentile", "reason"),
    ),
    owner=("source", "base"),
)
ATTRIBUTION = versioned_table(
    "attribution_versions",
    Task.MARKET,
    "series and day",
    ("as_of",),
    ("move_log_pct", "common_log_pct", "own_log_pct", "reason"),
)

MARKET_VIEW = standing_view("market", MARKET)
ATTRIBUTION_VIEW = standing_view("attribution", ATTRIBUTION)
