"""What Prefect records of a run is what happened."""

import json
from pathlib import Path

import httpx
import pytest
from prefect import tags

from flows import daily as flow_module
from flows.daily import daily
from fxtail.errors import FxtailError
from fxtail.models.rolling import RollingModel
from tasks.forecast import task
from tests.support.processes import wait_for
from tests.support.series import rates_table

FLAGS = {"sources": ["rates.csv"], "models": ["riskmetrics"]}
FITS = {"forecast USDTRY (rates)", "forecast USDZAR (rates)"}
EDGES = {
    "read rates.csv": set(),
    "validate": {"read rates.csv"},
    "store quotes": {"validate"},
    "plan": {"store quotes"},
    **{name: {"plan"} for name in FITS},
    "store results": FITS,
    "judge horizons": {"store results"},
    "market": {"judge horizons"},
    "vulnerability": {"market"},
    "portfolio": {"vulnerability"},
    "check inputs": {"validate", "portfolio"},
    "judge limits": {"check inputs"},
    "queue alerts": {"judge limits"},
    "publish": {"queue alerts"},
    "report": {"publish"},
    "deliver alerts": {"report"},
    "announce": {"deliver alerts", "queue alerts"},
}


@pytest.fixture
def recorded(prefect_server, tmp_path):
    """Gives the test's one flow run, and its task runs by name, once all have ended."""
    rates_table(270).to_csv("rates.csv")

    def found(kind):
        chosen = {"flow_runs": {"tags": {"all_": [tmp_path.name]}}}
        return httpx.post(f"{prefect_server}/{kind}/filter", json=chosen).json()

    def ended():
        tasks = {one["name"]: one for one in found("task_runs")}
        are_recorded = all(one["end_time"] and one["state"] for one in tasks.values())
        return "announce" in tasks and are_recorded and tasks

    with tags(tmp_path.name):
        yield lambda: (found("flow_runs")[0], wait_for(ended, 60))


def red(tasks):
    return {name for name, one in tasks.items() if one["state_type"] != "COMPLETED"}


def test_every_stage_is_a_task_with_its_edges_and_a_log_line(
    fxtail, recorded, prefect_server, webhook, monkeypatch
):
    monkeypatch.setattr(flow_module, "load_settings", None)  # the command has loaded them
    monkeypatch.setattr(flow_module, "check", None)
    fxtail.ok("run", "rates.csv", "--model", "riskmetrics")
    run, tasks = recorded()
    names = {one["id"]: name for name, one in tasks.items()}
    upstream = {
        name: {names[edge["id"]] for edges in one["task_inputs"].values() for edge in edges}
        for name, one in tasks.items()
    }
    assert (run["state_type"], red(tasks), upstream) == ("COMPLETED", set(), EDGES)
    assert "s3cr3t" not in json.dumps(run)

    def has_logged():
        chosen = {"logs": {"flow_run_id": {"any_": [run["id"]]}}}
        logs = httpx.post(f"{prefect_server}/logs/filter", json=chosen).json()
        return {one["task_run_id"] for one in logs if "Finished in" not in one["message"]} >= set(
            names
        )

    wait_for(has_logged, 60)


@pytest.mark.parametrize("many", [100, 2], ids=["a task each", "a shared task"])
def test_a_partial_run_is_failed_and_its_series_red_yet_it_returns_its_summary(
    recorded, monkeypatch, many
):
    forecast, lira = RollingModel.forecast, rates_table(270).iloc[0, 0]
    monkeypatch.setattr(task, "MANY_SERIES", many)
    monkeypatch.setattr(
        RollingModel,
        "forecast",
        lambda m, h, *a: 1 / 0 if h.rates[0] == lira else forecast(m, h, *a),
    )
    summary = daily.with_options(name="renamed")(flags=FLAGS)
    run, tasks = recorded()
    (failure,), (name,) = summary.failures, red(tasks)
    assert (run["state_type"], name.startswith("forecast USDTRY")) == ("FAILED", True)
    assert failure.startswith("USDTRY (rates) has no new results: ZeroDivisionError")
    assert failure in run["state"]["message"]
    assert failure in tasks[name]["state"]["message"]


def test_a_scheduled_partial_run_raises(recorded):
    with pytest.raises(FxtailError, match="The portfolio has no new results"):
        daily(flags=FLAGS | {"portfolio": {"file": "absent.csv"}}, is_scheduled=True)
    run, tasks = recorded()
    assert (run["state_type"], red(tasks), tasks["portfolio"]["run_count"]) == (
        "FAILED",
        {"portfolio"},
        1,
    )


def test_a_file_that_is_locked_for_a_moment_is_tried_again(recorded, monkeypatch):
    opened, refusals = Path.open, [PermissionError(13, "Permission denied")]

    def open_once_free(path, *arguments, **keywords):
        if path.name == "rates.csv" and refusals:
            raise refusals.pop()
        return opened(path, *arguments, **keywords)

    monkeypatch.setattr(Path, "open", open_once_free)
    assert not daily(flags=FLAGS).failures
    assert recorded()[1]["read rates.csv"]["run_count"] == 2
