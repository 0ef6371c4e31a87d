"""fxtail away from its checkout. `make installs` runs those that fill an environment, in minutes."""

import os
import shutil
import subprocess
import sys
import zipfile
from datetime import timedelta
from pathlib import Path

import httpx
import pytest
from hatchling.builders.wheel import WheelBuilder

from tests.support.command import value
from tests.support.processes import free_port, started, wait_for
from tests.support.publisher import Reply, ecb_csv
from tests.support.series import ecb_table

ROOT = Path(__file__).parents[1]
UV = str(Path(sys.executable).with_name("uv"))


def call(*command):
    done = subprocess.run([str(word) for word in command], capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


@pytest.fixture(scope="module")
def wheel(tmp_path_factory):
    folder = tmp_path_factory.mktemp("dist")
    return next(WheelBuilder(str(ROOT)).build(directory=str(folder), versions=["standard"]))


@pytest.fixture
def install(python, wheel, tmp_path_factory, monkeypatch):
    """Fills an empty environment, and gives the folder of its commands."""
    monkeypatch.setenv("PREFECT_HOME", str(tmp_path_factory.mktemp("prefect")))
    monkeypatch.delenv("PREFECT_API_URL", raising=False)

    def fill(how):
        folder = tmp_path_factory.mktemp("environment")
        call(UV, "venv", "--python", python, "--no-python-downloads", folder)
        pip = (UV, "pip", "install", "--compile-bytecode", "--python", folder / "bin" / "python")
        if how == "wheel":
            call(*pip, wheel, "--constraint", ROOT / "constraints.txt")
        else:  # the last commit, on the oldest libraries that it allows
            call(*pip, "--resolution", "lowest-direct", "--requirement", ROOT / "pyproject.toml")
            call(*pip, f"fxtail @ git+{ROOT.as_uri()}")
        return folder / "bin"

    return fill


def test_the_wheel_holds_every_file_of_the_product_and_the_licence(wheel):
    packed = set(zipfile.ZipFile(wheel).namelist())
    files = {
        file.relative_to(ROOT).as_posix()
        for package in ("fxtail", "flows", "tasks", "schemas", "warehouse")
        for file in (ROOT / package).rglob("*")
        if file.suffix in (".py", ".sql", ".html", ".css", ".js", ".typed", ".json", ".toml")
    }
    assert files <= packed
    assert {Path(name).name for name in packed - files} >= {"LICENSE", "entry_points.txt"}


@pytest.mark.parametrize("how", ["wheel", "git"])
def test_run_and_report_work_beside_a_users_own_flows_and_tasks(install, how):
    fxtail = install(how) / "fxtail"
    for own in ("flows", "tasks"):
        Path(own).mkdir()
        Path(own, "__init__.py").write_text(
            "raise ImportError('this is the user\\'s own')", encoding="utf-8"
        )
    assert "pegged" in call(fxtail, "run", "--currency", "TRY", "--currency", "HKD")
    assert value("SELECT count(depreciation_var_log_pct) FROM latest_risk") == 2
    call(fxtail, "report")
    last = ecb_table().iloc[-1]
    sentence = f"TRY was {last.TRY / last.USD:.6g} per USD on {last.name.date()}."
    assert sentence in Path("fxtail-report.html").read_text(encoding="utf-8")


def test_prefect_deploy_gives_a_worker_a_run_that_tops_up_the_warehouse(
    install, publisher, tmp_path, monkeypatch
):
    commands, port, last = install("wheel"), free_port(), ecb_table().iloc[-1]
    day, api = last.name.date() + timedelta(days=1), f"http://127.0.0.1:{port}/api"
    publisher.answer = lambda _: Reply(ecb_csv([(one, day, last[one]) for one in ("USD", "TRY")]))
    shutil.copy(ROOT / "prefect.yaml", ".")
    Path("fxtail.toml").write_text(
        'currencies = ["TRY"]\nschedule = {late_tries = 0}', encoding="utf-8"
    )
    monkeypatch.setenv("PREFECT_API_URL", api)
    monkeypatch.setenv("PWD", str(tmp_path))
    monkeypatch.setenv("PATH", f"{commands}{os.pathsep}{os.environ['PATH']}")
    server = ("server", "start", "--host", "127.0.0.1", "--port", str(port), "--no-ui")
    worker = (
        "worker",
        "start",
        "--pool",
        "fxtail",
        "--type",
        "process",
        "--install-policy",
        "never",
    )

    def answers(path):
        try:
            return httpx.get(f"{api}/{path}", trust_env=False).is_success
        except httpx.TransportError:
            return False

    with started("prefect", *server, log=tmp_path / "server.log"):
        wait_for(lambda: answers("health"))
        with started("prefect", *worker, log=tmp_path / "worker.log"):
            wait_for(lambda: answers("work_pools/fxtail"))
            call("prefect", "--no-prompt", "deploy", "--all")
            watched = ("--watch", "--watch-timeout", "300")
            call("prefect", "deployment", "run", "fxtail-daily/daily", *watched)
    assert value("SELECT as_of FROM latest_risk WHERE currency = 'TRY'").date() == day
