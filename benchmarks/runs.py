"""What a user waits for: the first run, one more day, the report and a large portfolio."""

import shutil
from collections.abc import Iterator
from dataclasses import astuple
from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks.measuring import Cost, empty_flow_seconds, fxtail, prefect_home
from benchmarks.output import show
from benchmarks.samples import dollar_quotes
from benchmarks.workspace import Workspace, query

_TRIES = 3


def _runs(folder: Path, yesterday: str, variables: dict[str, str]) -> Iterator[dict[str, object]]:
    """Each run is followed by the empty flows, so that all see the machine in the same state."""
    warehouse, before = folder / "fxtail.duckdb", folder / "before.duckdb"

    def run(start: Path | None, is_compiled: bool = True) -> Cost:
        warehouse.unlink(missing_ok=True)
        if not is_compiled:
            shutil.rmtree(variables["NUMBA_CACHE_DIR"], ignore_errors=True)
        if start:
            shutil.copyfile(start, warehouse)
            return fxtail(folder, "run", **variables)
        cost = fxtail(folder, "run", "--as-of", yesterday, **variables)
        shutil.copyfile(warehouse, before)
        return cost

    empty_flow_seconds(folder)
    for name, start, is_compiled in (
        ("The first run, with compilation", None, False),
        ("A backfill, with compiled kernels", None, True),
        ("One more day", before, True),
    ):
        tries = [
            (
                *astuple(run(start, is_compiled)),
                *(empty_flow_seconds(folder, on_our_server) for on_our_server in (False, True)),
            )
            for _ in range(_TRIES)
        ]
        seconds, gigabytes, stock, ours = np.median(tries, axis=0)
        yield {
            "Run": name,
            "Seconds": seconds,
            "Peak GB": gigabytes,
            "Empty, stock server": stock,
            "Ratio": seconds / stock,
            "Empty, our server": ours,
            "fxtail's own": seconds - ours,
        }


def _positions(folder: Path) -> Path:
    live = query(folder / "fxtail.duckdb", "SELECT currency FROM series WHERE NOT is_ended")
    rng, path = np.random.default_rng(1), folder / "positions.csv"
    rows = {
        "book": rng.choice(["Trade", "Funding", "Treasury", "Projects"], 10_000),
        "currency": rng.choice(live["currency"], 10_000),
        "amount": rng.normal(0, 1e6, 10_000).round(2),
    }
    pd.DataFrame(rows).to_csv(path, index=False)
    return path


def measure(space: Workspace) -> None:
    folder = space.folder / "ecb"
    shutil.rmtree(folder, ignore_errors=True)
    yesterday = np.unique(dollar_quotes()["quote_date"])[-2].astype("datetime64[D]")
    variables = {"NUMBA_CACHE_DIR": str(folder / "compiled"), **prefect_home(folder)}
    show("Runs, each the median of three", _runs(folder, str(yesterday), variables))

    def seconds(*command: object) -> float:
        return float(
            np.median([fxtail(folder, *command, **variables).seconds for _ in range(_TRIES)])
        )

    figures = {
        "`fxtail report`, s": seconds("report"),
        "The report, MB": (folder / "fxtail-report.html").stat().st_size / 1e6,
        "`fxtail portfolio` on 10,000 rows, s": seconds("portfolio", _positions(folder)),
        "`fxtail status`, s": seconds("status"),
        "`fxtail run --help`, s": seconds("run", "--help"),
    }
    show("Other commands", ({"What": name, "Measured": value} for name, value in figures.items()))
