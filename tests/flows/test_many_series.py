"""A daily run of very many series, which share tasks. Here four are many."""

import gc
import os
import weakref

import pandas as pd
import pytest

from flows.runtime import processes
from fxtail.models.ensemble.model import Ensemble
from schemas.tables import FORECASTS
from tasks.forecast import compute as computing
from tasks.forecast import task
from tests.support.command import assert_same_results, query, results
from tests.support.series import rates_table
from warehouse import tracks

pytestmark = pytest.mark.slow

CURRENCIES = ("TRY", "ZAR", "MXN", "BRL")


@pytest.fixture
def rates(fxtail, monkeypatch):
    """The warehouse lacks only their last day."""
    table = rates_table(280, CURRENCIES)
    for column in range(len(CURRENCIES)):  # each has its own start and its own holiday
        table.iloc[: 3 * column, column] = table.iloc[270 + column, column] = None
    table.to_csv("rates.csv")
    fxtail.ok("run", "rates.csv", "--as-of", table.index[-2].date())
    monkeypatch.setenv("FXTAIL_THREADS", "2")
    monkeypatch.setattr(task, "MANY_SERIES", len(CURRENCIES))
    return table


def test_shared_tasks_give_the_rows_of_one_task_each(fxtail, rates, monkeypatch):
    os.link("fxtail.duckdb", "threads.duckdb")
    with monkeypatch.context() as patch:
        patch.setattr(task, "MANY_SERIES", 100)
        fxtail.ok("run", "rates.csv", "--warehouse", "threads.duckdb")
    monkeypatch.setattr(tracks, "_SERIES_AT_ONCE", 3)
    fxtail.ok("run", "rates.csv")
    assert_same_results(results(), results("threads.duckdb"))
    for view in ("forecasts", "intervals", "backtests", "diagnostics"):
        rows = f"FROM {view} ORDER BY ALL"
        pd.testing.assert_frame_equal(query(rows), query(rows, "threads.duckdb"), check_exact=True)


@pytest.mark.parametrize("dies", [False, True], ids=["it works", "it dies"])
def test_another_process_gives_the_same_rows_and_its_death_costs_nothing(
    fxtail, rates, monkeypatch, dies
):
    os.link("fxtail.duckdb", "here.duckdb")
    fxtail.ok("run", "rates.csv", "--warehouse", "here.duckdb")
    compute, computed_here = computing.compute_series, []
    monkeypatch.setattr(task, "MANY_SERIES", 100)
    monkeypatch.setattr(processes, "LIGHT_JOBS_PER_PROCESS", 2)
    monkeypatch.setattr(
        computing, "compute_series", lambda job: computed_here.append(job) or compute(job)
    )
    if dies:
        monkeypatch.setattr(processes, "_start", lambda _: os._exit(1))
    fxtail.ok("run", "rates.csv")
    assert (len(computed_here) == len(CURRENCIES)) == dies
    assert_same_results(results(), results("here.duckdb"))
    for view in ("forecasts", "intervals", "backtests", "diagnostics"):
        rows = f"FROM {view} ORDER BY ALL"
        pd.testing.assert_frame_equal(query(rows), query(rows, "here.duckdb"), check_exact=True)


def test_jobs_and_results_are_freed_without_waiting_for_the_collector(fxtail, rates, monkeypatch):
    compute, arrays = computing.compute_series, []

    def watched(job):
        result = compute(job)
        own = (job.stored["ensemble"].var, dict(result.parts["ensemble"])[FORECASTS]["confidence"])
        arrays.extend(map(weakref.ref, own))
        return result

    monkeypatch.setattr(computing, "compute_series", watched)
    gc.disable()
    try:
        fxtail.ok("run", "rates.csv")
        assert [array() for array in arrays] == [None] * 8
    finally:
        gc.enable()


def test_a_failure_costs_the_series_that_share_its_task_nothing(fxtail, rates, monkeypatch):
    forecast = Ensemble.forecast

    def fail_on_rand(model, history, *arguments):
        if history.rates[-1] == rates["USDZAR"].iloc[-1]:
            raise FloatingPointError("a fault in the fit")
        return forecast(model, history, *arguments)

    monkeypatch.setattr(Ensemble, "forecast", fail_on_rand)
    result = fxtail("run", "rates.csv")
    assert (result.code, result.err.count("has no new results")) == (1, 1)
    assert list(query("FROM latest_risk WHERE level = 'unknown'").currency) == ["ZAR"]
