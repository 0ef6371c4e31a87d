"""How a portfolio stands to a limit, from one day to the next."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from typing import NamedTuple

from fxtail.conventions import CASH_FLOW_CONFIDENCE, HEADLINE_VAR_CONFIDENCE
from fxtail.portfolio.wording import BookDay, chief_causes, sentences

VAR, CFAR, POLICY = MEASURES = ("var", "cfar", "policy")
VALUE = "value"
"""A measure whose changes are explained too, and which has no limit."""
LIMIT_NAMES = {VAR: "VaR limit", CFAR: "limit on cash flow at risk", POLICY: "hedging policy"}
WITHIN, EXCEEDED, UNCONFIRMED, WITHDRAWN = STATES = (
    "within",
    "exceeded",
    "unconfirmed",
    "withdrawn",
)
_LEAST_GROWTH = 0.1
"""An excess must grow by this share of the limit, as a small one multiplies with any day's volatility."""
_MOST_BREACHES = 5


class LimitDay(NamedTuple):
    """A row of the view `limits`."""

    as_of: date
    limit_amount: float
    figure: float
    state: str
    reasons: str
    since: date | None = None
    """The day on which the limit was exceeded, kept until it is confirmed to be met again."""
    doubt: str | None = None
    told_figure: float | None = None
    """The figure that was last reported, from which growth of the excess is measured."""
    grown_from: float | None = None
    broken_rules: str | None = None
    """The rules of a policy that are broken, a line each."""


@dataclass(frozen=True)
class Limit:
    """A portfolio's limit on VaR or cash flow at risk, in home money, with its daily figures.

    A hedging policy is a limit of zero, on the value of the trades that it calls for.
    """

    portfolio: str
    home: str
    amount: float
    days: Sequence[BookDay] = ()
    """The days that are yet to be judged."""
    is_of_cash_flows: bool = False
    growth_pct: float = 50.0
    """An excess that has grown by this percentage is reported again."""
    stored: Sequence[LimitDay] = ()
    """The days that runs have judged."""
    is_policy: bool = False

    @property
    def measure(self) -> str:
        return POLICY if self.is_policy else CFAR if self.is_of_cash_flows else VAR

    def judged(self) -> list[LimitDay]:
        """Return the stored days followed by the new ones. A day judged again replaces the stored one."""
        days = list(self.stored)
        for day in self.days:
            today = _judge(self, day, days[-1] if days else None)
            days = [*(earlier for earlier in days if earlier.as_of < day.as_of), today]
        return days


def _measure_words(measure: str) -> str:
    if measure == CFAR:
        return f"{CASH_FLOW_CONFIDENCE:.0%} cash flow at risk"
    return f"one-day {HEADLINE_VAR_CONFIDENCE:.0%} VaR"


def _why_unconfirmed(day: BookDay) -> str:
    return f"it is {day.gap}" if day.gap else f"the input is in doubt ({day.doubt})"


def _policy_words(day: BookDay) -> str:
    if breaches := list((day.breaches or {}).values()):
        more = len(breaches) - _MOST_BREACHES
        ending = f"; and {more} more, which the view policy_checks has" if more > 0 else ""
        return f"hedging policy is breached. {'; '.join(breaches[:_MOST_BREACHES])}{ending}"
    if day.gap or day.doubt:
        return f"hedging policy cannot be confirmed to be kept, as {_why_unconfirmed(day)}"
    return "hedging policy is kept"


def limit_words(limit: Limit, day: BookDay) -> str:
    """Say if the day's figure exceeds the limit, is within it, or is too doubtful to compare."""
    if limit.is_policy:
        return _policy_words(day)
    figure = f"{_measure_words(limit.measure)} of {day.var:,.0f} {limit.home}"
    figure += f" by {day.last_due}" if day.last_due else ""
    if day.var > limit.amount:
        # Stored days have their parts by code. The home currency is a risk only to a subsidiary.
        names = {limit.home: f"{limit.home} (against a subsidiary's currency)"}
        parts = {names.get(code, code): part for code, part in (day.es_parts or {}).items()}
        causes = chief_causes(parts)
        ending = (f", {causes}" if causes else "") + (f" ({day.gap})" if day.gap else "")
        return f"{figure} exceeds the limit of {limit.amount:,.0f}{ending}"
    if day.gap or day.doubt:
        why = _why_unconfirmed(day)
        return f"{figure} cannot be compared with the limit of {limit.amount:,.0f}, as {why}"
    return f"{figure} is within the limit of {limit.amount:,.0f}"


def _exceeded(limit: Limit, day: BookDay, before: LimitDay | None) -> LimitDay:
    told, grown_from, words = day.var, None, [limit_words(limit, day)]
    if before and before.told_figure is not None:
        excess = max(before.told_figure - limit.amount, 0.0)
        least = max(limit.growth_pct / 100 * excess, _LEAST_GROWTH * limit.amount)
        if day.var - limit.amount - excess >= least and day.var > before.told_figure:
            grown_from = before.told_figure
        else:
            # A figure that came from a wrong file must not hide a later, true rise.
            told = min(before.told_figure, day.var) if day.doubt else before.told_figure
            is_repeat = before.as_of == day.as_of and before.figure == day.var
            grown_from = before.grown_from if is_repeat else None
    breaches = day.breaches or {}
    known = before.broken_rules.split("\n") if before and before.broken_rules else None
    new_breaches = [words for rule, words in breaches.items() if known and rule not in known]
    if new_breaches and before:
        told, grown_from = day.var, before.figure
        words.append(f"New since {before.as_of}: {new_breaches[0].split(': ')[0]}")
    elif grown_from is not None:
        old, new = (max(figure - limit.amount, 0.0) for figure in (grown_from, day.var))
        words.append(f"The excess has grown from {old:,.0f} to {new:,.0f} {limit.home}")
    if day.change:
        words.append(f"It {day.change}")
    reasons = ". ".join([*words, *(note[:-1] for note in sentences(day.note))])
    since = (before and before.since) or day.as_of
    doubt = day.doubt or day.gap
    rules = "\n".join(breaches) or None
    return LimitDay(
        day.as_of, limit.amount, day.var, EXCEEDED, reasons, since, doubt, told, grown_from, rules
    )


def _judge(limit: Limit, day: BookDay, before: LimitDay | None) -> LimitDay:
    """Return the day's state. An exceeded limit is cleared only on a day whose input is in no doubt."""
    if day.var > limit.amount or day.breaches:
        return _exceeded(limit, day, before)
    today = LimitDay(day.as_of, limit.amount, day.var, WITHIN, limit_words(limit, day))
    if doubt := day.doubt or day.gap:
        since, told = (before.since, before.told_figure) if before else (None, None)
        today = today._replace(broken_rules=before.broken_rules if before else None)
        return today._replace(state=UNCONFIRMED, since=since, doubt=doubt, told_figure=told)
    if not (before and before.since):
        return today
    words = (
        f"{_measure_words(limit.measure)} is back within the limit of {limit.amount:,.0f} "
        f"{limit.home}, at {day.var:,.0f}"
    )
    words = "hedging policy is kept again" if limit.is_policy else words
    if before.state == UNCONFIRMED:
        words += f". This waited for the input to be confirmed. On {before.as_of}, {before.doubt}"
    return today._replace(reasons=words)


def standing_words(portfolio: str, home: str, measure: str, day: LimitDay, today: date) -> str:
    """Describe an exceeded limit in a sentence, with how long it has been exceeded."""
    assert day.since
    days = max((today - day.since).days, 0)
    age = {0: "its first day", 1: "1 day"}.get(days, f"{days} days")
    if measure == POLICY:
        start = f"Portfolio {portfolio} has breached its hedging policy since {day.since} ({age})"
        if day.state == UNCONFIRMED:
            return f"{start}. It now seems kept, but that waits for the input to be confirmed"
        return f"{start}: {day.reasons.split('. ')[1]}"
    start = (
        f"Portfolio {portfolio} has exceeded its {LIMIT_NAMES[measure]} since {day.since} ({age})"
    )
    figure = f"{_measure_words(measure)} is {day.figure:,.0f} {home}"
    figure += f" as of {day.as_of}" if day.as_of < today else ""
    if day.state == UNCONFIRMED:
        return (
            f"{start}. Its {figure} against a limit of {day.limit_amount:,.0f}, but that does not "
            "count until the input is confirmed"
        )
    excess = day.figure - day.limit_amount
    return f"{start}: {figure}, which is {excess:,.0f} over the limit of {day.limit_amount:,.0f}"
