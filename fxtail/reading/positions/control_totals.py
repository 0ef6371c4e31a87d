"""Hold the rows against the file's own totals, which show whether any was lost or changed."""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np

from fxtail.arrays import Bools, Floats, Ints
from fxtail.reading.notes import Note, note
from fxtail.reading.positions.layout import PositionsLayout
from fxtail.reading.positions.legs import Leg, legs_of
from fxtail.reading.positions.money import code_of, is_amount
from fxtail.reading.positions.rows import RowKinds
from fxtail.reading.positions.totals import group_name, says_total_or_net
from fxtail.reading.positions.vocabulary import says
from fxtail.reading.refusals import Refusal
from fxtail.reading.table import Table

_MOST_DECIMALS = 4


def _last_digit(amounts: Floats) -> float:
    """Return the size of the last digit that any of the amounts has, such as 0.01."""
    for decimals in range(_MOST_DECIMALS):
        if np.allclose(amounts, amounts.round(decimals), rtol=0, atol=1e-7):
            return 10.0**-decimals
    return 10.0**-_MOST_DECIMALS


def amount_text(amount: float) -> str:
    return f"{amount:z,.2f}".removesuffix(".00")


class _ColumnTotals:
    """One column's totals. Each is right if it is the sum of any rows that it may mean."""

    def __init__(
        self, table: Table, leg: Leg, column: str, rows: RowKinds, is_summed: Bools, counted: Floats
    ) -> None:
        """`counted` has each row's amount with its sign and unit, and `is_summed` picks the rows."""
        self._column, self._stated, self._is_position = column, leg.written[column], is_summed
        self._labels = table.body.drop(columns=list(leg.written))
        self._codes = leg.codes.copy()
        self._written = written = np.where(is_summed, np.nan_to_num(self._stated), 0.0)
        self._digit = _last_digit(written)
        self._breaks = np.append(0, np.flatnonzero(~rows.is_position & ~rows.is_filtered) + 1)
        self.totals: Ints = np.flatnonzero(rows.is_total & np.isfinite(self._stated))
        for row in self.totals[self._codes[self.totals] == ""]:  # as in "Total TRY"
            names = filter(says_total_or_net, self._labels.iloc[row])
            self._codes[row] = next(filter(None, map(_code_in, names)), "")

        units = np.abs(counted[written != 0] / written[written != 0])
        signed = counted / (units[units > 0].min() if units.any() else 1.0)
        held, owed = np.where(counted > 0, written, 0.0), np.where(counted < 0, written, 0.0)
        self._ways = np.array([written, np.abs(written), counted, signed, held, owed])

    def _agrees(self, row: int, sums: Floats, counts: Ints | int) -> bool:
        """Whether any of the sums is the total, with either sign and allowing for rounded rows."""
        total = self._stated[row : row + 1]
        roundings = np.minimum(np.sqrt(counts), np.divide(counts, 2))
        slack = _last_digit(total) / 2 + self._digit * roundings
        is_near = np.abs(np.abs(sums) - abs(total[0])) <= slack + 1e-12 * abs(total[0])
        return bool((is_near & (np.asarray(counts) > 0)).any())

    def _is_sum_of_run(self, row: int, chosen: Bools, starts: Ints) -> bool:
        """Whether the total is the chosen rows from any of `starts` to it, or from it to a break."""
        sums = np.pad(np.cumsum(self._ways * chosen, axis=1), ((0, 0), (1, 0)))
        counts = np.append(0, np.cumsum(chosen & self._is_position))
        edges = np.concatenate([starts[starts < row], self._breaks[self._breaks > row], [-1]])
        lengths = np.abs(counts[edges] - counts[row])
        return self._agrees(row, sums[:, edges] - sums[:, [row]], lengths)

    def _is_sum_of(self, row: int, chosen: Ints) -> bool:
        return self._agrees(row, self._ways[:, chosen].sum(axis=1), len(chosen))

    def _neighbours(self, row: int) -> tuple[Ints, Ints]:
        """Return the positions that stand next to the total, and the block of totals that it is in."""
        is_position = self._is_position
        positions = np.flatnonzero(is_position)
        before = int(np.searchsorted(positions, row))
        low = positions[before - 1] if before else -1
        high = positions[before] if before < len(positions) else len(is_position)
        block = self.totals[(self.totals > low) & (self.totals < high)]
        if not before:
            end = self.totals[self.totals > high].min(initial=len(is_position))
            return positions[positions < end], block
        start = self.totals[self.totals < low].max(initial=-1)
        return positions[(positions > start) & (positions < row)], block

    def _group(self, row: int) -> tuple[Bools | None, bool]:
        """Return a mask of the positions that the total names, if any; and whether it has a name."""
        cells = self._labels.iloc[row]
        names = {group_name(cell) for cell in cells if says_total_or_net(cell)} - {""}
        keys = names | {c.lower() for c in cells if c and not (code_of(c) or is_amount(c))}
        keys -= {cell.lower() for cell in cells if says_total_or_net(cell)}
        if keys:
            is_named = self._labels.apply(lambda column: column.str.lower().isin(keys)).any(axis=1)
            if (group := is_named.to_numpy() & self._is_position).any():
                return group, True
        return None, bool(names)

    def _group_starts(self, row: int) -> Ints:
        """Return the first row of each run of two or more equal labels that ends at the total."""
        above = np.flatnonzero(self._is_position[:row])
        labels = self._labels.iloc[above].to_numpy()
        if len(above) < 2:
            return above[:0]
        lengths = np.cumprod(labels[::-1] == labels[-1], axis=0).sum(axis=0)
        return np.asarray(above[-lengths[lengths > 1]])

    def _may_be_right(self, row: int, near: Ints, group: Bools | None, is_named: bool) -> bool:
        """Whether the total is the sum of a run or of its group, in its currency or in all."""
        is_of_all = not is_named and not self._is_position[row:].any()
        starts = np.arange(row)
        if group is not None or is_of_all:
            starts = np.concatenate([self._breaks, self._group_starts(row)])
        groups = [] if group is None else [np.flatnonzero(group), near[group[near]]]
        return any(
            self._is_sum_of_run(row, chosen, starts)
            or any(self._is_sum_of(row, rows[chosen[rows]]) for rows in groups)
            for chosen in (self._codes == self._codes[row], np.ones(len(self._codes), dtype=bool))
        )

    def _meant_rows(self, row: int, near: Ints, block: Ints) -> tuple[Ints, bool]:
        """Return the rows that the total seems to add up, and whether they are in its currency."""
        code, currencies = self._codes[row], set(self._codes[near])
        if not code:
            return near, len(currencies) == 1
        is_by_currency = len(currencies & set(self._codes[block])) > 1
        if code not in currencies:  # a value in another currency comes last
            return near[:0], row != block[-1] and self._codes[block[-1]] in currencies
        return near[self._codes[near] == code], is_by_currency or len(currencies) == 1

    def _in_words(self, row: int, rows: Ints) -> dict[str, Any]:
        """Return the fields of a message that sets the total against the sum of those rows."""
        added = f"no row is in {self._codes[row]}"
        if len(rows):
            noun = "row adds" if len(rows) == 1 else "rows add"
            added = f"its {len(rows):,} {noun} up to {amount_text(math.fsum(self._written[rows]))}"
        total = f"{amount_text(self._stated[row])} {self._codes[row]}".strip()
        place = {"line": self._labels.index[row], "column": self._column}
        return {**place, "total": total, "added": added}

    def fault(self, row: int, is_one_money: bool) -> Refusal | Note | None:
        """Return None if the total may be right, a refusal if it is surely wrong, or else a note."""
        code, (near, block) = self._codes[row], self._neighbours(row)
        if self._is_sum_of(row, near[self._codes[near] == code]):
            return None
        group, is_named = self._group(row)
        if self._may_be_right(row, near, group, is_named):
            return None
        text, earlier = " ".join(self._labels.iloc[row]), self._codes[block[block < row]]
        if group is not None:
            near = np.flatnonzero(group)
        elif "grand" in text.lower() or code in earlier or (not code and len(earlier)):
            near = np.flatnonzero(self._is_position)
        rows, is_comparable = (near, True) if is_one_money else self._meant_rows(row, near, block)
        if not len(rows) and len(self.totals) == 1:
            return None
        is_plain = (group is not None or not is_named) and not says(text, "net")
        if is_comparable and is_plain:
            return Refusal("control_total", **self._in_words(row, rows))
        return note("unchecked_total", **self._in_words(row, rows))


def _code_in(cell: str) -> str:
    """The currency in a cell such as "TRY Total"; empty if there is none."""
    return code_of(cell) or next(filter(None, map(code_of, cell.split())), "")


def check_totals(
    table: Table, layout: PositionsLayout, rows: RowKinds, counted: dict[str, Floats]
) -> Iterator[Note]:
    """Refuse a total that is the sum of its rows neither with nor without the filtered ones.

    One that may mix currencies, or cover a group that cannot be told, only gets a note. `counted`
    has, by column, the positions' amounts with their signs and units.
    """
    for leg in legs_of(table, layout):
        for column in leg.written:
            by_row = np.zeros(len(table.body))
            by_row[rows.is_position] = counted[column]
            kept, every = (
                _ColumnTotals(table, leg, column, rows, is_summed, by_row)
                for is_summed in (rows.is_position, rows.is_position | rows.is_filtered)
            )
            for row in kept.totals:
                fault = every.fault(row, bool(layout.amounts_in))
                if fault and kept.fault(row, bool(layout.amounts_in)):
                    if isinstance(fault, Refusal):
                        raise fault
                    yield fault
