"""Long tables, where each row names its currency or pair."""

from dataclasses import dataclass, replace

import numpy as np

from fxtail.reading.cells.labels import Certainty, Label, amount_in_name, read_label, stated_base
from fxtail.reading.cells.words import words_in
from fxtail.reading.layout import joined
from fxtail.reading.rates.applier import rows_by_label
from fxtail.reading.rates.rules.clues import RateClues
from fxtail.reading.rates.rules.kinds import sdmx_column
from fxtail.reading.table import Table

_BASE_WORDS = {"base", "from", "source", "denom", "basis", "ccy1", "fcurr"}
_QUOTE_WORDS = {"quote", "to", "target", "counter", "term", "terms", "tcurr"}


@dataclass(frozen=True)
class RowLabels:
    columns: tuple[str, ...]
    labels: dict[str, Label | None]
    """By the rows' cells in those columns. None where they name no currency."""
    restated: tuple[str, ...] = ()
    """The labels that only repeat another's currency."""


def _quality(table: Table, column: str) -> tuple[Certainty, float] | None:
    """How well the column names currencies: surer and shorter cells are better."""
    sample = table.sample(column)
    named = [(label, cell) for cell in sample if (label := read_label(cell))]
    if len(named) <= len(sample) / 2:
        return None
    # "Foreign currency amount for 1 Euro" names the base of every row, not this row's currency.
    if named[0][0].certainty == Certainty.CODE and stated_base(sample[:1]):
        return None
    return named[len(named) // 2][0].certainty, -float(np.mean([len(cell) for _, cell in named]))


def _ranked(clues: RateClues) -> list[str]:
    """The columns that name currencies, with the best first."""
    table = clues.table
    quality = {column: score for column in clues.texts if (score := _quality(table, column))}
    # A country is the weakest sign, and beside a currency only says whose that is.
    named = [c for c in quality if not table.is_mostly(c, lambda cell: not read_label(cell, False))]
    ranked = sorted(named or quality, key=lambda column: quality[column], reverse=True)
    # One pair on every row is the table's title, where another column has several currencies.
    varied = [c for c in ranked if len({read_label(cell) for cell in table.sample(c)} - {None}) > 1]
    return [c for c in ranked if c in varied or not varied or quality[c][0] == Certainty.CODE]


def _currencies(table: Table, column: str) -> list[str | None]:
    cells = table.body[column].iloc[:: max(len(table.body) // 2000, 1)]
    return [label.currency if (label := read_label(cell)) else None for cell in cells]


def _pair_columns(table: Table, ranked: list[str]) -> tuple[list[str], Certainty]:
    """The column of currencies, or those of the base and the currency; and how sure their order is."""
    words = {column: set(words_in(table.header(column))) for column in ranked}
    best = ranked[0]
    # A column of names repeats the column of codes; one that differs is the pair's other side.
    for other in ranked[1:]:
        is_same = np.array(_currencies(table, best)) == np.array(_currencies(table, other))
        if is_same.mean() < 0.5 or (words[best] | words[other]) & _BASE_WORDS:
            first, second = sorted([best, other], key=table.columns.index)
            if words[second] & _BASE_WORDS or words[first] & _QUOTE_WORDS:
                return [second, first], Certainty.STATED
            is_stated = words[first] & _BASE_WORDS or words[second] & _QUOTE_WORDS
            return [first, second], Certainty.STATED if is_stated else Certainty.PAIR
    return [best], Certainty.CODE


def _priced(label: Label) -> str:
    return label.base or label.currency


def is_bis(table: Table) -> bool:
    return all(sdmx_column(table, name) for name in ("REF_AREA", "COLLECTION"))


def _label_of_row(sides: list[str], names: list[str], certainty: Certainty) -> Label | None:
    """The label in one cell, or in a base's and a currency's, with any unit that `names` add."""
    label = read_label(sides[0])
    if label and len(sides) == 2:
        second = read_label(sides[1])
        label = second and Label(certainty, label.currency, second.currency, label.amount)
    for name in names:
        if label and label.amount == 1 and _priced(read_label(name) or label) == _priced(label):
            label = replace(label, amount=amount_in_name(name))
    return label


def _restated(code: str, areas: dict[str, str]) -> list[str]:
    """The labels of all but the home area. The BIS lists a currency under each area that uses it."""
    home = "XM" if code == "EUR" else code[:2]
    home = home if home in areas.values() else min(areas.values())
    return [text for text, area in areas.items() if area != home]


def find_row_labels(clues: RateClues) -> RowLabels | None:
    """What the rows are of, or None if no column names their currencies."""
    table = clues.table
    if not (ranked := _ranked(clues)):
        return None
    quality = _quality(table, ranked[0])
    is_paired = quality is not None and quality[0] > Certainty.CODE
    columns, certainty = (ranked[:1], Certainty.PAIR) if is_paired else _pair_columns(table, ranked)
    # A name such as "Yen (100)" may have a unit that the code lacks, and that changes one day.
    others = [column for column in clues.texts if column not in columns]
    amounts = [c for c in others if set(map(amount_in_name, table.distinct(c)[:300])) - {1}]
    area = sdmx_column(table, "REF_AREA") if is_bis(table) else None
    keys = joined(columns, amounts, [area] if area else [])
    labels, areas = dict[str, Label | None](), dict[str, dict[str, str]]()
    for text, rows in rows_by_label(table, keys).items():
        cells = table.body.iloc[rows[0]]
        sides = [cells[column] for column in columns]
        label = labels[text] = _label_of_row(sides, list(cells[amounts]), certainty)
        if label and area:
            areas.setdefault(label.currency, {})[text] = cells[area][:2].upper()
    restated = (text for code in areas for text in _restated(code, areas[code]))
    return RowLabels(keys, labels, tuple(restated))
