"""Each event is told once, however the runs fell, and so is each failure."""

import os
import sys
from asyncio import CancelledError
from datetime import timedelta
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from flows import daily
from tasks.forecast import compute as computing
from tasks.forecast.revisions import REVISIONS
from tests.support.command import EXECUTABLE, query
from tests.support.processes import free_port, started, wait_for
from tests.support.publisher import Reply, ecb_csv
from tests.support.series import ecb_table

pytestmark = pytest.mark.slow

DAYS = pd.bdate_range("2020-01-01", periods=340, name="date")
CHANNEL = "FXTAIL_CHANNEL__DESK__URL"


@pytest.fixture
def rates():
    """So regular that only what a test puts in is news."""
    wobble = np.resize([1.0, 1.004], len(DAYS))
    return pd.DataFrame({"USDTRY": 8 * wobble, "USDZAR": 15 * wobble}, DAYS)


@pytest.fixture
def run(fxtail, rates, webhook, monkeypatch):
    """Runs up to a position, and gives the messages that it sent."""
    monkeypatch.setenv("FXTAIL_EXTRAS", '{"horizons": [], "diagnostics": false}')

    def run_to(position, code=0):
        rates.to_csv("rates.csv")
        webhook.requests.clear()
        day = DAYS[position].date()
        result = fxtail("run", "rates.csv", "--model", "riskmetrics", "--as-of", day)
        assert result.code == code, result.err
        return [f"{one['title']}\n{one['message']}" for one in webhook.messages]

    return run_to


def titles(messages):
    return [one.splitlines()[0].removeprefix("fxtail: ") for one in messages]


def test_a_second_and_larger_jump_is_told_too(run, rates):
    rates.iloc[301:, 0] *= 1.06 / 1.004
    rates.iloc[303:, 0] *= 1.6 / 1.004
    assert run(300) == []
    assert titles(run(301) + run(302) + run(303)) == [
        "critical: TRY fell 5.7%",
        "critical: TRY fell 37.5%",
    ]


def test_a_channel_hears_of_a_crash_that_a_colleagues_run_saw_first(run, rates, monkeypatch):
    rates.iloc[301:, 0] *= 1.25 / 1.004
    run(300)
    with monkeypatch.context() as colleague:
        colleague.delenv(CHANNEL)
        assert run(301) == []
    assert titles(run(301)) == ["critical: TRY fell 20.0%"]

    monkeypatch.setenv("FXTAIL_CHANNEL__NEW__URL", os.environ[CHANNEL])
    (standing,) = run(302)
    assert f"Critical since {DAYS[301]:%Y-%m-%d}" in standing
    assert run(303) == []


def test_a_jump_and_the_end_of_its_quotes_are_both_told_15_days_later(run, rates):
    rates.iloc[301, 0] *= 1.5 / 1.004
    rates.iloc[302:, 0] = None
    run(300)
    (message,) = run(312)
    assert titles([message]) == [f"critical: TRY fell 33.3% on {DAYS[301]:%Y-%m-%d}"]
    assert f"no quote since {DAYS[301]:%Y-%m-%d}, when its level was critical" in message
    assert run(339) == []


def test_another_threshold_or_an_upgrade_sends_no_old_news(run, rates, monkeypatch):
    rates.iloc[301:, 0] *= 1.2
    run(300)
    assert len(run(301) + run(339)) == 2
    with monkeypatch.context() as trial:
        trial.setenv("FXTAIL_ALARMS__VAR_LIMIT_PCT", "0.1")
        assert run(301) == run(339) == []
    monkeypatch.setitem(REVISIONS, "alarms", 99)
    assert run(339) == []
    assert set(query("FROM alarms").run_id) == {6}


def test_a_revised_quote_that_shows_a_crash_is_news_and_so_is_its_correction(run, rates):
    run(301)
    rates.iloc[301, 0] = 10.0
    assert titles(run(301) + run(301)) == ["critical: TRY fell 20.0%"]
    rates.iloc[301, 0] = 9.95
    assert run(301) == []
    rates.iloc[301, 0] = 8.0
    assert titles(run(301)) == ["all clear for TRY"]


def test_a_currency_that_is_no_longer_fitted_has_not_ended(run, monkeypatch):
    run(300)
    monkeypatch.setenv("FXTAIL_CURRENCIES", "TRY")
    assert run(339) == []


def test_old_quotes_are_no_fault_when_first_loaded_but_later_ones_are(fxtail, rates, webhook):
    today = pd.Timestamp.now().normalize()
    rates = rates[:60].set_axis(pd.bdate_range(end=today, periods=60, name="date"))
    for days in (-9, -9, None):
        rates[:days].to_csv("rates.csv")
        fxtail.ok("run", "rates.csv")
    assert webhook.messages == []
    Path("fxtail.toml").write_text(
        "".join(
            f'[[exclude]]\npair = "{pair}"\ndate = {rates.index[-9].date()}\nuntil = {today.date()}\n'
            for pair in rates
        ),
        encoding="utf-8",
    )
    fxtail.ok("run", "rates.csv")
    assert ["are overdue" in one["message"] for one in webhook.messages] == [True]


def test_a_book_that_loses_a_crashed_currency_is_not_clear(run, rates):
    Path("book.csv").write_text("currency,amount\nTRY,80000000\nZAR,100000\n", encoding="utf-8")
    Path("fxtail.toml").write_text(
        '[portfolio]\nfile = "book.csv"\nvar_limit = 500000', encoding="utf-8"
    )
    rates.iloc[301, 0] *= 1.5
    rates.iloc[302:, 0] = None
    run(300)
    assert "exceeds the limit" in run(301)[0]
    (message,) = run(308, code=1)
    assert titles([message])[0].startswith("fault: TRY is missing from the risk of portfolio book")
    assert ("clear" in message, "within" in message, run(309, code=1)) == (False, False, [])


def test_a_crash_is_told_in_money_though_the_home_currency_is_stale(run, rates):
    Path("book.csv").write_text("currency,amount\nTRY,8000000\n", encoding="utf-8")
    Path("fxtail.toml").write_text('[portfolio]\nfile = "book.csv"\nhome = "ZAR"', encoding="utf-8")
    rates.iloc[301:, 1] = None
    rates.iloc[307, 0] = 10
    run(300)
    run(306, code=1)
    (message,) = run(307, code=1)
    assert "Your 8,000,000 TRY lost 3,000,000 ZAR" in message  # at 8 and then 10, with ZAR at 15


def test_a_rebound_does_not_hide_that_a_holders_alarm_is_critical(run, rates):
    rates.iloc[301:, 0] *= 1.4
    rates.iloc[302:, 0] /= 1.06
    run(301)
    (message,) = run(302)
    assert titles([message])[0].startswith("warning: TRY rose")
    assert "Still critical for a holder" in message


def test_what_no_channel_can_hear_of_is_named(run, fxtail, monkeypatch):
    Path("book.csv").write_text("currency,amount\nTRY,8000000\n", encoding="utf-8")
    Path("fxtail.toml").write_text(
        '[portfolio]\nfile = "book.csv"\nvar_limit = 1e6', encoding="utf-8"
    )
    run(300)
    assert "hear" not in fxtail.ok("alerts").err + fxtail.ok("test-alert").err
    monkeypatch.setenv("FXTAIL_CHANNEL__DESK__CURRENCIES", '["USD", "TRY", "NGN"]')
    assert "No channel will hear of the portfolio's limits" in fxtail.ok("test-alert").err
    again = ("run", "rates.csv", "--model", "riskmetrics")
    for said in (fxtail.ok("alerts").err, fxtail.ok(*again).out):
        assert "No channel will hear of the portfolio's limits" in said
        assert "nothing of USD: it is the base" in said
        assert "nothing of NGN: there are no quotes" in said
        assert "nothing of TRY" not in said


def test_a_loss_is_told_though_its_fit_fails_and_so_is_the_mending(run, rates, monkeypatch):
    rates.iloc[301:, 0] *= 1.25 / 1.004
    run(300)
    with monkeypatch.context() as patch:
        patch.setattr(computing, "mark_gaps", None)
        (message,) = run(301, code=1)
        assert run(301, code=1) == []
    assert titles([message]) == ["critical: TRY fell 20.0%"]
    assert "USDTRY (rates) has no new results" in message
    assert "Resolved: the fit of USDTRY (rates) works again" in run(301)[0]


def test_a_daily_message_comes_once_a_day_and_is_never_calmer_than_things_are(
    run, rates, monkeypatch
):
    monkeypatch.setenv("FXTAIL_CHANNEL__DESK__DAILY", "true")
    rates.iloc[301:, 0] *= 1.25 / 1.004
    sent = run(300) + run(300) + run(301) + run(302)
    assert titles(sent) == ["all quiet", "critical: TRY fell 20.0%", "nothing new"]
    assert ("2 currencies" in sent[0], "Still in alarm: TRY" in sent[2]) == (True, True)


def test_bouncing_quotes_are_a_fault_with_advice(run, rates, fxtail):
    rates["USDTRY"] = np.resize([3.64, 3.52, 3.64, 3.64, 3.64], len(DAYS))
    (message,) = run(339)
    assert "Monitor fault, TRY: its quotes keep undoing their moves" in message
    assert "Use another source" in fxtail.ok("status").out
    assert not query("FROM alarms WHERE as_of > '2020-06-01'").is_alarm.any()


def test_a_replay_equals_the_same_days_run_one_by_one(fxtail, webhook, request, monkeypatch):
    """`make replay` runs the whole of 2018, with every currency and the headline model."""
    count = request.config.getoption("replay_days")
    year = ecb_table().loc["2018"].index
    days = year if count >= len(year) else year[year >= "2018-08-08"][:count]
    chosen = ["--model", "ensemble"]
    if count < len(year):
        ecb_table().loc["2016":, ["USD", "TRY", "ZAR"]].add_prefix("EUR").to_csv("ecb.csv")
        chosen = ["ecb.csv", "--model", "riskmetrics"]
    monkeypatch.setenv("FXTAIL_EXTRAS", '{"horizons": [], "diagnostics": false}')
    monkeypatch.setenv("FXTAIL_CHECKS__UNCHANGED_DAYS", "0")  # this one file serves all year
    Path("book.csv").write_text("currency,amount\nTRY,8000000\nZAR,-500000\n", encoding="utf-8")
    Path("fxtail.toml").write_text(
        'portfolio = {file = "book.csv", home = "EUR", backtest_days = 0}', encoding="utf-8"
    )
    fxtail.ok("run", *chosen, "--as-of", days[0].date() - timedelta(days=1))
    webhook.requests.clear()
    for day in days:
        fxtail.ok("run", *chosen, "--as-of", day.date())
    sent = [[one["title"], one["message"].rpartition("\n\nAlert ")[0]] for one in webhook.messages]
    span = ("--from", days[0].date(), "--to", days[-1].date())
    replayed = fxtail.ok("alerts", *span, "--format", "csv").frame()
    assert replayed[["title", "body"]].to_numpy().tolist() == sent
    assert "fxtail: critical: TRY fell 10.7%" in set(replayed.title)
    assert len(webhook.messages) == len(sent)


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["missing.csv"], "missing.csv"),
        (["rates.csv", "--warehouse", "rates.csv"], "not an fxtail warehouse"),
        (["rates.csv", "--model", "garch-etv"], "Did you mean"),
        (["rates.csv", "--currency", "TYR"], "Did you mean"),
    ],
)
def test_a_refused_run_alerts_once(fxtail, rates, webhook, arguments, cause):
    rates.to_csv("rates.csv")
    fxtail("run", *arguments).refusal()
    (message,) = webhook.messages
    assert (message["title"], cause in message["message"]) == ("fxtail: the run failed", True)


def test_a_run_that_prefect_cancels_alerts(fxtail, webhook, monkeypatch, prefect_server):
    """Prefect does so when it cannot renew a deployment's lease."""

    def cancel(*_, **__):
        raise CancelledError

    monkeypatch.setattr(daily, "read_sources", cancel)
    with pytest.raises(CancelledError):
        daily.daily()
    assert ["Prefect ended it" in one["message"] for one in webhook.messages] == [True]


def test_a_report_that_cannot_be_written_alerts(run, monkeypatch):
    monkeypatch.setenv("FXTAIL_REPORT", ".")
    (message,) = run(300, code=1)
    assert "There is no new report" in message


@pytest.mark.parametrize("command", ["run", "serve"])
def test_a_prefect_server_that_is_down_alerts(webhook, monkeypatch, tmp_path, command):
    monkeypatch.setenv("PREFECT_API_URL", f"http://127.0.0.1:{free_port()}/api")
    with started(EXECUTABLE, command, log=tmp_path / "run.log") as process:
        assert process.wait(120) == 2
    assert ["does not answer" in one["message"] for one in webhook.messages] == [True]


def test_a_server_that_goes_down_in_the_late_wait_costs_no_alert(
    own_server, webhook, publisher, tmp_path
):
    last = ecb_table().iloc[-1]
    day = last.name.date() + timedelta(days=1)

    def answer(_):
        if len(publisher.requests) > 1:
            return Reply(ecb_csv([("USD", day, last["USD"]), ("CNY", day, last["CNY"] * 1.25)]))
        own_server.kill()
        return Reply(ecb_csv([("USD", last.name.date(), last["USD"])]))

    publisher.answer = answer
    Path("fxtail.toml").write_text(
        """
        sources = ["ecb"]
        currencies = ["CNY"]
        models = ["riskmetrics"]
        schedule = {late_tries = 1, late_minutes = 0}
    """,
        encoding="utf-8",
    )
    script = "from flows.daily import daily; daily(is_scheduled=True)"
    with started(sys.executable, "-c", script, log=tmp_path / "run.log"):
        wait_for(lambda: len(webhook.messages) == 2, 200)
    crash, fault = webhook.messages
    assert crash["title"] == "fxtail: critical: CNY fell 20.0%"
    assert "Prefect's server stopped answering" in fault["message"]
