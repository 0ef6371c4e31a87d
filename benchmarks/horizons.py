"""The record of longer horizons, by side, with the years after the fit apart."""

from collections.abc import Iterator

from benchmarks.calibration import FITTED_BEFORE, FITTED_ON
from benchmarks.output import show
from benchmarks.workspace import PANELS, Workspace
from flows.cli.compute.backtest import run_backtest
from fxtail.backtests.pooling import pooled_record
from fxtail.conventions import IN_LINE, SIMULATION
from schemas.settings import Settings
from warehouse.opening import read_only
from warehouse.summaries import Scope

_JUDGED_AT = {10: 0.99, 63: 0.99, 250: 0.95}


def _rows(space: Workspace, panel: str, horizon: int) -> Iterator[dict[str, object]]:
    settings = Settings(confidences=[_JUDGED_AT[horizon]])
    with read_only(space.warehouse(panel)) as db:
        periods = run_backtest(db, Scope(), settings, None, horizon).periods()
    periods = periods[periods["method"] == SIMULATION]
    spans = (
        {"before 2012": periods[periods["last_date"] < FITTED_BEFORE]} if panel in FITTED_ON else {}
    )
    for years, rows in (
        spans | {"from 2012": periods.query("first_date >= @FITTED_BEFORE")}
    ).items():
        sides = pooled_record(rows, horizon).to_dict("records")
        cells = {}
        for record in sides:
            ratio = "{violation_ratio:.2f} ({low:.1f} to {high:.1f})".format_map(record)
            verdict = "" if record["verdict"] == IN_LINE else f", {record['verdict']}"
            cells[record["side"].capitalize()] = ratio + verdict
        yield {
            "Days": f"{horizon}, {_JUDGED_AT[horizon]:.0%}",
            "Data": f"{PANELS[panel]} {years}",
            "Periods": f"{sides[0]['periods']:,}",
            **cells,
            "Loss": "; ".join(f"{record['loss_ratio']:.2f}" for record in sides),
            "Loss over ES": "; ".join(f"{record['loss_over_es']:.2f}" for record in sides),
        }


def measure(space: Workspace) -> None:
    rows = (row for days in _JUDGED_AT for panel in PANELS for row in _rows(space, panel, days))
    show("Breaches over those expected", rows)
