"""Each portfolio's files and items, its deals and entities, its policy, its plan and its changes."""

from functools import partial

from schemas.tables.portfolios import portfolio_table
from schemas.tables.relation import standing_view

_hedge_table = partial(portfolio_table, prefix="hedge")
_CELL = ("currency", "month", "functional_currency")
_ORIGIN = ("file", "line", "reference", "book", "functional_currency", "product")
_LEGS = ("currency", "amount", "due", "fixing", "counter_currency", "counter_amount")

PORTFOLIO_FILES = portfolio_table(
    "file", "and file", ("file",), ("row_count", "deal_count", "reading", "notes")
)
PORTFOLIO_ITEMS = portfolio_table(
    "item",
    "and invoice, forecast, balance or deal",
    ("item",),
    (*_ORIGIN, *_LEGS, "spot_rate", "counter_spot_rate", "value", "exercise_probability"),
)
PORTFOLIO_FORWARDS = portfolio_table(
    "forward",
    "and deal: a forward, an NDF or an option",
    ("item",),
    (*_ORIGIN, *_LEGS, "contract_rate", "forward_rate", "value", "basis", "note"),
)
PORTFOLIO_ENTITIES = portfolio_table(
    "entity",
    "and book or total, if any book counts in another currency than home",
    ("book", "is_total"),
    (
        *("functional_currency", "spot_rate", "net_value", "functional_var", "functional_cfar"),
        *("translation_var", "translation_cfar"),
    ),
)
PORTFOLIO_CHANGES = portfolio_table(
    "change",
    "measure and cause",
    ("measure", "cause"),
    ("since", "change", "previous_figure", "figure"),
)
HEDGE_RATIOS = _hedge_table(
    "ratio",
    "currency and month, against each functional currency",
    _CELL,
    (
        *("exposure", "hedged", "hedge_ratio", "spot_rate"),
        *("within_months", "lowest_ratio", "highest_ratio"),
    ),
)
POLICY_CHECKS = portfolio_table(
    "check",
    "currency and rule of the hedging policy",
    ("currency", "functional_currency", "policy_rule"),
    ("exposure", "hedged", "hedge_ratio", "is_ok", "to_buy", "value", "reason"),
    prefix="policy",
)
HEDGE_PLAN = _hedge_table(
    "plan",
    "currency and month with a forward to trade, against each functional currency",
    _CELL,
    ("due", "amount", "value", "forward_rate", "cost", "basis"),
)
HEDGE_STEPS = _hedge_table(
    "step",
    "and step from today's hedges to a full one, with the plan among them",
    ("step",),
    ("gross_value", "cost", "cfar", "es", "fresh_cfar", "keeps_limit", "keeps_policy", "reason"),
)

VIEWS = (
    standing_view("portfolio_files", PORTFOLIO_FILES),
    standing_view("portfolio_items", PORTFOLIO_ITEMS),
    standing_view("portfolio_forwards", PORTFOLIO_FORWARDS),
    standing_view("portfolio_entities", PORTFOLIO_ENTITIES),
    standing_view("portfolio_changes", PORTFOLIO_CHANGES),
    standing_view("hedge_ratios", HEDGE_RATIOS),
    standing_view("policy_checks", POLICY_CHECKS),
    standing_view("hedge_plan", HEDGE_PLAN),
    standing_view("hedge_steps", HEDGE_STEPS),
)
