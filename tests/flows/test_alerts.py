"""Alerts, to a real webhook server and a real SMTP server on loopback."""

import re
from pathlib import Path

import apprise
import httpx
import numpy as np
import pandas as pd
import pytest
from apprise.plugins.custom_json import NotifyJSON

from schemas.loading import load_settings
from tasks.alerts.sending import send
from tests.support.command import query, value
from tests.support.processes import wait_for
from tests.support.publisher import Reply
from tests.support.series import rates_table
from warehouse.alerts import Message

ROOT = Path(__file__).parents[2]


@pytest.fixture
def run(fxtail):
    """Runs up to a day. The lira crashed in history, and does again on 2021-05-04."""
    rates = rates_table()
    for day in ("2021-02-02", "2021-05-04"):
        rates.loc[day:, "USDTRY"] *= 1.2
    calm = rates.loc["2021-05-05":].index
    rates.loc[calm] = rates.loc["2021-05-04"].to_numpy() * np.resize([0.999, 1.0], (1, len(calm))).T
    rates.to_csv("rates.csv")
    return lambda day, *more: fxtail(
        "run", "rates.csv", "--model", "riskmetrics", "--as-of", day, *more
    )


def fall_on(day):
    lira = pd.read_csv("rates.csv", index_col=0)["USDTRY"]
    return 1 - (lira.shift() / lira)[day]


@pytest.mark.slow
def test_one_digest_on_the_rise_and_one_on_the_all_clear(run, webhook, prefect_server):
    rates = pd.read_csv("rates.csv", index_col=0)
    rates.loc["2021-05-04":, "USDTRY"] *= 1.2  # enough for the high band of vulnerability
    rates.to_csv("rates.csv")
    run("2021-05-03")
    assert not webhook.messages
    assert value("SELECT count(*) FROM alarms WHERE is_alarm")
    for day in ("2021-05-04", "2021-05-04", "2021-05-05", "2021-07-13"):
        assert run(day).code == 0
    rise, all_clear = webhook.messages
    assert rise["title"] == f"fxtail: critical: TRY fell {fall_on('2021-05-04'):.1%}"
    assert rise["message"].endswith(value("SELECT alert_id FROM alerts ORDER BY run_id"))
    assert all_clear["title"] == "fxtail: all clear for TRY"
    assert "Now in the high band of vulnerability" in all_clear["message"]

    wanted = {"filter": {"event": {"name": ["fxtail.alarm.critical"]}}}
    events = wait_for(
        lambda: httpx.post(f"{prefect_server}/events/filter", json=wanted).json()["events"], 30
    )
    assert events[0]["resource"]["fxtail.currency"] == "TRY"
    summary = httpx.get(f"{prefect_server}/artifacts/fxtail-summary/latest").json()
    assert "USDTRY (rates)" in summary["data"]


@pytest.mark.slow
def test_missed_days_are_one_message_routed_by_currency_and_a_failure_is_tried_again(
    run, webhook, mailbox, fxtail, prefect_server
):
    Path("fxtail.toml").write_text(
        f"""
        channel.lira = {{url = "{mailbox.url}", level = "critical", currencies = ["TRY"]}}
        channel.rand = {{url = "{mailbox.url}", currencies = ["ZAR"], level = "critical"}}
    """,
        encoding="utf-8",
    )
    run("2021-05-03")
    webhook.queued += [Reply(status=500)] * 3
    failed = run("2021-07-13")
    assert (failed.code, "channel desk was not delivered" in failed.err) == (1, True)
    checked = fxtail("status", "--check").out
    assert "1 alert to desk not yet delivered" in checked
    assert checked.endswith("; an alert to desk is undelivered.\n")
    assert run("2021-07-13").code == run("2021-07-13").code == 0

    (mail,), (*refused, delivered) = mailbox, webhook.messages
    assert refused == [delivered] * 3
    assert mail["subject"].endswith(f"TRY fell {fall_on('2021-05-04'):.1%} on 2021-05-04")
    assert "Quotes of Tuesday 2021-07-13" in mail.get_content()
    assert "All clear since" in mail.get_content()
    assert query("SELECT channel, attempts FROM alerts ORDER BY ALL").to_numpy().tolist() == [
        ["desk", 2],
        ["lira", 1],
    ]
    recorded = [
        httpx.post(f"{prefect_server}/{kind}/filter").text
        for kind in ("flow_runs", "task_runs", "logs")
    ]
    everything = [
        failed.out,
        failed.err,
        *recorded,
        str(query("FROM runs").to_numpy()),
        str(query("FROM alerts").to_numpy()),
    ]
    assert "s3cr3t" not in "".join(everything)


@pytest.mark.slow
def test_a_message_that_is_always_refused_holds_up_later_ones_for_two_runs_only(run, webhook):
    webhook.answer = lambda request: Reply(status=400 if b"critical" in request.body else 200)
    run("2021-05-03")
    codes = [run(day).code for day in ("2021-05-04", "2021-07-13", "2021-07-13")]
    titles = [message["title"].split(" fell")[0] for message in webhook.messages]
    assert (codes, titles) == (
        [1] * 3,
        ["fxtail: critical: TRY"] * 7
        + ["fxtail: all clear for TRY"]
        + ["fxtail: critical: TRY"] * 2,
    )


def test_a_passing_refusal_is_tried_again_in_the_same_run(run, webhook):
    webhook.queued.append(Reply(status=503))
    assert (run("2021-05-04").code, len(webhook.messages)) == (0, 2)
    assert value("SELECT attempts FROM alerts") == 1


def test_a_digest_over_a_services_limit_is_sent_in_parts(webhook, monkeypatch):
    monkeypatch.setattr(NotifyJSON, "body_maxlen", 500)
    lines = [f"WARNING for currency {number}." for number in range(60)]
    message = Message("id", "desk", "warning", "title", "\n".join(lines))
    assert send(message, load_settings().channel["desk"]) is None
    parts = [one["message"] for one in webhook.messages]
    assert max(map(len, parts)) <= 500
    assert all(line in "".join(parts) for line in lines)


def test_the_example_urls_in_the_manual_and_the_refusal_are_valid(fxtail, monkeypatch):
    monkeypatch.setenv("FXTAIL_CHANNEL__DESK__URL", "nothing")
    texts = [(ROOT / name).read_text() for name in ("docs/alerts.md", "schemas/fxtail.toml")]
    urls = re.findall(r'\w+://[^\s",`]+', " ".join([fxtail("test-alert").refusal(), *texts]))
    urls.remove("postgresql://fxtail@db.example.com/risk")  # which is no channel
    assert len(urls) > 4
    assert [url for url in urls if not apprise.Apprise().add(url)] == []


def test_a_failed_run_alerts_and_its_text_stays_text(fxtail, mailbox, monkeypatch):
    monkeypatch.setenv("FXTAIL_CHANNEL__MAIL__URL", mailbox.url)
    Path("a<b>&c.csv").write_text("nothing", encoding="utf-8")
    fxtail("run", "a<b>&c.csv").refusal()
    assert (mailbox[0]["subject"], mailbox[0].get_content_type()) == (
        "fxtail: the run failed",
        "text/plain",
    )
    assert "a<b>&c.csv: No column holds dates" in mailbox[0].get_content()


def test_a_portfolio_past_its_limit_alerts_and_is_judged_the_next_day(run, webhook):
    Path("book.csv").write_text("currency,amount\nTRY,8000000\n", encoding="utf-8")
    Path("fxtail.toml").write_text(
        '[portfolio]\nfile = "book.csv"\nvar_limit = 30000', encoding="utf-8"
    )
    run("2021-05-03")
    run("2021-05-04")
    (message,) = webhook.messages
    assert "Portfolio book: one-day 99% VaR of" in message["message"]
    lira = pd.read_csv("rates.csv", index_col=0)["USDTRY"]
    lost = f"{8e6 / lira['2021-05-03'] - 8e6 / lira['2021-05-04']:,.0f} USD"
    assert f"Your 8,000,000 TRY lost {lost}\n" in message["message"]
    assert f"Portfolio book lost {lost} on the day" in message["message"]
    outcome = query("FROM portfolio_outcomes WHERE confidence = 0.99").iloc[0]
    assert (outcome.loss, outcome.is_breach) == (
        pytest.approx(8e6 / lira["2021-05-03"] - 8e6 / lira["2021-05-04"]),
        True,
    )


def test_a_test_alert_and_a_bad_url(fxtail, webhook, monkeypatch):
    assert fxtail.ok("test-alert").out == "desk: delivered.\n"
    assert webhook.messages[0]["title"] == "fxtail: test"
    monkeypatch.setenv("FXTAIL_CHANNEL__DESK__URL", "slak://s3cr3t")
    for command in ("test-alert", "run"):
        refusal = fxtail(command).refusal()
        assert ("channel.desk.url" in refusal, "s3cr3t" in refusal) == (True, False)


@pytest.mark.slow
def test_status_check_tells_fresh_from_overdue(fxtail):
    rates = rates_table(60)
    for end, code in ((pd.Timestamp.now() - pd.Timedelta(days=12), 1), (pd.Timestamp.now(), 0)):
        rates.set_axis(pd.bdate_range(end=end, periods=60, name="date")).to_csv("rates.csv")
        fxtail.ok("run", "rates.csv")
        checked = fxtail("status", "--check")
        verdicts = "Check passed.", "Check failed (exit code 1): results from rates are overdue."
        assert (checked.code, checked.out.splitlines()[-1]) == (code, verdicts[code])
