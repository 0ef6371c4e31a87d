import email
import email.policy
import os
import shutil
import sqlite3
import sys
import tempfile
import uuid
import warnings
from contextlib import suppress
from pathlib import Path

import httpx
import pytest
from aiosmtpd.controller import Controller

from benchmarks.postgres_server import programs_folder, running_postgres
from flows.cli import main
from flows.runtime.interpreter import (
    tune_process,
)  # importing flows switches Prefect's telemetry off
from tests.support import showcase
from tests.support.command import Command
from tests.support.needs import missing
from tests.support.processes import free_port, started, wait_for
from tests.support.publisher import Reply, StandInPublisher
from tests.support.publishing import on_server

SHARED_DATA = Path(__file__).parents[2] / "shared" / "data"


def pytest_addoption(parser):
    parser.addoption("--kill-points", type=int, default=5, help="how many times to kill a run")
    parser.addoption("--replay-days", type=int, default=6, help="days to run beside a replay")
    parser.addoption("--mutations", type=int, default=2, help="damaged copies of each sample")
    parser.addoption("--pythons", default="", help="interpreters to install fxtail into")


def pytest_generate_tests(metafunc):
    if "python" in metafunc.fixturenames:
        left_out = pytest.param("", marks=pytest.mark.skip(reason="`make installs` runs this"))
        metafunc.parametrize("python", metafunc.config.getoption("pythons").split() or [left_out])


def pytest_configure(config):
    """Keep Prefect away from the user's own home and server. It reads these on import."""
    with warnings.catch_warnings():  # as quick as the command is, but with its warnings shown
        tune_process()
    home = tempfile.TemporaryDirectory(prefix="fxtail-tests-")
    config.add_cleanup(home.cleanup)
    os.environ["PREFECT_HOME"] = home.name
    state = tempfile.TemporaryDirectory(prefix="fxtail-state-")
    config.add_cleanup(state.cleanup)
    os.environ["XDG_STATE_HOME"] = state.name
    os.environ["PREFECT_LOGGING_HANDLERS_CONSOLE_LEVEL"] = "CRITICAL"
    os.environ.pop("PREFECT_API_URL", None)


@pytest.fixture(scope="session")
def data():
    """The folder of real data, which is kept outside the repository."""
    if not SHARED_DATA.is_dir():
        missing("the real data in ../shared/data are absent")
    return SHARED_DATA


@pytest.fixture(scope="session")
def prefect_server():
    """One real Prefect server on loopback for the whole test run."""
    with pytest.MonkeyPatch.context() as patch:
        from flows.runtime.server import prefect_api

        with prefect_api() as url:
            patch.setenv("PREFECT_API_URL", url)
            yield url


@pytest.fixture
def no_server(prefect_server, monkeypatch, tmp_path):
    """As a newcomer has it, but with a copy of a home that is already migrated."""
    home = tmp_path / "prefect"
    home.mkdir()
    with sqlite3.connect(Path(os.environ["PREFECT_HOME"], "prefect.db")) as ours:
        ours.backup(sqlite3.connect(home / "prefect.db"))
    monkeypatch.setenv("PREFECT_HOME", str(home))
    monkeypatch.delenv("PREFECT_API_URL")
    monkeypatch.delenv("PREFECT_LOGGING_HANDLERS_CONSOLE_LEVEL")


@pytest.fixture
def own_server(no_server, monkeypatch, tmp_path):
    """A user's own Prefect server, which a test may kill."""
    url = f"http://127.0.0.1:{(port := free_port())}/api"
    command = [sys.executable, "-m", "uvicorn", "--factory", "prefect.server.api.server:create_app"]

    def is_up():
        with suppress(httpx.HTTPError):
            return httpx.get(f"{url}/health").is_success

    with started(*command, "--port", str(port), log=tmp_path / "server.log") as server:
        wait_for(is_up)
        monkeypatch.setenv("PREFECT_API_URL", url)
        yield server


@pytest.fixture(autouse=True)
def _own_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name in [name for name in os.environ if name.startswith("FXTAIL_")]:
        monkeypatch.delenv(name)
    monkeypatch.setenv("FXTAIL_RETRY_SECONDS", "0")


@pytest.fixture
def fxtail(request, capsys):
    """The command line, run in this process."""
    return Command(capsys, lambda: request.getfixturevalue("prefect_server"))


@pytest.fixture
def webhook(monkeypatch):
    """The channel `desk`, whose URL holds a secret."""
    with StandInPublisher() as server:
        server.answer = lambda _: Reply("ok")
        monkeypatch.setenv(
            "FXTAIL_CHANNEL__DESK__URL", f"{server.url.replace('http', 'json')}/s3cr3t"
        )
        yield server


@pytest.fixture(scope="session")
def postgres_server():
    if not (programs := programs_folder()):
        missing("PostgreSQL is not installed")
    with running_postgres(programs) as server:
        yield server


@pytest.fixture
def postgres(postgres_server, monkeypatch):
    """The URL of a new database, to which runs publish. It holds a secret."""
    name = f"db_{uuid.uuid4().hex}"
    on_server(postgres_server.url(), f"CREATE DATABASE {name}")
    monkeypatch.setenv("FXTAIL_PUBLISH__POSTGRES", postgres_server.url(name))
    return postgres_server.url(name)


@pytest.fixture(scope="session")
def built_showcase(tmp_path_factory, prefect_server):
    folder = tmp_path_factory.mktemp("showcase")
    showcase.write_inputs(folder)
    codes = []
    with pytest.MonkeyPatch.context() as patch:
        patch.chdir(folder)
        showcase.build(lambda *words: codes.append(main(list(words))))
    assert not any(codes)
    return folder


@pytest.fixture
def in_showcase(built_showcase, tmp_path):
    """The test's folder has the showcase's inputs, settings and warehouse."""
    shutil.copytree(built_showcase, tmp_path, dirs_exist_ok=True)


@pytest.fixture
def mailbox():
    class Mailbox(list):
        most_bytes = None

        async def handle_DATA(self, _server, _session, envelope):
            if self.most_bytes and len(envelope.content) > self.most_bytes:
                return "552 Too large"
            self.append(email.message_from_bytes(envelope.content, policy=email.policy.default))
            return "250 OK"

    box = Mailbox()
    server = Controller(box, hostname="127.0.0.1", port=free_port(), server_hostname="localhost")
    server.start()
    box.url = f"mailto://127.0.0.1:{server.port}?from=fxtail@example.test&to=desk@example.test"
    yield box
    server.stop()


@pytest.fixture
def publisher(monkeypatch):
    """An HTTP server on loopback that stands in for every publisher."""
    with StandInPublisher() as server:
        for name in ("ECB", "H10", "BIS", "FRANKFURTER"):
            monkeypatch.setenv(f"FXTAIL_LIVE__{name}_URL", server.url)
        monkeypatch.setenv("FXTAIL_LIVE__RETRY_SECONDS", "0")
        yield server
