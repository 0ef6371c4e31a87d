"""The report's account of each market: its sentence, and its stress over the years."""

from typing import Any

import pandas as pd

from fxtail.market.words import market_sentence
from fxtail.report.packing import packed, steps


def _stress_chart(days: pd.DataFrame) -> str | None:
    """Return the packed stress and percentile of each day that has them, or None if none has."""
    if (known := days.dropna(subset="stress")).empty:
        return None
    data: dict[str, Any] = {
        "days": steps(known["as_of"].to_numpy().astype("datetime64[D]").astype(float)),
        "stress": steps(1000 * known["stress"].to_numpy()),
        "percentile": steps((100 * known["stress_percentile"]).clip(upper=99).to_numpy() // 1),
    }
    return packed(data)


def market_account(days: pd.DataFrame) -> dict[str, str | None]:
    """Return the name, the sentence and the chart of a market, from its rows of the view."""
    name = f"{days['base'].iloc[0]} ({days['source'].iloc[0]})"
    return {"name": name, "sentence": market_sentence(days), "chart": _stress_chart(days)}
