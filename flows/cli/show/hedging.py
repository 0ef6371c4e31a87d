"""Print a portfolio's hedges: the overview, the plan, the deals, the policy and what has changed."""

import pandas as pd

from flows.cli.show.formats import MONEY, MOST_BOOKS, book_names, print_titled
from fxtail.conventions import CASH_FLOW_CONFIDENCE, HEADLINE_ES_CONFIDENCE, rate_text
from fxtail.portfolio import overview
from fxtail.portfolio.results import HedgePlan, PortfolioRisk
from fxtail.portfolio.wording import MEASURE_NAMES, market_rate, money_name, step_name

_ON_A_SCREEN = 8


def _percent(shares: "pd.Series[float]") -> "pd.Series[str]":
    return shares.map("{:z.0%}".format, na_action="ignore")


def _names(rows: pd.DataFrame, home: str) -> list[str]:
    pairs = zip(rows["currency"], rows["functional_currency"], strict=True)
    return [money_name(code, unit, home) for code, unit in pairs]


def _rates(rows: pd.DataFrame, rate: str, per: str) -> list[str | None]:
    """Write each rate after its pair, the way round that the market does."""
    quotes = (market_rate(*row) for row in rows[["currency", per, rate]].to_numpy())
    return [f"{pair} {rate_text(value)}" if value > 0 else None for pair, value in quotes]


def _show_plan(plan: HedgePlan, home: str) -> None:
    trades = plan.trades
    table = {
        "Currency": _names(trades, home),
        "Value date": trades["due"],
        "Buy or sell": (trades["amount"] > 0).map({True: "buy", False: "sell"}),
        "Amount": trades["amount"].abs(),
        "Forward rate": _rates(trades, "forward_rate", "functional_currency"),
        f"Cost, {home}": trades["cost"],
    }
    title = "The plan's forwards (stored plans are in the view `hedge_plan`)"
    print_titled(title, pd.DataFrame(table), MONEY, len(trades))
    steps, answers = plan.steps, {True: "yes", False: "no"}
    table = {
        "Hedges": steps["step"].map(step_name),
        "Traded": steps["gross_value"],
        "Cost": steps["cost"],
        "Cash flow at risk": steps["cfar"],
        "Within limit": steps["keeps_limit"].map(answers),
        "Keeps policy": steps["keeps_policy"].map(answers),
    }
    print_titled(f"From today's hedges to a full one, in {home}", pd.DataFrame(table), MONEY)
    misses = steps[["step", "policy_misses"]].dropna().to_numpy()
    if len(misses):
        print("Where the policy is not kept:")
        for step, words in misses:
            print(f"- {step_name(step)}: hedges {words}.")
        print()


def _by_currency(result: PortfolioRisk) -> tuple[str, pd.DataFrame]:
    home, flows = result.home, result.cash_flows
    if flows and len(flows.contributions):
        parts = flows.contributions[flows.contributions["confidence"] == CASH_FLOW_CONFIDENCE]
        parts = overview.named_parts(parts, result.positions, home)
        rows = overview.by_currency(result.hedge_ratios, parts, home)
        table = {
            "Currency": rows["name"],
            "Exposure": rows["exposure"],
            "Hedged": _percent(rows["hedge_ratio"]),
            f"Open, {home}": rows["open_value"],
            "Part of ES": rows["es_contribution"],
        }
        return (
            "Dated flows, and their parts of ES: the mean loss beyond cash flow at risk",
            pd.DataFrame(table),
        )
    parts = result.contributions[result.contributions["confidence"] == HEADLINE_ES_CONFIDENCE]
    parts = parts[
        (parts["horizon_days"] == 1) & (parts["currency"] != parts["functional_currency"])
    ]
    names = {"amount": "Net amount", "value": f"Value, {home}", "es_contribution": "Part of ES"}
    nets = parts.groupby("currency")[list(names)].sum()
    nets = nets.sort_values("es_contribution", ascending=False).rename(columns=names)
    title = "Positions, and their parts of ES: the mean loss on the worst day in forty"
    return title, nets.rename_axis("Currency").reset_index()


def show_overview(result: PortfolioRisk, shows_all: bool) -> None:
    """Print the plan if there is one, and else the risk by currency; with `shows_all`, both."""
    most = MOST_BOOKS if shows_all else _ON_A_SCREEN
    if result.plan:
        _show_plan(result.plan, result.home)
    if shows_all or not result.plan:
        print_titled(*_by_currency(result), MONEY, most)


def _show_deals(deals: pd.DataFrame, home: str) -> None:
    table = {
        "From": deals["file"] + ":" + deals["line"].astype(str),
        "Product": deals["product"].str.removesuffix(" option"),
        "Amount": deals["amount"].map("{:z,.0f} ".format) + deals["currency"] if len(deals) else [],
        "Due": deals["due"],
        "Contract": _rates(deals, "contract_rate", "counter_currency"),
        "Forward": [
            text and text[7:] for text in _rates(deals, "forward_rate", "counter_currency")
        ],
        f"Value, {home}": deals["value"],
    }
    title = "Deals. An option is bought or sold, and its amount is what its exercise would bring."
    print_titled(title, pd.DataFrame(table), MONEY, MOST_BOOKS)


def _show_ratios(ratios: pd.DataFrame, home: str) -> None:
    low, high = (_percent(ratios[f"{end}_ratio"]) for end in ("lowest", "highest"))
    table = {
        "Currency": _names(ratios, home),
        "Month": ratios["month"].dt.strftime("%Y-%m"),
        "Exposure": ratios["exposure"],
        "Hedges": ratios["hedged"],
        "Hedged": _percent(ratios["hedge_ratio"]),
        "Policy": low.astype("str") + " to " + high.astype("str"),
    }
    title = "Hedge ratios. A band is judged on all of its months together."
    print_titled(title, pd.DataFrame(table), MONEY, MOST_BOOKS)


def show_hedging(result: PortfolioRisk) -> None:
    """Print the deals, the hedge ratios, the entities and the changes."""
    home, entities, changes = result.home, result.entities, result.changes
    _show_deals(result.deals, home)
    _show_ratios(result.hedge_ratios, home)
    if len(entities):
        names = {"functional_currency": "Counts in", "functional_cfar": "Cash flow at risk"}
        names |= {"functional_var": "One-day VaR", "translation_cfar": "Translation at risk"}
        names |= {"translation_var": "Translation VaR"}
        table = entities.filter(list(names)).rename(columns=names)
        title = f"Each entity in its own currency, and its translation in {home}"
        print_titled(title, pd.concat([book_names(entities), table], axis=1), MONEY, MOST_BOOKS)
    if len(changes):
        table = changes.pivot_table("change", "cause", "measure", sort=False)
        table.loc["in all"] = table.sum()
        table = table.rename(columns=MEASURE_NAMES).rename_axis("Cause").reset_index()
        print_titled(f"Changes since {changes['since'].iloc[0]:%Y-%m-%d}, in {home}", table, MONEY)
