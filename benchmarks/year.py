"""A year of daily runs on the default warehouse, and then the room that upgrades take."""

import os
import shutil
from collections.abc import Iterator
from pathlib import Path
from unittest import mock

import numpy as np

from benchmarks.measuring import fxtail, timed
from benchmarks.output import show
from benchmarks.samples import dollar_quotes
from benchmarks.workspace import Workspace, query
from flows.runtime.interpreter import tune_process
from flows.runtime.server import prefect_api
from tasks.forecast.revisions import REVISIONS

_DAYS, _STEP, _TRIES = 250, 50, 3
_CONTENTS = """
    SELECT (SELECT sum(estimated_size)::BIGINT FROM duckdb_tables()), max(used_blocks * block_size)
    FROM pragma_database_size()
"""


def _run(warehouse: Path, day: str) -> None:
    from flows.daily import daily

    summary = daily(flags={"warehouse": str(warehouse), "as_of": day})
    assert not summary.failures, summary.failures


def _size(warehouse: Path) -> dict[str, object]:
    """DuckDB keeps the room of what it has rewritten, and fills it later."""
    rows, used = map(int, query(warehouse, _CONTENTS).to_numpy()[0])
    return {
        "File, MB": warehouse.stat().st_size / 1e6,
        "In use, MB": used / 1e6,
        "Rows": f"{rows:,}",
    }


def _year(folder: Path, days: list[str]) -> Iterator[dict[str, object]]:
    """It goes on from where an earlier one in the same folder stopped."""
    for count in range(0, _DAYS + 1, _STEP):
        if not (kept := folder / f"{count}.duckdb").exists():
            (running := folder / "running.duckdb").unlink(missing_ok=True)
            if count:
                shutil.copyfile(folder / f"{count - _STEP}.duckdb", running)
            for day in days[max(count - _STEP + 1, 0) : count + 1]:
                _run(running, day)
            running.rename(kept)
        yield {"Daily runs": count, **_size(kept)}


def _copy_of(folder: Path, count: int) -> Path:
    (copy := folder / "copy.duckdb").unlink(missing_ok=True)
    return Path(shutil.copyfile(folder / f"{count}.duckdb", copy))


def _one_more_day(folder: Path, days: list[str]) -> Iterator[dict[str, object]]:
    """In turns, since the machine's speed changes more in a year's runs than theirs does."""

    def seconds(count: int) -> float:
        copy = _copy_of(folder, count)
        return timed(lambda: _run(copy, days[count + 1]))[1]

    first, last = np.median([(seconds(0), seconds(_DAYS)) for _ in range(_TRIES)], axis=0)
    yield {"At first, s": first, "After the year, s": last, "Ratio": last / first}


def _upgrades(folder: Path, day: str) -> Iterator[dict[str, object]]:
    warehouse = _copy_of(folder, _DAYS)
    with mock.patch.dict(REVISIONS):
        for kind in ("alarms", "forecasts"):
            REVISIONS[kind] += 1
            _run(warehouse, day)
            yield {"After": f"An upgrade of the {kind}", **_size(warehouse)}
    fxtail(folder, "prune", "--older-than", "0", "--warehouse", warehouse)
    yield {"After": "`fxtail prune`", **_size(warehouse)}


def _without_superseded(folder: Path) -> Iterator[dict[str, object]]:
    warehouse = _copy_of(folder, _DAYS)
    fxtail(folder, "prune", "--older-than", "0", "--superseded", "--warehouse", warehouse)
    yield {"After": "`fxtail prune --superseded`", **_size(warehouse)}


def measure(space: Workspace) -> None:
    (folder := space.folder / "year").mkdir(exist_ok=True)
    quoted = np.unique(dollar_quotes()["quote_date"]).astype("datetime64[D]")
    days = [str(day) for day in quoted[-_DAYS - 2 :]]
    tune_process()
    with mock.patch.dict(os.environ, PREFECT_HOME=str(folder / "prefect")), prefect_api():
        show("A year of daily runs", _year(folder, days))
        show("One more day, on a running server", _one_more_day(folder, days))
        show("Superseded rows", _without_superseded(folder))
        show("Retired rows", _upgrades(folder, days[_DAYS]))
