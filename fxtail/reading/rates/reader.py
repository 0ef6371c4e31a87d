"""From a grid of cells to quotes, in wide, long and open-high-low-close layouts."""

from contextlib import nullcontext, suppress
from dataclasses import replace

import numpy as np
import pandas as pd

from fxtail.arrays import Floats
from fxtail.errors import InputError, listed
from fxtail.quotes.currencies import Pair, current_code
from fxtail.quotes.reference import ecb_codes
from fxtail.reading.cells.dates import seconds_of
from fxtail.reading.cells.numbers import NumberColumn, read_numbers
from fxtail.reading.grid import Grid, NoTableError, shown
from fxtail.reading.notes import Note
from fxtail.reading.rates import accounting, units
from fxtail.reading.rates.cadence import last_of_each_day, only_daily
from fxtail.reading.rates.checking import Quoted, TurnedListError, checked
from fxtail.reading.rates.comparison import compare
from fxtail.reading.rates.dated import DatedTable, dated_table
from fxtail.reading.rates.finding import Found, Series, find_series
from fxtail.reading.rates.layout import find_layout
from fxtail.reading.rates.options import EACH, MissingFlagError, ReadOptions
from fxtail.reading.rates.pairs import Settled, UnknownHomeError, settle
from fxtail.reading.rates.result import Reading

_ROWS_CONSULTED = 1000
_MAX_TEXT_KEPT = 200
_MOST_TRIALS = 10


def _numbers(table: DatedTable, column: int, options: ReadOptions) -> NumberColumn:
    body = table.layout.body
    others = (body[other].head(_ROWS_CONSULTED) for other in table.numeric if other != column)
    usual = "," if table.layout.grid.separator == ";" else "."
    return read_numbers(body[column], options.decimal, others, usual)


def _with_unit(
    table: DatedTable, found: Found, series: Series, settled: Settled, options: ReadOptions
) -> tuple[Settled, Floats | None]:
    """And each row's unit, if a column has it. The user's word comes first, then the nearest."""
    layout, codes = table.layout, [*map(current_code, settled.pair), EACH]
    if given := next((options.units[code] for code in codes if code in options.units), None):
        return replace(settled, amount=given, is_amount_of_base=True, has_users_unit=True), None
    if units.is_per_unit(layout, series.column):
        return settled, None
    if series.unit_column is not None:
        return replace(settled, amount=1.0), units.amounts_in(layout, series.unit_column)
    if settled.amount != 1 or settled.source:  # the Board's multipliers are known to be wrong
        return settled, None
    texts = [*layout.headers[series.column], *layout.titles, *layout.footers, *found.said]
    amount = units.amount_of_header(layout, series.column) or units.amount_of_titles(
        texts, codes[0]
    )
    return replace(settled, amount=amount or 1.0), None


def _quotes(
    table: DatedTable,
    series: Series,
    settled: Settled,
    by_row: Floats | None,
    numbers: NumberColumn,
) -> pd.DataFrame:
    rows, body = series.rows[~numbers.is_missing[series.rows]], table.layout.body
    amounts = settled.amount * (1.0 if by_row is None else by_row[rows])
    rates = (
        numbers.values[rows] / amounts
        if settled.is_amount_of_base
        else numbers.values[rows] * amounts
    )
    rates[table.is_spilled[rows]] = np.nan
    is_garbled = table.is_spilled[rows] | np.isnat(table.days[rows])
    text = np.full(len(rows), None, dtype=object)
    for is_kept, columns in ((np.isnan(rates), [series.column]), (is_garbled, body.columns)):
        if is_kept.any():
            cells = body[columns].iloc[rows[is_kept]].to_numpy()
            text[is_kept] = [shown(" ".join(row), _MAX_TEXT_KEPT).strip() for row in cells]
    return pd.DataFrame(
        {
            **settled.pair._asdict(),
            "quote_date": table.days[rows],
            "rate": rates,
            "text": pd.Series(text, dtype=object),
            "line": body.index[rows],
            "position": rows,
        }
    )


def _description(table: DatedTable, pairs: list[tuple[Series, Settled]], marks: list[str]) -> str:
    layout = table.layout
    dates = f"dates in {layout.heading(layout.date_column)}"
    by_row = (
        f"units in {layout.heading(c)}" for one, _ in pairs if (c := one.unit_column) is not None
    )
    parts = dict.fromkeys([layout.grid.remark, dates, table.date_remark, *marks, *by_row])
    series = [
        f"{settled.pair.currency} per {f'{settled.amount:g} ' * (settled.amount != 1)}"
        f"{settled.pair.base} in {layout.heading(one.column)}"
        for one, settled in pairs
    ]
    return f"{', '.join(filter(None, parts))}; {listed(list(dict.fromkeys(series)))}."


def _as_told(grid: Grid, options: ReadOptions) -> Reading:
    table = dated_table(find_layout(grid, options.date_column), options.date_order)
    is_chosen = bool(options.column or (options.pair and EACH not in options.pair))
    if options.column:
        table, is_kind = accounting.rows_of_kind(table, options.column)
        options = replace(options, column=None) if is_kind else options
    found = find_series(table, options)
    pairs = [(one, settle(one.label, found.base, options)) for one in found.series]
    pairs = [(one, settled) for one, settled in pairs if len(set(settled.pair)) == 2]
    numbers = {column: _numbers(table, column, options) for column in {s.column for s, _ in pairs}}

    quoted, described, used = [], [], found.used | {one.column for one in found.series}
    for one, settled in pairs:
        settled, by_row = _with_unit(table, found, one, settled, options)
        quoted.append(Quoted(settled, _quotes(table, one, settled, by_row, numbers[one.column])))
        described.append((replace(one, unit_column=None) if by_row is None else one, settled))
        used |= {column for column in [one.unit_column] if column is not None}
    if not sum(len(one.rows) for one in quoted):
        raise NoTableError("It holds no rates. Check that the download covers some days.")
    notes = [Note(_description(table, described, [one.remark for one in numbers.values()]))]
    notes += found.notes

    rows = pd.concat([one.rows.assign(series=n) for n, one in enumerate(quoted)], ignore_index=True)
    rows = accounting.with_one_kind_of_row(table, rows, used, options, notes)
    if not options.is_part:
        rows = only_daily(rows, notes)
    if table.clock is not None:
        rows = last_of_each_day(rows, seconds_of(table.clock).iloc[rows["position"]], notes)
    kept = [replace(quoted[int(str(n))], rows=own) for n, own in rows.groupby("series")]
    rows = pd.concat(checked(kept, options, notes), ignore_index=True)
    notes += [note for column in numbers for note in accounting.still_bars(table, column)]
    notes += accounting.unused_columns(table, used, is_chosen)

    sources = {found.source or settled.source or "" for _, settled in pairs}
    rows = rows.drop(columns=["position", "series"]).assign(file=grid.name)
    return Reading(
        sources.pop() if len(sources) == 1 else "",
        rows,
        tuple(notes),
        has_labels=all(one.label for one in found.series),
    )


def _read(grid: Grid, options: ReadOptions) -> Reading:
    try:
        return _as_told(grid, options)
    except TurnedListError as turned:
        reading = _as_told(grid, replace(options, pair=turned.pair))
        note = Note(f"Turned round, going by {turned.by}: read as with --pair {turned.pair}.")
        return replace(reading, notes=(*reading.notes, note))


def _likely_flag(rows: pd.DataFrame, options: ReadOptions) -> str:
    """Which currency a list of single codes is against, if the ECB's rates show it."""
    latest = rows.sort_values("quote_date").groupby("base").tail(20)
    series = [(str(code), own) for code, own in latest.groupby("base") if code in ecb_codes()][:6]
    votes: dict[str, int] = {}
    for home in ecb_codes():
        for code, own in series:
            days, rates = own["quote_date"].to_numpy(), own["rate"].to_numpy()
            verdict = (
                compare(Pair(code, home), days, rates, options.reference) if code != home else None
            )
            if verdict and verdict.is_exact and not verdict.zeros:
                flag = f"--base {home}" if verdict.is_flipped else f"--pair {EACH}{home}"
                votes[flag] = votes.get(flag, 0) + 1
    best = [
        flag
        for flag, count in votes.items()
        if count == max(votes.values()) >= max(len(series) / 2, 2)
    ]
    return f" The ECB's rates suggest {best[0]}." if len(best) == 1 else ""


def _further_questions(
    grid: Grid, options: ReadOptions, asked: MissingFlagError, tried_before: list[ReadOptions]
) -> list[str]:
    """What would be asked once that flag is given. If no answer could help, says why instead."""
    refusals = []
    for trial in asked.trials:
        tried = replace(options, **trial)
        if tried in tried_before or len(tried_before) >= _MOST_TRIALS:
            return [str(asked)]
        tried_before.append(tried)
        try:
            reading = _read(grid, tried)
        except MissingFlagError as error:
            if str(error) == str(asked):
                return [str(asked)]
            with suppress(InputError) if trial is not asked.trials[-1] else nullcontext():
                return [str(asked), *_further_questions(grid, tried, error, tried_before)]
        except InputError as error:
            refusals.append(error)
        else:
            is_home = isinstance(asked, UnknownHomeError)
            return [str(asked) + (_likely_flag(reading.rows, options) if is_home else "")]
    raise refusals[0] if refusals else asked


def read_table(grid: Grid, options: ReadOptions) -> Reading:
    """The reading's source is empty unless the table shows who published it."""
    try:
        return _read(grid, options)
    except MissingFlagError as error:
        questions = _further_questions(grid, options, error, [options])
        raise InputError(" Also: ".join(dict.fromkeys(questions))) from None
