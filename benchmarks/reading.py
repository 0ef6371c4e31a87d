"""A million rows through the tolerant reader, beside pandas told the exact format."""

from collections.abc import Iterator
from functools import partial

import numpy as np
import pandas as pd

from benchmarks.measuring import timed
from benchmarks.output import show
from benchmarks.samples import dollar_quotes
from benchmarks.workspace import Workspace
from fxtail.reading.rates.options import ReadOptions
from fxtail.sources.local import read_path

ROWS = 1_000_000
DIALECTS = {"Plain CSV": (",", ".", "%Y-%m-%d"), "German CSV": (";", ",", "%d.%m.%Y")}


def _table() -> pd.DataFrame:
    levels = dollar_quotes().groupby("currency")["rate"].last()
    days = pd.bdate_range(end="2025-12-31", periods=-(-ROWS // len(levels)))
    noise = np.random.default_rng(1).normal(1, 0.01, (len(days), len(levels)))
    rates = pd.DataFrame(noise * levels.to_numpy(), days, [f"USD{code}" for code in levels.index])
    return rates.round(5).rename_axis("date").reset_index().melt("date", None, "pair", "rate")


def _rows(space: Workspace) -> Iterator[dict[str, object]]:
    table, path = _table(), space.folder / "million.csv"
    for name, (separator, decimal, spelling) in DIALECTS.items():
        table.to_csv(path, index=False, sep=separator, decimal=decimal, date_format=spelling)
        readings, ours = timed(partial(read_path, path, ReadOptions()), tries=2)
        told = {"sep": separator, "decimal": decimal, "date_format": spelling}
        _, theirs = timed(partial(pd.read_csv, path, parse_dates=["date"], **told), tries=2)
        yield {"File": name, "Rows": len(readings[0].rows), "fxtail, s": ours, "pandas, s": theirs}


def measure(space: Workspace) -> None:
    show("Reading a long table", _rows(space))
