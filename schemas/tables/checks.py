"""The daily checks of input, and the state of each portfolio's limits."""

from dataclasses import replace

from schemas.tables.relation import Relation, Task, standing_view, versioned_table

INPUT_CHECKS = versioned_table(
    "input_check_versions",
    Task.CHECK,
    "input, day, check and currency (empty for the whole input)",
    ("as_of", "check_name", "currency"),
    ("is_ok", "figure", "previous_figure", "since", "reason"),
    owner=("input_kind", "input_name"),
)
INPUT_PROFILES = Relation(
    "input_profiles",
    "One row per input: what it was like when it was last read.",
    ("input_kind", "input_name"),
    ("as_of", "checked_on", "profile", "run_id"),
)
LIMITS = versioned_table(
    "limit_versions",
    Task.CHECK,
    "portfolio, limit and day of a daily run",
    ("measure", "as_of"),
    ("limit_amount", "figure", "state", "reasons", "since", "doubt", "told_figure", "grown_from"),
    owner=("portfolio", "home"),
)
LIMITS = replace(LIMITS, appended=("broken_rules",))

INPUT_CHECKS_VIEW = standing_view("input_checks", INPUT_CHECKS)
LIMITS_VIEW = standing_view("limits", LIMITS)
STANDING_LIMITS_VIEW = Relation(
    "standing_limits",
    "One row per limit that has been exceeded, and is not yet confirmed to be kept again.",
    ("portfolio", "home", "measure"),
    ("as_of", "limit_amount", "figure", "excess", "state", "since", "days_standing", "reasons"),
    is_view=True,
)
