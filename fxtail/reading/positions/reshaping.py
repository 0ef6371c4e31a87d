"""Give currencies and signs columns of their own, where a file keeps them elsewhere."""

import re
from dataclasses import replace

import pandas as pd

from fxtail.reading.cells.dates import looks_like_date
from fxtail.reading.grid import Grid, sample_of
from fxtail.reading.positions.table import code_of, is_amount
from fxtail.reading.positions.vocabulary import is_money, says, side_of

MARKS = "CR or DR"
_TOP_ROWS = 30
_NUMBER = r"[-+(]?\d[\d.,' \xa0]*[-)]?\w{0,2}"
_ATTACHED = {
    MARKS: rf"(?P<number>{_NUMBER}?) ?(?P<word>[CD][Rr])\.?",
    "Currency": rf"(?P<word>[A-Z]{{3}}) ?(?P<number>{_NUMBER})",
    "Currency code": rf"(?P<number>{_NUMBER}) (?P<word>[A-Z]{{3}})",
}


def _next_column(cells: pd.DataFrame) -> int:
    return int(cells.columns[-1]) + 1


def _detached(cells: pd.DataFrame) -> pd.DataFrame:
    """From amounts such as USD 1,000 and 1,000 CR."""
    top = cells.head(_TOP_ROWS)
    for column in top.columns:
        for name, pattern in _ATTACHED.items():
            found = [re.fullmatch(pattern, cell) for cell in top[column]]
            first = next((row for row, one in enumerate(found) if one), 0)
            heads = [row for row in range(first) if is_money(top[column].iloc[row])]
            if heads:
                parts = cells[column].str.extract(f"^{pattern}$")
                words = parts["word"].fillna("")
                words.iloc[heads[-1]] = name
                cells = cells.copy()
                cells[column] = parts["number"].str.strip().fillna(cells[column])
                cells[_next_column(cells)] = words
    return cells


def _stacked(cells: pd.DataFrame) -> pd.DataFrame:
    """From a column for each currency. One with dates, unless they are due, may hold rates."""
    for head, row in enumerate(cells.head(_TOP_ROWS).to_numpy().tolist()):
        header = dict(zip(cells.columns, row, strict=True))
        coded = [c for c, cell in header.items() if code_of(cell) and not is_amount(cell)]
        own = [c for c in coded if not says(header[c], "total", "home") and not side_of(header[c])]
        if any(map(is_amount, row)) or len({code_of(header[c]) for c in own}) < 2:
            continue
        body, others = cells.iloc[head + 1 :], [c for c in cells.columns if c not in own]
        undue = [c for c in others if not says(header[c], "due")]
        texts = [cell for c in undue for cell in sample_of(body[c])]
        if any(looks_like_date(cell) or (len(cell) == 3 and code_of(cell)) for cell in texts):
            break
        code, amount = _next_column(cells), _next_column(cells) + 1
        parts = [cells.iloc[: head + 1].copy()]
        parts[0].loc[cells.index[head], own] = ""
        parts[0][code], parts[0][amount] = ([""] * head + [one] for one in ("Currency", "Amount"))
        is_remark = (body[own] == "").all(axis=1)
        for column in own:
            part = body[(body[column] != "") | is_remark].copy()
            part[code], part[amount] = (
                (part[column] != "").map({True: header[column], False: ""}),
                part[column],
            )
            part[own] = ""
            parts.append(part)
        return pd.concat(parts).astype("str")
    return cells


def reshaped(grid: Grid) -> Grid:
    return replace(grid, cells=_stacked(_detached(grid.cells)))
