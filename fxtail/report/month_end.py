"""The month-end pack: one portfolio's stored day, as a workbook."""

from collections.abc import Sequence

import pandas as pd

from fxtail.portfolio import overview
from fxtail.portfolio.limits import CFAR, VAR
from fxtail.portfolio.wording import (
    market_rate,
    step_name,
)
from fxtail.report.money import change_table
from fxtail.report.portfolio_day import PortfolioDay
from fxtail.report.sheets import COUNT, DAY, MONEY, MONTH, RATE, SHARE, Sheet, Workbook
from fxtail.report.sheets import SheetColumn as Of

_PAIR = {"Currency": Of("currency"), "Counted in": Of("functional_currency")}
_ORIGIN = {"File": Of("file"), "Line": Of("line", COUNT), "Reference": Of("reference")}
_ITEM = _ORIGIN | {"Book": Of("book"), "Product": Of("product"), "Currency": Of("currency")}
_ITEM |= {"Amount": Of("amount", MONEY), "Due": Of("due", DAY)}
_HEDGED = {"Exposure": Of("exposure", MONEY), "Hedges": Of("hedged", MONEY)}
_HEDGED |= {"Hedge ratio": Of("hedge_ratio", SHARE)}
_BREACH = {"bold": True, "font_color": "#B3261E"}


def _as_quoted(rows: pd.DataFrame, per: str, *rates: str) -> pd.DataFrame:
    """Return the rows with a `pair`, and their rates the way round that the market quotes it."""
    quotes = [market_rate(*row) for row in rows[["currency", per, rates[0]]].to_numpy()]
    rows = rows.assign(pair=[pair for pair, _ in quotes])
    is_turned = rows["pair"].astype("str").str[:3] == rows["currency"]
    return rows.assign(**{name: rows[name].mask(is_turned, 1 / rows[name]) for name in rates})


def _summary(sheet: Sheet, day: PortfolioDay, problems: Sequence[str]) -> None:
    home = day.home
    for text in (*(f"Doubt: {reason}" for reason in day["portfolio_doubts"]["reason"]), *problems):
        sheet.words(text, **_BREACH)
    for text in day.answers.values():
        sheet.words(text)
    for text in (*day.excesses, *(f"Policy breach: {breach}" for breach in day.breaches)):
        sheet.words(text, **_BREACH)
    news = [day.change_sentence, day.plan_sentence]
    for text in (*filter(None, news), *day.summary_sentences(), *day.caveats):
        sheet.words(text)
    names = {CFAR: "95% cash flow at risk", VAR: "One-day 99% VaR"}
    figures = pd.DataFrame(
        {"name": names[measure], "figure": figure.var, "limit": day.limits.get(measure)}
        for measure, figure in day.figures.items()
    ).astype({"limit": float})
    sheet.heading(f"Risk and limits, in {home}")
    sheet.table(
        figures.assign(excess=(figures["figure"] - figures["limit"]).clip(lower=0)),
        {"Measure": Of("name"), "Today": Of("figure", MONEY), "Limit": Of("limit", MONEY)}
        | {"Over the limit by": Of("excess", MONEY)},
    )
    if len(currencies := day.by_currency):
        sheet.heading("Dated flows by currency. ES is the mean loss beyond cash flow at risk.")
        money = {f"Open, {home}": Of("open_value", MONEY)}
        money |= {f"Part of ES, {home}": Of("es_contribution", MONEY)}
        sheet.table(currencies, {"Currency": Of("name")} | _HEDGED | money)
    if len(budgets := day["cash_flow_budgets"]):
        sheet.heading(f"Against budget, in {home}. A negative loss is a gain.")
        rates = {"Budget": "budget_rate", "Today": "spot_rate", "Blended": "blended_rate"}
        sheet.table(
            _as_quoted(budgets.assign(per=home), "per", *rates.values()),
            {"Pair": Of("pair")}
            | {header: Of(name, RATE) for header, name in rates.items()}
            | {"Loss locked in": Of("locked_loss", MONEY), "Loss today": Of("loss", MONEY)}
            | {"Chance of a loss": Of("chance_worse", SHARE)},
        )
    if len(entities := day["portfolio_entities"].sort_values(["is_total", "book"])):
        sheet.heading("Each entity in its own currency, and translation apart")
        sheet.table(
            entities.assign(book=entities["book"].mask(entities["is_total"], "All books")),
            {"Book": Of("book"), "Counted in": Of("functional_currency")}
            | {"Cash flow at risk": Of("functional_cfar", MONEY)}
            | {"One-day VaR": Of("functional_var", MONEY)}
            | {f"Translation at risk, {home}": Of("translation_cfar", MONEY)},
        )


def _exposure(sheet: Sheet, day: PortfolioDay) -> None:
    ratios = day["hedge_ratios"].sort_values(["currency", "functional_currency", "month"])
    left = ratios["exposure"] + ratios["hedged"]
    sheet.words(
        "Amounts are in their own currency, and negative if they go out. Hedges are forwards and "
        "bought options."
        if len(ratios)
        else "No amount has a date. The sheet Items has them all."
    )
    columns = _PAIR | {"Month": Of("month", MONTH)} | _HEDGED | {"Open": Of("left", MONEY)}
    columns |= {f"Open, {day.home}": Of("worth", MONEY)}
    columns |= {"Policy from": Of("lowest_ratio", SHARE), "Policy to": Of("highest_ratio", SHARE)}
    sheet.table(ratios.assign(left=left, worth=left / ratios["spot_rate"]), columns, is_main=True)


def _deals(sheet: Sheet, day: PortfolioDay) -> None:
    deals = day["portfolio_forwards"].sort_values("item")
    for text in list(overview.deal_sentences(deals, day.home)) or ["The files have no open deal."]:
        sheet.words(text)
    deals = _as_quoted(deals, "counter_currency", "contract_rate", "forward_rate")
    columns = _ITEM | {"Fixing or expiry": Of("fixing", DAY), "Pair": Of("pair")}
    columns |= {
        "Contract rate": Of("contract_rate", RATE),
        "Forward rate": Of("forward_rate", RATE),
    }
    columns |= {
        f"Value, {day.home}": Of("value", MONEY),
        "Valued at": Of("basis"),
        "Note": Of("note"),
    }
    sheet.table(deals, columns, is_main=True)


def _policy(sheet: Sheet, day: PortfolioDay) -> None:
    checks = day["policy_checks"].sort_values(["is_ok", "currency", "functional_currency"])
    if checks.empty:
        sheet.words("No rule applies. Give `policy` or `currency_limits` in the settings.")
    else:
        sheet.words("A band is judged on all of its months together. The sheet Exposure has each.")
    columns = _PAIR | {"Rule": Of("policy_rule")} | _HEDGED | {"Kept": Of("is_ok")}
    columns |= {"To buy, or to sell if negative": Of("to_buy", MONEY), "Breach": Of("reason")}
    sheet.table(checks, columns, is_main=True)


def _plan(sheet: Sheet, day: PortfolioDay) -> None:
    sheet.words(day.plan_sentence or "No plan was asked for. Give --plan, or `plan = true`.")
    trades = day["hedge_plan"].sort_values(["month", "currency"])
    trades = _as_quoted(trades, "functional_currency", "forward_rate")
    columns = _PAIR | {"Value date": Of("due", DAY)}
    columns |= {"To buy, or to sell if negative": Of("amount", MONEY)}
    columns |= {"Pair": Of("pair"), "Forward rate": Of("forward_rate", RATE)}
    sheet.table(trades, columns | {f"Cost of the points, {day.home}": Of("cost", MONEY)})
    if len(steps := day.steps):
        sheet.heading(f"From today's hedges to a full one, in {day.home}")
        if steps["keeps_policy"].eq(False).any():
            sheet.words("Hedging too much breaches a policy's band, as hedging too little does.")
        columns = {
            "Hedges": Of("step"),
            "Traded": Of("gross_value", MONEY),
            "Cost": Of("cost", MONEY),
        }
        columns |= {
            "Cash flow at risk": Of("cfar", MONEY),
            "In a second simulation": Of("fresh_cfar", MONEY),
        }
        columns |= {"Within the limit": Of("keeps_limit"), "Keeps the policy": Of("keeps_policy")}
        sheet.table(steps.assign(step=steps["step"].map(step_name)), columns)


def _changes(sheet: Sheet, day: PortfolioDay) -> None:
    if (table := change_table(day)).empty:
        sheet.words("No earlier day was stored to compare with.")
        return
    sheet.words(f"In {day.home}. The causes add up to the change between the two days.")
    columns = {name: Of(name, MONEY) for name in table.columns}
    sheet.table(table.assign(cause=table.index), {"Cause": Of("cause")} | columns)


def _files(sheet: Sheet, day: PortfolioDay) -> None:
    files = day["portfolio_files"]
    counts = {"Rows": Of("row_count", COUNT), "Deals": Of("deal_count", COUNT)}
    sheet.table(files, {"File": Of("file")} | counts)
    for file in files.to_dict("records"):
        sheet.heading(file["file"])
        for text in (
            file["reading"],
            *(file["notes"].split("\n") if pd.notna(file["notes"]) else ()),
        ):
            sheet.words(text.removeprefix(f"{file['file']}: "))


def _items(sheet: Sheet, day: PortfolioDay) -> None:
    columns = _ITEM | {"Counted in": Of("functional_currency"), "Against": Of("counter_currency")}
    columns |= {"Its amount": Of("counter_amount", MONEY), f"Value, {day.home}": Of("value", MONEY)}
    items = day["portfolio_items"].query("amount != 0").sort_values("item")
    sheet.table(items, columns, is_main=True)


def month_end_pack(day: PortfolioDay, problems: Sequence[str] = ()) -> bytes:
    """Return the workbook. `problems` are sentences that come before the figures."""
    book = Workbook()
    _summary(book.sheet("Summary", f"Portfolio {day.name}, as of {day.as_of}"), day, problems)
    for name, title, fill in (
        ("Exposure", "Exposure by month", _exposure),
        ("Deals", "Deals", _deals),
        ("Policy", "Hedging policy", _policy),
        ("Plan", "Hedge plan", _plan),
        ("Changes", "What changed", _changes),
        ("Files", "How the files were read", _files),
        ("Items", "Every item, with its file and line", _items),
    ):
        fill(book.sheet(name, title), day)
    return book.to_bytes()
