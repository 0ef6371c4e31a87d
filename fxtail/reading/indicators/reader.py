"""Indicators from files: tidy, or wide by currency, country, indicator or month."""

import pandas as pd

from fxtail.errors import InputError
from fxtail.reading.files.unpacking import file_bytes, grids_in, is_candidate
from fxtail.reading.grid import Grid, NoTableError
from fxtail.reading.indicators.naming import split_name
from fxtail.reading.indicators.rows import KEY, IndicatorReading
from fxtail.reading.indicators.table import Table
from fxtail.reading.notes import Caution
from fxtail.reading.rates.options import ReadOptions
from fxtail.reading.refusals import naming


def _read_grid(grid: Grid, told: str, options: ReadOptions) -> IndicatorReading:
    table = Table(grid, told, options)
    rows = table.rows()
    gaps = rows["month"].drop_duplicates().sort_values().diff().dt.days.dropna()
    if gaps.min() > 300:
        raise NoTableError(f"Its {len(gaps) + 1} dates are a year apart. Give monthly figures.")
    distinct = rows.dropna(subset=["month", "value"]).drop_duplicates([*KEY, "value"])
    if (repeated := distinct[distinct.duplicated(KEY)]).size > max(distinct.size / 5, 0):
        first = repeated.iloc[0]
        raise InputError(
            f"It has several values a month, such as {first['indicator']} of {first['currency']} in "
            f"{first['month']:%Y-%m}. Keep one series of each. Daily rates go to `fxtail run FILE`."
        )
    return IndicatorReading(rows, tuple(table.notes(rows)))


def read_indicators(name: str, options: ReadOptions) -> IndicatorReading:
    """Of a file or a folder. A part that cannot be read is left out by name."""
    told, path = split_name(name)
    files = (
        sorted(f for f in path.rglob("*") if is_candidate(f.relative_to(path)))
        if path.is_dir()
        else [path]
    )
    found, refused = list[IndicatorReading](), list[InputError]()
    for file in files:
        with naming(str(file)):
            grids = grids_in(str(file), file_bytes(file))
        for grid in grids:
            try:
                with naming(grid.name):
                    if grid.is_hidden:
                        raise NoTableError("It is hidden.")
                    found.append(_read_grid(grid, told, options))
            except InputError as error:
                refused.append(error)
    if not found:
        refused.sort(key=lambda error: isinstance(error, NoTableError))
        raise refused[0] if refused else NoTableError(f"{path} holds no table. Check the path.")
    notes = [
        *(note for one in found for note in one.notes),
        *(Caution(f"Not read. {one}") for one in refused),
    ]
    return IndicatorReading(pd.concat([one.rows for one in found], ignore_index=True), tuple(notes))
