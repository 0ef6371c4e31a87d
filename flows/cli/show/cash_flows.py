"""Print cash flow at risk."""

import pandas as pd

from flows.cli.show.formats import MONEY, MOST_BOOKS, book_names, print_titled
from fxtail.conventions import CASH_FLOW_CONFIDENCE
from fxtail.portfolio.results import CashFlowRisk
from fxtail.portfolio.wording import budget_words

_MOST_MONTHS = 13


def _books(risk: pd.DataFrame) -> pd.DataFrame:
    rows = risk[risk["confidence"] == CASH_FLOW_CONFIDENCE]
    rows = rows.sort_values(["is_total", "gross_value", "book"], ascending=[False, False, True])
    names = {"last_due": "By", "cfar": "At risk", "es": "ES"}
    names |= {"expected_loss": "Mean loss", "reason": "Note"}
    return pd.concat([book_names(rows), rows[list(names)].rename(columns=names)], axis=1)


def _by_month(parts: pd.DataFrame) -> pd.DataFrame:
    months = parts["month"].dt.strftime("%Y-%m")
    is_later = parts["month"].rank(method="dense") > _MOST_MONTHS
    nets = parts.groupby([months.mask(is_later, "later"), "currency"])
    value = nets["value"].sum()
    table = {
        "Coming in": value.clip(lower=0),
        "Going out": value.clip(upper=0),
        "Part of ES": nets["es_contribution"].sum(),
    }
    return pd.DataFrame(table).groupby("month").sum().rename_axis("Month").reset_index()


def _show_budgets(budgets: pd.DataFrame, home: str) -> None:
    rates = budgets[["currency", "budget_rate", "spot_rate"]].to_numpy()
    words = [budget_words(code, home, *both) for code, *both in rates]
    table = {
        **pd.DataFrame(words, columns=["Pair", "Budget", "Today"]).to_dict("series"),
        "Blended": [
            budget_words(code, home, budget, blended)[2]
            for code, budget, blended in budgets[
                ["currency", "budget_rate", "blended_rate"]
            ].to_numpy()
        ],
        "Locked in": budgets["locked_loss"],
        "Loss at today's": budgets["loss"],
        "Chance of worse": budgets["chance_worse"].map("{:.0%}".format, na_action="ignore"),
        "Mean loss if so": budgets["loss_if_worse"],
        "Loss, 1 time in 20": budgets["cfar"],
    }
    title = (
        f"Losses against budget rates, with the deals' own, in {home}. A negative loss is a gain."
    )
    print_titled(title, pd.DataFrame(table), MONEY)


def show_cash_flows(flows: CashFlowRisk, home: str) -> None:
    """Print cash flow at risk by book and month, and against budget rates, in `home` money."""
    if flows.contributions.empty:
        return
    title = f"Cash flow at risk at {CASH_FLOW_CONFIDENCE:.0%}. ES is the mean loss beyond it."
    print_titled(title, _books(flows.risk), MONEY, MOST_BOOKS)
    parts = flows.contributions[flows.contributions["confidence"] == CASH_FLOW_CONFIDENCE]
    print_titled(f"By month, net of hedges, in {home}", _by_month(parts), MONEY)
    _show_budgets(flows.budgets, home)
