"""Dated flows and several sources, through the commands."""

import json
from pathlib import Path

import numpy as np
import pytest

from tests.support.command import query, value
from tests.support.series import rates_table

BOOK = """book,currency,amount,due
Sales,TRY,9000000,2021-09-30
Sales,TRY,-3000000,2021-09-30
Gulf,AED,3672500,2021-06-30
Africa,XOF,-655957000,2021-12-31
Cash,ZAR,1000000,
"""
SETTINGS = """
sources = ["main.csv", "gulf.csv"]
models = ["ensemble"]
trust = true
[extras]
horizons = []
[portfolio]
file = "book.csv"
home = "EUR"
pegs = ["XOF=655.957 per EUR"]
"""
DAYS = ("2021-02-19", "2021-02-22", "2021-02-23")


@pytest.fixture
def rates():
    table = rates_table(300, ("TRY", "ZAR", "EUR"))
    table["USDEUR"] /= 9
    table.to_csv("main.csv")
    table[[]].assign(USDAED=3.6725)[: DAYS[0]].to_csv("gulf.csv")
    Path("book.csv").write_text(BOOK, encoding="utf-8")
    Path("fxtail.toml").write_text(SETTINGS, encoding="utf-8")
    return table


def test_the_command_leads_with_the_stored_answer_and_a_what_if_stores_nothing(fxtail, rates):
    fxtail.ok("run")
    told = fxtail.ok("portfolio", "book.csv", "--budget", "TRY 9").out
    total = query("FROM cash_flow_risk WHERE is_total AND confidence = 0.95").iloc[0]
    assert told.startswith(
        f"By 31 December 2021, there is 1 chance in 20 that the cash flows lose {total.cfar:,.0f} EUR"
    )
    fxtail.ok("report")
    page = Path("fxtail-report.html").read_text(encoding="utf-8")
    for words in (
        f"{total.cfar:,.0f} EUR or more",
        "AED is from gulf, as of 2021-02-19, through USD.",
        "XOF is taken as fixed at 655.957 per EUR.",
        "Positions without a date, in ZAR, are left out.",
    ):
        assert (words in told, words in page) == (True, True), words
    assert (page.count("<circle class="), page.count('<circle class="beyond"')) == (100, 5)
    lira = 6e6 * rates.USDEUR.iloc[-1] / rates.USDTRY.iloc[-1]
    assert f'title="TRY, Sep 21: {lira:,.0f}"' in page
    assert "cost is not counted" in told

    before = Path("fxtail.duckdb").read_bytes()
    hedged = fxtail.ok("portfolio", "book.csv", "--hedge", "TRY 100%, AED 100%").out
    (line,) = (one for one in hedged.splitlines() if one.startswith("95% cash flow at risk"))
    assert line.split()[-3:-1] == [f"{total.cfar:,.0f}", "0"]
    assert Path("fxtail.duckdb").read_bytes() == before
    assert "JPY cannot be hedged" in fxtail("portfolio", "book.csv", "--hedge", "JPY 5%").refusal()

    alone = fxtail("portfolio", "book.csv", "--source", "main", "--dry-run")
    assert (alone.code, "The source gulf has it: add --source gulf" in alone.err) == (1, True)
    Path("other.csv").write_text("TRY,1\nSAR,1\nVND,1", encoding="utf-8")
    advice = fxtail("portfolio", "other.csv", "--dry-run").err
    assert ("`fxtail run bis`" in advice, "`fxtail run frankfurter:BDI`" in advice) == (True, True)


@pytest.mark.slow
def test_a_limit_alerts_and_clears_and_outcomes_wait_for_every_source(
    fxtail, rates, webhook, monkeypatch
):
    def message():
        return json.loads(webhook.requests[-1].body)

    monkeypatch.setenv("FXTAIL_PORTFOLIO__CFAR_LIMIT", "20000")
    fxtail.ok("run", "--as-of", DAYS[0])
    assert (
        message()["title"]
        == "fxtail: warning: portfolio book exceeded its limit on cash flow at risk"
    )
    assert "by 2021-12-31 exceeds the limit of 20,000, driven by " in message()["message"]
    assert "XOF is taken as fixed" in message()["message"]

    Path("book.csv").write_text(
        "currency,amount,due\nTRY,9,2021-09-30\nTRY,1,soon", encoding="utf-8"
    )
    assert fxtail("run", "--as-of", DAYS[1]).code == 1
    assert "all clear" not in message()["title"]
    assert "no date on line 3" in message()["message"]
    assert query("FROM portfolio_outcomes").empty

    rates[[]].assign(USDAED=np.where(rates.index > DAYS[0], 3.7, 3.6725)).to_csv("gulf.csv")
    Path("book.csv").write_text("currency,amount,due\nTRY,9,2021-09-30", encoding="utf-8")
    fxtail.ok("run", "--as-of", DAYS[2])
    assert "cash flow at risk is back within the limit of 20,000 EUR" in message()["message"]
    worth = rates.USDEUR * (6e6 / rates.USDTRY + 1e6 / rates.USDZAR)
    lost = worth[DAYS[0]] - worth[DAYS[1]]
    lost += 1e6 * (rates.USDEUR[DAYS[0]] - rates.USDEUR[DAYS[1]] * 3.6725 / 3.7)
    stored = value(f"SELECT loss FROM portfolio_outcomes WHERE as_of = '{DAYS[0]}'")
    assert stored == pytest.approx(lost)
