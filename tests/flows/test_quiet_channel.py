"""An all-clear or a quiet day means that the input was whole, current and as expected."""

import lzma
import os
import random
import re
import time
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from benchmarks.invoices import PER_EURO, Company, open_items
from tests.support import showcase
from tests.support.command import query, value
from tests.warehouse.freeze import FORMATS

pytestmark = pytest.mark.slow

DAYS = pd.bdate_range("2020-01-01", periods=360, name="date")
MONTH = DAYS[300:323]
ALL_IS_WELL = re.compile(
    "all clear|all quiet|nothing new$|within the limit|fault is resolved", re.I | re.M
)
SETTINGS = """
sources = ["rates.csv"]
models = ["riskmetrics"]
extras = {{horizons = [], diagnostics = false}}
[channel.desk]
daily = {daily}
[portfolio]
file = "book.csv"
home = "EUR"
backtest_days = 0
var_limit = {limit}
"""
# So regular that only what a test puts in is news.
RATES = pd.DataFrame(
    {f"EUR{code}": rate * np.resize([1.0, 1.004], len(DAYS)) for code, rate in PER_EURO.items()},
    DAYS,
).assign(EURUSD=1.1)


class Desk:
    """A folder with a day's two files and the settings, and a channel on loopback."""

    def __init__(self, fxtail, webhook):
        self.fxtail, self._webhook = fxtail, webhook
        self.limit, self.daily = 1000, "false"

    def write(self, day, book):
        RATES[:day].to_csv("rates.csv", float_format="%.5f", lineterminator="\n")
        text = book if isinstance(book, str) else book.to_csv(index=False)
        Path("book.csv").write_text(text, encoding="utf-8")
        settings = SETTINGS.format(limit=self.limit, daily=self.daily)
        Path("fxtail.toml").write_text(settings, encoding="utf-8")

    def run(self, day):
        self._webhook.requests.clear()
        self.result = self.fxtail("run", "--as-of", day.date())
        return "\n\n".join(f"{one['title']}\n{one['message']}" for one in self._webhook.messages)

    def day(self, day, book):
        self.write(day, book)
        return self.run(day)


@pytest.fixture
def desk(fxtail, webhook):
    return Desk(fxtail, webhook)


def edit(name, change):
    Path(name).write_text(change(Path(name).read_text(encoding="utf-8")), encoding="utf-8")


def in_book(change):
    return lambda: change(pd.read_csv("book.csv")).to_csv("book.csv", index=False)


def in_rates(change):
    return lambda: change(pd.read_csv("rates.csv")).to_csv(
        "rates.csv", index=False, float_format="%.5f"
    )


def times(code, factor):
    return in_book(
        lambda rows: rows.assign(
            amount=rows.amount.mask(rows.currency == code, rows.amount * factor)
        )
    )


def last_rate(column, rate):
    return in_rates(lambda rows: rows.assign(**{column: [*rows[column][:-1], rate]}))


def with_a_wrong_total(rows):
    totals = rows.groupby("currency", as_index=False).amount.sum().assign(due="Total")
    return pd.concat([rows[5:], totals])


FAULTS = [
    (times("TRY", 1e-6), "book.csv: TRY fell from"),
    (times("BRL", 1000), "book.csv: BRL rose from"),
    (in_book(lambda rows: pd.concat([rows, rows])), "the number of rows rose from"),
    (in_book(lambda rows: rows[:20]), r"the number of rows fell from [\d,]+ to 20"),
    (in_book(lambda rows: rows[rows.currency != "ZAR"]), "ZAR is gone"),
    (in_book(lambda rows: rows.replace("PLN", "PLZ")), "PLZ is new"),
    (
        in_book(lambda rows: rows.assign(amount=-rows.amount)),
        r"USD.* fell from [\d,]+ to -[\d,]+ net",
    ),
    (in_book(lambda rows: rows.drop(columns="due")), "it has lost the column 'due'"),
    (in_book(lambda rows: rows.rename(columns={"due": "invoice date"})), "it is now read as"),
    (in_book(with_a_wrong_total), "gives a total of .* rows add up to"),
    (in_book(lambda rows: rows[:0]), "The portfolio has no new results"),
    (lambda: Path("book.csv").unlink(), "book.csv: It cannot be read"),
    (
        lambda: os.utime("book.csv", (0, DAYS[100].timestamp())),
        "book.csv: it has not changed since",
    ),
    (in_rates(lambda rows: rows[:-8]), r"rates.csv ends on [-\d]+, and has reached"),
    (in_rates(lambda rows: rows.drop(columns="EURGBP")), "GBP: missing from rates.csv"),
    (last_rate("EURBRL", None), "BRL: rates.csv has no usable quote after"),
    (last_rate("EURTRY", 0), "TRY: rates.csv has no usable quote after"),
    (lambda: edit("rates.csv", lambda text: text[:-4]), "rates.csv seems cut off inside its last"),
    (lambda: edit("rates.csv", lambda _: "<html><body>Sign in</body></html>"), "It is a web page"),
    (lambda: Path("rates.csv").unlink(), "rates.csv is no file"),
    (lambda: edit("fxtail.toml", lambda text: text.replace("home =", "home")), "is not valid TOML"),
    (
        lambda: edit("fxtail.toml", lambda text: text.replace("var_limit", "var_limt")),
        "Did you mean",
    ),
]


@pytest.mark.parametrize("limit", [1000, 1e9], ids=["over its limit", "within it"])
def test_a_month_in_which_one_thing_goes_wrong_each_day(desk, limit):
    desk.limit, desk.daily = limit, "true"
    books = open_items(Company(invoices_a_day=10), MONTH, seed=25)
    first = desk.day(MONTH[0], next(books))
    assert ("exceeded its VaR limit" if limit == 1000 else "all quiet") in first
    faults = random.Random(int(limit)).sample(FAULTS, len(FAULTS))
    for day, book, (spoil, words) in zip(MONTH[1:], books, faults, strict=True):
        desk.write(day, book)
        spoil()
        told = desk.run(day)
        assert re.search(words, told), (day, told)
        assert not ALL_IS_WELL.search(told), (day, told)
        assert "Traceback" not in desk.result.err


def test_a_month_with_nothing_wrong_sends_nothing(desk):
    desk.limit = 1e9
    books = open_items(Company(invoices_a_day=10), MONTH, seed=25)
    assert {desk.day(day, book) for day, book in zip(MONTH, books, strict=True)} == {""}
    checks = query("FROM input_checks")
    assert (checks.as_of.nunique(), checks.is_ok.all()) == (len(MONTH), True)


BOOK = "currency,amount\nTRY,1800000000\nZAR,-1000\n"
CUT = BOOK.replace("1800000000", "1800")


def test_a_cut_file_clears_no_limit_until_the_next_days_agrees(desk):
    assert "exceeded its VaR limit" in desk.day(DAYS[300], BOOK)
    told = desk.day(DAYS[301], CUT)
    assert told.startswith("fxtail: fault: book.csv: TRY fell from 1,800,000,000 to 1,800\n")
    assert not ALL_IS_WELL.search(told)
    assert (
        value(
            f"SELECT amount FROM portfolio_positions WHERE as_of = '{DAYS[301]}' ORDER BY currency"
        )
        == 1800
    )
    assert desk.run(DAYS[301]) == ""
    assert query("SELECT state, days_standing FROM standing_limits").to_numpy().tolist() == [
        ["unconfirmed", 1]
    ]
    assert "TRY fell from" in value("SELECT reasons FROM faults WHERE fault = 'portfolio_gross'")

    told = desk.day(DAYS[302], CUT)
    assert told.startswith("fxtail: all clear for portfolio book")
    assert f"On {DAYS[301]:%Y-%m-%d}, book.csv: TRY fell from 1,800,000,000 to 1,800" in told
    assert query("FROM standing_limits").empty
    replayed = desk.fxtail.ok("alerts", "--from", DAYS[301].date(), "--format", "csv").frame()
    assert list(replayed.as_of) == [f"{DAYS[302]:%Y-%m-%d}"]


def test_nor_does_one_that_is_cut_within_a_day_or_stored_by_hand_or_first_seen_by_a_colleague(
    desk, monkeypatch
):
    desk.day(DAYS[300], BOOK)
    desk.write(DAYS[300], CUT)
    by_hand = desk.fxtail.ok("portfolio", "book.csv").out
    assert by_hand.startswith("Against the last daily run, book.csv: TRY fell from 1,800,000,000")
    assert not ALL_IS_WELL.search(by_hand)
    with monkeypatch.context() as colleague:
        colleague.delenv("FXTAIL_CHANNEL__DESK__URL")
        edit("fxtail.toml", lambda text: re.sub(r"\[channel.desk]\n.*\n", "", text))
        assert (desk.run(DAYS[300]), desk.result.code) == ("", 0)
    told = desk.day(DAYS[300], CUT)
    assert ("TRY fell from" in told, ALL_IS_WELL.search(told)) == (True, None)


def test_a_passed_limit_stays_in_sight_until_it_is_withdrawn(desk, monkeypatch):
    monkeypatch.setenv("FXTAIL_CHANNEL__DESK__CURRENCIES", "ZAR")
    monkeypatch.setenv("FXTAIL_CHANNEL__DESK__LIMITS", "true")
    desk.daily = "true"
    assert "exceeded its VaR limit" in desk.day(DAYS[300], BOOK)
    standing = f"Portfolio book has exceeded its VaR limit since {DAYS[300]:%Y-%m-%d} (7 days)"
    assert standing in desk.day(DAYS[305], BOOK)
    assert standing in desk.fxtail.ok("status").out
    desk.fxtail.ok("report")
    assert standing in Path("fxtail-report.html").read_text("utf-8").partition("</header>")[0]

    assert "has exceeded its VaR limit" in desk.day(DAYS[306], "nothing to read")
    assert value("SELECT source FROM faults WHERE fault = 'portfolio_read'") == "book"
    assert "The portfolio has no new results" in desk.fxtail("status", "--check").out

    desk.write(DAYS[307], BOOK)
    edit("fxtail.toml", lambda text: re.sub("var_limit.*", "", text))
    assert "limit" not in desk.run(DAYS[307])
    assert query("FROM standing_limits").empty
    assert "exceeded its VaR limit" in desk.day(DAYS[308], BOOK)


def test_a_file_that_nobody_renews_is_told_once_and_no_day_is_then_quiet(desk, monkeypatch):
    desk.limit = 1e9
    told = [desk.day(DAYS[day], BOOK) for day in (300, 325, 326, 327)]
    assert [bool(message) for message in told] == [False, False, True, False]
    assert f"book.csv: it has not changed since {DAYS[300]:%Y-%m-%d}, 36 days ago" in told[2]
    desk.daily = "true"
    monkeypatch.setenv("FXTAIL_CHANNEL__DESK__FAULTS", "false")
    assert desk.day(DAYS[328], BOOK).startswith("fxtail: a fault stands: book (file not renewed)")
    monkeypatch.setenv("FXTAIL_CHECKS__UNCHANGED_DAYS", "0")
    assert desk.day(DAYS[329], BOOK).startswith("fxtail: all quiet")


def test_rates_that_nobody_renews_make_no_quiet_day(desk):
    desk.limit, desk.daily = 1e9, "true"
    desk.day(DAYS[300], BOOK)
    assert desk.run(DAYS[302]).startswith("fxtail: a fault stands: rates (quotes are late)")
    assert "are overdue" in desk.run(DAYS[305])


def test_a_missing_currency_stands_until_it_is_back_and_its_own_holidays_are_no_fault(desk):
    desk.limit = 1e9

    def day_without(position, *gaps):
        desk.write(DAYS[position], BOOK)
        rates = RATES[: position + 1].copy()
        rates.loc[DAYS[[gap for gap in gaps if gap <= position]], "EURPLN"] = None
        rates.to_csv("rates.csv")
        return desk.run(DAYS[position])

    gaps = (200, 299, 300, 301, 302, 303)
    assert day_without(300, *gaps) == day_without(301, *gaps) == ""
    assert "PLN: rates.csv has no usable quote" in day_without(302, *gaps)
    assert (day_without(303, *gaps), value("SELECT currency FROM faults WHERE base = ''")) == (
        "",
        "PLN",
    )
    assert "Resolved, PLN: quoted in rates.csv again" in day_without(304, *gaps)


def test_the_first_run_after_an_upgrade_compares_with_the_stored_positions(
    fxtail, webhook, tmp_path
):
    Path("fxtail.duckdb").write_bytes(lzma.decompress((FORMATS / "6.duckdb.xz").read_bytes()))
    showcase.write_inputs(tmp_path)
    edit("fxtail.toml", lambda text: re.sub(r"(?m)^(files|policy|plan) = .*", "", text))  # as then
    edit("positions.csv", lambda text: text.replace("9000000", "9").replace("2000000", "2"))
    fxtail.ok("run", "--as-of", showcase.NEXT_DAY)
    assert "TRY fell from 9,000,000 to 9" in webhook.messages[0]["message"]
    assert query(
        "SELECT state, CAST(since AS VARCHAR) FROM standing_limits"
    ).to_numpy().tolist() == [["unconfirmed", "2021-02-19"]]


def test_the_main_job_on_the_snapshot_with_a_portfolio_a_limit_and_a_channel(fxtail, mailbox):
    Path("book.csv").write_text(BOOK, encoding="utf-8")
    Path("fxtail.toml").write_text(
        f"""
        currencies = ["TRY"]
        channel.desk.url = "{mailbox.url}"
        portfolio = {{file = "book.csv", home = "EUR", var_limit = 1000}}
        """,
        encoding="utf-8",
    )
    os.utime("book.csv", (0, time.time() - 200 * 86400))
    shown = fxtail.ok("run").out
    (mail,) = mailbox
    assert mail["subject"] == "fxtail: warning: portfolio book exceeded its VaR limit"
    for text in (" ".join(mail.get_content().split()), shown):
        assert re.search(r"book.csv: it has not changed since \S+, (199|200|201) days ago", text)

    status = fxtail.ok("status").out
    fxtail.ok("report")
    first_screen = Path("fxtail-report.html").read_text("utf-8").partition("All currencies")[0]
    for text in (status, first_screen.partition("<body>")[2]):
        assert "Left out by the settings" in text
        assert not re.search("unknown|no run has fitted|Faults of the monitor", text)


def test_a_limit_does_not_clear_on_overdue_rates_nor_by_another_home_or_a_lost_setting(desk):
    desk.daily, smaller = "true", BOOK.replace("1800", "1500")
    desk.day(DAYS[300], BOOK)
    figure = value("SELECT figure FROM limits")
    desk.limit = round(0.95 * figure)
    desk.write(DAYS[300], smaller)
    assert not ALL_IS_WELL.search(desk.run(DAYS[305]))
    assert "are overdue" in value("SELECT doubt FROM limits WHERE state = 'unconfirmed'")

    desk.write(DAYS[306], CUT)
    edit("fxtail.toml", lambda text: text.replace('"EUR"', '"USD"'))
    standing = f"has exceeded its VaR limit since {DAYS[300]:%Y-%m-%d}"
    assert standing in desk.run(DAYS[306])
    desk.write(DAYS[307], CUT)
    edit("fxtail.toml", lambda text: text.partition("[portfolio]")[0])
    assert f"{standing} (9 days)" in desk.run(DAYS[307])


def test_each_days_export_may_have_its_date_in_its_name(desk):
    told = []
    for day, book in zip(DAYS[300:303], (BOOK, BOOK, CUT), strict=True):
        desk.write(day, book)
        name = Path("book.csv").rename(f"book_{day:%Y-%m-%d}.csv").name
        edit("fxtail.toml", lambda text, name=name: text.replace("book.csv", name))
        told.append(desk.run(day))
    assert ("book exceeded its VaR limit" in told[0], told[1]) == (True, "")
    assert "TRY fell from 1,800,000,000 to 1,800" in told[2]
    assert list(query("FROM standing_limits").portfolio) == ["book"]


def test_new_quotes_alone_do_not_confirm_a_file_on_the_same_calendar_day(desk):
    rates = RATES.set_axis(pd.bdate_range(end=pd.Timestamp.now().normalize(), periods=len(DAYS)))
    for days_back, book in ((1, BOOK), (1, CUT), (0, None)):
        if book:
            desk.write(DAYS[0], book)
        rates[: len(DAYS) - days_back].rename_axis("date").to_csv("rates.csv")
        desk.fxtail.ok("run")
    assert value("SELECT state FROM standing_limits") == "unconfirmed"
    assert value("SELECT count(*) FROM alerts WHERE contains(body, 'TRY fell from')") == 1


def test_a_channel_of_limits_hears_of_a_missing_rate_that_they_rest_on(desk, monkeypatch):
    monkeypatch.setenv("FXTAIL_CHANNEL__DESK__CURRENCIES", "ZAR")
    monkeypatch.setenv("FXTAIL_CHANNEL__DESK__LIMITS", "true")
    desk.day(DAYS[300], BOOK)
    desk.write(DAYS[301], BOOK)
    in_rates(lambda rows: rows.drop(columns=["EURTRY", "EURPLN"]))()
    assert "Monitor fault, TRY: missing from rates.csv" in desk.run(DAYS[301])


def test_a_feed_that_repeats_its_last_rates_is_told_on_the_third_day(desk):
    desk.limit, told = 1e9, []
    for position in range(300, 305):
        desk.write(DAYS[position], BOOK)
        RATES[:301].reindex(DAYS[: position + 1]).ffill().to_csv("rates.csv")
        told.append(desk.run(DAYS[position]))
    assert [bool(message) for message in told] == [False, False, False, True, False]
    assert f"no rate in rates.csv has moved since {DAYS[300]:%Y-%m-%d}" in told[3]
