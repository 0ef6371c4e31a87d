"""What a reader makes of a file reaches the summary, `runs` and, once, the alerts."""

from pathlib import Path

import pandas as pd
import pytest

from tests.support.command import query, value
from tests.support.series import rates_table


@pytest.fixture
def run(fxtail):
    rates_table(300).to_csv("rates.csv")
    return lambda day: fxtail.ok("run", "rates.csv", "--model", "riskmetrics", "--as-of", day)


def last_notes():
    return str(value("SELECT notes FROM runs ORDER BY run_id DESC"))


def told(webhook, words):
    return sum(words in one["message"] for one in webhook.messages)


@pytest.mark.slow
def test_a_column_that_appears_in_the_rates_is_told_once(run, webhook):
    run("2021-02-15")
    assert not webhook.messages
    rates_table(300).assign(Hinweis=0.37).to_csv("rates.csv")
    for day in ("2021-02-16", "2021-02-17"):
        assert "'Hinweis'" in run(day).out
        assert "'Hinweis'" in last_notes()
    assert told(webhook, "'Hinweis'") == 1


@pytest.mark.slow
def test_the_daily_portfolio_says_how_it_was_read_and_what_it_left_out(run, webhook):
    book = Path("book.csv")
    book.write_text("ccy,Soort,amount\nTRY,debet,90\nZAR,schuld,70\n", encoding="utf-8")
    settings = '[portfolio]\nfile = "book.csv"\nshort = ["schuld"]\nunit = 1000'
    Path("fxtail.toml").write_text(settings, encoding="utf-8")
    assert "in thousands; owed where 'Soort' says 'schuld'" in run("2021-02-15").out
    held = query("SELECT currency, amount FROM portfolio_positions ORDER BY currency")
    assert held.amount.tolist() == [90_000, -70_000]

    book.write_text(book.read_text("utf-8") + "Total,,160\n", encoding="utf-8")
    for day in ("2021-02-16", "2021-02-17"):
        assert "Line 4 is no position" in run(day).out
        assert "Line 4 is no position" in last_notes()
    assert told(webhook, "Line 4 is no position") == 1


def test_amounts_in_dollars_are_converted_once_the_flag_says_so(fxtail, run):
    run("2021-02-15")
    Path("book.csv").write_text("currency,exposure USD\nTRY,1000000\n", encoding="utf-8")
    assert "--amounts-in USD" in fxtail("portfolio", "book.csv").refusal()
    result = fxtail.ok("portfolio", "book.csv", "--amounts-in", "USD")
    assert "as values in USD" in result.out + result.err
    held = query("FROM portfolio_positions").iloc[0]
    rate = pd.read_csv("rates.csv", index_col=0).USDTRY["2021-02-15"]
    assert (held.value, held.amount) == pytest.approx((1e6, 1e6 * rate))
