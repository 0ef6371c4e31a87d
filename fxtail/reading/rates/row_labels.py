"""Long tables, where each row names its currency or pair."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from fxtail.arrays import Bools, Ints
from fxtail.reading.cells.labels import Certainty, Label, read_label, stated_base
from fxtail.reading.cells.words import words_in
from fxtail.reading.grid import sample_of
from fxtail.reading.rates.layout import Layout, not_daily

_BASE_WORDS = {"base", "from", "source", "denom", "basis", "ccy1"}
_QUOTE_WORDS = {"quote", "to", "target", "counter", "term", "terms"}
_FREQUENCIES = {"W": "weekly", "M": "monthly", "Q": "quarterly", "H": "half-yearly", "A": "yearly"}


@dataclass(frozen=True)
class RowLabels:
    """Row i has labels[codes[i]], which is None where it names no currency."""

    labels: list[Label | None]
    codes: Ints
    columns: list[int]


def _labelled(layout: Layout, column: int) -> RowLabels:
    codes, distinct = pd.factorize(layout.body[column])
    return RowLabels([read_label(text) for text in distinct], codes.astype(np.int64), [column])


def _quality(layout: Layout, column: int) -> tuple[Certainty, float] | None:
    sample = sample_of(layout.body[column])
    found = [(label, cell) for cell in sample if (label := read_label(cell))]
    # "Foreign currency amount for 1 Euro" names the base of every row, not this row's currency.
    if len(found) <= len(sample) / 2 or (
        found[0][0].certainty == Certainty.CODE and stated_base(sample[:1])
    ):
        return None
    return found[len(found) // 2][0].certainty, -float(np.mean([len(cell) for _, cell in found]))


def _holds_lands(layout: Layout, column: int) -> bool:
    sample = sample_of(layout.body[column])
    return sum(read_label(cell, by_land=False) is None for cell in sample) >= len(sample) / 2


def _joined(bases: RowLabels, currencies: RowLabels) -> RowLabels:
    width = len(currencies.labels)
    distinct, codes = np.unique(bases.codes * width + currencies.codes, return_inverse=True)
    pairs = [(bases.labels[both // width], currencies.labels[both % width]) for both in distinct]
    labels = [
        Label(Certainty.STATED, base.currency, other.currency, base.amount)
        if base and other
        else None
        for base, other in pairs
    ]
    return RowLabels(labels, codes, bases.columns + currencies.columns)


def find_row_labels(layout: Layout, numeric: list[int]) -> RowLabels | None:
    texts = [column for column in layout.headers if column not in (*numeric, layout.date_column)]
    quality = {column: found for column in texts if (found := _quality(layout, column))}
    if not quality:
        return None
    # A country is the weakest sign, and beside a currency only says whose that is.
    quality = {c: one for c, one in quality.items() if not _holds_lands(layout, c)} or quality
    ranked = sorted(quality, key=lambda column: quality[column], reverse=True)
    best = _labelled(layout, ranked[0])
    if quality[ranked[0]][0] > Certainty.CODE:
        return best

    def currencies(found: RowLabels) -> "pd.Series[str]":
        return pd.Series([label and label.currency for label in found.labels]).iloc[found.codes]

    # A column of names repeats the column of codes; one that differs is the pair's other side.
    for column in ranked[1:]:
        other = _labelled(layout, column)
        is_same = currencies(best).to_numpy() == currencies(other).to_numpy()
        is_named = (
            set(words_in(" ".join(layout.headers[c]))) & _BASE_WORDS for c in (ranked[0], column)
        )
        if is_same.mean() < 0.5 or any(is_named):
            first, second = sorted([best, other], key=lambda found: found.columns)
            words = [set(words_in(" ".join(layout.headers[f.columns[0]]))) for f in (first, second)]
            if words[1] & _BASE_WORDS or words[0] & _QUOTE_WORDS:
                return _joined(second, first)
            joined = _joined(first, second)
            if words[0] & _BASE_WORDS or words[1] & _QUOTE_WORDS:
                return joined
            in_order = [one and replace(one, certainty=Certainty.PAIR) for one in joined.labels]
            return replace(joined, labels=in_order)
    return best


def daily_rows(layout: Layout) -> Bools:
    """SDMX tables, which the BIS and the ECB publish, may mix frequencies."""
    column = layout.column_named("FREQ", "frequency")
    if column is None or column == layout.date_column:
        return np.ones(len(layout.body), dtype=bool)
    letter = layout.body[column].str.slice(0, 1).str.upper()
    is_other = letter.isin(list(_FREQUENCIES)).to_numpy()
    if is_other.any() and not letter.isin(["D", "B"]).any():
        raise not_daily(_FREQUENCIES[letter[is_other].iloc[0]])
    return ~is_other


def is_bis(layout: Layout) -> bool:
    return all(layout.column_named(name) is not None for name in ("REF_AREA", "COLLECTION"))


def home_area_rows(layout: Layout, found: RowLabels) -> Bools:
    """The BIS lists a currency under every area that uses it, restating older history."""
    column = layout.column_named("REF_AREA")
    assert column is not None
    areas = layout.body[column].str.slice(0, 2).str.upper().to_numpy()
    keep = np.ones(len(areas), dtype=bool)
    for code, label in enumerate(found.labels):
        if label:
            rows = found.codes == code
            present = set(areas[rows])
            home = "XM" if label.currency == "EUR" else label.currency[:2]
            keep[rows] = areas[rows] == (home if home in present else min(present))
    return keep
