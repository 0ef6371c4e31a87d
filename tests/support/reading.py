"""Small files for the readers, with " / " for a line break."""

from datetime import date
from pathlib import Path

import pandas as pd

from fxtail.quotes.currencies import parse_pair
from fxtail.reading.positions import read_positions
from fxtail.reading.positions.options import PositionOptions
from fxtail.reading.rates.options import ReadOptions
from fxtail.sources.local import read_path

TODAY = date(2026, 11, 23)


def written(text, name="file.csv"):
    Path(name).write_text(text.replace(" / ", "\n") + "\n", encoding="utf-8")
    return Path(name)


def positions(text, **options):
    return read_positions(written(text), options=PositionOptions(**options), today=TODAY)


def nets(text, **options):
    sums = positions(text, **options).rows.groupby("currency").amount.sum()
    return sums[sums != 0].to_dict()


def readings(text, pair=None, **options):
    return read_path(written(text), ReadOptions(pair=pair and parse_pair(pair), **options))


def rates(text, **options):
    """By pair and day, such as "USDJPY 2024-05-13"."""
    rows = pd.concat(reading.rows for reading in readings(text, **options))
    return {f"{r.base}{r.currency} {r.quote_date:%Y-%m-%d}": r.rate for r in rows.itertuples()}
