"""Freeze what is new: a warehouse of today's format, and the rows of each kind's revision.

python -m tests.warehouse.freeze
"""

import lzma
import subprocess
import tempfile
from pathlib import Path

from tasks.forecast.revisions import REVISIONS
from tests.support import showcase
from tests.support.command import EXECUTABLE, query, value

FORMATS = Path(__file__).parent / "formats"
_FORECASTS = "SELECT * EXCLUDE (run_id) FROM forecasts WHERE horizon_days"
ROWS_BY_KIND = {
    "forecasts": f"{_FORECASTS} = 1 ORDER BY ALL",
    "horizons": f"{_FORECASTS} > 1 ORDER BY ALL",
    "extras": """
        SELECT * EXCLUDE (run_id) FROM intervals
        UNION ALL BY NAME SELECT currency, model, side, confidence, period, breaches, pinball_loss
        FROM backtests ORDER BY ALL
    """,
    "diagnostics": "SELECT currency, section, name, estimate FROM diagnostics "
    "WHERE section = 'moves' ORDER BY ALL",
    "alarms": "SELECT * EXCLUDE (run_id) FROM alarms ORDER BY ALL",
}


def frozen_rows(kind, revision):
    return FORMATS.with_name("revisions") / f"{kind}-{revision}.parquet"


def freeze(folder):
    warehouse = folder / "fxtail.duckdb"
    showcase.write_inputs(folder)
    showcase.build(lambda *words: subprocess.run([EXECUTABLE, *words], cwd=folder, check=True))
    version = value("SELECT max(format_version) FROM fxtail_migrations", warehouse)
    if not (frozen := FORMATS / f"{version}.duckdb.xz").exists():
        frozen.write_bytes(lzma.compress(warehouse.read_bytes()))
    for kind, revision in REVISIONS.items():
        if not (frozen := frozen_rows(kind, revision)).exists():
            query(f"COPY ({ROWS_BY_KIND[kind]}) TO '{frozen}' (COMPRESSION zstd)", warehouse)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        freeze(Path(scratch))
