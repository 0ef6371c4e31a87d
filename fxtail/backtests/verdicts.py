"""What the backtests of one model, side and confidence come to, in plain words."""

from collections import Counter
from collections.abc import Mapping
from typing import Any

import pandas as pd

from fxtail.conventions import SIGNIFICANCE

_LEAST_EXPECTED = 2
_ES_TESTS = ("mcneil_frey_p", "acerbi_szekely_p")
ABOUT_RIGHT, UNTESTED = "about right", "too few days to judge"


def count_verdict(row: Mapping[Any, Any]) -> str:
    """Return "too many", "too few", `ABOUT_RIGHT` or `UNTESTED`, by Kupiec's exact p-value."""
    if row["kupiec_exact_p"] < SIGNIFICANCE:
        return "too many" if row["violation_ratio"] > 1 else "too few"
    return ABOUT_RIGHT if row["days"] * (1 - row["confidence"]) >= _LEAST_EXPECTED else UNTESTED


def times(count: int) -> str:
    """Format a count as "once" or "3 times"."""
    return "once" if count == 1 else f"{count:,} times"


def _of_one(row: "pd.Series[Any]") -> str:
    verdict, p_values = count_verdict(row.to_dict()), row[list(_ES_TESTS)].astype(float)
    meaning = {"too many": ", so it was too low", "too few": ", so it was too high"}
    words = f"{verdict}{meaning.get(verdict, '')}."
    if (p_values < SIGNIFICANCE).any():
        words += " Its ES was too low."
    elif verdict != UNTESTED:
        words += (
            " Its ES passed its test."
            if p_values.notna().all()
            else " Its ES had too few breaches to judge."
        )
    if row["independence_p"] < SIGNIFICANCE:
        words += " The breaches came in clusters."
    return words


def _of_many(rows: pd.DataFrame) -> str:
    verdicts = Counter(map(count_verdict, rows.to_dict("records"))).most_common()
    counts = ", ".join(f"{words} in {count}" for words, count in verdicts[1:])
    low = int((rows[list(_ES_TESTS)].astype(float) < SIGNIFICANCE).any(axis=1).sum())
    share = f"{verdicts[0][1]} of {len(rows)}" if counts else f"all {len(rows)}"
    others = f", {counts}" if counts else ""
    return f"{verdicts[0][0]} in {share} series{others}. Its ES was too low in {low or 'none'} of them."


def verdict_on(rows: pd.DataFrame) -> str:
    """Describe the backtests of one model, side and confidence. `rows` has a row per series."""
    first = rows.iloc[0]
    expected = rows["days"].sum() * (1 - first["confidence"])
    whose = "the ensemble" if first["model"] == "ensemble" else first["model"]
    return (
        f"{first['side'].capitalize()}: {whose}'s {100 * first['confidence']:g}% VaR was breached "
        f"{times(rows['breaches'].sum())} against {expected:,.{int(expected < 10)}f} expected: "
        + (_of_one(first) if len(rows) == 1 else _of_many(rows))
    )
