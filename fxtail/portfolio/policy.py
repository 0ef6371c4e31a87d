"""A hedging policy: bands for the hedge ratio by horizon, and limits on what stays open."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import pairwise
from typing import Any, Self

import numpy as np
import pandas as pd

from fxtail.arrays import Bools
from fxtail.conventions import EXPOSURE, OPTIONS, SOLD_OPTION
from fxtail.errors import InputError, counted
from fxtail.portfolio.items import legs_of
from fxtail.portfolio.market import Market
from fxtail.portfolio.wording import money_name, trade_words
from fxtail.quotes.currencies import parse_code

CELL = ["functional_currency", "currency", "month"]
_SHARE = r"(\d+(?:\.\d+)?)\s*"
_BAND = (
    rf"(?:([A-Z]{{3}}):?\s+)?{_SHARE}%?\s*(?:-|\u2013|TO)\s*{_SHARE}%\s*(?:WITHIN|UP TO)\s*(\d+)\s*"
    r"(M|MONTHS?|Y|YEARS?)"
)
_TOLERANCE = 0.0005
"""A ratio that rounds to its band's edge, at a tenth of a percent, is within the band."""


@dataclass(frozen=True)
class Band:
    """The hedge ratios that are allowed from the end of the band before, up to `months` ahead."""

    code: str | None
    low: float
    high: float
    months: int


def _band(text: str) -> Band:
    match = re.fullmatch(_BAND, text.strip().upper())
    if not match or float(match[2]) > float(match[3]) or not 0 < int(match[4]) <= 1200:
        raise InputError(
            f'{text!r} is not a band of a hedging policy. Write "70-90% within 3 months", or for '
            'one currency "TRY 90-100% within 6 months".'
        )
    months = int(match[4]) * (12 if match[5][0] == "Y" else 1)
    code = parse_code(match[1]) if match[1] else None
    return Band(code, float(match[2]) / 100, float(match[3]) / 100, months)


@dataclass(frozen=True)
class Policy:
    bands: Sequence[Band] = ()
    limits: Mapping[str, float] = field(default_factory=dict)
    """By currency, the most that may stay open, in home money."""
    floor: float = 0.0
    """In home money. A band does not apply to less."""

    @classmethod
    def of(cls, bands: Sequence[str], limits: Mapping[str, float], floor: float = 0.0) -> Self:
        parsed = sorted(map(_band, bands), key=lambda band: (band.code or "", band.months))
        for first, second in pairwise(parsed):
            if (first.code, first.months) == (second.code, second.months):
                span = counted(first.months, "month")
                raise InputError(f"The policy has two bands for {span}. Keep one.")
        return cls(parsed, {parse_code(code): most for code, most in limits.items()}, floor)

    def __bool__(self) -> bool:
        return bool(self.bands or self.limits)

    def bands_of(self, code: str) -> list[Band]:
        """Return the currency's own bands, or else those for all, the nearest first."""
        own = [band for band in self.bands if band.code == code]
        return own or [band for band in self.bands if band.code is None]


def _foreign_legs(items: pd.DataFrame, market: Market) -> pd.DataFrame:
    """Return the legs with their amounts as exposure, hedged, and of those the forwards.

    A bought option is a hedge in full. A sold one protects nothing, and is none.
    """
    legs = legs_of(items, market)
    legs = legs[
        (legs["currency"] != legs["functional_currency"]) & (legs["product"] != SOLD_OPTION)
    ]
    amount, product = legs["amount"], legs["product"]
    return legs.assign(
        exposure=amount.where(product == EXPOSURE, 0.0),
        hedged=amount.where(product != EXPOSURE, 0.0),
        forwards=amount.where(~product.isin((EXPOSURE, *OPTIONS)), 0.0),
    )


def _middle_days(legs: pd.DataFrame) -> "pd.Series[Any]":
    """Return the day by which half of each cell's exposures, or else of its deals, are due."""
    has_exposure = (
        legs["exposure"].abs().groupby([legs[name] for name in CELL]).transform("sum") > 0
    )
    legs = legs.assign(size=legs["exposure"].where(has_exposure, legs["hedged"]).abs())
    legs = legs.sort_values("due")
    sizes = legs.groupby(CELL)["size"]
    return legs[2 * sizes.cumsum() >= sizes.transform("sum")].groupby(CELL)["due"].first()


def _ratios(exposure: Any, hedged: Any) -> Any:
    return -hedged / np.where(exposure == 0, np.nan, exposure) + 0.0


def hedge_ratios(items: pd.DataFrame, market: Market, policy: Policy) -> pd.DataFrame:
    """Return a row for each currency and month, against each functional currency.

    `exposure`, `hedged` and `forwards` are in the currency, and negative if they go out. The row's
    band is `within_months`, `lowest_ratio` and `highest_ratio`, which are NaN if it has none.
    """
    legs = _foreign_legs(items, market).dropna(subset="due").reset_index(drop=True)
    legs = legs[legs["amount"] != 0]
    due = np.maximum(legs["due"].to_numpy().astype("datetime64[D]"), market.as_of)
    legs = legs.assign(month=due.astype("datetime64[M]").astype("datetime64[s]"))
    cells = legs.groupby(CELL)[["exposure", "hedged", "forwards"]].sum().round(6)
    cells = cells.assign(due=_middle_days(legs)).reset_index()
    months = cells["month"].to_numpy().astype("datetime64[M]")
    ahead = (months - market.as_of.astype("datetime64[M]")).astype(int)
    bands = [
        next((band for band in policy.bands_of(code) if count <= band.months), None)
        for code, count in zip(cells["currency"], ahead, strict=True)
    ]
    return cells.assign(
        spot_rate=cells["currency"].map(market.rate).astype(float),
        hedge_ratio=_ratios(cells["exposure"], cells["hedged"]),
        **{
            name: np.array([getattr(band, key) if band else np.nan for band in bands], float)
            for name, key in (
                ("within_months", "months"),
                ("lowest_ratio", "low"),
                ("highest_ratio", "high"),
            )
        },
    )


@dataclass(frozen=True)
class Rule:
    """One band or limit, for one currency. It is kept if `least` <= the amount to buy <= `most`."""

    row: dict[str, Any]
    """Its row of `policy_checks`, as far as it is known."""
    cells: Bools
    """The rows of `hedge_ratios` that it covers."""
    least: float
    most: float
    slack: float
    finding: str

    def to_buy(self, bought: float = 0.0) -> float:
        """Return what must still be bought after `bought`; negative to sell, and 0 if it is kept."""
        needed = float(np.clip(bought, self.least, self.most)) - bought
        return needed if abs(needed) > self.slack else 0.0


def _band_rules(cells: pd.DataFrame, policy: Policy, market: Market) -> Iterator[Rule]:
    this_month = market.as_of.astype("datetime64[M]")
    for key, rows in cells.groupby(["functional_currency", "currency", "within_months"]):
        unit, code, months = str(key[0]), str(key[1]), int(key[2])  # type: ignore[call-overload]
        exposure, hedged = rows["exposure"].sum().round(6), rows["hedged"].sum().round(6)
        if max(abs(exposure), abs(hedged)) / market.rate(code) < policy.floor:
            continue
        start = max((b.months + 1 for b in policy.bands_of(code) if b.months < months), default=0)
        first, last = (pd.Timestamp(this_month + step) for step in (start, months))
        span = f"from {first:%B %Y} to {last:%B %Y}" if start else f"by the end of {last:%B %Y}"
        low, high, ratio = (
            *rows.iloc[0][["lowest_ratio", "highest_ratio"]],
            _ratios(exposure, hedged),
        )
        name, band = money_name(code, unit, market.home), f"{100 * low:g} to {100 * high:g}%"
        finding = f"{name} due {span} is {round(100 * float(ratio), 1):g}% hedged, against {band}"
        row = {
            "functional_currency": unit,
            "currency": code,
            "policy_rule": f"{band} within {months} month{'s' if months > 1 else ''}",
            "exposure": exposure,
            "hedged": hedged,
            "hedge_ratio": float(ratio),
        }
        least, most = sorted(-share * exposure - hedged for share in (low, high))
        if not exposure:
            finding = f"{name} has hedges {span}, and no exposure"
        slack = max(_TOLERANCE * abs(exposure), 1.0)
        yield Rule(row, cells.index.isin(rows.index), least, most, slack, finding)


def _limit_rules(
    items: pd.DataFrame, cells: pd.DataFrame, policy: Policy, market: Market
) -> Iterator[Rule]:
    sums = _foreign_legs(items, market).groupby("currency")[["exposure", "hedged"]].sum()
    for code in (code for code in policy.limits if code in sums.index):
        (exposure, hedged), rate = sums.loc[code].to_numpy(), market.rate(code)
        most, left = policy.limits[code] * rate, exposure + hedged
        if np.isnan(rate):  # every total says that it lacks this currency
            continue
        limit = f"{policy.limits[code]:,.0f} {market.home}"
        row = {
            "functional_currency": "",
            "currency": code,
            "policy_rule": f"at most {limit} open",
            "exposure": exposure,
            "hedged": hedged,
            "hedge_ratio": float(_ratios(exposure, hedged)),
        }
        finding = f"{code} is open for {abs(left) / rate:,.0f} {market.home}, against {limit}"
        covered = (cells["currency"] == code).to_numpy()
        yield Rule(row, covered, -most - left, most - left, 1.0, finding)


def policy_rules(
    items: pd.DataFrame, cells: pd.DataFrame, policy: Policy, market: Market
) -> list[Rule]:
    """Return the rules that apply to the items, whose `hedge_ratios` are `cells`."""
    return [*_band_rules(cells, policy, market), *_limit_rules(items, cells, policy, market)]


def policy_checks(rules: Sequence[Rule], market: Market) -> pd.DataFrame:
    """Return a row per rule, the largest breach first, with what to buy to keep it and its value."""
    rows = []
    for rule in rules:
        code, amount = rule.row["currency"], rule.to_buy()
        remedy = f"{rule.finding}: {trade_words(amount, code)}" if amount else None
        value = abs(amount) / market.rate(code)
        rows.append(
            rule.row | {"is_ok": not amount, "to_buy": amount, "value": value, "reason": remedy}
        )
    columns = [
        "functional_currency",
        "currency",
        "policy_rule",
        "exposure",
        "hedged",
        "hedge_ratio",
    ]
    checks = pd.DataFrame(rows, columns=[*columns, "is_ok", "to_buy", "value", "reason"])
    return checks.astype({"is_ok": bool}).sort_values("value", ascending=False, kind="stable")
