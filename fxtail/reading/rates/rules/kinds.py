"""Rules for tables with several kinds of row: other frequencies, or several rates a day."""

import re

import numpy as np
import pandas as pd

from fxtail.reading.cells.dates import looks_like_date
from fxtail.reading.cells.words import role_of
from fxtail.reading.doubts import MOST_KINDS
from fxtail.reading.grid import TYPED
from fxtail.reading.layout import Findings
from fxtail.reading.notes import FileLedger, note
from fxtail.reading.rates.applier import all_quotes
from fxtail.reading.rates.cadence import PAIR_DAY
from fxtail.reading.rates.rules.clues import RateClues
from fxtail.reading.refusals import NotDailyError, Refusal
from fxtail.reading.table import Table, plain

_FREQUENCIES = {"W": "weekly", "M": "monthly", "Q": "quarterly", "H": "half-yearly", "A": "yearly"}


def sdmx_column(table: Table, *names: str) -> str | None:
    """The column with one of those ids, which a colon and a description may follow."""
    wanted = set(map(plain, names))
    for column, cells in table.headers.items():
        if any(plain(cell).split(":")[0].strip() in wanted for cell in cells):
            return column
    return None


def daily_rows(clues: RateClues) -> Findings:
    """SDMX tables, which the BIS and the ECB publish, may mix frequencies."""
    column = sdmx_column(clues.opened.table, "FREQ", "frequency")
    if column and column != clues.opened.date_column:
        cells = clues.opened.table.distinct(column)
        others = [cell for cell in cells if cell[0].upper() in _FREQUENCIES]
        if others and not any(cell[0].upper() in "DB" for cell in cells):
            raise NotDailyError("not_daily", frequency=_FREQUENCIES[others[0][0].upper()])
        yield {"where": (*clues.layout.where, *(f"{column}!={cell}" for cell in others))}


def _kind_columns(clues: RateClues) -> list[str]:
    """The unused columns with a few words or small numbers that take turns, such as buy and sell."""
    table, is_small = clues.table, re.compile(r"\x01?\d{1,4}").fullmatch
    counts = [column for column in clues.numeric if all(map(is_small, table.sample(column)))]
    unused = [column for column in (*clues.texts, *counts) if column not in clues.layout.columns]
    few = [column for column in unused if 2 <= len(set(table.sample(column))) <= MOST_KINDS]
    return [column for column in few if not table.is_mostly(column, looks_like_date)]


def kind_named_by_flag(clues: RateClues) -> Findings:
    """--column may name a kind of row, where no column has that name."""
    name = clues.options.column
    if name and not clues.table.named(name):
        for column in _kind_columns(clues):
            if plain(name) in map(plain, clues.table.distinct(column)):
                yield {"where": (*clues.layout.where, f"{column}={name}")}
                return


def _clashes(quotes: pd.DataFrame, keys: list[str]) -> int:
    """How many further rates there are for keys that already have one."""
    return len(quotes.drop_duplicates([*keys, "rate"])) - len(quotes.drop_duplicates(keys))


def _jumps_with_kind(quotes: pd.DataFrame) -> bool:
    """Whether a pair's rate jumps whenever `kind` changes, as it does with a unit or a direction."""
    usable = quotes[(quotes["rate"] > 0) & np.isfinite(quotes["rate"])]
    for _, rows in usable.sort_values("quote_date").groupby(["base", "currency"]):
        moves, kinds = np.abs(np.diff(np.log(rows["rate"].to_numpy()))), rows["kind"].to_numpy()
        is_switch = kinds[1:] != kinds[:-1]
        usual = np.median(moves[~is_switch]) if (~is_switch).any() else 0.0
        if is_switch.sum() >= 2 and np.quantile(moves[is_switch], 0.25) > max(10 * usual, 0.03):
            return True
    return False


def one_kind_of_row(clues: RateClues) -> Findings:
    """Where a column tells a day's several rates apart, the close or the mid is taken."""
    if not (columns := _kind_columns(clues)):
        return
    quotes, where = all_quotes(clues.grid, clues.layout, FileLedger()), clues.layout.where
    for column in columns:
        quotes = quotes.assign(kind=clues.table.body[column].to_numpy()[quotes["position"]])
        names, clashes = list(quotes["kind"].unique()), _clashes(quotes, PAIR_DAY)
        are_many = clashes > len(quotes) / 4
        is_telling = are_many and clashes > 2 * _clashes(quotes, [*PAIR_DAY, "kind"])
        if is_telling and clues.rows.seconds is None:
            roles = list(map(role_of, names))
            sure = [names[roles.index(role)] for role in ("close", "mid") if roles.count(role) == 1]
            chosen = (sure or names)[0]
            text = f"{column}={chosen.lstrip(TYPED)}"
            quotes, where = quotes[quotes["kind"] == chosen], (*where, text)
            yield {"where": where}
            if sure:
                yield note("kind_taken", column=column, kind=chosen)
            else:
                yield Refusal("which_kind", column=column, names=names, filter=text)
        elif not clues.options.is_trusted and _jumps_with_kind(quotes):
            yield Refusal("jumps_with_kind", column=column, names=names)
