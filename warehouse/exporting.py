"""Write the views and tables that users query to files."""

from pathlib import Path

import duckdb

from fxtail.conventions import FORMULA_START
from fxtail.errors import WarehouseError
from schemas.columns import COLUMNS
from schemas.tables import INDICATOR_FETCHES, PUBLISHED, PUBLISHERS, REFETCHES, Relation
from schemas.tables.quotes import LEFT_OUT_VIEW
from warehouse.statements import Database, sql_text

EXPORTED = [*PUBLISHED, PUBLISHERS, REFETCHES, INDICATOR_FETCHES, LEFT_OUT_VIEW]


def _cell(name: str, format: str) -> str:
    if format == "csv" and COLUMNS[name].sql_type == "VARCHAR":
        return rf"""regexp_replace("{name}", '{FORMULA_START}', '''\1') AS "{name}" """
    return f'"{name}"'


def export(db: Database, relation: Relation, folder: Path, format: str) -> int:
    """Write a table or view to `folder` as "csv" or "parquet", and return the number of rows."""
    names = {
        "columns": ", ".join(_cell(name, format) for name in relation.columns),
        "name": relation.name,
        "file": sql_text(str(folder.resolve() / f"{relation.name}.{format}")),
        "format": format,
    }
    try:
        folder.mkdir(parents=True, exist_ok=True)
        return int(db.run("summary.export", names).fetchall()[0][0])
    except (OSError, duckdb.IOException) as error:
        cause = getattr(error, "strerror", None) or str(error).rsplit(": ", 1)[-1]
        raise WarehouseError(f"Cannot write in {folder}: {cause}. Give another folder.") from None
