"""A portfolio's stored assessment of one day, as the report and the workbook tell it."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from datetime import date
from functools import cached_property

import pandas as pd

from fxtail.conventions import CASH_FLOW_CONFIDENCE
from fxtail.portfolio import overview
from fxtail.portfolio.headlines import cash_flow_day, change_in, one_day_of
from fxtail.portfolio.limits import CFAR, VAR
from fxtail.portfolio.wording import (
    MEASURE_NAMES,
    BookDay,
    cash_flow_sentence,
    change_sentence,
    one_day_sentence,
    sentences,
)


@dataclass(frozen=True)
class PortfolioDay:
    name: str
    home: str
    as_of: date
    views: Mapping[str, pd.DataFrame]
    """That day's rows of each view of a portfolio, by the view's name."""
    limits: Mapping[str, float]
    """The limits that it was assessed with, by measure."""
    history: pd.DataFrame
    """Its stored days until this one: as_of, var and cfar, and var_limit and cfar_limit."""

    def __getitem__(self, view: str) -> pd.DataFrame:
        return self.views[view]

    @cached_property
    def figures(self) -> dict[str, BookDay]:
        """The cash flow at risk, if anything has a date, and the one-day VaR, by measure."""
        context = self["portfolio_positions"], self.home, self.as_of
        days = {VAR: one_day_of(self["portfolio_risk"], self["portfolio_contributions"], *context)}
        if len(risk := self["cash_flow_risk"]):
            days = {CFAR: cash_flow_day(risk, self["cash_flow_contributions"], *context)} | days
        changes = self["portfolio_changes"]
        return {
            measure: day._replace(change=change_in(changes, measure, self.home))
            for measure, day in days.items()
        }

    @property
    def answers(self) -> dict[str, str]:
        """Each of `figures` in a sentence."""
        words = {CFAR: cash_flow_sentence, VAR: one_day_sentence}
        return {measure: words[measure](day, self.home) for measure, day in self.figures.items()}

    @property
    def change_sentence(self) -> str | None:
        return change_sentence(*next(iter(self.figures.items())))

    @property
    def caveats(self) -> list[str]:
        notes = (line for day in self.figures.values() for line in sentences(day.note))
        return list(dict.fromkeys(notes))

    @property
    def excesses(self) -> list[str]:
        """A sentence on each limit that the day's figures exceed."""
        return [
            f"{MEASURE_NAMES[measure]} is {day.var - most:,.0f} {self.home} over its limit of "
            f"{most:,.0f}."
            for measure, day in self.figures.items()
            if day.var > (most := self.limits.get(measure, day.var))
        ]

    @property
    def breaches(self) -> list[str]:
        """A sentence on each rule of the policy that is broken, the largest first."""
        checks = self["policy_checks"].sort_values("value", ascending=False)
        return [f"{reason}." for reason in checks["reason"].dropna()]

    @property
    def plan_sentence(self) -> str | None:
        return next(iter(self["hedge_steps"]["reason"].dropna()), None)

    @property
    def steps(self) -> pd.DataFrame:
        """The rows of `hedge_steps`: today, the plan, and then ever more hedged."""
        steps = self["hedge_steps"]
        order = steps["step"].map({"today": -2, "plan": -1}).fillna(steps["gross_value"])
        return steps.iloc[order.to_numpy().argsort(kind="stable")]

    @property
    def flow_parts(self) -> pd.DataFrame:
        """The contributions to the headline cash flow at risk."""
        parts = self["cash_flow_contributions"]
        parts = parts[parts["confidence"] == CASH_FLOW_CONFIDENCE]
        return overview.named_parts(parts, self["portfolio_positions"], self.home)

    @property
    def by_currency(self) -> pd.DataFrame:
        return overview.by_currency(self["hedge_ratios"], self.flow_parts, self.home)

    def summary_sentences(self) -> Iterator[str]:
        views = self["portfolio_forwards"], self["cash_flow_budgets"], self["portfolio_entities"]
        return overview.summary_sentences(*views, self.home)
