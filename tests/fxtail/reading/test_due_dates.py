"""A date is read rightly, or its amount stays undated and the reader says so."""

from datetime import date
from pathlib import Path

import pytest

from fxtail import InputError
from fxtail.reading.positions import read_positions
from fxtail.reading.positions.options import PositionOptions


def read(text, **options):
    Path("book.csv").write_text(text, encoding="utf-8")
    return read_positions(Path("book.csv"), None, PositionOptions(**options), date(2026, 11, 23))


def dated(found, currency="TRY"):
    flows = found.flows[(found.flows.currency == currency) & (found.flows.amount != 0)]
    return flows.groupby(flows.due.dt.strftime("%Y-%m-%d").fillna("")).amount.sum().to_dict()


def test_real_layouts(data):
    invoices, forwards, quarters = (
        read((data / "positions" / f"{name}.csv").read_text())
        for name in ("invoices", "forwards", "quarters")
    )
    assert (dated(invoices), dated(invoices, "CNY")) == (
        {"2027-03-15": 12e6},
        {"2027-06-30": -18e5},
    )
    assert (dated(forwards), dated(forwards, "EUR")) == (
        {"2027-03-15": -12e6},
        {"2027-03-15": -255e3},
    )
    assert dated(quarters, "USD") == {"2027-03-31": 5e5, "2027-06-30": 6e5, "2027-09-30": 7e5}


BOTH = {"2027-02-28": 5, "2027-03-31": -7}


@pytest.mark.parametrize(
    "text",
    [
        "ccy,amount,Invoice date,Due\nTRY,5,01/10/2026,28/02/2027\nTRY,-7,02/10/2026,31/03/2027",
        "ccy,amount,Value date\nTRY,5,28-Feb-27\nTRY,-7,31-Mar-27",
        "ccy,amount,Value date,Maturity\nTRY,5,2026-01-05,20270228\nTRY,-7,2026-01-06,20270331",
        "Währung;Betrag;Fälligkeit\nTRY;5;28.02.2027\nTRY;-7;31.03.2027",
        "ccy,amount,Date\nTRY,5,2/28/2027\nTRY,-7,3/31/2027",
        "ccy,amount,Due date\nTRY,5,46446\nTRY,-7,46477",
        "ccy,amount,Month\nTRY,5,Feb-27\nTRY,-7,2027-03",
        "ccy,amount,Period\nTRY,5,2027-02-01\nTRY,-7,2027-03-01",
        "ccy,amount,Due\nTRY,5,February 2027\nTRY,-7,Q1 2027",
        "Year,Month,ccy,amount\n2027,2,TRY,5\n2027,3,TRY,-7",
        "ccy,Feb 2027,Mar 2027,Total\nTRY,5,-7,-2",
        "ccy,Feb 27 forecast,Mar 27 forecast\nTRY,5,-7",
        "Cash forecast 2027\nccy,Feb,Mar\nTRY,5,-7",
        "Side,ccy,2027-02,2027-03\nReceivable,TRY,5,3\nPayable,TRY,,10",
        "Due date,USD,TRY\n2027-02-28,1,5\n2027-03-31,2,-7",
        "ccy,amount,Due date,Value date\nTRY,5,2027-02-28,\nTRY,-7,,2027-03-31",
        "Company Code,Year,Month,Day,ccy,amount\n1000,2027,2,28,TRY,5\n1000,2027,3,31,TRY,-7",
        "Pay Ccy,Pay Amount,Pay Date,Receive Ccy,Receive Amount,Receive Date\n"
        "TRY,7,2027-03-31,USD,1,2027-01-05\nUSD,1,2027-01-05,TRY,5,2027-02-28",
        "Budget 2026/27\nccy,Dec,Jan,Feb,Mar\nTRY,,,5,-7",
        "Month,USD,TRY\nFeb 2027,1,5\nMar 2027,2,-7",
    ],
)
def test_ways_to_say_when(text):
    found = read(text)
    assert (dated(found), found.date_faults) == (BOTH, ())


def test_months_may_run_on_into_quarters_and_the_next_year():
    found = read("ccy,Nov 2026,Dec,Q1,Q2\nTRY,1,2,3,4")
    assert dated(found) == {"2026-11-30": 1, "2026-12-31": 2, "2027-03-31": 3, "2027-06-30": 4}


@pytest.mark.parametrize(
    ("text", "flag", "options", "expected"),
    [
        ("ccy,amount,Due\nTRY,5,03/04/2027", "--date-order", {"date_order": "mdy"}, ["2027-03-04"]),
        ("ccy,Dec,Jan\nTRY,5,5", "--year ", {"year": 2026}, ["2026-12-31", "2027-01-31"]),
        ("As of November 2026\nccy,Jan,Feb\nTRY,5,5", "--year ", {"year": 2027},
         ["2027-01-31", "2027-02-28"]),
        ("ccy,Q4 FY27,Q1 FY28\nTRY,5,5", "--year-end", {"year_end": 3}, ["2027-03-31", "2027-06-30"]),
        ("Budget 2026/27\nccy,Q3,Q4\nTRY,5,5", "--year-end", {"year_end": 3},
         ["2026-12-31", "2027-03-31"]),
        ("FY,Month,ccy,amount\n2027,Dec,TRY,5\n2027,Jan,TRY,5", "--year-end", {"year_end": 3},
         ["2026-12-31", "2027-01-31"]),
        ("ccy,amount,Due\nTRY,5,46446", "--due-column", {"due_column": "Due"}, ["2027-02-28"]),
        ("ccy,amount,Due,Rolled to\nTRY,5,2027-01-04,2027-05-04", "--due-column", {"due_column": "4"},
         ["2027-05-04"]),
        ("Type,ccy,amount,Value date,Maturity\nFX swap,TRY,5,2026-01-04,2027-05-04", "--due-column",
         {"due_column": "5"}, ["2027-05-04"]),
        ("ccy,amount,Termin\nTRY,5,2027-03-04", "--due-column", {"due_column": "Termin"}, ["2027-03-04"]),
        ("ccy,amount,Due,Maturity\nTRY,5,2027-03-04,2027-05-04", "--due-column", {"due_column": "4"},
         ["2027-05-04"]),
    ],
)  # fmt: skip
def test_a_doubt_leaves_the_amounts_as_spot_and_names_its_flag(text, flag, options, expected):
    found = read(text)
    assert (list(dated(found)), flag in found.date_faults[0]) == ([""], True)
    assert any(flag in note for note in found.notes)
    assert list(dated(read(text, **options))) == expected


@pytest.mark.parametrize(
    "text",
    [
        "ccy,amount,Date\nTRY,2,2026-10-01\nTRY,3,2026-10-02",
        "ccy,amount,Trade date\nTRY,5,2026-10-01",
        "ccy,Sep 2026\nTRY,5",
    ],
)
def test_a_day_of_booking_or_of_a_balance_is_no_due_date(text):
    found = read(text)
    assert (dated(found), found.date_faults) == ({"": 5}, ())


def test_an_unreadable_date_is_named_by_its_line():
    found = read(
        "ccy,amount,Due date\nTRY,5,2027-02-28\nTRY,1,TBD\nTRY,2,\nTRY,4,2027-02-30\nTRY,8,9999-12-31"
    )
    assert dated(found) == {"2027-02-28": 5, "": 15}
    assert "no date on line 3, 5, 6, such as 'TBD'" in found.date_faults[0]


@pytest.mark.parametrize("cell", ["15-Jan", "30 April", "Dec 28", "3M"])
@pytest.mark.parametrize("header", ["Due date", "Value date,Due date"])
def test_a_day_without_a_year_is_not_taken_for_a_month(cell, header):
    found = read(f"ccy,amount,{header}\nTRY,5,{',' * header.count(',')}{cell}")
    assert (dated(found), f"such as '{cell}'" in found.date_faults[0]) == ({"": 5}, True)


def test_a_hedge_in_the_same_book_keeps_its_date():
    flows = read("ccy,amount,Due\nTRY,5,2027-02-28\nTRY,-5,2027-02-28").flows
    assert (flows.amount.item(), str(flows.due.item().date())) == (0, "2027-02-28")


def test_balances_and_paid_items_do_not_pass_for_flows():
    with pytest.raises(InputError, match="'Closing balance' is a balance"):
        read("Item,ccy,Jan 2027,Feb 2027\nSales,TRY,1,1\nClosing balance,TRY,11,12")
    paid = read("ccy,amount,Due,Date paid\nTRY,5,2026-10-01,2026-10-02\nTRY,1,2027-02-28,")
    assert (dated(paid), paid.ledger.rows) == ({"2027-02-28": 1}, {2: "filtered"})
