"""Follow a layout from a grid to monthly values, with a ledger of what was left out."""

import re
from dataclasses import replace

import numpy as np
import pandas as pd

from fxtail.fundamentals.terms import INDICATORS, RATE
from fxtail.quotes.currencies import Pair, current_code, unit_size
from fxtail.reading.cells.dates import looks_like_date, month_number
from fxtail.reading.cells.names import country_named, country_names
from fxtail.reading.cells.numbers import is_missing
from fxtail.reading.cells.periods import frequency_of, is_longer_than_a_month, parse_months
from fxtail.reading.filters import filtered
from fxtail.reading.grid import TYPED, Grid, remembered
from fxtail.reading.indicators.layout import IndicatorSeries, IndicatorsLayout
from fxtail.reading.indicators.rows import COLUMNS
from fxtail.reading.indicators.subjects import indicator_in, pair_in
from fxtail.reading.messages import shown
from fxtail.reading.notes import FileLedger
from fxtail.reading.refusals import NoTableError
from fxtail.reading.table import Table, plain

MONTH, VALUE = "(month)", "(value)"
"""An opened table's column of months; and its one column of values, if the months ran across."""


def is_month(cell: str) -> bool:
    return frequency_of(cell) == "monthly" or looks_like_date(cell)


def is_period(cell: str) -> bool:
    return is_month(cell) or is_longer_than_a_month(cell)


@remembered
def under_header(grid: Grid, header_line: int, units_rows: int = 0) -> Table:
    """The rows below the header, which may go on in a row of units or codes."""
    cells, first = grid.cells, int((grid.cells.index < header_line).sum())
    head = cells.iloc[first : first + 1 + units_rows]
    upwards = {int(column): reversed(head[column].tolist()) for column in cells.columns}
    headers = {c: tuple(cell.lstrip(TYPED) for cell in upwards[c] if cell) for c in upwards}
    titles = filter(None, cells.iloc[:first].to_numpy().flat)
    return Table.of(grid, headers, cells.iloc[first + len(head) :], titles)


def _with_months_down(grid: Grid, layout: IndicatorsLayout) -> Table:
    table = under_header(grid, layout.header_line)
    column = table.find(layout.month_column or "month")
    first = next(iter(table.body[column]), "")
    if not (re.search(r"\d", first) or month_number(first)):
        number = table.numbers[column]
        table = under_header(grid, layout.header_line, 1)
        column = table.find(f"column {number}")
    return table.with_column(MONTH, "", table.body[column])


def _with_months_across(grid: Grid, layout: IndicatorsLayout) -> Table:
    table = under_header(grid, layout.header_line)
    names_a_month = month_number if layout.year_column else is_period
    months = [column for column in table.columns if names_a_month(table.header(column))]
    if not months:
        raise NoTableError("no_months")
    labels = {column: table.body[column] for column in table.columns if column not in months}
    parts = [pd.DataFrame({**labels, MONTH: table.header(c), VALUE: table.body[c]}) for c in months]
    body = pd.concat(parts)
    return replace(table, body=body, headers={c: table.headers.get(c, ()) for c in map(str, body)})


def open_table(grid: Grid, layout: IndicatorsLayout) -> Table:
    """The table with its months running down, in the column MONTH."""
    opener = _with_months_across if layout.months_across else _with_months_down
    table = opener(grid, layout)
    if not layout.year_column:
        return table
    years = table.body[table.find(layout.year_column)].str.lstrip(TYPED)
    years = years.mask(years == "").ffill().fillna("")  # a year may be written once for its months
    return table.with_column(MONTH, "", years + "-" + table.body[MONTH].str.lstrip(TYPED))


def place_in(cell: str, header: str) -> str:
    """The cell; or under a header of countries, the name that two letters stand for."""
    is_country = cell.isalpha() and re.search(r"(?i)area|country|location|economy", header)
    return country_names().get(cell, cell) if is_country else cell


def _meanings(table: Table, layout: IndicatorsLayout, name: str) -> "pd.Series[str]":
    """The column's cells, with the layout's own names and countries' codes spelled out."""
    names = {plain(text): meaning for text, meaning in layout.names.items()}
    column = table.find(name)
    cells = ("", *table.distinct(column))
    return table.body[column].map({c: names.get(plain(c), place_in(c, column)) for c in cells})


def _subjects(table: Table, layout: IndicatorsLayout, series: IndicatorSeries) -> pd.DataFrame:
    """Each row's indicator and pair, or None; and the `kind` and `place` that name them."""
    subjects = pd.DataFrame({"kind": series.indicator or "", "place": ""}, range(len(table.body)))
    if layout.indicator_column and not series.indicator:
        subjects["kind"] = _meanings(table, layout, layout.indicator_column).to_numpy()
    if layout.currency_column and not series.currency:
        subjects["place"] = _meanings(table, layout, layout.currency_column).to_numpy()
    kinds, places, code = subjects["kind"], subjects["place"].astype(object), series.currency
    indicators = {kind: indicator_in(kind) for kind in set(kinds)}
    pairs = {place: Pair(code[:-3], code[-3:]) if code else pair_in(place) for place in set(places)}
    return subjects.assign(indicator=kinds.map(indicators), pair=places.map(pairs.get))


def _rows(
    table: Table, layout: IndicatorsLayout, series: IndicatorSeries, ledger: FileLedger
) -> pd.DataFrame:
    """The series' rows that hold a monthly indicator of a currency. The ledger gets the others."""
    column = table.find(series.column)
    rows = _subjects(table, layout, series).assign(
        period=table.body[MONTH].to_numpy(),
        text=table.body[column].to_numpy(),
        line=table.body.index,
        value=table.values(column, series.decimal or layout.decimal),
    )[~table.rows_where(column, is_missing)]
    is_country = rows["place"].isin([place for place in set(rows["place"]) if country_named(place)])
    is_cross = [bool(pair and pair.base and "USD" not in pair) for pair in rows["pair"]]
    is_longer = rows["period"].isin(list(filter(is_longer_than_a_month, set(rows["period"]))))
    keep = np.ones(len(rows), dtype=bool)
    for code, is_out, names in (
        ("no_indicator", ~rows["indicator"].isin(INDICATORS), rows["kind"]),
        ("no_own_currency", rows["pair"].isna() & is_country, rows["place"]),
        ("not_understood", rows["pair"].isna(), rows["place"]),
        ("not_monthly", is_longer, rows["period"]),
        ("not_against_dollar", is_cross, rows["pair"].map(str)),
    ):
        out = keep & np.asarray(is_out, dtype=bool)
        texts = sorted({shown(name) or "a blank" for name in set(names[out])})
        ledger.leave_rows(code, rows["line"][out], names=texts)
        keep &= ~out
    return rows[keep]


def _per_dollar(rows: pd.DataFrame) -> pd.DataFrame:
    """Rates as units per dollar, and each currency under today's code."""
    pairs = rows["pair"].tolist()
    codes = [pair.base if pair.base and pair.currency == "USD" else pair.currency for pair in pairs]
    is_rate, value = rows["indicator"] == RATE, rows["value"]
    is_inverted = is_rate & (value > 0) & (np.array(codes) != [pair.currency for pair in pairs])
    value = value.mask(is_inverted, 1 / value) * np.where(is_rate, list(map(unit_size, codes)), 1.0)
    return rows.assign(currency=list(map(current_code, codes)), value=value)


def apply_layout(grid: Grid, layout: IndicatorsLayout) -> tuple[pd.DataFrame, FileLedger]:
    """The rows, which have COLUMNS and may be none, and the ledger of what was left out."""
    table, ledger = open_table(grid, layout), FileLedger()
    table = filtered(table, layout.where, ledger)
    parts = [rows for series in layout.series if len(rows := _rows(table, layout, series, ledger))]
    if not parts:
        return pd.DataFrame(columns=COLUMNS), ledger
    rows = _per_dollar(pd.concat(parts, ignore_index=True))
    rows["month"] = parse_months(rows["period"].astype("str"), layout.date_format)
    rows["text"] = rows["text"].where(rows["month"].notna(), rows["period"]).map(shown)
    rows = rows.assign(file=grid.name)[COLUMNS]
    return rows.astype({"indicator": "str", "currency": "str"}), ledger
