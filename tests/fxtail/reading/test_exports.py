"""Exports in which adding up the rows would be wrong: each is read rightly, or refused with its flag."""

from pathlib import Path

import pytest

from fxtail.reading.layout_files import save_layouts
from fxtail.reading.refusals import Refusal
from tests.support.reading import nets, positions

DEALS = "Type,Value date,Buy ccy,Buy amount,Sell ccy,Sell amount"


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("Rechnung;Währung;Betrag;Bezahlt / 1;USD;900,50;400,25 / 2;USD;100,00;", {"USD": 600.25}),
        ("No,Ccy,Amount,Amount paid / 1,USD,-900,400 / 2,USD,-100,0", {"USD": -600}),
        ("No,Ccy,Amount,Paid,Outstanding / 1,USD,900,400,500 / 2,USD,100,0,100", {"USD": 600}),
        ("No,Ccy,Open amount,Paid / 1,USD,500,400 / 2,USD,100,0", {"USD": 600}),
        ("No,Ccy,Amount,Paid / 1,USD,900,yes / 2,USD,100,no", {"USD": 100}),
        ("Beleg;Währung;Betrag;AUGDT / 1;USD;900;03.11.2026 / 2;USD;100;00.00.0000", {"USD": 100}),
        ("No,Ccy,Amount,Paid,Date paid / 1,USD,900,400,2026-10-01 / 2,USD,100,0,", {"USD": 600}),
        ("No,Statut,Devise,Montant / 1,Brouillon,USD,900 / 2,Validée,USD,100", {"USD": 100}),
        ("Doc,Line,Ccy,Amount / 7,30,USD,100 / 8,55,USD,55 / 7,70,USD,100", {"USD": 155}),
        ("Ccy,Amount,Fee ccy,Fee amount / USD,900,GBP,4 / USD,100,,", {"USD": 1000}),
        ("Invoice,Ccy,Amount,Terms / a,USD,90,Net 30 / b,USD,7,Net 60 / c,USD,5,Net 30", {"USD": 102}),
        ("Loan,Ccy,Amount,Interest paid / a,USD,-900,45 / b,USD,-50,3", {"USD": -950}),
        ("No,Ccy,Amount,Paid,Credited / 1,USD,900,400,50 / 2,USD,70,0,0", {"USD": 520}),
        ("No,Ccy,Total,Paid,Amount due / 1,USD,120,30,90 / 2,GBP,30,0,30", {"USD": 90, "GBP": 30}),
        ("Ccy,Amount,AUGBL / USD,900,14000017 / USD,70,", {"USD": 70}),
        ("Ccy,Amount,Customs cleared / USD,-900,2026-10-01 / USD,-70,", {"USD": -970}),
        ("Product,Ccy,Amount,Cleared / Forward,USD,-900,Yes / Forward,USD,-70,No", {"USD": -970}),
        ("Memo,Ccy,Amount,Due / Balance brought forward,USD,900,2026-10-01", {"USD": 900}),
        ("Fatura,Ccy,Tutar,Description / 1,USD,5,Licence option pack", {"USD": 5}),
        ("Ccy,Amount,Status (x=void) / USD,100,open / USD,250,cancelled", {"USD": 100}),
        ("S/H,Ccy,Amount / H,USD,900 / H,USD,100", {"USD": -1000}),
        (f"{DEALS} / Invoice,2026-01-05,,,USD,70 / Forward,2027-01-05,USD,50,EUR,45",
         {"USD": -20, "EUR": -45}),
        (f"{DEALS} / Forward,2026-11-20,USD,9,EUR,8 / Forward,2026-11-23,USD,50,EUR,45",
         {"USD": 50, "EUR": -45}),
        ("Type,Ccy,Amount,Due / Forward,USD,-900,2026-06-30 / Invoice,USD,100,2026-06-30", {"USD": 100}),
        ("Side,Ccy,Amount,Other ccy,Other amount / Sell,USD,90,EUR,80 / Buy,,,EUR,5",
         {"USD": -90, "EUR": 75}),
        ("Kind,Ccy,Amount / Option-dated forward,USD,-5 / Call deposit,USD,20", {"USD": 15}),
    ],
)  # fmt: skip
def test_these_need_no_flag(text, expected):
    assert nets(text) == pytest.approx(expected)


LOTS = "Nivå,Ccy,Amount / Summa,USD,90 / Del,USD,50 / Del,USD,40 / Summa,GBP,-7"
AT_HOME = "No,Ccy,Gross,Rate,Balance / a,JPY,1800000,0.0056,10080 / b,USD,5000,0.88,4400"
CENTS = "Ccy,Amount,Exp / GBP,150,2 / JPY,700,0 / KWD,1500,3"
ORDERS = "po,usd,freight brl / P1,500,90 / P2,300,40"


@pytest.mark.parametrize(
    ("text", "code", "options", "expected"),
    [
        (LOTS, "summaries", {"where": ["Nivå=summa"]}, {"USD": 90, "GBP": -7}),
        (f"{LOTS} / Summa,USD,30 / Del,USD,10 / Del,USD,20", "summaries", {"where": ["Nivå=Summa"]},
         {"USD": 120, "GBP": -7}),
        ("Invoice,Product,Ccy,Amount / 7,a,USD,90 / 7,b,USD,90 / 8,c,USD,5", "repeated_amount",
         {"once_per": "Invoice"}, {"USD": 95}),
        (AT_HOME, "home_money", {"amount_columns": ["Gross"]}, {"JPY": 1.8e6, "USD": 5000}),
        (CENTS, "maybe_minor_units", {"minor_units": True}, {"GBP": 1.5, "JPY": 700, "KWD": 1.5}),
        (CENTS, "maybe_minor_units", {"unit": 0.01}, {"GBP": 1.5, "JPY": 700, "KWD": 1.5}),
        ("Kind,Ccy,Amount / Invoice,USD,90 / Collar,USD,-90", "option", {"where": ["Kind!=Collar"]},
         {"USD": 90}),
        ("No,Ccy,Amount,Remaining / 1,USD,900,500", "which_amount", {"amount_columns": ["Remaining"]},
         {"USD": 500}),
        ("No,Ccy,Amount due,Paid / 1,USD,900,400", "due_or_left", {"paid_columns": ["Paid"]},
         {"USD": 500}),
        ("Status,Ccy,Amount / Partially paid,USD,900 / Open,USD,5", "part_paid", {"all_rows": True},
         {"USD": 905}),
        ("No,Ccy,Amount,Paid / 1,USD,900,Y", "all_paid", {"all_rows": True}, {"USD": 900}),
        (f"{DEALS} / Forward,2026-01-05,USD,9,EUR,8", "all_matured", {"all_rows": True},
         {"USD": 9, "EUR": -8}),
        (ORDERS, "odd_currency_column", {"amount_columns": ["usd"], "short": ["usd"]}, {"USD": -800}),
        ("Status,Ccy,Amount / Open,USD,5 / Draft,USD,60 / Paid in full,USD,700", "ended",
         {"where": ["Status!=Paid in full"]}, {"USD": 5}),
        ("Name,Invoice,Ccy,Amount / Acme,,USD,12 / ,a,USD,7 / ,b,USD,5", "summaries",
         {"where": ["Invoice!="]}, {"USD": 12}),
        ("Name,Ccy,Amount / A,USD,12 / e,USD,7 / f,USD,5 / B,USD,9 / c,USD,8 / d,USD,1", "sums_of_rows",
         {"where": ["Name!=A", "Name!=B"]}, {"USD": 21}),
        ("id,currency,amount,created / in_a,usd,1250,1790000000", "processors_cents",
         {"minor_units": True}, {"USD": 12.5}),
        ("In thousands / Ccy,Amount / JPY '000,100 / USD '000,2", "unit_twice", {"unit": 1},
         {"JPY": 1e5, "USD": 2e3}),
        ("Ccy,Amount (000),Unit / USD,100,1000", "unit_twice", {"unit": 1, "unit_column": "Unit"},
         {"USD": 1e5}),
        ("PO,Ccy,Amount / P1,USD,500", "maybe_debts", {"short": ["Amount"]}, {"USD": -500}),
        ("Side,Ccy,Amount,Ccy 2,Amount 2 / Buy,USD,9000,GBP,80", "unequal_legs",
         {"currency_column": "Ccy", "amount_columns": ["Amount"]}, {"USD": 9000}),
        ("Name,Ccy,Amount,Note / a,USD,5,x / b,USD,6,y / c,USD,7,z / GBP,,,900", "stray_position",
         {"where": ["Ccy!="]}, {"USD": 18}),
        ("As of,Ccy,Amount / 2026-10-31,USD,5 / 2026-11-20,USD,7", "several_days",
         {"where": ["As of=2026-11-20"]}, {"USD": 7}),
    ],
)  # fmt: skip
def test_these_are_refused_until_a_flag_settles_them(text, code, options, expected):
    with pytest.raises(Refusal, match="--save-layout") as refusal:
        nets(text)
    assert code in {question.code for question in (refusal.value, *refusal.value.others)}
    assert nets(text, **options) == pytest.approx(expected)


@pytest.mark.parametrize(
    ("cells", "days"),
    [
        (["15-Jan-38", "15-Mar-27"], ["2027-03-15", "2038-01-15"]),
        (["15-Jan-30", "15-Mar-27"], ["2027-03-15", "2030-01-15"]),
        (["31/01/45", "15/03/27"], ["2027-03-15", "2045-01-31"]),
        (["31/01/2570", "15/03/2570"], ["2027-01-31", "2027-03-15"]),
    ],
)
def test_a_due_date_lies_ahead(cells, days):
    flows = positions(
        "Ccy,Amount,Maturity / " + " / ".join(f"USD,5,{cell}" for cell in cells)
    ).flows
    assert flows.due.dt.strftime("%Y-%m-%d").tolist() == days


def test_the_ledger_has_every_row_and_column_that_does_not_count():
    ledger = positions(
        "No,State,Type,Ccy,Amount,Due,Memo / 1,posted,Invoice,USD,5,2027-01-05,x / "
        "2,draft,Invoice,USD,7,2027-01-05, / Hedges,,,,,, / 3,posted,Forward,USD,-2,2026-01-05, / "
        "Total,,,USD,3,,",
        ignore_columns=["Memo"],
    ).ledger
    assert ledger.rows == {3: "filtered", 4: "no_position", 5: "matured", 6: "no_position"}
    assert ledger.columns == {
        "Memo": "ignored",
        **dict.fromkeys(["No", "State"], "not_used"),
    }


def test_the_column_of_references_counts_as_used_with_and_without_a_layout():
    text = "Invoice,Ccy,Amount,Memo / INV-101,USD,5,chairs / INV-102,USD,7,desks"
    guessed = positions(text)
    assert (guessed.layout.named_by, guessed.layout.ignore) == ("Invoice", ("Memo",))
    assert guessed.ledger.columns == {"Memo": "not_used"}
    save_layouts(Path("layout.toml"), [guessed.layout])
    again = positions(text, layout=Path("layout.toml"))
    assert (again.ledger.columns, again.doubts) == ({"Memo": "ignored"}, ())
    assert list(again.entries.reference) == ["INV-101", "INV-102"]
    assert again.layout == guessed.layout


FILTERED = "Id,Art,Am,Ccy,Amount / 1,a,1.0,USD,1 / 2,B,0.0,USD,-20 / 3,c,,USD,300 / Total,,,USD,281"


@pytest.mark.parametrize(
    ("where", "usd"),
    [
        (["art=b"], -20),
        (["Art=a", "Art = c"], 301),
        (["Art!=a", "Art!=c"], -20),
        (["Am="], 300),
        (["Am!="], -19),
        (["Am=1"], 1),
        (["Am!=", "Art!=b"], 1),
        (["2=c"], 300),
    ],
)
def test_filters_choose_rows_and_the_total_of_all_still_holds(where, usd):
    assert nets(FILTERED, where=where, signed=True) == {"USD": usd}


def test_a_filter_that_may_be_a_slip_is_named():
    with pytest.raises(
        Refusal, match=r"No row passes 'Art=z'\. The column 'Art' holds 'a', 'B', 'c'"
    ):
        nets(FILTERED, where=["Art=z"])
    with pytest.raises(Refusal, match=r"Unknown column 'Arts'\. Did you mean 'Art'"):
        nets(FILTERED, where=["Arts=a"])
    assert "unmatched_filter" in [note.code for note in positions(FILTERED, where=["Art!=z"]).notes]


def test_a_total_that_may_be_a_second_equal_amount_is_alerted():
    text = "Name,Ccy,Amount / Acme,USD,100 / ,USD,100"
    assert "unlabelled_total" in [note.code for note in positions(text).notes]
    assert (nets(text), nets(text, all_rows=True)) == ({"USD": 100}, {"USD": 200})
