"""Forward rates: from the user's quotes and points, or by interest parity. None is ever assumed."""

import math
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np
import pandas as pd

from fxtail.arrays import Dates, Floats
from fxtail.conventions import rate_text
from fxtail.errors import InputError
from fxtail.portfolio.market import Market
from fxtail.portfolio.wording import BASES
from fxtail.quotes.currencies import Pair, parse_code, parse_pair

QUOTE, CURVE, EXTENDED, INTEREST, SPOT = BASES
_YEAR_DAYS = 365
_NUMBER = r"\d+(?:\.\d+)?"
_INTEREST = rf"([A-Z]{{3}})\s*[=:]?\s*([-+]?{_NUMBER})\s*%"
_FORWARD = rf"(\S+)\s+(\d+[WMY]|\d{{4}}-\d\d-\d\d)\s+([-+]?)({_NUMBER})\s*(PIPS)?"
_MOST_CARRY, _LARGEST_SPOT_IN_PIPS = 1.0, 15
"""In logarithms a year; and the rate above which markets differ on the size of a pip."""


def _parts(texts: Sequence[str]) -> list[str]:
    parts = (part for text in texts for part in re.split(r"[,;]\s*(?=[^\W\d])", text))
    return [part.strip().replace("\u2212", "-") for part in parts]


def parse_interest(texts: Sequence[str]) -> dict[str, float]:
    """Parse texts such as "TRY 37%, EUR 2%" into each currency's yearly rate, as a fraction."""
    rates: dict[str, float] = {}
    for part in _parts(texts):
        match = re.fullmatch(_INTEREST, part.upper())
        if not match or float(match[2]) <= -100 or parse_code(match[1]) in rates:
            raise InputError(
                f"{part!r} is not an interest rate. Give each currency once, with its yearly rate, "
                'as in "TRY 37%, EUR 2%".'
            )
        rates[parse_code(match[1])] = float(match[2]) / 100
    return rates


def _day_of(tenor: str, as_of: np.datetime64) -> np.datetime64:
    if "-" in tenor:
        return np.datetime64(tenor)
    count, unit = int(tenor[:-1]), tenor[-1]
    months, weeks = count * {"M": 1, "Y": 12}.get(unit, 0), count * (unit == "W")
    return np.datetime64((pd.Timestamp(as_of) + pd.DateOffset(months=months, weeks=weeks)).date())


def _point(text: str, market: Market) -> tuple[Pair, float, float]:
    """Return a quote's pair, its years ahead, and the logarithm of its rate over spot."""
    example = (
        'Write "EURUSD 3M 1.1050" for a rate, or "EURUSD 3M +0.0045" or "+45 pips" for points.'
    )
    match = re.fullmatch(_FORWARD, text.upper())
    try:
        if not match or (match[5] and not match[3]):
            raise ValueError
        pair, day = parse_pair(match[1]), _day_of(match[2], market.as_of)
    except (ValueError, OverflowError):
        raise InputError(f"{text!r} is not a forward rate. {example}") from None
    spot, rate = market.rate(pair.currency) / market.rate(pair.base), float(match[3] + match[4])
    if match[5] and spot > _LARGEST_SPOT_IN_PIPS and pair.currency != "JPY":
        raise InputError(f"In {text!r}, the size of a pip is not sure. {example}")
    if match[3]:
        rate = spot + rate * ((0.01 if pair.currency == "JPY" else 0.0001) if match[5] else 1)
    years = (day - market.as_of).astype(int) / _YEAR_DAYS
    if years <= 0 or math.isnan(spot):
        return pair, math.nan, math.nan
    if rate <= 0 or abs(math.log(rate / spot)) > 0.03 + _MOST_CARRY * years:
        raise InputError(f"{text!r} is far from the spot rate of {rate_text(spot)}. {example}")
    return pair, years, math.log(rate / spot)


@dataclass(frozen=True)
class Curves:
    as_of: np.datetime64
    points: Mapping[Pair, Mapping[float, float]]
    """For each quoted pair and its inverse: by years ahead, the logarithm of forward over spot."""
    interest: Mapping[str, float]

    @classmethod
    def of(cls, forward_rates: Sequence[str], interest: Sequence[str], market: Market) -> Self:
        """A quote for a day that has passed, or of a currency that is not at hand, is not needed."""
        points: dict[Pair, dict[float, float]] = {}
        for text in _parts(forward_rates):
            pair, years, carry = _point(text, market)
            if years in points.get(pair, {}):
                raise InputError(f"{text!r} has the pair and the day of another. Keep one.")
            if not math.isnan(years):
                points.setdefault(pair, {0.0: 0.0})[years] = carry
                points.setdefault(Pair(pair.currency, pair.base), {0.0: 0.0})[years] = -carry
        return cls(market.as_of, points, parse_interest(interest))

    def _years(self, due: Dates) -> Floats:
        return np.asarray((due - self.as_of).astype(int).clip(min=0) / _YEAR_DAYS)

    def growth(self, code: str, due: Dates) -> Floats:
        """Return what one unit grows to: by simple interest up to a year, and compound beyond.

        It is NaN if the currency has no interest rate.
        """
        rate, years = self.interest.get(code, math.nan), self._years(due)
        return np.where(years <= 1, 1 + rate * years, (1 + rate) ** years)

    def _quoted(self, pair: Pair, years: Floats) -> tuple[Floats, float]:
        """Return the log of forward over spot, NaN if unquoted, and the years that quotes reach."""
        if pair in self.points:
            tenors, carries = np.array(sorted(self.points[pair].items())).T
            beyond = carries[-1] * years / tenors[-1]
            return np.where(years > tenors[-1], beyond, np.interp(years, tenors, carries)), tenors[
                -1
            ]
        for first in (quoted for quoted in self.points if quoted.base == pair.base):
            if (second := Pair(first.currency, pair.currency)) in self.points:
                legs, reaches = zip(
                    *(self._quoted(leg, years) for leg in (first, second)), strict=True
                )
                return legs[0] + legs[1], min(reaches)
        return np.full(len(years), np.nan), -1.0

    def over_spot(self, rows: pd.DataFrame, per: str) -> pd.DataFrame:
        """Return each row's forward rate over spot, as `ratio`, and its `basis`.

        The rate is of its `currency` per unit of the one in column `per`, for its `due` day.
        """
        ratio, basis = np.ones(len(rows)), np.full(len(rows), SPOT, dtype=object)
        days = rows["due"].to_numpy().astype("datetime64[D]")
        for key, at in rows.groupby([per, "currency"]).indices.items():
            pair, at = Pair(*key), at[~np.isnat(days[at])]  # type: ignore[misc]
            years = self._years(days[at])
            carry, reach = self._quoted(pair, years)
            parity = self.growth(pair.currency, days[at]) / self.growth(pair.base, days[at])
            has = [years <= reach, ~np.isnan(parity), ~np.isnan(carry)]
            ratio[at] = np.select(has, [np.exp(carry), parity, np.exp(carry)], 1.0)
            basis[at] = np.select(has, [CURVE, INTEREST, EXTENDED], SPOT)
        return pd.DataFrame({"ratio": ratio, "basis": basis}, rows.index)
