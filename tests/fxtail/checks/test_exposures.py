"""A file of exposures against the last one."""

from datetime import date
from itertools import pairwise
from pathlib import Path

import pytest

from benchmarks.input_checks import YEAR, failed_checks, profile_of
from benchmarks.invoices import Company, open_items
from fxtail.checks.options import CheckOptions
from fxtail.checks.results import following
from fxtail.reading.positions import read_positions
from schemas.settings import Settings
from tasks.checks.exposures import check_exposures

BOOK = "ccy,amount\nTRY,1800000000\nUSD,900000\nUSD,-800000\nZAR,-5000000\n"


def checks_of(*texts, days=None, **options):
    """The last file's checks, each file having been checked against the one before."""
    path, profile = Path("book.csv"), None
    for text, day in zip(texts, days or [date(2021, 3, 1)] * len(texts), strict=True):
        path.write_text(text, encoding="utf-8")
        settings = Settings(as_of=day, checks=CheckOptions(**options))
        checks, profile = check_exposures(path, read_positions(path), None, profile, settings)
    return checks


def told(*texts, **options):
    reasons = (check.reason for check in checks_of(*texts, **options) if check.reason)
    return [reason.removeprefix("book.csv: ") for reason in dict.fromkeys(reasons)]


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("1800000000", "1800", ["TRY fell from 1,800,000,000 to 1,800"]),
        ("1800000000", "1500000000", []),
        ("-5000000", "-50000000", ["ZAR owed rose from 5,000,000 to 50,000,000"]),
        ("-5000000", "5000000", ["ZAR rose from -5,000,000 to 5,000,000 net"]),
        ("-800000", "800000", ["USD rose from 100,000 to 1,700,000 net"]),
        ("-800000", "-890000", []),  # a tenth of the net, but the hedge has barely changed
        ("ZAR", "BRL", ["BRL is new, with -5,000,000 net", "ZAR is gone, and was -5,000,000 net"]),
    ],
)
def test_a_large_change_is_told_with_both_figures(old, new, words):
    assert told(BOOK, BOOK.replace(old, new)) == words


def test_a_doubled_file_is_told_though_its_net_is_zero():
    hedged = "ccy,amount\n" + "".join(f"USD,{n}01\nUSD,-{n}01\n" for n in range(1, 7))
    assert told(hedged, hedged + hedged.partition("\n")[2]) == [
        "USD rose from 4,212 to 8,424 gross",
        "the number of rows rose from 12 to 24",
    ]
    assert told(hedged, hedged + hedged.partition("\n")[2], amount_factor=3, rows_factor=3) == []


def test_other_columns_and_another_reading_are_told_but_not_the_days_own_words():
    sided = "ccy,Type,amount,Due date\nTRY,Receivable,9,2027-01-15\nZAR,Payable,7,2027-01-15\n"
    assert told(sided, sided.replace("Payable", "Liability")) == []
    columns, reading = told(sided, sided.replace("Due date", "Invoice date"))
    assert columns == "it has lost the column 'Due date' and gained the column 'Invoice date'"
    assert reading.count("due on 'Due date'") == 1
    dated = "ccy,Balance 2026-03-02\nTRY,9\nZAR,-7\n"
    assert told(dated, dated.replace("03-02", "03-03")) == []


def test_the_same_positions_under_a_new_title_are_not_renewed():
    days = [date(2021, 1, 1), date(2021, 2, 5), date(2021, 2, 6)]
    texts = [f"Printed on {day}\n{BOOK}" for day in days]
    assert told(*texts[:2], days=days[:2]) == told(*texts, days=days, unchanged_days=0) == []
    (words,) = told(*texts, days=days)
    assert words.startswith("it has not changed since 2021-01-01, 36 days ago")
    assert told(*texts[:2], BOOK.replace("900000", "900001"), days=days) == []


def test_running_again_on_the_same_day_confirms_nothing():
    day, cut = date(2021, 3, 1), BOOK.replace("1800000000", "1800")
    first, again = following([], checks_of(BOOK, cut), day, False), checks_of(cut, cut)
    assert following(first, again, day, is_same_day=True) == first
    assert all(check.is_ok for check in following(first, again, day, is_same_day=False))


def test_an_ordinary_year_of_invoices_trips_nothing_and_a_spoilt_day_does():
    files = list(open_items(Company(invoices_a_day=20), YEAR, seed=1000))
    profiles, options = list(map(profile_of, files)), CheckOptions()
    assert len({profile.rows for profile in profiles}) > 50
    assert [pair for pair in pairwise(profiles) if failed_checks(*pair, options)] == []
    for old, rows in list(zip(profiles, files[1:], strict=False))[::20]:
        assert failed_checks(old, profile_of(rows[::2]), options)


def test_a_file_that_has_lost_its_total_row_may_be_cut_short():
    rows = "Name,ccy,amount\n" + "".join(f"N{n},TRY,{n}00\n" for n in range(1, 11))
    (words,) = told(rows + "Total,TRY,5500\n", rows.removesuffix("N10,TRY,1000\n"))
    assert words == "its total row is gone, so it may be cut short. It has 9 rows, and had 10"


@pytest.mark.parametrize(
    "spelling", ["{} Nov 2026", "Nov {}, 2026", "{}. November 2026", "{}-Nov-26"]
)
def test_the_day_in_a_header_is_no_change_in_words_either(spelling):
    texts = (f'ccy,"Amount as of {spelling.format(day)}"\nTRY,9\nZAR,-7\n' for day in (16, 17))
    assert told(*texts) == []
