"""Sum up what each file, folder and publisher gave, for its check."""

from collections.abc import Sequence
from datetime import date
from pathlib import Path

import pandas as pd

from fxtail.checks.rates import Arrival
from fxtail.quotes.currencies import current_code
from fxtail.reading.rates.cut_off import CUT_MARK
from fxtail.reading.rates.result import Reading
from fxtail.sources.names import input_name, is_file_source
from schemas.incoming import CUT_OFF_REASON, CheckedQuotes

_ROW = ["file", "line", "base", "currency"]


def _last_days(rows: pd.DataFrame, bad: pd.DataFrame, as_of: date | None) -> dict[str, date]:
    """Return each currency's last day up to `as_of` with a quote that is not among the `bad` rows."""
    if as_of:
        rows = rows[rows["quote_date"] <= pd.Timestamp(as_of)]
    is_suspect = rows["line"].isin(bad["line"])
    suspects = rows[is_suspect].merge(bad[_ROW].drop_duplicates(), "left", indicator=True)
    usable = (rows[~is_suspect], suspects[suspects["_merge"] == "left_only"])
    ends = pd.concat(
        part.groupby(side, observed=True)["quote_date"].max()
        for part in usable
        for side in ("base", "currency")
    )
    return {
        current_code(str(code)): day.date() for code, day in ends.dropna().sort_values().items()
    }


def _cut_off(bad: pd.DataFrame) -> str | None:
    if (cut := bad[bad["reason"] == CUT_OFF_REASON]).empty:
        return None
    row = cut.iloc[0]
    return (
        f"{Path(row['file']).name} seems cut off inside its last number: line {row['line']} ends "
        f"in {row['text'].removesuffix(CUT_MARK)} for {row['base']}{row['currency']}"
    )


def arrivals_of(
    readings: Sequence[Reading], checked: Sequence[CheckedQuotes], as_of: date | None
) -> list[Arrival]:
    """Return an Arrival for each input that gave a usable quote.

    The installed history has no origin, and is not checked.
    """
    groups: dict[str, list[Reading]] = {}
    for reading in readings:
        if reading.origin:
            groups.setdefault(input_name(reading.origin, reading.source), []).append(reading)
    arrivals = []
    for name, group in groups.items():
        origin, source = group[-1].origin, group[-1].source
        rows = pd.concat([reading.rows[[*_ROW, "quote_date"]] for reading in group])
        files = list(rows["file"].unique())
        bad = pd.concat(quotes.quarantined for quotes in checked if quotes.source == source)
        bad = bad[bad["file"].isin(files)]
        is_file = is_file_source(origin)
        arrivals.append(
            Arrival(
                name,
                Path(origin).resolve().name if is_file else f"the reply of {source}",
                source,
                _last_days(rows, bad, as_of),
                files if is_file else None,
                all(reading.has_line_break for reading in group),
                _cut_off(bad),
            )
        )
    return [arrival for arrival in arrivals if arrival.last_days]
