"""The cheapest forwards that keep the policy, and bring cash flow at risk under its limit."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from fxtail.arrays import Floats
from fxtail.conventions import CASH_FLOW_CONFIDENCE
from fxtail.errors import listed
from fxtail.portfolio.book import PAIR, tail_of
from fxtail.portfolio.curves import SPOT, Curves
from fxtail.portfolio.dated import Flows, placed
from fxtail.portfolio.market import Market
from fxtail.portfolio.paths import Paths
from fxtail.portfolio.policy import Rule
from fxtail.portfolio.programme import Programme
from fxtail.portfolio.results import HedgePlan
from fxtail.portfolio.wording import cause_name, plan_sentence

TODAY, PLAN = "today", "plan"
_SHARES = (0.25, 0.5, 0.75, 1.0)
_TAIL = 1 - CASH_FLOW_CONFIDENCE
_DEALING = 1e-4
"""A cost for each unit traded, so that the least is traded where points are equal or unknown."""
_MOST_TRIES, _CLOSE = 12, 0.002


def candidate_forwards(cells: pd.DataFrame, market: Market, curves: Curves) -> pd.DataFrame:
    """Return a forward for each measurable row of `hedge_ratios`, on the day of its middle flow.

    `unit_cost` is what the points cost for each unit of home money that is bought.
    """
    is_measured = [not any(map(market.obstacle, pair)) for pair in cells[PAIR].to_numpy()]
    rows = cells[np.array(is_measured, dtype=bool)]
    weekdays = np.busday_offset(
        rows["due"].to_numpy().astype("datetime64[D]"), 0, "modifiedpreceding"
    )
    due = weekdays.astype("datetime64[s]")
    rows = rows.assign(value=0.0, due=due, fixing=due)
    rows = placed(rows, market, market.as_of).assign(month=rows["month"])
    forwards = curves.over_spot(rows, "functional_currency")
    spot = rows["spot_rate"] / rows["functional_currency"].map(market.rate).astype(float)
    is_priced = forwards["basis"] != SPOT
    return rows.assign(
        forward_rate=(spot * forwards["ratio"]).where(is_priced),
        basis=forwards["basis"],
        unit_cost=(1 / forwards["ratio"] - 1).where(is_priced),
    )


def _trades(forwards: pd.DataFrame, rules: Sequence[Rule]) -> pd.DataFrame:
    """Return what may be traded: each forward's `cell`, its `direction` and its `most` in home money.

    A month may be hedged up to its exposure. Its forwards may be unwound as far as they exceed it,
    or in full where a rule needs that.
    """
    exposure, hedged, held = (forwards[name] for name in ("exposure", "hedged", "forwards"))
    side, cell = np.sign(exposure), np.arange(len(forwards))
    open_amount = (side * (exposure + hedged)).clip(lower=0, upper=exposure.abs())
    excess = (np.sign(held) * (exposure + hedged)).clip(lower=0, upper=held.abs())
    for rule in (rule for rule in rules if rule.to_buy()):
        is_needed = rule.cells[forwards.index] & (held * rule.to_buy() < 0)
        excess = excess.mask(is_needed, held.abs())
    trades = pd.concat(
        forwards[[*PAIR, "spot_rate"]].assign(
            cell=cell, direction=direction, most=most / forwards["spot_rate"], is_new=is_new
        )
        for direction, most, is_new in ((-side, open_amount, True), (-np.sign(held), excess, False))
    )
    return trades[trades["most"] > 0]


def _sides(forwards: pd.DataFrame, trades: pd.DataFrame) -> Iterator[tuple[Floats, float]]:
    """Keep each currency's sales within its receipts, and its purchases within its payments.

    A forward in one month may cover the flows of another, which a month's own bound cannot see.
    """
    for (code, unit), rows in forwards.groupby(PAIR):
        is_pair = (trades["currency"] == code) & (trades["functional_currency"] == unit)
        for side in (1, -1):
            exposed, hedged = (side * rows["exposure"]).clip(lower=0), -side * rows["hedged"]
            room = max(exposed.sum() - hedged.clip(lower=0).sum(), 0.0) / rows["spot_rate"].iloc[0]
            is_added = trades["is_new"] & (trades["direction"] == -side)
            is_unwound = ~trades["is_new"] & (trades["direction"] == side)
            yield np.asarray(is_pair * (is_added * 1.0 - is_unwound), float), room


def _programme(
    forwards: pd.DataFrame,
    trades: pd.DataFrame,
    rules: Sequence[Rule],
    paths: Paths,
    losses: Floats,
) -> Programme:
    direction, cell = trades["direction"].to_numpy(), trades["cell"].to_numpy()
    # Weighted so that a rule of the policy gives way before these do.
    bounds = [(10 * row, 10 * room) for row, room in _sides(forwards, trades)]
    for rule in rules:
        if (is_covered := rule.cells[trades.index]).any():
            rate = trades["spot_rate"].to_numpy()[is_covered][0]
            # A rule that is kept within its tolerance asks for no trade.
            least, most = rule.least, rule.most
            if not rule.to_buy():
                least, most = min(least, 0), max(most, 0)
            rounding = is_covered.sum() / 2
            margin = max(rounding - rule.slack, 0.0) if rule.to_buy() else 0.0
            bounds.append((direction * is_covered, (most - margin) / rate))
            bounds.append((-direction * is_covered, -(least + margin) / rate))
    costs = direction * forwards["unit_cost"].fillna(0.0).to_numpy()[cell]
    costs = np.where(trades["is_new"], costs, costs.clip(min=0)) + _DEALING
    gains = paths.each(forwards)[cell] * direction[:, None].astype(np.float32)
    rows, room = map(np.array, zip(*bounds, strict=True))
    return Programme(losses, gains, costs, trades["most"].to_numpy(), rows, room, _TAIL)


def _under_the_limit(programme: Programme, limit: float, cfar: Callable[[Floats], float]) -> Floats:
    """Return the cheapest sizes whose `cfar` is under the limit, or else those of least risk.

    The programme bounds ES, so that bound is moved until cash flow at risk just fits.
    """
    sizes = programme.without_a_bound()
    if cfar(sizes) <= limit:
        return sizes
    after = programme.losses_after(sizes)
    too_high, tried = float(tail_of(after, _TAIL)[1] @ after), [sizes]
    bound, low_enough = too_high * limit / cfar(sizes), None
    for _ in range(_MOST_TRIES):
        sizes, is_possible = programme.solve(bound)
        tried.append(sizes)
        if (risk := cfar(sizes)) <= limit:
            low_enough = bound
        elif is_possible:
            too_high = bound
        if (risk > limit and not is_possible) or 0 <= 1 - risk / limit < 2 * _CLOSE:
            break
        bound += (1 - _CLOSE) * limit - risk
        if low_enough is not None and not low_enough < bound < too_high:
            bound = (low_enough + too_high) / 2
    fitting = [sizes for sizes in tried if cfar(sizes) <= limit]
    return (
        min(fitting, key=lambda x: float(programme.costs @ x)) if fitting else min(tried, key=cfar)
    )


@dataclass(frozen=True)
class _Trial:
    """The losses before any trade, and each forward's gains, on one set of paths."""

    losses: Floats
    gains: Floats

    @classmethod
    def of(cls, flows: Flows, forwards: pd.DataFrame, paths: Paths) -> "_Trial":
        return cls(paths.total(flows.rows), paths.each(forwards).astype(float))

    def risk(self, values: Floats) -> tuple[float, float]:
        """Return cash flow at risk and ES, after buying `values` of home money in each forward."""
        after = self.losses - values @ self.gains
        after[np.abs(after) < 1e-9 * np.abs(self.losses).max()] = 0.0
        cfar, weights = tail_of(after, _TAIL)
        return cfar, float(weights @ after)


def _full_hedge(forwards: pd.DataFrame, trades: pd.DataFrame) -> Floats:
    """Return the sizes that hedge all that is open, within each side's exposure."""
    sizes = (trades["most"] * trades["is_new"]).to_numpy().copy()
    for row, room in _sides(forwards, trades):
        if (wanted := row.clip(min=0) @ sizes) > room:
            sizes[row > 0] *= room / wanted
    return sizes


def _policy_misses(needs: Sequence[tuple[Rule, float]], home: str) -> str | None:
    """Say which currencies are hedged too little or too much. Each rule comes with its `to_buy`."""
    names: dict[str, set[str]] = {"too little": set(), "too much": set()}
    for rule, to_buy in needs:
        # A hedge is a trade against the exposure, so a rule that needs one is hedged too little.
        extent = "too little" if to_buy * rule.row["exposure"] < 0 else "too much"
        names[extent].add(cause_name(rule.row["currency"], rule.row["functional_currency"], home))
    phrases = [f"{extent} of {listed(sorted(codes))}" for extent, codes in names.items() if codes]
    return "; ".join(phrases) or None


def plan_hedges(
    forwards: pd.DataFrame,
    rules: Sequence[Rule],
    limit: float | None,
    flows: Flows,
    paths: Paths,
    fresh_paths: Paths,
    home: str,
) -> HedgePlan:
    """Return the plan, and the risk and cost of a few steps from today's hedges to a full one.

    `forwards` are `candidate_forwards`. The limit must hold on both sets of paths.
    """
    trades, rates = _trades(forwards, rules), forwards["spot_rate"].to_numpy()
    trials = [_Trial.of(flows, forwards, either) for either in (paths, fresh_paths)]

    def amounts(sizes: Floats) -> Floats:
        most = np.floor(trades["most"] * trades["spot_rate"] + 1e-4)
        whole = np.minimum(np.round(sizes * trades["spot_rate"]), most) * trades["direction"]
        return np.asarray(np.bincount(trades["cell"], whole, len(forwards)), float)

    def cfar(sizes: Floats) -> float:
        return max(trial.risk(amounts(sizes) / rates)[0] for trial in trials)

    def step(name: str, sizes: Floats) -> dict[str, Any]:
        bought = amounts(sizes)
        values, is_traded = bought / rates, bought != 0
        costs = (values * forwards["unit_cost"])[is_traded]
        by_cell = pd.Series(bought, forwards.index)
        needs = [(rule, rule.to_buy(by_cell[rule.cells[by_cell.index]].sum())) for rule in rules]
        needs = [(rule, to_buy) for rule, to_buy in needs if to_buy]
        broken = [rule for rule, _ in needs]
        (risk, es), (fresh_risk, _) = (trial.risk(values) for trial in trials)
        return {
            "step": name,
            "gross_value": np.abs(values).sum(),
            "cost": costs.sum(skipna=False),
            "cfar": risk,
            "es": es,
            "fresh_cfar": fresh_risk,
            "keeps_policy": not broken if rules else None,
            "broken": [f"{rule.row['currency']} {rule.row['policy_rule']}" for rule in broken],
            "policy_misses": _policy_misses(needs, home),
            "keeps_limit": max(risk, fresh_risk) <= limit if limit else None,
        }

    none = sizes = np.zeros(len(trades))
    is_over = limit is not None and trials[0].risk(np.zeros(len(forwards)))[0] > limit
    is_needed = is_over or any(rule.to_buy() for rule in rules)
    if len(trades) and is_needed:
        programme = _programme(forwards, trades, rules, paths, trials[0].losses)
        sizes = _under_the_limit(programme, limit, cfar) if limit else programme.without_a_bound()
    bought = amounts(sizes)
    chosen = forwards.assign(amount=bought, value=bought / rates)[bought != 0]
    chosen = chosen.assign(cost=chosen["value"] * chosen["unit_cost"])
    today, planned, full = step(TODAY, none), step(PLAN, sizes), _full_hedge(forwards, trades)
    planned["reason"] = plan_sentence(chosen, today, planned, limit if is_needed else None, home)
    steps = [today, planned, *(step(f"{share:.0%}", share * full) for share in _SHARES)]
    return HedgePlan(chosen.sort_values(["month", *PAIR]), pd.DataFrame(steps))
