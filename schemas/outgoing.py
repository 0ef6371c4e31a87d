"""pandera's checks on results before they are stored, made from the tables' declaration."""

import functools
from typing import Any

import numpy as np
import pandas as pd
import pandera.pandas as pa
from pandas.api.types import infer_dtype
from pandera.errors import SchemaError

from fxtail.errors import FxtailError
from schemas.columns import COLUMNS, Column
from schemas.tables import FORECASTS, Relation


class InvalidResultError(FxtailError):
    """fxtail computed something that cannot be right."""


_KINDS = {
    "VARCHAR": ("string",),
    "DOUBLE": ("floating", "integer"),
    "INTEGER": ("integer",),
    "BOOLEAN": ("boolean",),
    "BLOB": ("bytes",),
    "DATE": ("datetime64", "date"),
    "TIMESTAMP": ("datetime64", "datetime"),
}


def _type_check(declared: Column) -> pa.Check:
    def holds(values: "pd.Series[Any]") -> bool:
        is_coded = isinstance(values.dtype, pd.CategoricalDtype)
        kind = infer_dtype(values.cat.categories if is_coded else values, skipna=True)
        return kind in (*_KINDS[declared.sql_type], "empty") or bool(values.isna().all())

    return pa.Check(holds, error=f"is of type {declared.sql_type}", ignore_na=False)


def _column(declared: Column) -> pa.Column:
    checks = [_type_check(declared)]
    if declared.sql_type == "DOUBLE":
        checks.append(pa.Check(lambda values: not np.isinf(values).any(), error="is finite"))
    low, high = declared.bounds
    if low is not None:
        checks.append(pa.Check(lambda values: not (values < low).any(), error=f"is at least {low}"))
    if high is not None:
        checks.append(
            pa.Check(lambda values: not (values > high).any(), error=f"is at most {high}")
        )
    if declared.values:
        checks.append(pa.Check.isin(declared.values))
    return pa.Column(checks=checks, nullable=declared.is_nullable)


def _var_rises_with_confidence(rows: pd.DataFrame) -> bool:
    # Each forecast's confidences are written next to each other, in rising order.
    is_same_forecast = np.diff(rows["confidence"]) > 0
    return not (np.diff(rows["var_log_pct"])[is_same_forecast] < -1e-12).any()


_ROW_CHECKS = {
    FORECASTS: [
        pa.Check(
            lambda rows: not (rows["es_log_pct"] < rows["var_log_pct"]).any(),
            error="ES is at least VaR",
        ),
        pa.Check(
            lambda rows: not (rows["es_log_pct"].isna() & rows["reason"].isna()).any(),
            error="a missing ES has a reason",
        ),
        pa.Check(_var_rises_with_confidence, error="VaR rises with confidence"),
    ]
}


@functools.cache
def schema_of(table: Relation) -> pa.DataFrameSchema:
    """Return the checks of a table's types, bounds and key. The columns of run ids are left out."""
    columns = {name: _column(COLUMNS[name]) for name in table.columns if "run_id" not in name}
    key = [name for name in table.key if name in columns]
    grain = pa.Check(
        lambda rows: not rows.duplicated(key).any(), error=f"one row per {', '.join(key)}"
    )
    checks = list(_ROW_CHECKS.get(table, ()))
    if key:
        checks.append(grain)
    return pa.DataFrameSchema(columns, checks=checks, strict=True, name=table.name)


def _validate(schema: pa.DataFrameSchema, rows: pd.DataFrame) -> None:
    try:
        schema.validate(rows, inplace=True)
    except SchemaError as error:
        rule = getattr(error.check, "error", None) or error.check
        where = f"{schema.name}.{error.column_name}" if error.column_name else schema.name
        raise InvalidResultError(f"results for {where} failed the check '{rule}'") from error


def check_rows(table: Relation, rows: pd.DataFrame) -> None:
    """Raise InvalidResultError if `rows` do not fit the table's declaration."""
    _validate(schema_of(table), rows)


def check_types(rows: pd.DataFrame) -> None:
    """Check only the column types of a reader's quotes, whose values may still be missing or wrong."""
    columns = {
        str(name): pa.Column(checks=_type_check(COLUMNS[str(name)]), nullable=True) for name in rows
    }
    _validate(pa.DataFrameSchema(columns, name="quotes"), rows)
