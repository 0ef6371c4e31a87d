"""The models' fits and forecasts, what came of them, and their diagnostics and backtests."""

from dataclasses import replace

from schemas.columns import BACKTEST_FIGURES, FIT_DETAILS
from schemas.tables.relation import SERIES, Relation, Task, standing_view, versioned_table

FITS = versioned_table(
    "fit_versions",
    Task.MODEL,
    "series, model and day",
    ("model", "as_of"),
    ("status", "served_by", "reason", *FIT_DETAILS),
)
FORECASTS = versioned_table(
    "forecast_versions",
    Task.BY_HORIZON,
    "series, model, day, horizon, side and confidence",
    ("model", "as_of", "horizon_days", "side", "confidence"),
    ("var_log_pct", "es_log_pct", "var_error_log_pct", "status", "served_by", "reason"),
)
OUTCOMES = versioned_table(
    "outcome_versions",
    Task.BY_HORIZON,
    "series, model, day and horizon that has passed",
    ("model", "as_of", "horizon_days"),
    ("target_date", "move_log_pct", "pit"),
)
OUTCOMES = replace(OUTCOMES, last_day_seen="target_date")
YEAR_AHEAD = versioned_table(
    "year_ahead_versions",
    Task.BY_HORIZON,
    "series and day that ended a run, from the ensemble's paths",
    ("model", "as_of", "horizon_days"),
    ("fall_probability",),
)
RANKINGS = versioned_table(
    "ranking_versions",
    Task.MODEL,
    "series, model that selects, day of selection and filter",
    ("model", "as_of", "filter"),
    ("rank", "fit_status", "loglik", "parameter_count", "aic", "bic", "fpe", "hq", "shibata"),
)
INTERVALS = versioned_table(
    "interval_versions",
    Task.EXTRAS,
    "one-day forecast of a day that ended a run, and method",
    ("model", "as_of", "side", "confidence", "method"),
    (
        "interval_level",
        "var_low_log_pct",
        "var_high_log_pct",
        "es_low_log_pct",
        "es_high_log_pct",
        "reason",
    ),
)
DIAGNOSTICS = versioned_table(
    "diagnostic_versions",
    Task.DIAGNOSTICS,
    "series, day that ended a run, and figure",
    ("as_of", "section", "name"),
    ("filter", "estimate", "std_error", "p_value", "reason"),
)
BACKTEST_VALUES = ("first_date", "last_date", *BACKTEST_FIGURES, "reason")
BACKTESTS = versioned_table(
    "backtest_versions",
    Task.EXTRAS,
    "series, model, day that ended a run, horizon, side, confidence and period",
    ("model", "as_of", "horizon_days", "side", "confidence", "period"),
    BACKTEST_VALUES,
)

FORECASTS_VIEW = standing_view("forecasts", FORECASTS)
OUTCOMES_VIEW = Relation(
    "outcomes",
    "One row per forecast whose horizon has passed.",
    FORECASTS.key,
    (
        *("var_log_pct", "es_log_pct", "status"),
        *("target_date", "loss_log_pct", "is_breach", "pit", "run_id"),
    ),
    is_view=True,
    rests_on=(OUTCOMES,),  # whatever retires a forecast retires its outcome too
)
YEAR_AHEAD_VIEW = standing_view("year_ahead", YEAR_AHEAD)
FITS_VIEW = standing_view("fits", FITS)
INTERVALS_VIEW = standing_view("intervals", INTERVALS)
BACKTESTS_VIEW = standing_view("backtests", BACKTESTS, (*SERIES, "model"))
DIAGNOSTICS_VIEW = standing_view("diagnostics", DIAGNOSTICS, SERIES)
RANKINGS_VIEW = standing_view("rankings", RANKINGS)
