"""Print a file's quotes, and say how it was understood."""

import sys

import pandas as pd
import pyarrow as pa
from pyarrow import csv

from flows.cli.compute.quotes import Preview
from flows.console import say
from fxtail.errors import counted
from fxtail.reading.indicators.rows import KEY, IndicatorReading
from fxtail.reading.notes import Doubt

_MAX_LISTED = 20


def _say_some(lines: list[str]) -> None:
    for line in lines[:_MAX_LISTED]:
        say(line)
    if len(lines) > _MAX_LISTED:
        say(f"... and {len(lines) - _MAX_LISTED:,} more.")


def print_quotes(found: Preview) -> None:
    """CSV on standard output, and the notes on standard error."""
    readings, checked, built = found.readings, found.checked, found.built
    for reading in readings:
        _say_some(sorted(reading.notes, key=lambda note: not isinstance(note, Doubt)))
    for part, series in zip(checked, built, strict=True):
        quotes, bad = series.quotes, part.quarantined
        _say_some(
            [
                f"Quarantined, line {row.line} of {row.file}: {row.reason} ({row.text})."
                for row in bad.itertuples()
            ]
        )
        _say_some(
            [
                f"{row.base}{row.currency} on {row.quote_date:%Y-%m-%d}: {row.note}."
                for row in quotes[quotes["flag"].notna()].itertuples()
            ]
        )
        say(
            f"Source {part.source!r}: {counted(len(quotes), 'quote')} in "
            f"{len(series.pairs)} series, "
            f"{quotes['quote_date'].min():%Y-%m-%d} to {quotes['quote_date'].max():%Y-%m-%d}; "
            f"{len(bad):,} quarantined."
        )
        _say_some(series.weekend_notes())
    columns = ["base", "currency", "quote_date", "rate"]
    table = pa.Table.from_pandas(
        pd.concat([part.quotes[columns] for part in built]), preserve_index=False
    )
    table = table.set_column(2, "quote_date", table["quote_date"].cast(pa.date32()))
    text = pa.BufferOutputStream()
    csv.write_csv(table, text, csv.WriteOptions(include_header=False, quoting_style="none"))
    sys.stdout.write(",".join(columns) + "\n" + text.getvalue().to_pybytes().decode())


def print_indicators(reading: IndicatorReading) -> None:
    """CSV on standard output, and the notes on standard error."""
    rows = reading.rows
    is_read = rows["month"].notna() & rows["value"].notna()
    _say_some(list(reading.notes))
    _say_some(
        [f"Unreadable, line {r.line} of {r.file}: {r.text}." for r in rows[~is_read].itertuples()]
    )
    table = rows.loc[is_read, [*KEY, "value"]]
    sys.stdout.write(table.to_csv(index=False, date_format="%Y-%m", lineterminator="\n"))
