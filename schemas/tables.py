"""Every table and view in the warehouse, with its grain and columns."""

from dataclasses import dataclass, replace
from enum import Enum, auto
from functools import partial

from schemas.columns import BACKTEST_FIGURES, FIT_DETAILS

SERIES = ("source", "base", "currency")
ALARM_TASK, DIAGNOSTICS_TASK = ":alarms", ":diagnostics"
EXTRAS_SUFFIX, HORIZONS_SUFFIX = ":extras", ":horizons"
"""Coverage's tasks are those two, each model's name, and that name with either suffix."""


class Task(Enum):
    """What a table's rows belong to, and so what retires them."""

    INPUT = auto()
    """A different quote for their day."""
    MODEL = auto()
    EXTRAS = auto()
    BY_HORIZON = auto()
    """The model at one day, and its horizons beyond."""
    DIAGNOSTICS = auto()
    ALARMS = auto()
    PORTFOLIO = auto()
    """A revised quote of a currency that was held, or another assessment of that day."""
    MONTHLY = auto()
    """Another value for their month."""
    CHECK = auto()
    """Another result for their day."""


@dataclass(frozen=True)
class Relation:
    name: str
    meaning: str
    key: tuple[str, ...]
    values: tuple[str, ...]
    is_view: bool = False
    task: Task | None = None
    """With one, rows are never changed: a later run retires them and writes new ones."""
    last_day_seen: str = "as_of"
    """The column with the day of the last quote that a row rests on."""
    appended: tuple[str, ...] = ()
    """Values that a later format added. They come last, so that no column has moved."""
    shows: "Relation | None" = None
    """For a view of a table's standing rows, which needs no SQL of its own."""
    latest_by: tuple[str, ...] = ()
    """Such a view keeps only the last day of each of these."""

    @property
    def is_versioned(self) -> bool:
        return self.task is not None

    @property
    def columns(self) -> tuple[str, ...]:
        stamps = ("run_id", "retired_run_id") if self.is_versioned else ()
        return (*self.key, *self.values, *stamps, *self.appended)

    @property
    def written(self) -> tuple[str, ...]:
        """The columns that a writer supplies."""
        return (*self.key, *self.values, *self.appended)


def _versions(
    name: str,
    task: Task,
    grain: str,
    key: tuple[str, ...],
    values: tuple[str, ...],
    owner: tuple[str, ...] = SERIES,
) -> Relation:
    meaning = f"One row per {grain}, for each run that gave it a new value."
    return Relation(name, meaning, (*owner, *key), values, task=task)


def _current(name: str, table: Relation, latest_by: tuple[str, ...] = ()) -> Relation:
    remark = ", on the latest such day" * bool(latest_by)
    meaning = table.meaning.partition(", for each run")[0] + f"{remark}."
    values = (*table.values, "run_id", *table.appended)
    return Relation(
        name, meaning, table.key, values, is_view=True, shows=table, latest_by=latest_by
    )


OBSERVATIONS = _versions(
    "observation_versions",
    Task.INPUT,
    "pair and day as published",
    ("quote_date",),
    ("rate", "file", "line"),
)
QUOTES = _versions(
    "quote_versions",
    Task.INPUT,
    "series and day",
    ("quote_date",),
    ("rate", "unit_factor", "move_log_pct", "is_cross", "flag", "note"),
)
FITS = _versions(
    "fit_versions",
    Task.MODEL,
    "series, model and day",
    ("model", "as_of"),
    ("status", "served_by", "reason", *FIT_DETAILS),
)
FORECASTS = _versions(
    "forecast_versions",
    Task.BY_HORIZON,
    "series, model, day, horizon, side and confidence",
    ("model", "as_of", "horizon_days", "side", "confidence"),
    ("var_log_pct", "es_log_pct", "var_error_log_pct", "status", "served_by", "reason"),
)
OUTCOMES = _versions(
    "outcome_versions",
    Task.BY_HORIZON,
    "series, model, day and horizon that has passed",
    ("model", "as_of", "horizon_days"),
    ("target_date", "move_log_pct", "pit"),
)
OUTCOMES = replace(OUTCOMES, last_day_seen="target_date")
ALARMS = _versions(
    "alarm_versions",
    Task.ALARMS,
    "series, day and side",
    ("as_of", "side"),
    ("level", "is_alarm", "crash_probability", "reasons", "regime", "model"),
)
ALARMS = replace(ALARMS, appended=("is_bouncing",))
SIGNALS = _versions(
    "signal_versions",
    Task.ALARMS,
    "series, day, side and alarm rule that was above normal",
    ("as_of", "side", "rule"),
    ("level", "reasons"),
)
RANKINGS = _versions(
    "ranking_versions",
    Task.MODEL,
    "series, model that selects, day of selection and filter",
    ("model", "as_of", "filter"),
    ("rank", "fit_status", "loglik", "parameter_count", "aic", "bic", "fpe", "hq", "shibata"),
)
INTERVALS = _versions(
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
DIAGNOSTICS = _versions(
    "diagnostic_versions",
    Task.DIAGNOSTICS,
    "series, day that ended a run, and figure",
    ("as_of", "section", "name"),
    ("filter", "estimate", "std_error", "p_value", "reason"),
)
_TESTED = ("first_date", "last_date", *BACKTEST_FIGURES, "reason")
BACKTESTS = _versions(
    "backtest_versions",
    Task.EXTRAS,
    "series, model, day that ended a run, horizon, side, confidence and period",
    ("model", "as_of", "horizon_days", "side", "confidence", "period"),
    _TESTED,
)


def _of_portfolio(
    name: str, grain: str, key: tuple[str, ...], values: tuple[str, ...], prefix: str = "portfolio"
) -> Relation:
    return _versions(
        f"{prefix}_{name}_versions",
        Task.PORTFOLIO,
        f"portfolio, day, {grain}",
        key,
        values,
        ("portfolio", "home", "as_of"),
    )


_of_cash_flows = partial(_of_portfolio, prefix="cash_flow")

PORTFOLIO_POSITIONS = _of_portfolio(
    "position", "book and currency", ("book", "currency"), ("amount", "value", "reason")
)
PORTFOLIO_POSITIONS = replace(PORTFOLIO_POSITIONS, appended=("note",))
PORTFOLIO_RISK = _of_portfolio(
    "risk",
    "book or total, horizon and confidence",
    ("book", "is_total", "horizon_days", "confidence"),
    (
        "var",
        "es",
        "standalone_es",
        "diversification_gain",
        "net_value",
        "gross_value",
        "reason",
        "source",
        "base",
    ),
)
PORTFOLIO_RISK = replace(PORTFOLIO_RISK, appended=("note",))
PORTFOLIO_CONTRIBUTIONS = _of_portfolio(
    "contribution",
    "position, horizon and confidence",
    ("book", "currency", "horizon_days", "confidence"),
    (
        "amount",
        "value",
        "es_contribution",
        "book_es_contribution",
        "standalone_var",
        "standalone_es",
    ),
)
PORTFOLIO_STRESS = _of_portfolio("stress", "and scenario", ("kind", "scenario"), ("loss", "reason"))
PORTFOLIO_BACKTESTS = _of_portfolio(
    "backtest", "confidence and period", ("confidence", "period"), _TESTED
)
PORTFOLIO_SERIES = _of_portfolio(
    "series",
    "currency held and series that its rate was made from",
    ("held", *SERIES),
    ("sign", "last_date"),
)
CASH_FLOW_RISK = _of_cash_flows(
    "risk",
    "book or total, and confidence",
    ("book", "is_total", "confidence"),
    ("cfar", "es", "expected_loss", "net_value", "gross_value", "last_due", "reason", "note"),
)
CASH_FLOW_CONTRIBUTIONS = _of_cash_flows(
    "contribution",
    "book, currency, month and confidence",
    ("book", "currency", "month", "confidence"),
    ("amount", "value", "es_contribution", "book_es_contribution", "expected_loss"),
)
CASH_FLOW_DISTRIBUTION = _of_cash_flows(
    "distribution", "and hundredth of the total's outcomes", ("probability",), ("loss",)
)
CASH_FLOW_BUDGETS = _of_cash_flows(
    "budget",
    "and currency with a budget rate",
    ("currency",),
    (
        "budget_rate",
        "spot_rate",
        "net_amount",
        "loss",
        "chance_worse",
        "loss_if_worse",
        "cfar",
        "reason",
    ),
)
INDICATORS = _versions(
    "indicator_versions",
    Task.MONTHLY,
    "indicator, currency and month",
    ("indicator", "currency", "month"),
    ("value", "flag", "source", "file", "line"),
    owner=(),
)
VULNERABILITY = _versions(
    "vulnerability_versions",
    Task.MONTHLY,
    "currency and month that has ended",
    ("currency", "month"),
    ("crisis_probability", "band", "reasons", "inputs", "rate", "move_log_pct"),
    owner=(),
)
VULNERABILITY = replace(VULNERABILITY, appended=("prices_month", "reserves_month"))
INPUT_CHECKS = _versions(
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
LIMITS = _versions(
    "limit_versions",
    Task.CHECK,
    "portfolio, limit and day of a daily run",
    ("measure", "as_of"),
    ("limit_amount", "figure", "state", "reasons", "since", "doubt", "told_figure", "grown_from"),
    owner=("portfolio", "home"),
)
INDICATOR_FETCHES = Relation(
    "indicator_fetches",
    "One row per indicator, currency and edition of the World Bank's that has been fetched.",
    ("indicator", "currency", "edition"),
    ("run_id",),
)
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
COVERAGE = Relation(
    "coverage",
    "One row per series and task: how it is defined, and how far it has been computed.",
    (*SERIES, "task"),
    ("definition", "through_date", "is_cut_short"),
)
SERIES_INDEX = Relation(
    "series",
    "One row per series.",
    SERIES,
    ("first_date", "last_date", "quote_count", "is_cross", "is_ended", "due_at", "overdue_at"),
)
LEFT_OUT = Relation(
    "left_out_series",
    "One row per series that the last run of its source was told not to fit.",
    SERIES,
    (),
)
QUARANTINE = Relation(
    "quarantine",
    "One row per bad quote, or value of an indicator. Whatever could not be read is NULL.",
    (),
    (*SERIES, "quote_date", "text", "file", "line", "reason", "run_id"),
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
)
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
MIGRATIONS = Relation(
    "fxtail_migrations", "One row per migration applied.", ("format_version",), ("applied_at",)
)

_SHOWN = (
    Relation(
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
    ),
    _current("quotes", QUOTES),
    _current("observations", OBSERVATIONS),
    _current("forecasts", FORECASTS),
    Relation(
        "outcomes",
        "One row per forecast whose horizon has passed.",
        FORECASTS.key,
        (
            *("var_log_pct", "es_log_pct", "status"),
            *("target_date", "loss_log_pct", "is_breach", "pit", "run_id"),
        ),
        is_view=True,
    ),
    _current("alarms", ALARMS),
    _current("signals", SIGNALS),
    Relation(
        "faults",
        "One row per series or input, and present fault of the monitor.",
        (*SERIES, "as_of", "fault"),
        ("reasons",),
        is_view=True,
    ),
    _current("input_checks", INPUT_CHECKS),
    _current("limits", LIMITS),
    Relation(
        "standing_limits",
        "One row per limit that has been passed, and is not yet confirmed to be kept again.",
        ("portfolio", "home", "measure"),
        ("as_of", "limit_amount", "figure", "excess", "state", "since", "days_standing", "reasons"),
        is_view=True,
    ),
    _current("vulnerability", VULNERABILITY),
    _current("indicators", INDICATORS),
    _current("fits", FITS),
    _current("intervals", INTERVALS),
    _current("backtests", BACKTESTS, (*SERIES, "model")),
    _current("diagnostics", DIAGNOSTICS, SERIES),
    _current("rankings", RANKINGS),
    _current("portfolio_risk", PORTFOLIO_RISK),
    _current("portfolio_contributions", PORTFOLIO_CONTRIBUTIONS),
    _current("portfolio_positions", PORTFOLIO_POSITIONS),
    _current("portfolio_stress", PORTFOLIO_STRESS),
    _current("portfolio_backtests", PORTFOLIO_BACKTESTS),
    replace(_current("portfolio_series", PORTFOLIO_SERIES), shows=None),
    _current("cash_flow_risk", CASH_FLOW_RISK),
    _current("cash_flow_contributions", CASH_FLOW_CONTRIBUTIONS),
    _current("cash_flow_distribution", CASH_FLOW_DISTRIBUTION),
    _current("cash_flow_budgets", CASH_FLOW_BUDGETS),
    Relation(
        "portfolio_outcomes",
        "One row per stored one-day forecast of a whole portfolio whose day has passed.",
        ("portfolio", "home", "as_of", "confidence"),
        ("var", "es", "target_date", "loss", "is_breach", "run_id"),
        is_view=True,
    ),
    ALERTS,
    ALERT_EVENTS,
    SERIES_INDEX,
    QUARANTINE,
    RUNS,
)
RELATIONS = (
    *_SHOWN,
    OUTCOMES,
    PORTFOLIO_SERIES,
    *(view.shows for view in _SHOWN if view.shows),
    *(
        HEARD,
        TOLD,
        COVERAGE,
        PUBLISHERS,
        REFETCHES,
        INDICATOR_FETCHES,
        INPUT_PROFILES,
        LEFT_OUT,
        MIGRATIONS,
    ),
)
