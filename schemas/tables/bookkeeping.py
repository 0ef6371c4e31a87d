"""The ledger of runs, how far each task has been computed, and the migrations applied."""

from schemas.tables.relation import SERIES, Relation

ALARM_TASK, DIAGNOSTICS_TASK = ":alarms", ":diagnostics"
EXTRAS_SUFFIX, HORIZONS_SUFFIX = ":extras", ":horizons"
"""A task in `coverage` is one of the first two, or a model's name with or without a suffix."""

COVERAGE = Relation(
    "coverage",
    "One row per series and task: how it is defined, and how far it has been computed.",
    (*SERIES, "task"),
    ("definition", "through_date", "is_cut_short"),
)
BACKTEST_SUMS = Relation(
    "backtest_sums",
    "One row per series and model: the running sums from which the next run's backtests go on.",
    (*SERIES, "model"),
    ("definition", "through_date", "sums"),
)
RUNS = Relation(
    "runs",
    "One row per run that published.",
    ("run_id",),
    (
        *("started_at", "finished_at", "version", "sources", "settings"),
        *("quotes_read", "quotes_added", "quotes_revised", "quotes_quarantined"),
        *("series_computed", "series_failed", "forecasts_written", "outcome", "message", "notes"),
    ),
    appended=("is_experiment",),
)
ROUTINES = Relation(
    "routines",
    "One row per command that is run daily, and series that its last run asked for.",
    ("command", *SERIES),
    ("standing_command", "run_id"),
)
PRUNINGS = Relation(
    "prunings", "One row per run that dropped retired rows.", ("run_id",), ("first_whole_run_id",)
)
MIGRATIONS = Relation(
    "fxtail_migrations", "One row per migration applied.", ("format_version",), ("applied_at",)
)
