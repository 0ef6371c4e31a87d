"""What a user waits for: the first run, one more day, the report and a large portfolio."""

import shutil
from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks.measuring import empty_flow_seconds, fxtail, timed
from benchmarks.output import show
from benchmarks.samples import dollar_quotes
from benchmarks.workspace import Workspace, query
from fxtail.horizons import simulate_horizons
from fxtail.models.catalogue import model_named
from fxtail.models.outlook import Workings
from schemas.settings import Settings

_TRIES = 3


def _one_more_day(folder: Path, before: Path, **variables: str) -> float:
    (folder / "fxtail.duckdb").unlink()
    shutil.copy(before, folder / "fxtail.duckdb")
    return fxtail(folder, "run", **variables).seconds


def _horizons_seconds(space: Workspace) -> float:
    """Apart from the run, whose Prefect start varies by more than the horizons take."""
    settings, histories = Settings(), space.histories("ecb").values()
    last_day = max(one.dates[-1] for one in histories)
    outlooks = [
        outlook
        for one in histories
        if one.dates[-1] == last_day
        for name in settings.models
        for outlook in model_named(name).outlooks(one, np.array([len(one) - 1]), Workings())
    ]
    asked = (settings.extras.horizons, 1 - np.array(settings.confidences), settings.extras.paths)
    return timed(lambda: [simulate_horizons(one, *asked) for one in outlooks], 2)[1]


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
    caches = {"NUMBA_CACHE_DIR": str(folder / "compiled")}
    first = fxtail(folder, "run", "--as-of", yesterday, **caches)
    before = Path(shutil.copy(folder / "fxtail.duckdb", folder / "before.duckdb"))

    daily, empty = [], []
    for _ in range(_TRIES):
        daily.append(_one_more_day(folder, before, **caches))
        empty.append(empty_flow_seconds(folder))
    report = min(fxtail(folder, "report", **caches).seconds for _ in range(_TRIES))
    book = ("portfolio", _positions(folder))
    unstored = min(fxtail(folder, *book, "--dry-run", **caches).seconds for _ in range(_TRIES))
    portfolio = min(fxtail(folder, *book, **caches).seconds for _ in range(_TRIES))
    figures = {
        "First run, with compilation, s": first.seconds,
        "Its peak memory, GB": first.gigabytes,
        "One more day, s": min(daily),
        "An empty Prefect flow, s": min(empty),
        "The horizons of all three models, on one thread, s": _horizons_seconds(space),
        "`fxtail report`, s": report,
        "The report, MB": (folder / "fxtail-report.html").stat().st_size / 1e6,
        "`fxtail portfolio` on 10,000 rows, s": portfolio,
        "The same with `--dry-run`, s": unstored,
        "`fxtail status`, s": fxtail(folder, "status").seconds,
        "`fxtail run --help`, s": fxtail(folder, "run", "--help").seconds,
    }
    show("The default run", ({"What": name, "Measured": one} for name, one in figures.items()))
