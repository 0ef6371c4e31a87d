"""Why a portfolio's value and risk differ from an earlier day's, in parts that add up."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from fxtail.conventions import CASH_FLOW_CONFIDENCE, EXPOSURE, HEADLINE_VAR_CONFIDENCE, OPTIONS
from fxtail.portfolio.book import tail_of
from fxtail.portfolio.dated import Flows
from fxtail.portfolio.items import at_todays_rates, legs_of, spot_values
from fxtail.portfolio.limits import CFAR, VALUE, VAR
from fxtail.portfolio.market import Market
from fxtail.portfolio.paths import Paths, factors
from fxtail.portfolio.results import EarlierDay
from fxtail.portfolio.wording import CAUSES

VOLATILITY, SETTLED, RATES, TIME, CHANGED, NEW = CAUSES
_KIND = ["book", "functional_currency", "product", "currency", "counter_currency"]
_TERMS = ["amount", "counter_amount", "due", "fixing"]
_SIGNS_OF_SAMENESS = (
    ["reference", *_TERMS],
    ["reference", "due"],
    ["reference"],
    _TERMS,
    ["reference", "side", "due"],
)
"""Tried in order. A reference counts only where it is filled, except in the last."""


def _matches(old: pd.DataFrame, new: pd.DataFrame) -> "pd.Series[int]":
    """Return the index in `new` of each item of `old` that is still there."""
    found: pd.Series[Any] = pd.Series(np.empty(0, np.int64))
    for step, signs in enumerate(_SIGNS_OF_SAMENESS):
        keys, sides = [*_KIND, *signs], []
        for items, taken in ((old, found.index), (new, found.to_numpy())):
            rows = items.drop(taken).assign(side=lambda x: x["amount"] > 0)
            rows = rows[rows["reference"] != ""] if step < 3 else rows
            rows = rows[keys].assign(at=rows.index, nth=rows.groupby(keys, dropna=False).cumcount())
            sides.append(rows)
        pairs = sides[0].merge(sides[1], on=[*keys, "nth"])
        found = pd.concat([found, pd.Series(pairs["at_y"].to_numpy(), pairs["at_x"].to_numpy())])
    return found


@dataclass(frozen=True)
class State:
    """The items at some rates, as seen from some day, with their flows placed on the paths."""

    legs: pd.DataFrame
    flows: Flows | None

    @classmethod
    def of(cls, items: pd.DataFrame, market: Market, as_of: np.datetime64) -> "State":
        legs = legs_of(items, market)
        legs = legs[(legs["lacking"] == "") & legs["value"].notna()]
        named = factors(legs["currency"], legs["functional_currency"], market)
        return cls(legs.assign(factor=named, step=1), Flows.of(items, market, as_of))

    @property
    def needs(self) -> list[pd.DataFrame]:
        """The rows whose factors and steps the paths must have."""
        return [self.legs, *((self.flows.rows, self.flows.options) if self.flows else ())]

    def risk(self, paths: Paths) -> dict[str, float]:
        """Return the one-day VaR and the cash flow at risk."""
        shares, cfar = (~self.legs["product"].isin(OPTIONS)).astype(float), 0.0
        if self.flows:
            chances = paths.chances_of_exercise(self.flows.options)
            shares += chances.reindex(self.legs.index, fill_value=0.0).to_numpy()
            losses = paths.with_options(self.flows.options).total(self.flows.rows)
            cfar = tail_of(losses, 1 - CASH_FLOW_CONFIDENCE)[0]
        losses = paths.total(self.legs.assign(weight=self.legs["value"] * shares))
        return {VAR: tail_of(losses, 1 - HEADLINE_VAR_CONFIDENCE)[0], CFAR: cfar}


@dataclass(frozen=True)
class Comparison:
    """The steps from an earlier day's items to today's."""

    earlier: EarlierDay
    matches: "pd.Series[int]"
    is_changed: "pd.Series[bool]"
    """By earlier item that is still there."""
    states: Mapping[str, State]
    """After each of `CAUSES`, in their order. A step that changes nothing repeats the one before."""

    @classmethod
    def of(cls, earlier: EarlierDay, items: pd.DataFrame, market: Market) -> "Comparison":
        old, then = earlier.items, np.datetime64(earlier.as_of)
        matches = _matches(old, items)
        kept, now = old.loc[matches.index], items.loc[matches.to_numpy()]
        before, after = kept[_TERMS], now[_TERMS].set_axis(kept.index)
        is_changed = ((before != after) & (before.notna() | after.notna())).any(axis=1)
        revalued, today = at_todays_rates(kept, market), market.as_of
        steps = {
            VOLATILITY: (True, old, earlier.market or market, then),
            SETTLED: (len(kept) < len(old), kept, market, then),
            RATES: (True, revalued, market, then),
            TIME: (True, revalued, market, today),
            CHANGED: (bool(is_changed.any()), now, market, today),
            NEW: (len(now) < len(items), items, market, today),
        }
        states: dict[str, State] = {}
        for cause, (differs, *state) in steps.items():
            states[cause] = State.of(*state) if differs else list(states.values())[-1]  # type: ignore[arg-type]
        return cls(earlier, matches, is_changed, states)

    @property
    def needs(self) -> list[pd.DataFrame]:
        return [rows for state in self.states.values() for rows in state.needs]

    def _of_value(self, items: pd.DataFrame, market: Market) -> dict[str, float]:
        old, now = self.earlier.items, items.loc[self.matches.to_numpy()]
        kept = old.loc[self.matches.index]
        now = now.set_axis(kept.index)
        is_option, is_same = kept["product"].isin(OPTIONS), ~self.is_changed
        shares = ((kept["exercise_probability"] + now["exercise_probability"]) / 2).fillna(1.0)
        moves = spot_values(at_todays_rates(kept, market)) - spot_values(kept)
        is_valued = kept["value"].notna() & now["value"].notna()
        rates = (shares * moves).where(is_valued, 0.0)
        rest = now["value"].fillna(0.0) - kept["value"].fillna(0.0) - rates
        # An option's time value falls with the root of the time that is left.
        ends = kept["fixing"].fillna(kept["due"])
        left = (ends - pd.Timestamp(market.as_of)) / (ends - pd.Timestamp(self.earlier.as_of))
        payoff = spot_values(kept).where(spot_values(kept) * kept["value"] > 0, 0.0)
        decay = ((kept["value"] - payoff) * (left.clip(lower=0) ** 0.5 - 1)).fillna(0.0)
        is_points = (kept["product"] != EXPOSURE) & ~is_option & is_same & is_valued
        is_option &= is_same & is_valued
        return {
            VOLATILITY: (rest - decay)[is_option].sum(),
            SETTLED: -old["value"].drop(kept.index).sum(),
            RATES: rates.sum(),
            TIME: rest[is_points].sum() + decay[is_option].sum(),
            CHANGED: rest[~(is_points | is_option)].sum(),
            NEW: items["value"].drop(self.matches.to_numpy()).sum(),
        }

    def changes(
        self,
        items: pd.DataFrame,
        figures: Mapping[str, float],
        market: Market,
        paths_for: Callable[[str], Paths],
    ) -> pd.DataFrame:
        """Return a row per measure and cause. `items` have their values, and `figures` are today's.

        Every step is measured on today's paths. So what the earlier day's own portfolio shows on
        them, against what it showed then, is the change in volatility.
        """
        risks: dict[int, dict[str, float]] = {}
        for cause, state in self.states.items():
            if id(state) not in risks:
                risks[id(state)] = state.risk(paths_for(cause))
        then = {VALUE: self.earlier.items["value"].sum(), **self.earlier.figures}
        now, parts = (
            {VALUE: items["value"].sum(), **figures},
            {VALUE: self._of_value(items, market)},
        )
        for measure in (name for name in (VAR, CFAR) if name in then or name in now):
            steps = np.diff([risks[id(state)][measure] for state in self.states.values()])
            whole = now.get(measure, 0.0) - then.get(measure, 0.0)
            parts[measure] = dict(zip(CAUSES, [whole - steps.sum(), *steps], strict=True))
        return pd.DataFrame(
            {
                "since": pd.Timestamp(self.earlier.as_of),
                "measure": measure,
                "cause": cause,
                "change": round(change, 6) + 0.0,
                "previous_figure": then.get(measure, 0.0),
                "figure": now.get(measure, 0.0),
            }
            for measure, by_cause in parts.items()
            for cause, change in by_cause.items()
        )
