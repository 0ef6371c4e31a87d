"""The monitor's own failures: a slip in its settings, and web pages that call its server."""

import os
import shutil
from pathlib import Path

import httpx
import pytest
from playwright.sync_api import sync_playwright

from tests.support.command import EXECUTABLE
from tests.support.needs import missing
from tests.support.processes import free_port, started, wait_for
from tests.support.publisher import Reply, StandInPublisher
from tests.support.series import rates_table

CREATE_A_FLOW = """url => fetch(
    url, {method: "POST", headers: {"Content-Type": "application/json"}, body: '{"name": "x"}'}
).then(() => "created", () => "refused")"""


@pytest.fixture
def channel():
    """Its URL is in the file alone."""
    rates_table(60).to_csv("rates.csv")
    with StandInPublisher() as server:
        server.answer = lambda _: Reply("ok")
        url = f"{server.url.replace('http', 'json')}/s3cr3t"
        server.settings = f'sources = ["rates.csv"]\n[channel.desk]\nurl = "{url}"\n'
        Path("fxtail.toml").write_text(server.settings, encoding="utf-8")
        yield server


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("[channel.desk]", "[channel.desk", "is not valid TOML"),
        ("[channel.desk]", "[chanel.desk]", "Did you mean channel?"),
        ("json:", "jsno:", "channel.desk.url is not an address"),
    ],
)
def test_a_slip_in_the_settings_is_told_to_the_last_good_channels(fxtail, channel, old, new, cause):
    fxtail("run", "absent.csv").refusal()  # the channels are good, whatever else is not
    channel.requests.clear()
    Path("fxtail.toml").write_text(channel.settings.replace(old, new), encoding="utf-8")
    assert cause in fxtail("run").refusal()
    (message,) = channel.messages
    assert (cause in message["message"], "s3cr3t" in message["message"]) == (True, False)
    copies = Path(os.environ["XDG_STATE_HOME"]).rglob("*.json")
    assert {copy.stat().st_mode & 0o077 for copy in copies} == {0}


def test_a_channel_that_was_removed_hears_of_no_later_slip(fxtail, channel):
    fxtail("run", "absent.csv").refusal()
    channel.requests.clear()
    for settings in ("window = 500", "window ="):
        Path("fxtail.toml").write_text(settings, encoding="utf-8")
        fxtail("run", "absent.csv").refusal()
    assert channel.messages == []


@pytest.mark.slow
def test_a_slip_that_is_made_while_serve_runs_is_told_and_its_ui_works(
    no_server, channel, tmp_path, monkeypatch
):
    if not (chromium := shutil.which("chromium") or shutil.which("chromium-browser")):
        missing("there is no Chromium")
    monkeypatch.setenv("PREFECT_SERVER_CORS_ALLOWED_ORIGINS", "*,https://risk.example")  # a proxy
    port, log = free_port(), tmp_path / "serve.log"
    with started(EXECUTABLE, "serve", "--port", str(port), "--cron", "* * * * *", log=log) as serve:
        wait_for(lambda: "Next run:" in log.read_text() or serve.poll())
        Path("fxtail.toml").write_text(
            channel.settings.replace("]\nurl", "\nurl"), encoding="utf-8"
        )
        wait_for(
            lambda: any("is not valid TOML" in one["message"] for one in channel.messages), 300
        )

        with sync_playwright() as playwright:
            only_loopback = (
                "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1, EXCLUDE localhost"
            )
            page = playwright.chromium.launch(
                executable_path=chromium, args=[only_loopback]
            ).new_page()
            for host in ("127.0.0.1", "localhost"):
                page.goto(f"http://{host}:{port}/deployments")
                page.get_by_text("fxtail-daily").first.wait_for()

            # The stand-in's page is another origin, as any web site is.
            page.goto(channel.url)
            flows = f"http://127.0.0.1:{port}/api/flows/"
            assert page.evaluate(CREATE_A_FLOW, flows) == "refused"
        assert [flow["name"] for flow in httpx.post(f"{flows}filter").json()] == ["fxtail-daily"]
        refused = [
            name for name, code in statuses(flows.removesuffix("/flows/")).items() if code != 200
        ]
        assert refused == ["another local page", "a file or a sandbox"]
    assert "s3cr3t" not in log.read_text()


def statuses(api):
    own = api.removesuffix("/api")
    headers = {
        "a client": {},
        "its own page": {"Origin": own},
        "its page by name": {"Origin": own.replace("127.0.0.1", "localhost")},
        "a tunnel": {"Host": "localhost:8080", "Origin": "http://localhost:8080"},
        "a web site": {"Origin": "https://risk.example"},
        "another local page": {"Origin": "http://127.0.0.1:1"},
        "a file or a sandbox": {"Origin": "null"},
        "a name that was rebound": {"Host": "risk.example"},
    }
    return {
        name: httpx.post(f"{api}/flows/filter", headers=own).status_code
        for name, own in headers.items()
    }


def test_the_temporary_server_refuses_a_foreign_origin_or_host(prefect_server):
    assert list(statuses(prefect_server).values()) == [200] * 4 + [403] * 4
    upgrade = {"Connection": "Upgrade", "Upgrade": "websocket", "Sec-WebSocket-Version": "13"}
    upgrade |= {"Sec-WebSocket-Key": "A" * 22 + "==", "Origin": "https://risk.example"}
    assert httpx.get(f"{prefect_server}/events/out", headers=upgrade).status_code == 403
