"""Find the series in a table: across its columns if it is wide, down its rows if it is long."""

import re
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from fxtail.arrays import Ints
from fxtail.errors import InputError, listed
from fxtail.quotes.currencies import Pair
from fxtail.reading.cells.labels import Certainty, Label, best_label
from fxtail.reading.cells.numbers import is_missing
from fxtail.reading.cells.series_ids import is_ecb_header
from fxtail.reading.grid import NoTableError, sample_of, shown
from fxtail.reading.notes import Caution, Note
from fxtail.reading.rates import row_labels
from fxtail.reading.rates.columns import column_asked_for, rate_column
from fxtail.reading.rates.dated import DatedTable
from fxtail.reading.rates.options import MissingFlagError, ReadOptions
from fxtail.reading.rates.pairs import base_of_table, label_of_table, wanted_by
from fxtail.reading.rates.units import is_unit_column

_BIS_HOME_AREA = r"D:(?:XM:EUR|(\w\w):\1\w):[AE]"


@dataclass(frozen=True)
class Series:
    """Some rows of one column, and what they are quotes of."""

    column: int
    rows: Ints
    label: Label | None
    unit_column: int | None = None


@dataclass
class Found:
    series: list[Series] = field(default_factory=list)
    base: str | None = None
    """The base that the table states for labels that name only one currency."""
    source: str | None = None
    said: list[str] = field(default_factory=list)
    """What its columns of words say of all rows alike."""
    used: set[int] = field(default_factory=set)
    """Columns that are accounted for, though no series is read from them."""
    notes: list[Note] = field(default_factory=list)


def _rate_column(table: DatedTable, columns: list[int], options: ReadOptions) -> int:
    if options.column:
        return column_asked_for(table.layout, options.column)
    rates = [column for column in columns if not is_unit_column(table.layout, column)]
    return rate_column(table.layout, rates or columns, table.is_newest_first)


def _unit_column(table: DatedTable, rates: int, label: Label | None = None) -> int | None:
    """In a wide table, the nearest that is headed with the series' currency, or with none."""
    layout = table.layout
    columns = [
        column
        for column in table.numeric
        if column != rates
        and is_unit_column(layout, column)
        and (not label or best_label(layout.headers[column]) in (None, label))
    ]
    named = [column for column in columns if layout.role(column) == "amount"]
    return min(named or columns, key=lambda column: abs(column - rates + 0.5), default=None)


def _long(table: DatedTable, named: row_labels.RowLabels, options: ReadOptions) -> Found:
    layout, column = table.layout, _rate_column(table, table.numeric, options)
    texts = [c for c in layout.headers if c not in (*table.numeric, layout.date_column)]
    said = sorted({cell for c in texts for cell in sample_of(layout.body[c])})
    alike = [cells.pop() for c in texts if len(cells := set(sample_of(layout.body[c]))) == 1]
    found = Found(base=base_of_table(layout, said), said=alike, used=set(named.columns))
    units = _unit_column(table, column)
    codes = named.codes
    if row_labels.is_bis(layout):
        found.base, found.source = "USD", "bis"
        codes = np.where(row_labels.home_area_rows(layout, named), codes, -1)

    wanted = wanted_by(options.pair, [label for label in named.labels if label])
    positions, unknown = pd.Series(codes).groupby(codes).indices, []
    for code, label in enumerate(named.labels):
        rows = np.asarray(positions.get(code, []), dtype=np.int64)
        if len(rows) and label in wanted:
            found.series.append(Series(column, rows, label, units))
        elif len(rows) and label is None:
            names = " ".join(layout.body.iloc[rows[0]][named.columns])
            unknown.append(f"{shown(names)!r} ({len(rows):,})")
    if unknown:
        found.notes.append(
            Caution(f"Rows that name no known currency were left out: {listed(unknown)}.")
        )
    return found


def _unlabelled(table: DatedTable, options: ReadOptions) -> Found:
    # The user's word outranks a file's name, which may be anything.
    label = None if options.pair else label_of_table(table.layout)
    try:
        column = _rate_column(table, table.numeric, options)
    except MissingFlagError as error:
        if label or options.pair:
            raise
        raise MissingFlagError(
            f"The columns name no currency. {str(error).removesuffix('.')} and --pair, such as "
            "--pair USDTRY for lira per dollar.",
            *({**trial, "pair": Pair("USD", "XTS")} for trial in error.trials),
        ) from None
    series = Series(column, np.arange(len(table.days)), label, _unit_column(table, column))
    note = label and Note(f"The pair, {label.pair}, is taken from the title or the file's name.")
    return Found([series], notes=[note] if note else [])


def _of_one_pair(table: DatedTable, group: list[int], options: ReadOptions) -> list[int]:
    """The column with its rates; or all that do, if they take turns."""
    layout = table.layout
    for column in group if len(group) > 1 else ():
        if any(re.fullmatch(_BIS_HOME_AREA, cell) for cell in layout.headers[column]):
            return [column]
    try:
        return [_rate_column(table, group, options)]
    except MissingFlagError:
        is_filled = np.array([~layout.body[column].map(is_missing) for column in group])
        if is_filled.sum(axis=0).max() > 1:
            raise
        return group


def _wide(table: DatedTable, base: str | None, options: ReadOptions) -> Found:
    layout, found = table.layout, Found(base=base)
    if options.column:
        columns = [column_asked_for(layout, options.column)]
    else:
        columns = [column for column in table.numeric if layout.role(column) != "other"]
    labels = {c: label for c in columns if (label := best_label(layout.headers[c]))}
    if any(label.source for label in labels.values()):  # beside series ids, a bare code is a unit
        labels = {c: label for c, label in labels.items() if label.certainty > Certainty.CODE}
    paired = [set(label.pair) for label in labels.values() if label.certainty > Certainty.CODE]
    if len(paired) > 1:  # in "kiwi/US$" beside "yen/US$", the dollar is not the one meant
        shared = set.intersection(*paired)
        labels = {
            c: one
            for c, one in labels.items()
            if one.base or one.currency not in shared or "/" not in "".join(layout.headers[c])
        }
    bases = {label.base for label in labels.values() if label.certainty == Certainty.STATED}
    if len(bases) == 1 and len(labels) > 2:  # the BIS lists the dollar against itself
        found.used.update(c for c, one in labels.items() if one.pair == ("", *bases))
        labels = {c: label for c, label in labels.items() if c not in found.used}
    if not labels and not columns and any(best_label(layout.headers[c]) for c in table.numeric):
        raise NoTableError("Its columns hold no spot rates. Give --column if one does.")
    if not labels:
        return _unlabelled(table, options)
    if is_ecb_header([cells[0].upper() for cells in layout.headers.values() if cells]):
        found.base, found.source = base or "EUR", "ecb"
    if len(set(labels.values())) == 1:
        only, titled = next(iter(labels.values())), label_of_table(layout)
        if only.certainty == Certainty.CODE and titled and only.currency in titled.pair:
            labels = dict.fromkeys(labels, titled)

    wanted = wanted_by(options.pair, list(labels.values()))
    groups: dict[frozenset[str], list[int]] = {}
    for column, label in labels.items():
        if label in wanted:
            groups.setdefault(frozenset(label.pair), []).append(column)
    doubled = []
    for group in groups.values():
        try:
            chosen = _of_one_pair(table, group, options)
        except MissingFlagError as error:
            doubled.append((labels[group[0]], error))
            found.used.update(group)
            continue
        found.used.update(c for c in group if layout.role(c) in (None, "amount"))
        for column in chosen:
            units = _unit_column(table, column, labels[column])
            found.series.append(Series(column, np.arange(len(table.days)), labels[column], units))
    if doubled and not found.series:
        raise doubled[0][1]
    found.notes += [Caution(f"{label.pair} was left out. {error}") for label, error in doubled]
    return found


def find_series(table: DatedTable, options: ReadOptions) -> Found:
    layout = table.layout
    named = row_labels.find_row_labels(layout, table.numeric)
    if named is None:
        return _wide(table, base_of_table(layout, []), options)
    if len({best_label(layout.headers[column]) for column in table.numeric} - {None}) <= 1:
        return _long(table, named, options)
    bases = {label.currency for label in named.labels if label}
    if len(bases) > 1:
        raise InputError("Both its rows and its columns name currencies. Give one pair per column.")
    found = _wide(table, bases.pop(), options)
    found.used.update(named.columns)
    return found
