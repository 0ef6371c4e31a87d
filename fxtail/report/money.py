"""What the report says of a portfolio: its limits, its risk by currency and month, and its hedges."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from fxtail.checks.results import watched_name
from fxtail.conventions import (
    CASH_FLOW_CONFIDENCE,
    HEADLINE_ES_CONFIDENCE,
    HEADLINE_VAR_CONFIDENCE,
    SeriesKey,
    rate_text,
)
from fxtail.portfolio.limits import POLICY
from fxtail.portfolio.wording import CAUSES, MEASURE_NAMES, market_rate, money_name
from fxtail.report.portfolio_day import PortfolioDay

_MONTHS, _MOST_ROWS, _SHADES = 13, 15, 4
_LATER, _OTHERS = "Later", "Others"


class Standing(NamedTuple):
    """A sentence on a limit or a policy, and whether it is kept."""

    words: str
    is_kept: bool


def standings(day: PortfolioDay, passed: Mapping[tuple[str, str, str], str]) -> list[Standing]:
    """Return how the portfolio stands to each limit. `passed` are the daily runs' standing breaches."""
    told = {
        key[2]: words
        for key, words in passed.items()
        if key[:2] == (watched_name(day.name), day.home)
    }
    found = []
    for measure, figure in day.figures.items():
        if measure in told:
            found.append(Standing(f"{told[measure]}.", False))
        elif limit := day.limits.get(measure):
            state = f"{figure.var - limit:,.0f} {day.home} over" if figure.var > limit else "within"
            words = f"{MEASURE_NAMES[measure]} is {state} its limit of {limit:,.0f}."
            found.append(Standing(words, figure.var <= limit and not figure.gap))
    if POLICY in told:
        found.append(Standing(f"{told[POLICY]}.", False))
    elif breaches := day.breaches:
        more = f" Other rules that are broken: {len(breaches) - 2}." if breaches[2:] else ""
        found.append(
            Standing(f"The hedging policy is breached. {' '.join(breaches[:2])}{more}", False)
        )
    elif len(day["policy_checks"]):
        found.append(Standing("The hedging policy is kept.", True))
    return found


def holdings(key: SeriesKey, portfolios: Sequence[PortfolioDay]) -> list[str]:
    """Say what each portfolio has open in a series' currency; or in its base, if that is foreign."""
    sentences = []
    for day in portfolios:
        code = key.base if key.currency == day.home else key.currency
        positions = day["portfolio_positions"]
        is_foreign = positions["functional_currency"].fillna(day.home) != code
        rows = positions[(positions["currency"] == code) & is_foreign]
        if round(amount := rows["amount"].sum()):
            who = (
                f"“{day.name}” {'holds' if amount > 0 else 'owes'}"
                if portfolios[1:]
                else f"You {'hold' if amount > 0 else 'owe'}"
            )
            value = rows["value"].sum(skipna=False)
            worth = "" if np.isnan(value) else f", worth {abs(value):,.0f} {day.home}"
            ending = ", before options" if rows["option_value"].fillna(0).any() else ""
            sentences.append(f"{who} {abs(amount):,.0f} {code} net{worth}{ending}.")
    return sentences


def _month_labels(months: "pd.Series[pd.Timestamp]") -> pd.Categorical:
    """Label each of the first months, and all later ones together, in the order of time."""
    shown = list(months.drop_duplicates().sort_values().dt.strftime("%b %y"))
    labels = months.dt.strftime("%b %y").where(lambda texts: texts.isin(shown[:_MONTHS]), _LATER)
    return pd.Categorical(labels, [*shown[:_MONTHS], *([_LATER] if shown[_MONTHS:] else ())])


@dataclass(frozen=True)
class RiskMap:
    """The parts of the cash flows' ES, by currency and month."""

    parts: pd.DataFrame
    shades: pd.DataFrame
    """From 0 to `_SHADES`, by each cell's size against the largest."""
    words: str


def risk_map(day: PortfolioDay) -> RiskMap | None:
    cells = (
        day.flow_parts.assign(currency=lambda parts: parts["name"])
        .groupby(["currency", "month"], as_index=False)[["es_contribution"]]
        .sum()
    )
    if cells.empty or cells["es_contribution"].max() < 1:
        return None
    code, month, most = cells.to_numpy()[cells["es_contribution"].argmax()]
    totals = cells.groupby("currency")["es_contribution"].sum().sort_values(ascending=False)
    named = [
        name for name in totals.index if name == code or name in totals.abs().nlargest(_MOST_ROWS)
    ]
    rows = cells["currency"].where(cells["currency"].isin(named), _OTHERS)
    parts = cells["es_contribution"].groupby([rows, _month_labels(cells["month"])]).sum().unstack()
    parts = parts.reindex([name for name in (*named, _OTHERS) if name in parts.index])
    shades = (_SHADES * parts.div(most).clip(0, 1) ** 2).round().fillna(0).astype(int)
    words = f"The largest part is {code} in {month:%B %Y}: {most:,.0f} of {totals.sum():,.0f} {day.home}."
    return RiskMap(parts, shades, words)


def ratio_map(day: PortfolioDay) -> pd.DataFrame:
    """Return the hedge ratios by currency and month. One without an exposure is infinite."""
    ratios = day["hedge_ratios"].sort_values(["currency", "functional_currency"])
    if not ratios["hedged"].any() and day["policy_checks"].empty:
        return pd.DataFrame()
    names = [
        money_name(code, unit, day.home)
        for code, unit in ratios[["currency", "functional_currency"]].to_numpy()
    ]
    sums = (
        ratios[["exposure", "hedged"]]
        .groupby([np.array(names), _month_labels(ratios["month"])])
        .sum()
    )
    return (-sums["hedged"] / sums["exposure"] + 0.0).unstack()


def policy_rows(day: PortfolioDay) -> list[dict[str, Any]]:
    """Return the rules, the broken ones first, each with its band's ends where it has one."""
    checks, rows = day["policy_checks"].sort_values(["is_ok", "currency", "policy_rule"]), []
    bands = day["hedge_ratios"].dropna(subset="within_months").to_dict("records")
    ends = {
        (b["currency"], f"{b['within_months']:g}"): (b["lowest_ratio"], b["highest_ratio"])
        for b in bands
    }
    for row in checks.to_dict("records"):
        name = money_name(row["currency"], row["functional_currency"], day.home)
        rows.append(
            {
                **row,
                "name": name,
                "band": ends.get((row["currency"], row["policy_rule"].split()[-2])),
            }
        )
    return rows  # type: ignore[return-value]


def plan_rows(day: PortfolioDay) -> list[dict[str, Any]]:
    rows = []
    for row in day["hedge_plan"].sort_values(["due", "currency"]).to_dict("records"):
        code, unit = row["currency"], row["functional_currency"]
        pair, rate = market_rate(code, unit, row["forward_rate"])
        quote = f"{pair} {rate_text(rate)}" if rate > 0 else "n/a"
        rows.append({**row, "name": money_name(code, unit, day.home), "quote": quote})
    return rows  # type: ignore[return-value]


def books(day: PortfolioDay) -> pd.DataFrame:
    """Return a row per book and the total: its net value, its cash flow at risk and its one-day risk."""

    def at(view: str, confidence: float) -> pd.DataFrame:
        rows = day[view][day[view]["confidence"] == confidence]
        rows = rows[rows["horizon_days"] == 1] if "horizon_days" in rows else rows
        return rows.set_index(["is_total", "book"])

    table = at("portfolio_risk", HEADLINE_VAR_CONFIDENCE)[
        ["net_value", "gross_value", "var", "reason"]
    ]
    flows = at("cash_flow_risk", CASH_FLOW_CONFIDENCE)
    table = table.assign(
        es=at("portfolio_risk", HEADLINE_ES_CONFIDENCE)["es"],
        cfar=flows["cfar"],
        flow_es=flows["es"],
    )
    return table.reset_index().sort_values(["is_total", "gross_value"], ascending=False)


def one_day_parts(day: PortfolioDay) -> pd.DataFrame:
    """Return each foreign currency's value and its part of the one-day ES, the largest first."""
    parts = day["portfolio_contributions"]
    parts = parts[(parts["horizon_days"] == 1) & (parts["confidence"] == HEADLINE_ES_CONFIDENCE)]
    sums = (
        parts[parts["standalone_es"] != 0].groupby("currency")[["value", "es_contribution"]].sum()
    )
    return sums.sort_values("es_contribution", ascending=False)


def change_table(day: PortfolioDay) -> pd.DataFrame:
    """Return the earlier figures, the change by cause, and today's, with a column per measure."""
    if (changes := day["portfolio_changes"]).empty:
        return pd.DataFrame()
    since, ends = changes["since"].iloc[0].date(), changes.groupby("measure").first()
    parts = changes.pivot_table("change", "cause", "measure").loc[list(CAUSES)]
    parts = parts.rename(index=lambda cause: CAUSES[cause].capitalize())
    first, last = ends[["previous_figure"]].T, ends[["figure"]].T
    table = pd.concat([first.set_axis([f"On {since}"]), parts, last.set_axis([f"On {day.as_of}"])])
    return table.filter(list(MEASURE_NAMES)).rename(columns=MEASURE_NAMES)


def limit_chart(day: PortfolioDay) -> dict[str, Any] | None:
    """Return the headline figure and its limit on each stored day, or None if there is one day."""
    measure = next((name for name in day.figures if name in day.limits), next(iter(day.figures)))
    days = day.history.dropna(subset=measure)
    if len(days) < 2:
        return None
    return {
        "name": MEASURE_NAMES[measure],
        "home": day.home,
        "days": list(days["as_of"].dt.strftime("%Y-%m-%d")),
        "figures": [round(figure) for figure in days[measure]],
        "limits": [None if np.isnan(limit) else limit for limit in days[f"{measure}_limit"]],
    }
