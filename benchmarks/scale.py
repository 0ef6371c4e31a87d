"""Ten times the series, and one thread against two."""

import shutil
from collections import deque
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path

from benchmarks.measuring import Cost, empty_flow_seconds, fxtail, timed
from benchmarks.output import show
from benchmarks.panels import day_before_the_last, write_long_panels
from benchmarks.workspace import Workspace, query
from schemas.settings import Settings
from tasks.forecast.compute import compute_series
from tasks.plan import missing_jobs
from warehouse.drafts import drafting


def _row(name: str, folder: Path, cost: Cost) -> dict[str, object]:
    open_for = "SELECT epoch(finished_at - started_at) FROM runs ORDER BY run_id DESC LIMIT 1"
    return {
        "Run": name,
        "Whole command, s": cost.seconds,
        "Storing and fitting, s": query(folder / "fxtail.duckdb", open_for).to_numpy()[0, 0],
        "Peak memory, GB": cost.gigabytes,
        "Warehouse, GB": (folder / "fxtail.duckdb").stat().st_size / 1e9,
    }


def _fit_stage(folder: Path, panel: Path) -> Iterator[dict[str, object]]:
    """The tasks alone. In a whole run the writer keeps a second core busy, whatever `threads` is."""
    fxtail(folder, "run", panel, "--currency", "TRY", "--model", "raw-historical")
    with drafting(folder / "fxtail.duckdb", "benchmark", 0, print) as draft:
        jobs = missing_jobs(draft, [panel.stem], Settings())
    compute_series(jobs[0])  # compiles

    def fit_all(threads: int) -> None:
        with ThreadPoolExecutor(threads) as pool:
            deque(pool.map(compute_series, jobs), maxlen=0)

    one_thread, two_threads = (timed(partial(fit_all, threads))[1] for threads in (1, 2))
    yield {
        "Series": len(jobs),
        "One thread, s": one_thread,
        "Two threads, s": two_threads,
        "Ratio": one_thread / two_threads,
    }


def _whole_runs(folder: Path, paths: list[Path], yesterday: str) -> Iterator[dict[str, object]]:
    def run(name: str, place: Path, *arguments: object) -> dict[str, object]:
        row = _row(name, place, fxtail(place, "run", *arguments, FXTAIL_THREADS="2"))
        return row | {"An empty flow just after, s": empty_flow_seconds(folder)}

    empty_flow_seconds(folder)
    yield run("29 series", folder / "small", paths[0], "--as-of", yesterday)
    yield run("290 series", folder / "large", *paths, "--as-of", yesterday)


def measure(space: Workspace) -> None:
    folder = space.folder / "scale"
    shutil.rmtree(folder, ignore_errors=True)
    folder.mkdir()
    paths, yesterday = write_long_panels(folder), day_before_the_last()
    show("The fit stage", _fit_stage(folder / "fits", paths[0]))
    show("Scale", _whole_runs(folder, paths, yesterday))
