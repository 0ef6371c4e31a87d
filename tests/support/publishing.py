"""Compare a published copy with the warehouse, row for row."""

import json
import shutil
from collections import Counter
from pathlib import Path

import duckdb
import psycopg
import pyarrow.dataset

from schemas.tables import PUBLISHED


def warehouse_rows(name, warehouse="fxtail.duckdb"):
    with duckdb.connect() as db:
        db.execute(f"ATTACH '{warehouse}' AS tested (READ_ONLY); USE tested")
        result = db.execute(f"FROM {name}")
        return [column[0] for column in result.description], Counter(result.fetchall())


def on_server(url, sql, *parameters):
    with psycopg.connect(url, autocommit=True) as server:
        result = server.execute(sql, parameters or None)
        return result.fetchall() if result.description else None


def assert_server_has_the_views(url, schema="fxtail", warehouse="fxtail.duckdb"):
    with psycopg.connect(url) as server:
        for view in PUBLISHED:
            columns, rows = warehouse_rows(view.name, warehouse)
            names = ", ".join(f'"{name}"' for name in columns)
            copied = server.execute(f'SELECT {names} FROM "{schema}".{view.name}').fetchall()
            assert Counter(copied) == rows, view.name


def assert_folder_has_the_views(folder="out"):
    """Arrow reads each subfolder whole, as a user's tool would."""
    manifest = json.loads(Path(folder, "manifest.json").read_text(encoding="utf-8"))
    for view in PUBLISHED:
        columns, rows = warehouse_rows(view.name)
        table = pyarrow.dataset.dataset(Path(folder, view.name)).to_table(columns)
        assert Counter(tuple(row.values()) for row in table.to_pylist()) == rows, view.name
        assert manifest["views"][view.name]["rows"] == rows.total()
    assert (manifest["run_id"],) == max(warehouse_rows("(SELECT run_id FROM runs)")[1])


def restore(backup, warehouse="fxtail.duckdb"):
    Path(warehouse).unlink()
    shutil.copyfile(backup, warehouse)
