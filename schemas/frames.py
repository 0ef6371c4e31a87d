"""Gather columns of arrays into one frame per table."""

from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np
import pandas as pd

from schemas.columns import COLUMNS
from schemas.tables import Relation

Rows = Mapping[str, Any]
"""Arrays of one length by column. A single value stands for all rows; an absent column is NULL."""

_DTYPES: dict[str, Any] = {"DOUBLE": np.float64, "INTEGER": np.int32, "DATE": "datetime64[s]"}
LONG_PART_ROWS = 200


def _dtype_of(name: str) -> Any:
    return _DTYPES.get(COLUMNS[name].sql_type, object) if name in COLUMNS else object


def from_records(records: Iterable[Mapping[str, Any]]) -> Rows:
    """Turn a mapping per row into an array per column, each of its column's declared type."""
    rows = list(records)
    names = (rows or [{}])[0]
    return {name: np.array([row[name] for row in rows], _dtype_of(name)) for name in names}


def length_of(rows: Rows) -> int:
    """Return the number of rows, which is 0 if no column is an array."""
    return next((len(values) for values in rows.values() if isinstance(values, np.ndarray)), 0)


def _categories(parts: list[Any], lengths: list[int]) -> Any:
    """Join parts of text into one Categorical, since a backfill repeats a few words very often."""
    code_by_word: dict[str, int] = {}

    def code_of(word: object) -> int:
        return code_by_word.setdefault(word, len(code_by_word)) if isinstance(word, str) else -1

    codes, start = np.empty(sum(lengths), np.int32), 0
    for part, length in zip(parts, lengths, strict=True):
        if not isinstance(part, np.ndarray | pd.Categorical):
            codes[start : start + length] = code_of(part)
        elif length < LONG_PART_ROWS:
            codes[start : start + length] = [code_of(word) for word in part.tolist()]
        else:
            part_codes, words = (
                (part.codes, part.categories)
                if isinstance(part, pd.Categorical)
                else pd.factorize(part)
            )
            codes[start : start + length] = np.array([*map(code_of, words), -1])[part_codes]
        start += length
    return pd.Categorical.from_codes(codes, pd.Index(list(code_by_word), dtype=str))


def _column(name: str, parts: list[Any], lengths: list[int]) -> Any:
    sql_type = COLUMNS[name].sql_type
    if sql_type == "VARCHAR":
        return _categories(parts, lengths)
    column, start = np.empty(sum(lengths), _dtype_of(name)), 0
    for part, length in zip(parts, lengths, strict=True):
        column[start : start + length], start = part, start + length
    return pd.array(column, "boolean") if sql_type == "BOOLEAN" else column


def frame_of(table: Relation, parts: Iterable[Rows], **labels: Any) -> pd.DataFrame | None:
    """Join `parts` into a frame with the columns `table.written`, or return None if they have no rows.

    `labels` gives one value for each column that a part lacks. Any other absent column is NULL.
    """
    filled = [part for part in parts if length_of(part)]
    if not filled:
        return None
    lengths = [length_of(part) for part in filled]
    columns = {
        name: _column(name, [part.get(name, labels.get(name)) for part in filled], lengths)
        for name in table.written
    }
    return pd.DataFrame(columns, copy=False)
