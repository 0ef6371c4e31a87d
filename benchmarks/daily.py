"""What one more day costs, beside a run that finds nothing new in the same input."""

import shutil
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from benchmarks.measuring import empty_flow_seconds, fxtail, prefect_home
from benchmarks.output import show
from benchmarks.panels import day_before_the_last, write_long_panels, write_wide_panel
from benchmarks.workspace import Workspace

_TRIES = 3


def _row(name: str, folder: Path, *sources: object) -> dict[str, object]:
    """Each try is a new day, the same run again, and an empty flow on Prefect's stock server."""
    warehouse, before = folder / "fxtail.duckdb", folder / "before.duckdb"
    variables, tries = prefect_home(folder.parent), []
    if not before.exists():
        fxtail(folder, "run", *sources, "--as-of", day_before_the_last(), **variables)
        warehouse.rename(before)
    for _ in range(_TRIES):
        shutil.copyfile(before, warehouse)
        day, idle = (fxtail(folder, "run", *sources, **variables) for _ in range(2))
        tries.append((day.seconds, idle.seconds, empty_flow_seconds(folder.parent), day.gigabytes))
    day_seconds, idle_seconds, empty_seconds, gigabytes = np.median(tries, axis=0)
    return {
        "Input": name,
        "One more day, s": day_seconds,
        "Nothing new, s": idle_seconds,
        "Ratio": day_seconds / idle_seconds,
        "Empty flow, s": empty_seconds,
        "In empty flows": day_seconds / empty_seconds,
        "Peak GB": gigabytes,
    }


def _rows(folder: Path) -> Iterator[dict[str, object]]:
    folder.mkdir(exist_ok=True)
    empty_flow_seconds(folder)  # makes Prefect's database
    yield _row("The snapshot: 29 series of 27 years", folder / "snapshot")
    yield _row("165 series of six years", folder / "wide", write_wide_panel(folder), "--trust")
    yield _row("290 series of 27 years", folder / "long", *write_long_panels(folder))


def measure(space: Workspace) -> None:
    show("One more day, each the median of three", _rows(space.folder / "daily"))
