"""Build a source's series from everything that it has published."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date
from types import MappingProxyType
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from fxtail.errors import InputError, listed
from fxtail.quotes.crossing import RateTable
from fxtail.quotes.currencies import Pair, current_code
from fxtail.quotes.edits import QuoteEdit, Redenomination, apply_edit
from fxtail.quotes.flags import flag_quotes
from fxtail.quotes.history import History
from fxtail.quotes.units import unit_steps
from fxtail.quotes.weekends import has_long_weeks, is_weekend_filler

_Columns = dict[str, NDArray[Any]]


@dataclass(frozen=True)
class SeriesRules:
    """The user's choice of series to build, and corrections to apply. No `base` means the defaults."""

    base: str | None = None
    extra_pairs: tuple[Pair, ...] = ()
    edits: tuple[QuoteEdit, ...] = ()
    redenominations: tuple[Redenomination, ...] = ()


@dataclass(frozen=True)
class BuiltSeries:
    """A source's series. `quotes` has a row per pair and trading day."""

    quotes: pd.DataFrame
    pairs: tuple[Pair, ...]
    carried_over: int
    """How many weekend rows were left out."""
    applied_edits: frozenset[QuoteEdit]
    weekend_traders: tuple[Pair, ...] = ()
    """The series whose markets lately trade on six or seven days a week."""
    no_longer_asked: frozenset[Pair] = frozenset()
    """Stored series that the rules do not ask for, and that get no new days."""

    def weekend_notes(self) -> list[str]:
        """Return notes for the user on weekend rows that were left out, or that count as trading."""
        notes = []
        if self.carried_over:
            notes.append(
                f"{self.carried_over:,} weekend rows repeat the last rate or barely move, so they "
                "do not count as trading days. Their moves count on the next trading day."
            )
        if self.weekend_traders:
            notes.append(
                f"{listed([str(pair) for pair in self.weekend_traders])} moved on weekends as on "
                "weekdays, so those days count, and 250 quotes are less than a year."
            )
        return notes


def build_series(
    source: str,
    observations: pd.DataFrame,
    rules: SeriesRules,
    stored: Mapping[Pair, date] = MappingProxyType({}),
) -> BuiltSeries:
    """Return the source's series: edited, crossed, without weekend filler, and with units chained.

    `observations` has base, currency, quote_date and rate, one row per pair and day.
    `stored` has the last day of series that were built before. Those that the rules no longer ask
    for are built up to that day, so that revisions still reach them.
    """
    edits = [edit for edit in rules.edits if edit.source in (None, source)]
    applied, derived_edits = set(), []
    for edit in edits:
        # An edit to a published pair mends every cross that is made from it.
        observations, touched = apply_edit(observations, edit)
        if touched:
            applied.add(edit)
        else:
            derived_edits.append(edit)

    series, carried_over, table = {}, 0, RateTable(observations)
    frames = _crossed(source, table, rules)
    no_longer_asked = frozenset(stored) - set(frames)
    for pair, frame in _of_pairs(table, set(no_longer_asked)).items():
        frames[pair] = frame[frame["quote_date"] <= pd.Timestamp(stored[pair])]
    for pair, frame in frames.items():
        for edit in derived_edits:
            if set(map(current_code, edit.pair)) == set(pair):
                frame, touched = apply_edit(frame.assign(**pair._asdict()), edit)
                if touched:
                    applied.add(edit)
        is_carried = is_weekend_filler(frame["quote_date"].to_numpy(), frame["rate"].to_numpy())
        carried_over += int(is_carried.sum())
        if not is_carried.all():
            kept = frame[~is_carried] if is_carried.any() else frame
            series[pair] = _chained(source, pair, kept, rules)
    if not series:
        raise InputError(f"The exclusions leave no quote of source {source!r}. Narrow them.")
    return BuiltSeries(
        _stacked(source, series),
        tuple(series),
        carried_over,
        frozenset(applied),
        tuple(pair for pair, columns in series.items() if has_long_weeks(columns["quote_date"])),
        no_longer_asked,
    )


def _stacked(source: str, series: dict[Pair, _Columns]) -> pd.DataFrame:
    parts = list(series.values())
    owners = np.repeat(np.arange(len(parts)), [len(part["rate"]) for part in parts])
    labels = pd.DataFrame(
        [{"source": source, **pair._asdict()} for pair in series], dtype="category"
    )
    columns = {name: np.concatenate([part[name] for part in parts]) for name in parts[0]}
    typed = {name: pd.Series(values, dtype=values.dtype) for name, values in columns.items()}
    return labels.take(owners).reset_index(drop=True).assign(**typed)


def _crossed(source: str, table: RateTable, rules: SeriesRules) -> dict[Pair, pd.DataFrame]:
    bases = [rules.base] if rules.base else table.default_bases()
    series = {Pair(b, code): frame for b in bases for code, frame in table.against(b).items()}
    if rules.base and not series:
        raise InputError(
            f"Source {source!r} has no rate that leads to {rules.base}. "
            f"Leave out --base, or give {' or '.join(table.default_bases())}."
        )
    return series | _of_pairs(table, set(rules.extra_pairs))


def _of_pairs(table: RateTable, pairs: set[Pair]) -> dict[Pair, pd.DataFrame]:
    return {
        Pair(base, code): frame
        for base in sorted({pair.base for pair in pairs})
        for code, frame in table.against(base).items()
        if (base, code) in pairs
    }


def _chained(source: str, pair: Pair, frame: pd.DataFrame, rules: SeriesRules) -> _Columns:
    dates = frame["quote_date"].to_numpy().astype("datetime64[D]")
    rates = frame["rate"].to_numpy()
    declared = [
        (change.day, change.factor if change.currency == pair.currency else 1 / change.factor)
        for change in rules.redenominations
        if change.currency in pair and change.source in (None, source)
    ]
    steps = unit_steps(dates, rates, frame["unit"].to_numpy(), declared)
    unit_factor = np.cumprod(steps)
    history = History(dates, rates * unit_factor)
    flags, notes = flag_quotes(history, rates, steps)
    return {
        "quote_date": dates.astype("datetime64[s]"),
        "rate": rates,
        "unit_factor": unit_factor,
        "move_log_pct": history.moves,
        "is_cross": frame["is_cross"].to_numpy(),
        "flag": flags,
        "note": notes,
    }
