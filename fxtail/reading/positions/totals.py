"""Rows that only add up others, though they have a currency and an amount as positions do."""

import numpy as np
import pandas as pd

from fxtail.arrays import Bools, Floats, Ints
from fxtail.reading.grid import matches, shown
from fxtail.reading.notes import Caution, Note
from fxtail.reading.positions.legs import Leg
from fxtail.reading.positions.table import Table, code_of, is_amount
from fxtail.reading.positions.vocabulary import period_of, says, says_only, side_of

_HALF_A_CENT = 0.005


def says_total(text: str) -> bool:
    return says(text, "total", "total_row")


def says_total_or_net(text: str) -> bool:
    return says_total(text) or says(text, "net")


def _is_bare(text: str, *more: str) -> bool:
    """Whether it says "total" or "net", and beside that only a currency or words of those kinds."""
    words = " ".join(word for word in text.split() if word.lower() != "grand" and not code_of(word))
    return says_total_or_net(text) and says_only(
        words, "total", "total_row", "net", "amount", *more
    )


def group_name(text: str) -> str:
    """What a total is of, in lower case: "sales" for "Total for Sales USD". Empty if of all."""
    if _is_bare(text, "of_all"):
        return ""
    words = (word for word in text.split() if not (says_total(word) or code_of(word)))
    return " ".join(words).lower().strip(" :").removeprefix("for ")


def _names_rows_above(name: str, above: pd.DataFrame) -> bool:
    """As "Total Sales" and "Sales total" do below the rows of Sales."""
    group = group_name(name) if says_total(name) else ""
    return bool(group) and any(cell.lower() == group for cell in above.tail(200).to_numpy().flat)


def _is_starred(table: Table, leg: Leg) -> Bools:
    """SAP's totals have asterisks, and no other label."""
    labels = [table.body[c] for c in table.header if c not in (leg.currency, *leg.sides)]
    is_starred = np.zeros(len(table.body), dtype=bool)
    for cells in labels:
        is_starred |= cells.str.startswith("*").to_numpy(dtype=bool)
    for cells in labels if is_starred.any() and len(labels) > 1 else ():
        is_starred &= matches(cells, r"\**")
    return is_starred & (len(labels) > 1)


def _by_words(table: Table, leg: Leg, kinds: Ints, amounts: Floats, notes: list[Note]) -> Bools:
    cells = table.body
    is_total = np.array([says_total_or_net(cell) for cell in cells[leg.currency]], dtype=bool)
    for column in (c for c in table.header if c not in (leg.currency, *leg.sides)):
        telling = [
            cell
            for cell in table.distinct(column)
            if not is_amount(cell) and says_total_or_net(cell)
        ]
        names = cells[column].tolist()
        for row in np.flatnonzero(cells[column].isin(telling)):
            name = names[row]
            above = amounts[:row][(kinds[:row] == kinds[row]) & ~is_total[:row]]
            is_new = names[row - 1] != name or is_total[row - 1]  # else it is an ordinary book
            # "Desk A total" is one, and "Total Return Fund" is none: only the sum can tell.
            is_sum = is_new and np.isclose(np.cumsum(above[::-1]), amounts[row], rtol=1e-6).any()
            is_named_so = says_only(name.split()[-1], "total")
            follows_rows = is_new and len(above) > 0
            is_bare = _is_bare(name) and (says(name, "total") or follows_rows)
            is_total[row] |= (
                is_bare
                or (follows_rows and says_total(name) and _is_bare(name, "of_all"))
                or (is_sum and (is_named_so or len(above) > 1))
                or (is_new and _names_rows_above(name, cells.iloc[:row]))
            )
            group = group_name(name) if follows_rows and says_total(name) else ""
            if not is_total[row] and group and (side_of(group) or period_of(group)):
                words = f"{shown(name)!r} is not the sum of the rows above, and is counted"
                notes.append(
                    Caution(
                        f"Line {cells.index[int(row)]}: {words}. If it is their total, rows are missing."
                    )
                )
    return is_total


def _sums(rows: Ints, amounts: Floats, is_filled: Bools) -> tuple[dict[int, bool], int]:
    """Of one currency's rows, those that add up all since the last such row, or all so far.

    With each, whether it is blank where those rows are not. Then how many rows none adds up.
    """
    sums, run, run_sum, whole, count = {}, 0, 0.0, 0.0, 0
    always = np.ones(is_filled.shape[1], dtype=bool)
    for row in rows.tolist():
        is_blanker = bool((always & ~is_filled[row]).any())
        least = 1 if is_blanker else 2
        is_sum = (run >= least and abs(amounts[row] - run_sum) < _HALF_A_CENT) or (
            count >= least and abs(amounts[row] - whole) < _HALF_A_CENT
        )
        if is_sum:
            sums[row], run, run_sum = is_blanker, 0, 0.0
        else:
            run, run_sum, whole, count = (
                run + 1,
                run_sum + amounts[row],
                whole + amounts[row],
                count + 1,
            )
            always &= is_filled[row]
    return sums, run


def find_totals(table: Table, leg: Leg, kinds: Ints, amounts: Floats, notes: list[Note]) -> Bools:
    """`kinds` number the currencies. Without the word, a total is known by its sum and its blanks."""
    is_total = _by_words(table, leg, kinds, amounts, notes)
    if table.options.all_rows:
        return is_total
    is_total |= _is_starred(table, leg)
    labels = [c for c in table.header if c not in leg.sides and not says(table.header[c], "remark")]
    is_filled = np.array([~matches(table.body[c], r"\**") for c in labels], dtype=bool).T
    is_counted = ~is_total & (amounts != 0) & np.isfinite(amounts)
    for kind in np.unique(kinds[is_counted]):
        sums, loose = _sums(np.flatnonzero(is_counted & (kinds == kind)), amounts, is_filled)
        if loose or not sums:
            continue
        lines = ", ".join(map(str, table.body.index[list(sums)][:6]))
        if all(sums.values()):
            is_total[list(sums)] = True
        elif len(sums) > 1:
            table.questions.append(
                f"Lines {lines} each equal the sum of rows above. Delete them or write Total in "
                "them if they are totals, or else give --all-rows."
            )
        else:
            notes.append(Caution(f"Line {lines} equals the sum of the rows above, and is counted."))
    return is_total
