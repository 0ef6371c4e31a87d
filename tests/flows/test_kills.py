"""kill -9 at seeded points. `make kills` tries fifty."""

import multiprocessing
import os
import random
import shutil
import signal
from pathlib import Path

import pytest

from tests.support import killing
from tests.support.command import assert_same_results, results, value
from tests.support.series import rates_table

pytestmark = pytest.mark.slow

RUN = ["run", "rates.csv", "--model", "riskmetrics"]


def run_in_child(point):
    context = multiprocessing.get_context("forkserver")
    context.set_forkserver_preload([killing.__name__])
    receiver, sender = context.Pipe(duplex=False)
    child = context.Process(
        target=killing.run_until, args=(RUN, Path.cwd(), dict(os.environ), point, sender)
    )
    child.start()
    child.join(200)
    return child.exitcode, receiver.recv() if receiver.poll() else None


@pytest.mark.parametrize("has_warehouse", [True, False])
def test_a_killed_run_leaves_old_or_new_results_and_loses_no_alert(
    fxtail, webhook, tmp_path, request, has_warehouse
):
    rates, warehouse = rates_table(300), Path("fxtail.duckdb")
    rates.iloc[-1, 0] *= 1.2
    rates.to_csv("rates.csv")
    fxtail.ok(*RUN, "--as-of", rates.index[-4].date(), "--warehouse", "old.duckdb")

    def start_over():
        warehouse.unlink(missing_ok=True)
        webhook.requests.clear()
        if has_warehouse:
            shutil.copy("old.duckdb", warehouse)

    start_over()
    code, steps = run_in_child(None)
    assert code == 0
    old, new, files = results("old.duckdb"), results(), set(tmp_path.iterdir())
    for seed in range(has_warehouse, request.config.getoption("kill_points"), 2):
        rng, stage = random.Random(seed), killing.STAGES[seed % len(killing.STAGES)]
        point = (stage, rng.randint(1, steps[stage]), rng.choice([0, rng.uniform(0, 0.03)]))
        start_over()
        assert run_in_child(point)[0] == -signal.SIGKILL, point
        if warehouse.exists() or has_warehouse:
            assert_same_results(
                results(), new if value("SELECT count(*) FROM runs") > has_warehouse else old
            )
        fxtail.ok(*RUN)
        assert_same_results(results(), new)
        assert len({message["message"] for message in webhook.messages}) == 1, point
        assert value("SELECT count(*) FROM alerts WHERE delivered_at IS NULL") == 0
        assert set(tmp_path.iterdir()) == files, point


def test_an_interrupted_backfill_resumes_from_its_staged_series(fxtail, monkeypatch):
    from flows import daily
    from tasks.forecast import compute as computing

    def interrupt(*_):
        raise KeyboardInterrupt

    rates_table().to_csv("rates.csv")
    fxtail.ok(*RUN, "--warehouse", "whole.duckdb")
    with monkeypatch.context() as patch:
        patch.setattr(daily, "judge_horizons", interrupt)
        assert fxtail(*RUN).code == 130
    assert not Path("fxtail.duckdb").exists()
    monkeypatch.setattr(computing, "compute_series", None)  # any task would now fail
    assert "Resuming" in fxtail.ok(*RUN).err
    assert_same_results(results(), results("whole.duckdb"))
    assert value("SELECT count(*) FROM runs") == 1
