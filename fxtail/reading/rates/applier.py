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
    spellings, rows = dict[str, str](), dict[str, Ints]()
    for key, positions in sorted(groups.items(), key=lambda group: group[1][0]):
        text = " / ".join(key if isinstance(key, tuple) else (str(key),)).replace(TYPED, "")
        label = spellings.setdefault(plain(text), text)  # in any case, it is one label
        rows[label] = np.union1d(rows[label], positions) if label in rows else np.asarray(positions)
    return rows


@remembered
def _units(table: Table, name: str | None) -> Floats:
    """Each row's unit in that column, or ones if there is none. SDMX's UNIT_MULT is an exponent."""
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
    """The series' quotes at the `chosen` positions, less those whose cell is a mark for "none"."""
    table, column = rows.table, rows.table.find(series.column)
    numbers = table.values(column, series.decimal or layout.decimal)
    not_positive = chosen[~(numbers[chosen] > 0)]
    missing = not_positive[missing_cells(table.body[column].iloc[not_positive])]
    chosen = np.setdiff1d(chosen, missing, assume_unique=True)
    if layout.minus_is_indirect:
        numbers = np.divide(-1, numbers, numbers.copy(), where=numbers < 0)
    rates = numbers[chosen] / (series.per * _units(table, series.per_column)[chosen])
    rates *= series.times * _units(table, series.times_column)[chosen]
    days, is_spilled = rows.days[chosen], rows.is_spilled[chosen]
    rates[is_spilled] = np.nan
    text = np.full(len(chosen), None, dtype=object)
    is_garbled = is_spilled | np.isnat(days)
    for is_unread, columns in ((np.isnan(rates), [column]), (is_garbled, table.columns)):
        if is_unread.any():
            cells = table.body[columns].iloc[chosen[is_unread]].to_numpy()
            text[is_unread] = [shown(" ".join(row), _LONGEST_TEXT).strip() for row in cells]
    if layout.evening_is_next_day and rows.seconds is not None:
        days = days + (rows.seconds[chosen] >= NOON_SECONDS).astype("timedelta64[D]")
    values = {"quote_date": days, "rate": rates, "text": pd.Series(text, dtype=object)}
    places = {"line": table.body.index[chosen], "position": chosen}
    return pd.DataFrame({**series.codes._asdict(), **values, **places})


def _account_for_labels(
    table: Table, layout: RatesLayout, groups: dict[str, Ints], ledger: FileLedger
) -> None:
    """Enter the rows whose label has no series, and note the series whose label has no rows."""
    wanted = {plain(series.label or "") for series in layout.series}
    unwanted, unknown = set(map(plain, layout.other_labels)), []
    for label, positions in groups.items():
        if plain(label) in unwanted:
            ledger.leave_rows("unwanted", table.body.index[positions])
        elif plain(label) not in wanted:
            unknown.append(label)
    lines = [line for label in unknown for line in table.body.index[groups[label]]]
    ledger.leave_rows("unknown_labels", lines, names=unknown)
    present, labels = set(map(plain, groups)), (series.label for series in layout.series)
    if absent := [label for label in labels if label and plain(label) not in present]:
        ledger.notes.append(note("absent_labels", names=absent))


def all_quotes(grid: Grid, layout: RatesLayout, ledger: FileLedger) -> pd.DataFrame:
    """A row for each quote: base, currency, quote_date, rate, text, line, position and series.

    `position` is its place among the quote rows, and `series` its place in the layout's list.
    """
    rows, frames = quote_rows(grid, layout), []
    groups = rows_by_label(rows.table, layout.label_columns) if layout.label_columns else {}
    for number, series in enumerate(layout.series):
        if series.label is None:
            blocks = [np.arange(len(rows.days))]
        else:
            blocks = [groups[label] for label in groups if plain(label) == plain(series.label)]
        frames += [_quotes(rows, layout, series, block).assign(series=number) for block in blocks]
    _account_for_labels(rows.table, layout, groups, ledger)
    if not any(map(len, frames)):
        raise NoTableError("no_rates")
    return pd.concat(frames, ignore_index=True)


def apply_layout(grid: Grid, layout: RatesLayout, is_part: bool) -> tuple[pd.DataFrame, FileLedger]:
    """`all_quotes`, one a day, and the ledger. If `is_part`, the cadence is left to the caller."""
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
