"""Each portfolio's positions, risk, stress, backtests and cash flow at risk."""

from dataclasses import replace
from functools import partial

from schemas.tables.forecasts import BACKTEST_VALUES
from schemas.tables.relation import SERIES, Relation, Task, standing_view, versioned_table


def portfolio_table(
    name: str, grain: str, key: tuple[str, ...], values: tuple[str, ...], prefix: str = "portfolio"
) -> Relation:
    return versioned_table(
        f"{prefix}_{name}_versions",
        Task.PORTFOLIO,
        f"portfolio, day, {grain}",
        key,
        values,
        ("portfolio", "home", "as_of"),
    )


_cash_flow_table = partial(portfolio_table, prefix="cash_flow")

PORTFOLIO_POSITIONS = portfolio_table(
    "position", "book and currency", ("book", "currency"), ("amount", "value", "reason")
)
PORTFOLIO_POSITIONS = replace(
    PORTFOLIO_POSITIONS, appended=("note", "functional_currency", "option_value")
)
PORTFOLIO_RISK = portfolio_table(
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
PORTFOLIO_CONTRIBUTIONS = portfolio_table(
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
PORTFOLIO_DOUBTS = portfolio_table(
    "doubt",
    "and unused column of its file that may change it",
    ("column_name",),
    ("reason", "at_stake"),
)
PORTFOLIO_STRESS = portfolio_table(
    "stress", "and scenario", ("kind", "scenario"), ("loss", "reason")
)
PORTFOLIO_BACKTESTS = portfolio_table(
    "backtest", "confidence and period", ("confidence", "period"), BACKTEST_VALUES
)
PORTFOLIO_SERIES = portfolio_table(
    "series",
    "currency of a position, and series that its rate was made from",
    ("held", *SERIES),
    ("sign", "last_date"),
)
CASH_FLOW_RISK = _cash_flow_table(
    "risk",
    "book or total, and confidence",
    ("book", "is_total", "confidence"),
    ("cfar", "es", "expected_loss", "net_value", "gross_value", "last_due", "reason", "note"),
)
CASH_FLOW_CONTRIBUTIONS = _cash_flow_table(
    "contribution",
    "book, currency, month and confidence",
    ("book", "currency", "month", "confidence"),
    ("amount", "value", "es_contribution", "book_es_contribution", "expected_loss"),
)
CASH_FLOW_DISTRIBUTION = _cash_flow_table(
    "distribution", "and hundredth of the total's outcomes", ("probability",), ("loss",)
)
CASH_FLOW_BUDGETS = _cash_flow_table(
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
CASH_FLOW_BUDGETS = replace(CASH_FLOW_BUDGETS, appended=("exposure", "locked_loss", "blended_rate"))

PORTFOLIO_RISK_VIEW = standing_view("portfolio_risk", PORTFOLIO_RISK)
PORTFOLIO_CONTRIBUTIONS_VIEW = standing_view("portfolio_contributions", PORTFOLIO_CONTRIBUTIONS)
PORTFOLIO_POSITIONS_VIEW = standing_view("portfolio_positions", PORTFOLIO_POSITIONS)
PORTFOLIO_DOUBTS_VIEW = standing_view("portfolio_doubts", PORTFOLIO_DOUBTS)
PORTFOLIO_STRESS_VIEW = standing_view("portfolio_stress", PORTFOLIO_STRESS)
PORTFOLIO_BACKTESTS_VIEW = standing_view("portfolio_backtests", PORTFOLIO_BACKTESTS)
# It shows standing rows too, but has SQL of its own.
PORTFOLIO_SERIES_VIEW = replace(
    standing_view("portfolio_series", PORTFOLIO_SERIES),
    shows=None,
    rests_on=(PORTFOLIO_SERIES, PORTFOLIO_RISK),
)
CASH_FLOW_RISK_VIEW = standing_view("cash_flow_risk", CASH_FLOW_RISK)
CASH_FLOW_CONTRIBUTIONS_VIEW = standing_view("cash_flow_contributions", CASH_FLOW_CONTRIBUTIONS)
CASH_FLOW_DISTRIBUTION_VIEW = standing_view("cash_flow_distribution", CASH_FLOW_DISTRIBUTION)
CASH_FLOW_BUDGETS_VIEW = standing_view("cash_flow_budgets", CASH_FLOW_BUDGETS)
PORTFOLIO_OUTCOMES_VIEW = Relation(
    "portfolio_outcomes",
    "One row per stored one-day forecast of a whole portfolio whose day has passed.",
    ("portfolio", "home", "as_of", "confidence"),
    ("var", "es", "target_date", "loss", "is_breach", "run_id"),
    is_view=True,
)
