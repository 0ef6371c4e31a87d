"""An experiment in the daily warehouse does no harm, and `fxtail forget` takes it out."""

import json
import re
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from schemas.tables import PUBLISHED, RELATIONS, view_of
from tests.support import showcase
from tests.support.command import assert_same_results, query, results, value
from tests.support.series import rates_table

DAYS = [str(day.date()) for day in rates_table(300).index[-4:]]
LINE = "Also stored, but not followed by the settings: "


@pytest.fixture
def run(fxtail):
    """A daily run, in whose last days the lira crashes."""
    rates = rates_table(300, ("TRY", "ZAR", "EUR"))
    rates.loc[DAYS[0] :, "USDTRY"] *= 1.2
    rates.loc[DAYS[3] :, "USDTRY"] *= 1.2
    rates.to_csv("rates.csv")
    rates.iloc[:270].to_csv("other.csv")
    Path("book.csv").write_text("currency,amount\nTRY,1000000\n", encoding="utf-8")
    Path("fxtail.toml").write_text(
        'sources = ["rates.csv"]\nmodels = ["riskmetrics"]\nreport = "report.html"\n'
        '[portfolio]\nfile = "book.csv"\n',
        encoding="utf-8",
    )
    return lambda day, *flags: fxtail.ok("run", "--as-of", DAYS[day], *flags)


def status(fxtail, *flags):
    return json.loads(fxtail.ok("status", "--format", "json", *flags).out)


def panels(document):
    return {(row["source"], row["base"]) for row in document["risk"]}


@pytest.mark.slow
def test_status_the_report_and_the_alerts_follow_the_settings(fxtail, run, webhook):
    run(0)
    report, told = Path("report.html").read_bytes(), len(webhook.requests)
    assert "do not follow rates against EUR" in run(1, "--base", "EUR").out
    assert "do not follow other against USD" in run(1, "other.csv").out
    assert (Path("report.html").read_bytes(), len(webhook.requests)) == (report, told)
    assert (panels(status(fxtail)), status(fxtail)["run"]["run_id"]) == ({("rates", "USD")}, 1)

    run(3)
    rest = f"{LINE}other against USD, rates against EUR"
    body = value("SELECT body FROM alerts ORDER BY run_id DESC")
    assert (body.splitlines()[-1], "TRY fell" in body, "overdue" in body) == (rest, True, False)
    assert set(query("FROM alert_events WHERE base != ''").eval("source + base")) == {"ratesUSD"}
    assert set(query("FROM portfolio_risk").eval("source + base + home")) == {"ratesUSDUSD"}
    page = Path("report.html").read_text(encoding="utf-8")
    assert (rest in page, "Currency risk against USD ·" in page) == (True, True)
    shown = fxtail.ok("status").out
    assert (shown.count("Against "), shown.count("other"), rest in shown) == (1, 3, True)
    assert panels(status(fxtail, "--base", "EUR")) == {("rates", "EUR")}
    assert panels(status(fxtail, "--source", "other")) == {("other", "USD")}
    assert "EURTRY" not in fxtail.ok("alerts").out


@pytest.mark.parametrize("has_new_base", [True, False], ids=["a base", "dated files"])
@pytest.mark.slow
def test_a_daily_job_that_lives_on_its_flags_is_followed_from_its_second_day(
    fxtail, run, webhook, has_new_base
):
    run(0)
    rates = pd.read_csv("rates.csv", index_col=0)
    for day, stamp in ((1, "19Feb2021"), (1, "19Feb2021"), (3, "23Feb2021")):
        file = "rates.csv" if has_new_base else f"bank_{stamp}.csv"
        rates[: DAYS[day]].to_csv(file)
        fxtail.ok("run", file, *(["--base", "EUR"] if has_new_base else []))
    assert list(query("FROM runs ORDER BY run_id").is_experiment) == [False, True, True, False]
    assert "critical" in webhook.messages[-1]["title"]
    assert value("SELECT max(run_id) FROM alerts") == 4
    assert (("rates", "EUR") if has_new_base else ("bank_23feb2021", "USD")) in panels(
        status(fxtail)
    )


@pytest.mark.slow
def test_a_what_if_file_moves_neither_the_portfolio_nor_vulnerability(run, webhook):
    rates = rates_table(600, ("TRY", "ZAR"), "2018-11-07")
    assert str(rates.index[-1].date()) == DAYS[3]
    rates[["USDTRY"]].to_csv("rates.csv")
    rates[["USDZAR"]].to_csv("rand.csv")
    rates.mul(1.002 ** np.arange(600), axis=0).to_csv("a_slide.csv")
    Path("book.csv").write_text("currency,amount\nTRY,1000000\nZAR,900000\n", encoding="utf-8")
    settings = Path("fxtail.toml").read_text(encoding="utf-8")
    Path("fxtail.toml").write_text(settings.replace('"]', '", "rand.csv"]', 1), encoding="utf-8")
    run(0)
    for day in (0, 1):
        run(day, "a_slide.csv", "--trust")
    run(3)
    for day in (0, 3):
        run(day, "--warehouse", "clean.duckdb")
    assert list(query("FROM runs ORDER BY run_id").is_experiment) == [False, True, True, False]
    for view in ("vulnerability", "portfolio_risk"):
        sql = f"SELECT * EXCLUDE (run_id) FROM {view} ORDER BY ALL"
        assert len(query(sql))
        pd.testing.assert_frame_equal(query(sql), query(sql, "clean.duckdb"))


@pytest.mark.slow
def test_a_download_that_names_its_publisher_is_followed(fxtail, run):
    rates = rates_table(300, ("MXN",)).rename(columns={"USDMXN": "DEXMXUS"})
    rates.rename_axis("observation_date").to_csv("fred_2021-02-23.csv")
    Path("fxtail.toml").write_text(
        'sources = ["rates.csv", "fred_2021-02-23.csv"]', encoding="utf-8"
    )
    run(0, "--model", "riskmetrics", "--trust")
    assert panels(status(fxtail)) == {("rates", "USD"), ("h10", "USD")}


@pytest.mark.slow
def test_a_look_back_leaves_todays_report(run):
    run(3)
    report = Path("report.html").read_bytes()
    assert f"fxtail report --as-of {DAYS[0]}" in run(0).out
    assert Path("report.html").read_bytes() == report


@pytest.mark.slow
def test_forgetting_an_experiment_leaves_what_there_would_be_without_it(fxtail, run):
    run(0)
    run(0, "--base", "EUR")
    run(0, "other.csv")
    fxtail.ok("forget", "--base", "EUR")
    fxtail.ok("forget", "--source", "other")
    run(1)
    assert LINE not in fxtail.ok("status").out
    for day in (0, 1):
        run(day, "--warehouse", "clean.duckdb")
    assert_same_results(results(), results("clean.duckdb"))
    for view in (
        "observations",
        "vulnerability",
        "portfolio_risk",
        "input_checks WHERE input_kind = 'rates'",
    ):
        sql = f"SELECT * EXCLUDE (run_id) FROM {view} ORDER BY ALL"
        assert query(sql).equals(query(sql, "clean.duckdb")), view


@pytest.mark.slow
def test_a_forgotten_currency_stays_out_once_its_file_has_lost_it(fxtail, run, webhook):
    run(0)
    assert "next run loads what it has again" in fxtail.ok("forget", "--currency", "ZAR").out
    rates_table(300, ("TRY", "ZAR", "EUR")).drop(columns="USDZAR").to_csv("rates.csv")
    run(1)
    run(1, "--warehouse", "clean.duckdb")
    assert_same_results(results(), results("clean.duckdb"))
    assert not value("SELECT count(*) FROM input_checks WHERE currency = 'ZAR'")


@pytest.mark.usefixtures("in_showcase")
class TestForget:
    @pytest.mark.parametrize(
        ("flags", "gone"),
        [
            (["--source", "rates"], {"source": "rates", "input_name": "rates"}),
            (["--base", "usd"], {"base": "USD"}),
            (["--currency", "ZAR"], {"currency": "ZAR"}),
            (["--indicator", "cpi"], {"indicator": "cpi"}),
            (["--portfolio", "positions"], {"portfolio": "positions", "input_name": "positions"}),
        ],
    )
    def test_it_leaves_every_view_but_stays_in_the_past(self, fxtail, flags, gone):
        counts = " UNION ALL ".join(
            f"SELECT count(*) AS n FROM {view.name} WHERE {column} = '{name}'"
            for view in PUBLISHED
            for column, name in gone.items()
            if column in view.columns
            # What was told stays, and so does what a portfolio's file had of a currency.
            if view.name != "alert_events" and (view.name, column) != ("input_checks", "currency")
        )
        total, file = f"SELECT sum(n) AS n FROM ({counts})", Path("fxtail.duckdb").read_bytes()
        before = value(total)
        counted = fxtail.ok("forget", *flags, "--dry-run").out
        assert Path("fxtail.duckdb").read_bytes() == file
        assert counted.splitlines()[1:] == fxtail.ok("forget", *flags).out.splitlines()[1:]
        retired = {
            view_of(table).name: value(
                f"SELECT count(*) FROM {table.name} WHERE retired_run_id = 3"
            )
            for table in RELATIONS
            if table.is_versioned
        }
        shown = re.findall(r"^(\w+) +(\d+) *$", counted, re.MULTILINE)
        assert shown
        for view, rows in shown:
            assert retired[view] == int(rows)
        assert (before > 0, value(total)) == (True, 0)
        assert fxtail("sql", total, "--run", 2, "--format", "csv").frame().n[0] == before

    def test_vulnerability_no_longer_uses_a_forgotten_indicator(self, fxtail):
        uses_prices = "SELECT count(prices_month) FROM vulnerability"
        assert value(uses_prices)
        fxtail.ok("forget", "--indicator", "cpi")
        assert not value(uses_prices)

    @pytest.mark.parametrize(
        ("flags", "words"),
        [
            ([], "Say what to forget"),
            (["--source", "", "--currency", "TRY"], "empty value"),
            (["--source", "ratse"], "rates against USD"),
            (["--currency", "TRY", "--currency", "BRL"], "matches --currency BRL"),
            (["--portfolio", "positions.csv"], "Did you mean 'positions'?"),
            (["--portfolio", "positions", "--base", "USD"], "cannot be combined"),
            (["--indicator", "gdp"], "Unknown indicator"),
        ],
    )
    def test_a_slip_forgets_nothing(self, fxtail, flags, words):
        assert words in fxtail("forget", *flags).refusal()
        assert value("SELECT max(run_id) FROM runs") == 2

    def test_status_as_json_has_what_check_goes_by(self, fxtail):
        result = fxtail("status", "--check", "--format", "json")
        document = json.loads(result.out)
        assert (result.code, document["is_healthy"]) == (1, False)
        (source,) = document["sources"]
        assert (source["last_date"], source["is_overdue"]) == (showcase.LAST_DAY, True)
        assert source["due_at"] == "2021-02-23T23:59:00+00:00"
        assert {row["currency"] for row in document["risk"]} == {"TRY", "ZAR"}
