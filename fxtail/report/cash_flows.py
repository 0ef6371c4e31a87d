"""The shapes of a portfolio's two charts of cash flows."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import pandas as pd

_MOST_CURRENCIES, _MONTHS, _BINS = 7, 13, 30


class Bar(NamedTuple):
    """One currency's bar in a month. `top` and `height` are in percent of the chart, from its top."""

    colour: int
    top: float
    height: float
    words: str


@dataclass(frozen=True)
class Exposure:
    """A stacked bar chart of flows by month. `zero` is the axis, in percent from the top."""

    currencies: list[str]
    months: list[tuple[str, list[Bar], float, float]]
    """Each month's label, its bars, its inflow, and its outflow as a negative value."""
    zero: float


def exposure_chart(rows: pd.DataFrame) -> Exposure | None:
    """Lay out rows of currency, month and value as a chart. Return None if all is hedged."""
    flows = rows.groupby(["currency", "month"], as_index=False)[["value"]].sum()
    if not (flows := flows[flows["value"].abs() >= 0.5]).size:
        return None
    sizes = flows["value"].abs().groupby(flows["currency"]).sum()
    named = list(sizes.nlargest(_MOST_CURRENCIES + (len(sizes) == _MOST_CURRENCIES + 1)).index)
    names = [*named, "Others"] if len(sizes) > len(named) else named
    months = pd.PeriodIndex(flows["month"], freq="M")
    span = pd.period_range(months.min(), min(months.max(), months.min() + _MONTHS))
    flows = flows.assign(
        column=span.searchsorted(months).clip(max=len(span) - 1),
        colour=[named.index(code) if code in named else len(named) for code in flows["currency"]],
        side=(flows["value"] < 0) * 1,
    )
    values = np.zeros((len(span), 2, len(names)))
    np.add.at(values, (flows["column"], flows["side"], flows["colour"]), flows["value"].abs())
    reach = values.sum(axis=2)
    scale = 100 / reach.max(axis=0).sum()
    zero, ends = scale * reach[:, 0].max(), scale * values.cumsum(axis=2)
    columns = []
    for at, month in enumerate(span):
        label = "Later" if at == _MONTHS else month.strftime("%b %y")
        bars = []
        for side, colour in zip(*np.nonzero(values[at]), strict=True):
            value, end = values[at, side, colour], ends[at, side, colour]
            top = zero + end - scale * value if side else zero - end
            words = f"{names[colour]}, {label}: {'-' if side else ''}{value:,.0f}"
            bars.append(Bar(int(colour), top, scale * value, words))
        columns.append((label, bars, reach[at, 0], -reach[at, 1]))
    return Exposure(names, columns, zero)


@dataclass(frozen=True)
class Dots:
    """A dot for each hundredth of the outcomes, with losses to the right."""

    places: list[tuple[float, int, bool]]
    """Each dot's x from 0 to 1, its height in its pile, and whether it exceeds cash flow at risk."""
    ticks: list[tuple[float, float]]
    zero: float


def dot_chart(rows: pd.DataFrame, cfar: float) -> Dots | None:
    """Lay out rows of loss as piles of dots. Return None if there is no spread to show."""
    losses = np.sort(rows["loss"].to_numpy())
    if not len(losses) or np.ptp(losses) < 1:
        return None
    low, high = min(losses.min(), 0.0), max(losses.max(), 0.0)
    bins = np.rint(_BINS * (losses - low) / (high - low))
    piles = np.arange(len(bins)) - np.searchsorted(bins, bins)
    power = 10 ** np.floor(np.log10((high - low) / 5))
    step = next(size * power for size in (1, 2, 5, 10) if (high - low) / (size * power) <= 6)
    ticks = np.arange(np.ceil(low / step), np.floor(high / step) + 1) * step
    return Dots(
        list(zip((bins / _BINS).tolist(), piles.tolist(), (losses > cfar).tolist(), strict=True)),
        [((tick - low) / (high - low), tick) for tick in ticks.tolist()],
        -low / (high - low),
    )
