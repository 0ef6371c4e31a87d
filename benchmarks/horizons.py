"""The record of longer horizons, by side, with the years after the fit apart."""

from collections.abc import Iterator
from itertools import product

import pandas as pd

from benchmarks.calibration import FITTED_BEFORE
from benchmarks.horizon_cases import MAJOR_CROSSES
from benchmarks.measuring import fxtail
from benchmarks.output import show
from benchmarks.workspace import PANELS, Workspace
from flows.cli.compute.backtest import run_backtest
from fxtail.backtests.pooling import pooled_record
from fxtail.conventions import IN_LINE, SIMULATION, SeriesKey
from schemas.settings import Settings
from warehouse.opening import read_only
from warehouse.summaries import Scope

_JUDGED_AT = {10: [0.99], 63: [0.95, 0.99], 250: [0.95]}
_CROSSES = "crosses"


def _periods(space: Workspace, panel: str, horizon: int) -> pd.DataFrame:
    path, scope = space.folder / panel / "fxtail.duckdb", Scope()
    if panel != _CROSSES:
        space.warehouse(panel)
    else:
        scope = Scope(only=frozenset(SeriesKey("ecb", x[:3], x[3:]) for x in MAJOR_CROSSES))
        if not path.exists():
            codes = ",".join({pair[3:] for pair in MAJOR_CROSSES})
            chosen = {"FXTAIL_CURRENCIES": codes, "FXTAIL_EXTRA_PAIRS": ",".join(MAJOR_CROSSES)}
            fxtail(path.parent, "run", "--base", "EUR", **chosen)
    with read_only(path) as db:
        settings = Settings(confidences=_JUDGED_AT[horizon])
        periods = run_backtest(db, scope, settings, None, horizon).periods()
    return periods[periods["method"] == SIMULATION]


def _rows(space: Workspace, panel: str, horizon: int) -> Iterator[dict[str, object]]:
    periods = _periods(space, panel, horizon)
    spans = {
        "before 2012": periods[periods["last_date"] < FITTED_BEFORE]
        if panel != "bis"
        else periods[:0],
        "from 2012": periods[periods["first_date"] >= FITTED_BEFORE],
    }
    for confidence, (years, span) in product(_JUDGED_AT[horizon], spans.items()):
        if (rows := span[span["confidence"] == confidence]).empty:
            continue
        sides = pooled_record(rows, horizon).to_dict("records")
        cells = {}
        for record in sides:
            ratio = "{violation_ratio:.2f} ({low:.1f} to {high:.1f})".format_map(record)
            verdict = "" if record["verdict"] == IN_LINE else f", {record['verdict']}"
            cells[record["side"].capitalize()] = ratio + verdict
        yield {
            "Days": f"{horizon}, {confidence:.0%}",
            "Data": f"{PANELS.get(panel, 'Crosses')} {years}",
            "Periods": f"{sides[0]['periods']:,}",
            **cells,
            "Loss": "; ".join(f"{record['loss_ratio']:.2f}" for record in sides),
            "Loss over ES": "; ".join(f"{record['loss_over_es']:.2f}" for record in sides),
        }


def measure(space: Workspace) -> None:
    rows = (
        row
        for days in _JUDGED_AT
        for panel in (*PANELS, _CROSSES)
        for row in _rows(space, panel, days)
    )
    show("Breaches over those expected", rows)
