"""Each day's alarm levels, the signals behind them, and the latest risk and faults."""

from dataclasses import replace

from schemas.tables.relation import SERIES, Relation, Task, standing_view, versioned_table

ALARMS = versioned_table(
    "alarm_versions",
    Task.ALARMS,
    "series, day and side",
    ("as_of", "side"),
    ("level", "is_alarm", "crash_probability", "reasons", "regime", "model"),
)
ALARMS = replace(ALARMS, appended=("is_bouncing",))
SIGNALS = versioned_table(
    "signal_versions",
    Task.ALARMS,
    "series, day, side and alarm rule that was above normal",
    ("as_of", "side", "rule"),
    ("level", "reasons"),
)

LATEST_RISK_VIEW = Relation(
    "latest_risk",
    "One row per series: its latest headline figures and the higher of its two levels.",
    SERIES,
    (
        *("as_of", "rate", "move_log_pct", "model"),
        *("depreciation_var_log_pct", "depreciation_es_log_pct"),
        *("appreciation_var_log_pct", "appreciation_es_log_pct"),
        *("level", "is_alarm", "reasons", "regime", "status", "is_ended", "is_stale"),
        *("crisis_probability", "band", "is_left_out"),
    ),
    is_view=True,
)
ALARMS_VIEW = standing_view("alarms", ALARMS)
SIGNALS_VIEW = standing_view("signals", SIGNALS)
FAULTS_VIEW = Relation(
    "faults",
    "One row per series or input, and present fault of the monitor.",
    (*SERIES, "as_of", "fault"),
    ("reasons",),
    is_view=True,
)
