"""Work out what each value of a table is, and keep what must be said of the rest."""

import re
from collections.abc import Callable, Iterable
from pathlib import PurePath
from typing import Any

import numpy as np
import pandas as pd

from fxtail.errors import InputError, listed
from fxtail.fundamentals.terms import INDICATORS, RATE
from fxtail.quotes.currencies import Pair, current_code, unit_size
from fxtail.reading.cells.numbers import is_missing, read_numbers
from fxtail.reading.grid import Grid, NoTableError, shown
from fxtail.reading.indicators.layout import Layout, Values, layout_of
from fxtail.reading.indicators.months import is_longer_period, read_months
from fxtail.reading.indicators.rows import COLUMNS
from fxtail.reading.indicators.subjects import OTHER, indicator_in, land_coded, land_named, pair_in
from fxtail.reading.notes import Caution, Note
from fxtail.reading.rates.options import ReadOptions

_PLAIN_VALUE = r"(?i)(?:obs[_ ]?)?values?|amount|index|level"
_NO_LEVELS = (
    "It seems to have no units per dollar, whole consumer price index or reserves in dollars. Give "
    "their levels. If only a title misleads, say what it has, as in --indicators cpi=FILE."
)
_REMEDY = "Name it in a column or the header, or before the file, as in --indicators"


def _mapped(cells: "pd.Series[str]", read: Callable[[str], object]) -> "pd.Series[Any]":
    return cells.astype(object).map({cell: read(cell) for cell in set(cells)}.get)


def _best_label(layout: Layout, read: Callable[[str], object]) -> str | None:
    """The column of words that names the most; of a country's code and its name, either."""
    shares = {
        name: _mapped(cells[cells != ""], read).notna().sum() / len(cells)
        for name, cells in layout.labels.items()
    }
    best = max(shares, key=lambda name: shares[name], default=None)
    return best if best and shares[best] > 0 else None


def _first(read: Callable[[str], Any], texts: Iterable[str]) -> Any:
    return next(filter(None, map(read, texts)), None)


class Table:
    def __init__(self, grid: Grid, told: str, options: ReadOptions) -> None:
        self.grid, self.layout, self._options, self._told = grid, layout_of(grid), options, told
        for header, cells in self.layout.labels.items():
            if re.search(r"(?i)area|country|location|economy", header):
                self.layout.labels[header] = _mapped(cells, land_coded).astype("str")
        name = PurePath(
            grid.name.rpartition(":")[2] if not grid.sheet else grid.name.rpartition(":")[0]
        )
        self._titles = [*self.layout.titles, grid.sheet, name.stem]
        self.by_indicator = _best_label(
            self.layout, lambda text: indicator_in(text) in INDICATORS or None
        )
        self.by_currency = _best_label(self.layout, lambda text: pair_in(text) or land_named(text))
        self.left_out: dict[str, set[str]] = {}

    def _leave_out(self, why: str, names: Iterable[str]) -> None:
        self.left_out.setdefault(why, set()).update(
            shown(name.strip()) or "a blank" for name in names
        )

    def _labels(self, column: str | None, values: Values) -> "pd.Series[str]":
        """Each value's text in that column, or else its header."""
        if column is None:
            return pd.Series(values.header, values.cells.index, dtype="str")
        cells = self.layout.labels[column]
        return cells if len(cells) == len(values.cells) else cells.loc[values.cells.index]

    def _subjects(self, values: Values) -> pd.DataFrame:
        """A header names whatever no column does. If it names neither, it must be the only one."""
        header, is_only = values.header.strip(), len(self.layout.values) == 1
        own_pair = None if self.by_currency else pair_in(header)
        own_pair = (pair_in(self._told) if is_only else None) or own_pair
        own = None if self.by_indicator else indicator_in(header)
        if not (own or own_pair or is_only or re.fullmatch(_PLAIN_VALUE, header)):
            own = own_pair = None
            why = "no currency of its own" if land_named(header) else "not understood"
            self._leave_out(why, [header] * bool((values.cells["text"] != "").any()))
            return pd.DataFrame({"indicator": None, "pair": None}, values.cells.index)
        own = own or indicator_in(self._told) or (RATE if own_pair and own_pair.base else None)
        kinds, places = (self._labels(one, values) for one in (self.by_indicator, self.by_currency))
        found = pd.DataFrame(index=values.cells.index)
        found["indicator"] = (
            _mapped(kinds, indicator_in).to_numpy()
            if self.by_indicator
            else own or _first(indicator_in, self._titles)
        )
        if self.by_currency:
            found["pair"] = _mapped(places, pair_in).to_numpy()
        else:
            is_plain = is_only or not land_named(header)
            pair = own_pair or (_first(pair_in, [self._told, *self._titles]) if is_plain else None)
            found["pair"] = pd.Series([pair] * len(found), dtype=object).to_numpy()
        for column in self.layout.labels.keys() - {self.by_currency}:  # such as a unit or a measure
            texts = self._labels(column, values)
            is_unlike = (_mapped(texts, indicator_in) == OTHER).to_numpy()
            found.loc[is_unlike, "indicator"], kinds = (
                OTHER,
                pd.Series(np.where(is_unlike, texts, kinds)).astype("str"),
            )
        is_filled = (values.cells["text"] != "").to_numpy()
        is_other = ~found["indicator"].isin(INDICATORS).to_numpy()
        self._leave_out("no rate, price index or reserves", set(kinds[is_other & is_filled]))
        for place in set(places[found["pair"].isna().to_numpy() & ~is_other & is_filled]):
            self._leave_out(
                "no currency of its own" if land_named(place) else "not understood", [place]
            )
        return found

    def _rows(self, values: Values) -> pd.DataFrame:
        cells = values.cells.assign(
            **{str(n): one.to_numpy() for n, one in self._subjects(values).items()}
        )
        is_known = cells["indicator"].isin(INDICATORS) & cells["pair"].notna()
        cells = cells[is_known & ~_mapped(cells["text"], is_missing).astype(bool)].reset_index(
            drop=True
        )
        if (is_longer := _mapped(cells["period"], is_longer_period).astype(bool)).any():
            self._leave_out("not monthly", ["years and quarters"])
            cells = cells[~is_longer].reset_index(drop=True)
        others = (one.cells["text"] for one in self.layout.values if one is not values)
        usual = "," if self.grid.separator == ";" else "."
        numbers = read_numbers(cells["text"], self._options.decimal, others, usual).values
        return self._per_dollar(cells.assign(value=numbers))

    def _per_dollar(self, cells: pd.DataFrame) -> pd.DataFrame:
        parts = []
        for (indicator, pair), rows in cells.groupby(["indicator", "pair"], sort=False):
            base, code = Pair(*pair)  # type: ignore[misc]
            if base and "USD" not in (base, code):
                self._leave_out("not against the dollar", [base + code])
                continue
            value = rows["value"]
            if base and code == "USD":
                code, value = base, value.where((value <= 0) | (indicator != RATE), 1 / value)
            scale = unit_size(code) if indicator == RATE else 1.0
            parts.append(rows.assign(currency=current_code(code), value=value * scale))
        return pd.concat(parts) if parts else cells.iloc[:0].assign(currency="")

    def rows(self) -> pd.DataFrame:
        if (
            not (self._told or self.by_indicator)
            and indicator_in(" ".join(self.layout.titles)) == OTHER
        ):
            raise NoTableError(_NO_LEVELS)
        parts = [self._rows(values) for values in self.layout.values]
        if not sum(map(len, parts)):
            raise self._nothing_found()
        rows = pd.concat(parts, ignore_index=True)
        rows["month"] = read_months(rows["period"].astype("str"), self._options.date_order)
        rows["text"] = rows["text"].where(rows["month"].notna(), rows["period"]).map(shown)
        return rows.assign(file=self.grid.name)[COLUMNS].astype(
            {"indicator": "str", "currency": "str"}
        )

    def _nothing_found(self) -> InputError:
        if not self.layout.values:
            return NoTableError("It has months, and no column of numbers. Check the file.")
        headers = [one.header for one in self.layout.values]
        said = _first(indicator_in, [self._told, *headers, *self._titles])
        texts = [*headers, *(cell for cells in self.layout.labels.values() for cell in set(cells))]
        if said == OTHER or OTHER in map(indicator_in, texts):
            return NoTableError(_NO_LEVELS)
        if not said and not self.by_indicator:
            return InputError(
                f"Nothing says whether it has usd_rate, cpi or reserves. {_REMEDY} cpi=FILE."
            )
        return InputError(
            f"It has no values of any currency or country that is known. {_REMEDY} cpi:TRY=FILE."
        )

    def notes(self, rows: pd.DataFrame) -> list[Note]:
        months, kinds = rows["month"].dropna(), listed(sorted(set(rows["indicator"])))
        span = f", {months.min():%Y-%m} to {months.max():%Y-%m}" if len(months) else ""
        unused = [
            name for name in self.layout.labels if name not in (self.by_indicator, self.by_currency)
        ]
        found = (
            f"{kinds} of {listed(sorted(set(rows['currency'])))}{span}; {self.layout.words}"
            + "; rates as units per dollar" * (RATE in kinds)
            + f"; not used: {listed([name.strip() for name in unused])}" * bool(unused)
        )
        left = [
            Caution(f"Left out, as {why}: {listed(sorted(names), 12)}.")
            for why, names in self.left_out.items()
            if names
        ]
        return [one.of(self.grid.name) for one in (Note(f"{found}."), *left)]
