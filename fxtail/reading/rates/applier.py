"""Follow a layout from a grid to quotes, with a ledger of what was left out."""

from copy import deepcopy

import numpy as np
import pandas as pd

from fxtail.arrays import Floats, Ints
from fxtail.reading.cells.numbers import is_missing, missing_cells, power_of_ten
from fxtail.reading.filters import comparable
from fxtail.reading.grid import TYPED, Grid, remembered
from fxtail.reading.messages import shown
from fxtail.reading.notes import FileLedger, note
from fxtail.reading.rates.cadence import last_of_each_day, only_daily
from fxtail.reading.rates.layout import RateSeries, RatesLayout
from fxtail.reading.rates.opening import NOON_SECONDS, QuoteRows, quote_rows
from fxtail.reading.refusals import NoTableError, Refusal
from fxtail.reading.table import Table, plain

_LONGEST_TEXT = 200


@remembered
def rows_by_label(table: Table, columns: tuple[str, ...]) -> dict[str, Ints]:
    """The rows' positions, by their cells in those columns, joined by " / "."""
    groups = table.body.groupby([table.find(name) for name in columns], sort=False).indices
    ordered = sorted(groups.items(), key=lambda group: group[1][0])
    cells = ((key if isinstance(key, tuple) else (key,), rows) for key, rows in ordered)
    return {" / ".join(key).replace(TYPED, ""): np.asarray(rows) for key, rows in cells}


@remembered
def _units(table: Table, name: str | None) -> Floats:
    """Each row's power of ten in that column. SDMX's UNIT_MULT gives the exponent."""
    if name is None:
        return np.ones(len(table.body))
    column, sizes = table.find(name), {}
    for cell in ("", *table.distinct(column)):
        exponent = cell.lstrip(TYPED) if plain(column).startswith("unit_mult") else ""
        sizes[cell] = 10.0 ** int(exponent) if exponent in set("012345678") else power_of_ten(cell)
        if not (sizes[cell] or is_missing(cell) or comparable(cell) == "0"):  # SAP's 0 is "none"
            raise Refusal("no_rate_unit", column=column)
    return np.asarray(table.body[column].map(sizes).astype(float).fillna(1.0), dtype=np.float64)


def _quotes(rows: QuoteRows, layout: RatesLayout, series: RateSeries, chosen: Ints) -> pd.DataFrame:
    table, column = rows.table, rows.table.find(series.column)
    numbers, cells = table.values(column, series.decimal or layout.decimal), table.body[column]
    is_odd = ~(numbers[chosen] > 0)
    if layout.minus_is_indirect:
        numbers = np.divide(-1, numbers, numbers.copy(), where=numbers < 0)
    chosen = np.setdiff1d(chosen, chosen[is_odd][missing_cells(cells.iloc[chosen[is_odd]])], True)
    rates = numbers[chosen] / (series.per * _units(table, series.per_column)[chosen])
    rates *= series.times * _units(table, series.times_column)[chosen]
    rates[rows.is_spilled[chosen]] = np.nan
    is_garbled = rows.is_spilled[chosen] | np.isnat(rows.days[chosen])
    text = np.full(len(chosen), None, dtype=object)
    for is_kept, columns in ((np.isnan(rates), [column]), (is_garbled, table.columns)):
        if is_kept.any():
            kept = table.body[columns].iloc[chosen[is_kept]].to_numpy()
            text[is_kept] = [shown(" ".join(row), _LONGEST_TEXT).strip() for row in kept]
    days = rows.days[chosen]
    if layout.evening_is_next_day and rows.seconds is not None:
        days = days + (rows.seconds[chosen] >= NOON_SECONDS).astype("timedelta64[D]")
    values = {"quote_date": days, "rate": rates, "text": pd.Series(text, dtype=object)}
    places = {"line": table.body.index[chosen], "position": chosen}
    return pd.DataFrame({**series.codes._asdict(), **values, **places})


def all_quotes(grid: Grid, layout: RatesLayout, ledger: FileLedger) -> pd.DataFrame:
    """base, currency, quote_date, rate, text and line; and each quote's `position` and `series`."""
    rows, frames = quote_rows(grid, layout), []
    groups = rows_by_label(rows.table, layout.label_columns) if layout.label_columns else {}
    for number, series in enumerate(layout.series):
        chosen = [np.arange(len(rows.days))]
        if series.label is not None:
            chosen = [own for label, own in groups.items() if plain(label) == plain(series.label)]
        frames += [_quotes(rows, layout, series, own).assign(series=number) for own in chosen]
    wanted = {plain(series.label or "") for series in layout.series}
    unwanted, unknown = set(map(plain, layout.other_labels)), {}
    for label, own in groups.items():
        if plain(label) in unwanted:
            ledger.leave_rows("unwanted", rows.table.body.index[own])
        elif plain(label) not in wanted:
            unknown[label] = rows.table.body.index[own]
    lines = [line for own in unknown.values() for line in own]
    ledger.leave_rows("unknown_labels", lines, names=list(unknown))
    present = set(map(plain, groups))
    if absent := [
        own.label for own in layout.series if own.label and plain(own.label) not in present
    ]:
        ledger.notes.append(note("absent_labels", names=absent))
    if not sum(map(len, frames)):
        raise NoTableError("no_rates")
    return pd.concat(frames, ignore_index=True)


def apply_layout(grid: Grid, layout: RatesLayout, is_part: bool) -> tuple[pd.DataFrame, FileLedger]:
    """`all_quotes`, one a day. The cadence of a reply's part is judged later, with the whole."""
    rows = quote_rows(grid, layout)
    ledger = deepcopy(rows.ledger)
    quotes = every = all_quotes(grid, layout, ledger)
    if not is_part:
        quotes = only_daily(quotes, ledger.notes)
    if rows.seconds is not None:
        quotes = last_of_each_day(quotes, rows.seconds[quotes["position"]], ledger.notes)
    if len(quotes) < len(every):
        ledger.leave_rows("not_one_a_day", np.setdiff1d(every["line"], quotes["line"]).tolist())
    return quotes, ledger
