"""The answer in a sentence, as the command, the report and the alerts give it."""

from collections.abc import Mapping
from datetime import date
from typing import NamedTuple

from fxtail.conventions import CASH_FLOW_CONFIDENCE, HEADLINE_VAR_CONFIDENCE, rate_text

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
    extent = "all" if named == causes else "mostly" if share > 0.5 else "above all"
    return f"{extent} from {' and '.join(filter(None, [', '.join(named[:-1]), named[-1]]))}"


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
        day, "By the next quote", HEADLINE_VAR_CONFIDENCE, loss, "the positions lose nothing"
    )


def sentences(note: str | None) -> list[str]:
    """Split a stored note at its semicolons into sentences."""
    return [f"{part[0].upper()}{part[1:]}." for part in note.split("; ")] if note else []


def budget_words(code: str, home: str, budget: float, today: float | None) -> tuple[str, str, str]:
    """Return the pair, its budget rate and today's as text, inverted if the rate is a small fraction."""
    pair, power = (code + home, -1) if budget < _SMALLEST_RATE else (home + code, 1)
    return pair, rate_text(budget**power), rate_text(today**power) if today and today > 0 else ""
