"""Layouts, filters and doubts, from the command line and in daily runs."""

import shlex
from pathlib import Path

import pandas as pd
import pytest

from fxtail.portfolio.market import Market
from tests.support.command import query
from tests.support.reading import written
from tests.support.series import rates_table

BOOK = "Számla,Ccy,Amount,Fizetve / 90001234,TRY,9000000,900000 / 90001301,ZAR,-700000,"


@pytest.fixture
def run(fxtail):
    rates_table(300).to_csv("rates.csv")
    return lambda day, *flags: fxtail(
        "run", "rates.csv", "--model", "riskmetrics", "--as-of", day, *flags
    )


def test_downloads_give_their_right_values(fxtail, data):
    cases = pd.read_csv(data / "downloads" / "expected.csv", keep_default_na=False)
    assert len(cases) >= 14
    for case in cases.itertuples():
        flags = case.flags.split()
        result = fxtail("read", data / "downloads" / case.file, *flags)
        if not case.rate:
            assert "monthly" in result.refusal()
            continue
        if case.file == "two_fixings.csv":
            assert "--column" in result.refusal()
            result = fxtail("read", data / "downloads" / case.file, "--column", "London Fix")
        rates = result.frame().set_index(["base", "currency", "quote_date"])["rate"]
        assert rates[case.base, case.currency, case.quote_date] == pytest.approx(
            float(case.rate)
        ), case


WAYS_OUT = {
    "premium_as_leg.csv": '--where "Product!=Option"',
    "purchase_orders.csv": '--ignore-column "freight_brl"',
    "summary_and_lots.csv": '--where "DataDiscriminator=Summary"',
    "outstanding_in_home.csv": '--amount-column "Grand Total"',
    "in_minor_units.csv": "--minor-units",
}


@pytest.mark.slow
def test_exports_give_their_right_amounts_at_once_or_by_the_flag_that_is_offered(fxtail, data):
    codes = ("EUR", "GBP", "CAD", "BRL", "JPY", "TRY", "CZK")
    rates = rates_table(300, codes, "2025-10-01")
    rates.assign(USDEUR=rates.USDEUR / 9).to_csv("rates.csv")  # near an option's strike
    fxtail.ok("run", "rates.csv", "--trust", "--model", "riskmetrics", "--currency", "EUR")
    cases = pd.read_csv(data / "exports" / "expected.csv", keep_default_na=False)
    assert len(cases) >= 18
    for case in cases.itertuples():
        command = [
            "portfolio",
            data / "exports" / case.file,
            "--home",
            "EUR",
            *shlex.split(case.flags),
        ]
        if not case.net_amount:
            assert "--ignore-totals" in fxtail(*command).refusal()
            continue
        if case.may_refuse and case.file in WAYS_OUT:
            assert WAYS_OUT[case.file] in fxtail(*command).refusal()
            command += shlex.split(WAYS_OUT[case.file])
        if case.file == "purchase_orders.csv":
            assert '--short "usd"' in fxtail(*command).refusal()
            command += ["--short", "usd"]
        fxtail.ok(*command)
        stored = query(f"FROM portfolio_positions WHERE portfolio = '{case.file[:-4]}'")
        net = stored[stored.currency == case.currency].amount.sum()
        assert net == pytest.approx(float(case.net_amount)), case


def test_a_doubt_comes_before_the_figures_until_it_is_settled(fxtail, run):
    run("2021-02-15")
    written(BOOK, "book.csv")
    stake = 900_000 / pd.read_csv("rates.csv", index_col=0).USDTRY["2021-02-15"]
    first = fxtail.ok("portfolio", "book.csv").out.splitlines()[0]
    assert first.startswith("Doubt: book.csv: 'Fizetve'")
    assert first.endswith(f"About {stake:,.0f} USD is at stake.")
    (row,) = query("FROM portfolio_doubts").itertuples()
    assert (row.portfolio, row.column_name, row.at_stake) == (
        "book",
        "Fizetve",
        pytest.approx(stake),
    )
    fxtail.ok("report", "--output", "report.html")
    page = Path("report.html").read_text("utf-8")
    assert page.index("--paid-column") < page.index("1 chance in 100")

    fxtail.ok("portfolio", "book.csv", "--paid-column", "Fizetve", "--save-layout", "book.toml")
    assert "Doubt" not in fxtail.ok("portfolio", "book.csv", "--layout", "book.toml").out
    assert query("FROM portfolio_doubts").empty
    assert query("FROM portfolio_positions WHERE currency = 'TRY'").amount.item() == 8_100_000


@pytest.mark.slow
def test_a_daily_run_alerts_a_doubt_once_and_builds_one_market(run, webhook, monkeypatch):
    written('[portfolio] / file = "book.csv"', "fxtail.toml")
    built, build = [], Market.__init__
    monkeypatch.setattr(Market, "__init__", lambda *a, **k: built.append(build(*a, **k)))
    for count, day in enumerate(("2021-02-15", "2021-02-16", "2021-02-17"), 1):
        written(BOOK.replace(",900000 ", f",{count}50000 "), "book.csv")
        assert (run(day).code, len(built)) == (0, count)
    assert len(query("FROM portfolio_doubts")) == 3
    assert sum("'Fizetve' holds a part" in message["message"] for message in webhook.messages) == 1


@pytest.mark.slow
def test_a_run_follows_the_layouts_in_its_settings_and_tells_of_a_broken_one(fxtail, run, webhook):
    Path("etc").mkdir()
    assert run("2021-02-15", "--save-layout", "etc/rates.toml").code == 0
    written(BOOK, "book.csv")
    fxtail.ok("portfolio", "book.csv", "--where", "Ccy=TRY", "--save-layout", "etc/book.toml")
    settings = 'layout = "rates.toml" / warehouse = "../fxtail.duckdb" / [portfolio] / '
    config = (
        "--config",
        written(settings + 'file = "../book.csv" / layout = "book.toml"', "etc/fxtail.toml"),
    )
    assert run("2021-02-16", *config).code == 0
    assert set(query("FROM portfolio_positions").currency) == {"TRY"}

    written(BOOK.replace("Amount", "Balance"), "book.csv")
    assert run("2021-02-17", *config).code == 1
    assert "lacks the column 'Amount'" in webhook.messages[-1]["message"]
    rates_table(300).rename(columns={"USDZAR": "USDMXN"}).to_csv("rates.csv")
    assert run("2021-02-18", *config).code == 2
    assert "lacks the column 'USDZAR'" in webhook.messages[-1]["message"]
