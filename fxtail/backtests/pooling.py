"""The record of many series over long periods, allowing for their crashing together."""

import math
from typing import Any

import numpy as np
import pandas as pd
from scipy import special

from fxtail.arrays import Bools, Ints
from fxtail.conventions import IN_LINE, TOO_FEW, TOO_HIGH, TOO_LOW

_LEVEL, _LEAST_EXPECTED = 0.95, 5


def breach_rate_interval(is_breach: Bools, blocks: Ints) -> tuple[float, float]:
    """Return Korn and Graubard's (1998) 95% interval for the rate of breaches.

    It is the exact binomial interval at the effective sample size, which falls as breaches gather
    in few blocks. `blocks` labels each observation, and only the blocks need be independent.
    """
    _, block = np.unique(blocks, return_inverse=True)
    count, size, rate = int(block.max()) + 1, float(len(is_breach)), float(is_breach.mean())
    if count < 2:
        return 0.0, 1.0
    variance = count / (count - 1) * np.sum(np.bincount(block, is_breach - rate) ** 2) / size**2
    outside = (1 - _LEVEL) / 2
    size = min(size, rate * (1 - rate) / variance) if variance else size
    size *= (special.ndtri(outside) / special.stdtrit(count - 1, outside)) ** 2
    hits, misses = size * rate, size * (1 - rate)
    return (
        float(special.betaincinv(hits, misses + 1, outside)) if hits else 0.0,
        float(special.betaincinv(hits + 1, misses, 1 - outside)) if misses else 1.0,
    )


def _verdict(low: float, high: float, expected: float, most_expected_in_a_series: float) -> str:
    """Judge the violation ratio's interval. Pooling cannot help if no series expects even one breach."""
    if low > 1:
        return TOO_LOW
    if expected < _LEAST_EXPECTED or most_expected_in_a_series < 1:
        return TOO_FEW
    return TOO_HIGH if high < 1 else IN_LINE


def _record(periods: pd.DataFrame, horizon: int) -> dict[str, Any]:
    p, is_breach = 1 - periods["confidence"].iloc[0], periods["loss"] > periods["var"]
    # A block is at least twice a period, so that most of those which one crisis breaches share it.
    blocks = periods["last_date"].dt.year.to_numpy() // math.ceil(horizon / 125)
    low, high = (end / p for end in breach_rate_interval(is_breach.to_numpy(), blocks))
    by_series = periods.groupby("series")
    losses = by_series[["pinball", "benchmark_pinball"]].mean().query("benchmark_pinball > 0")
    ratios = (losses["pinball"] / losses["benchmark_pinball"]).to_numpy()
    breached = periods[is_breach & (periods["es"] > 0)]
    return {
        "periods": len(periods),
        "breaches": int(is_breach.sum()),
        "violation_ratio": is_breach.mean() / p,
        "low": low,
        "high": high,
        "loss_over_es": (breached["loss"] / breached["es"]).mean(),
        "loss_ratio": np.prod(ratios ** (1 / len(ratios))) if len(ratios) else math.nan,
        "verdict": _verdict(low, high, len(periods) * p, round(by_series.size().max() * p, 9)),
    }


def pooled_record(periods: pd.DataFrame, horizon: int) -> pd.DataFrame:
    """Return a row per model, method, side and confidence, pooled over all series.

    `periods` are rows of `Periods.outcomes` with the columns series and model added. `low` and
    `high` in the result bound the violation ratio.
    """
    keys = ["model", "method", "side", "confidence"]
    return pd.DataFrame(
        dict(zip(keys, labels, strict=True)) | _record(rows, horizon)
        for labels, rows in periods.groupby(keys, sort=False)
    )
