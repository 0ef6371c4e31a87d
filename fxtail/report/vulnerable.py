"""The report's ranking of vulnerability, with each currency's chance over time against its crises."""

from typing import Any

import numpy as np
import pandas as pd

from fxtail.fundamentals.panel import month_numbers
from fxtail.fundamentals.standing import in_crisis, ranking

WIDTH, HEIGHT, TOP = 1000, 100, 0.6
"""A chart's width and height, and the probability at its upper edge."""


def _chart(history: pd.DataFrame, first: int, span: int) -> dict[str, Any]:
    """An SVG path of the chance, which a hole in the months breaks, and the spells of crisis."""
    months = month_numbers(history["month"]).to_numpy()
    x = np.rint(WIDTH * (months - first) / span).astype(int)
    y = np.rint(HEIGHT * (1 - history["crisis_probability"].clip(upper=TOP) / TOP)).astype(int)
    pens = np.where(np.diff(months, prepend=0) == 1, " ", "M")
    edges = np.flatnonzero(np.diff(in_crisis(history).to_numpy(), prepend=False, append=False))
    return {
        "path": "".join(f"{pen}{a},{b}" for pen, a, b in zip(pens, x, y, strict=True)),
        "crises": [(x[a], x[b - 1] - x[a] + WIDTH // span + 1) for a, b in edges.reshape(-1, 2)],
    }


def vulnerable(history: pd.DataFrame) -> dict[str, Any] | None:
    """Return the ranked rows with their charts, and the axis of years. None if `history` is empty."""
    if history.empty:
        return None
    months = month_numbers(history["month"])
    first, span = int(months.min()), max(int(np.ptp(months)), 1)
    charts = {code: _chart(group, first, span) for code, group in history.groupby("currency")}
    rows = [row | charts[row["currency"]] for row in ranking(history).to_dict("records")]
    januaries = range(-(-first // 12) * 12, first + span + 1, 12 * (1 + span // 100))
    return {
        "rows": rows,
        "by_currency": {row["currency"]: row for row in rows},
        "years": [
            (round(100 * (month - first) / span, 1), 1970 + month // 12) for month in januaries
        ],
        "first_year": 1970 + first // 12,
    }
