"""A portfolio's limits, on VaR and on cash flow at risk, as stories."""

from dataclasses import replace

from fxtail.alerts.events import Kind, Story, Topic
from fxtail.alerts.faults import on_off_story
from fxtail.alerts.rows import BookDay, Limit
from fxtail.conventions import CASH_FLOW_CONFIDENCE, HEADLINE_VAR_CONFIDENCE
from fxtail.portfolio.wording import chief_causes, sentences

LIMITS = {"limit": "VaR limit", "cash_flow_limit": "limit on cash flow at risk"}
"""By topic."""


def _measure(limit: Limit) -> str:
    if limit.is_of_cash_flows:
        return f"{CASH_FLOW_CONFIDENCE:.0%} cash flow at risk"
    return f"one-day {HEADLINE_VAR_CONFIDENCE:.0%} VaR"


def limit_words(limit: Limit, day: BookDay) -> str:
    figure = f"{_measure(limit)} of {day.var:,.0f} {limit.home}"
    figure += f" by {day.last_due}" * bool(day.last_due)
    if day.var > limit.amount:
        causes = chief_causes(day.es_parts or {})
        ending = f", {causes}" * bool(causes) + f" ({day.gap})" * bool(day.gap)
        return f"{figure} is past the limit of {limit.amount:,.0f}{ending}"
    if day.gap:
        return (
            f"{figure} cannot be held against the limit of {limit.amount:,.0f}, as it is {day.gap}"
        )
    return f"{figure} is within the limit of {limit.amount:,.0f}"


def limit_story(limit: Limit) -> Story:
    """An incomplete book is never clear."""

    def words_on(at: int) -> str | None:
        day = limit.days[at]
        parts = [limit_words(limit, day), *(one[:-1] for one in sentences(day.note))]
        return ". ".join(parts) if day.var > limit.amount else None

    story = on_off_story(
        Topic(limit.portfolio, limit.home, limit.home, list(LIMITS)[limit.is_of_cash_flows]),
        [day.as_of for day in limit.days],
        words_on,
        f"{_measure(limit)} is back within the limit of {limit.amount:,.0f} {limit.home}",
        [day.gap is not None for day in limit.days],
        Kind.LIMIT,
    )
    return replace(story, can_change_within_a_day=True)
