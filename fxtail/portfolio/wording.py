"""The answer in a sentence, as the command, the report and the alerts give it."""

from collections.abc import Mapping
from datetime import date
from typing import TYPE_CHECKING, Any, NamedTuple

from fxtail.conventions import CASH_FLOW_CONFIDENCE, HEADLINE_VAR_CONFIDENCE, rate_text
from fxtail.errors import listed

if TYPE_CHECKING:
    import pandas as pd

CAUSES = {
    "volatility": "volatility",
    "settled": "items that have been settled",
    "rates": "exchange rates",
    "time": "the passing of time",
    "changed": "changed items",
    "new": "new items",
}
"""What can change a portfolio's figures, in the order in which they are applied."""
MEASURE_NAMES = {"value": "Market value", "var": "One-day VaR", "cfar": "Cash flow at risk"}
BASES = {
    "quote": "the file's own quotes",
    "curve": "your forward rates",
    "extended": "your forward rates, extended beyond the last one",
    "interest": "interest parity, which is an estimate",
    "spot": "spot, as the forward points are missing",
}
"""What a forward rate can rest on, in order of preference."""
_PRICED_FIRST = ("EUR", "GBP", "AUD", "NZD", "USD", "CAD", "CHF")
_MOST_NAMED, _ENOUGH = 3, 0.9
_SMALLEST_RATE = 0.5


class BookDay(NamedTuple):
    """A portfolio's headline figure on one day, in home money, with its caveats."""

    as_of: date
    var: float
    """One-day VaR, or cash flow at risk."""
    gap: str | None
    """What the figure lacks, if the book is incomplete."""
    note: str | None = None
    last_due: date | None = None
    es_parts: Mapping[str, float] | None = None
    doubt: str | None = None
    """What a check found wrong with that day's input."""
    change: str | None = None
    """How the figure has moved since an earlier day, and mostly why."""
    breaches: Mapping[str, str] | None = None
    """For a hedging policy: each rule that is broken, with a sentence on it."""


def chief_causes(es_parts: Mapping[str, float]) -> str:
    """Name the largest contributors to ES, as in "mostly from TRY and BRL", or return "".

    A currency that offsets others is not a cause.
    """
    causes = sorted((code for code in es_parts if es_parts[code] > 0), key=lambda c: -es_parts[c])
    whole, named = sum(es_parts[code] for code in causes), list[str]()
    for code in causes[:_MOST_NAMED]:
        if sum(es_parts[cause] for cause in named) < _ENOUGH * whole:
            named.append(code)
    if not named:
        return ""
    share = sum(es_parts[code] for code in named) / whole
    extent = "driven by" if named == causes else "mostly from" if share > 0.5 else "above all from"
    return f"{extent} {' and '.join(filter(None, [', '.join(named[:-1]), named[-1]]))}"


def cause_name(code: str, functional: str, home: str) -> str:
    """Name a currency as `money_name` does, with brackets so that it can stand in a list."""
    return code if functional in (home, "") else f"{code} (against {functional})"


def _sentence(day: BookDay, start: str, confidence: float, loss: str, no_loss: str) -> str:
    odds, causes = round(1 / (1 - confidence)), chief_causes(day.es_parts or {})
    if round(day.var) > 0:
        words = f"there is 1 chance in {odds} that {loss}" + (f", {causes}" if causes else "")
    else:
        words = f"{no_loss} in at least {odds - 1} cases of {odds}"
    return f"{start}, {words}." + (f" That is {day.gap}." if day.gap else "")


def cash_flow_sentence(day: BookDay, home: str) -> str:
    if not day.last_due:
        return f"Cash flow at risk is unknown, being {day.gap}."
    return _sentence(
        day,
        f"By {day.last_due.day} {day.last_due:%B %Y}",
        CASH_FLOW_CONFIDENCE,
        f"the cash flows lose {day.var:,.0f} {home} or more against today's rates",
        "the cash flows lose nothing against today's rates",
    )


def one_day_sentence(day: BookDay, home: str) -> str:
    loss = f"the positions lose {day.var:,.0f} {home} or more"
    return _sentence(
        day, "By the next trading day", HEADLINE_VAR_CONFIDENCE, loss, "the positions lose nothing"
    )


def shock_sentence(scenario: str, loss: float, caveat: str | None, home: str) -> str:
    """Say what the positions lose or gain under one of the user's shocks."""
    outcome = f"{'lose' if loss > 0 else 'gain'} {abs(loss):,.0f} {home}"
    outcome = outcome if round(loss) else "neither gain nor lose"
    return f"Under the shock {scenario}, the positions {outcome}." + (
        f" There is {caveat}." if caveat else ""
    )


def sentences(note: str | None) -> list[str]:
    """Split a stored note at its semicolons into sentences."""
    return [f"{part[0].upper()}{part[1:]}." for part in note.split("; ")] if note else []


def budget_words(code: str, home: str, budget: float, today: float | None) -> tuple[str, str, str]:
    """Return the pair, its budget rate and today's as text, inverted if the rate is a small fraction."""
    pair, power = (code + home, -1) if budget < _SMALLEST_RATE else (home + code, 1)
    return pair, rate_text(budget**power), rate_text(today**power) if today and today > 0 else ""


def market_order(code: str, per: str, rate: float) -> tuple[str, str]:
    """Return two currencies as the market writes their pair. `rate` is units of `code` per `per`."""
    for first in _PRICED_FIRST:
        if first in (code, per):
            return (code, per) if first == code else (per, code)
    return (code, per) if rate < 1 else (per, code)


def market_rate(code: str, per: str, rate: float) -> tuple[str, float]:
    """Return the pair and its rate as the market quotes them, from units of `code` per `per`."""
    first, second = market_order(code, per, rate)
    return (first + second, rate if first == per else 1 / rate) if per else ("", rate)


def step_name(step: str) -> str:
    """Name a row of `hedge_steps` for people."""
    return {"today": "As today", "plan": "The plan"}.get(step, f"{step} of what is open")


def money_name(code: str, functional: str, home: str) -> str:
    """Name an exposure's currency, with the one that it is counted in unless that is home."""
    return code if functional in (home, "") else f"{code} against {functional}"


def trade_words(to_buy: float, code: str) -> str:
    return f"{'buy' if to_buy > 0 else 'sell'} {abs(to_buy):,.0f} {code}"


def change_words(parts: Mapping[str, float], since: date, home: str) -> str | None:
    """Say how far a figure has moved and its main cause, from its change by cause. None if it has not."""
    if not round(whole := sum(parts.values())):
        return None
    cause = max(parts, key=lambda name: parts[name] * whole)
    return (
        f"has {'risen' if whole > 0 else 'fallen'} by {abs(whole):,.0f} {home} since {since}. "
        f"The main cause is {CAUSES[cause]} ({parts[cause]:+,.0f})"
    )


def change_sentence(measure: str, day: BookDay) -> str | None:
    return f"{MEASURE_NAMES[measure]} {day.change}." if day.change else None


def _cost_words(trades: "pd.DataFrame", home: str) -> str:
    cost, unknown = trades["cost"].sum(), sorted(set(trades["currency"][trades["cost"].isna()]))
    known = f"forward points {'cost' if cost >= 0 else 'earn'} {abs(cost):,.0f} {home}"
    if not unknown:
        return f"The {known}."
    start = (
        f"Without those of {', '.join(unknown)}, the {known}"
        if cost
        else "The plan's cost is unknown"
    )
    return f"{start}: give --forward or --interest for {', '.join(unknown)}."


def plan_sentence(
    trades: "pd.DataFrame",
    today: Mapping[str, Any],
    planned: Mapping[str, Any],
    limit: float | None,
    home: str,
) -> str:
    """Say what a plan does and costs, and what it cannot reach. The mappings are two of its steps."""
    words = []
    if limit and not planned["keeps_limit"]:
        least = max(planned["cfar"], planned["fresh_cfar"])
        words.append(
            f"The limit of {limit:,.0f} {home} cannot be reached by monthly forwards within the "
            f"exposure{'' if planned['keeps_policy'] is None else ' and the policy'}. The least "
            f"cash flow at risk found is {least:,.0f}."
        )
    if planned["keeps_policy"] is False:
        words.append(
            f"No plan can keep {listed(planned['broken'], 3)}: it hedges only dated exposures, "
            "and unwinds no option."
        )
    if trades.empty:
        return " ".join(words) or "No trade is needed."
    count = f"{len(trades):,} forwards" if len(trades) > 1 else "1 forward"
    kept = "keeps the policy, and " if planned["keeps_policy"] else ""
    words.append(
        f"The plan is {count} for {planned['gross_value']:,.0f} {home}. It {kept}takes cash "
        f"flow at risk from {today['cfar']:,.0f} to {planned['cfar']:,.0f} {home}. A second "
        f"simulation, run as a check, gives {planned['fresh_cfar']:,.0f}."
    )
    return " ".join([*words, _cost_words(trades, home), "It is an estimate to take to a bank."])
