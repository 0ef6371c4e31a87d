"""A file of positions is read rightly or refused."""

import random
from pathlib import Path

import pandas as pd
import pytest

import fxtail
from fxtail import InputError
from fxtail.reading.positions import read_positions
from fxtail.reading.positions.options import PositionOptions


def nets(path, **options):
    found = read_positions(Path(path), options=PositionOptions(**options))
    return found.rows.groupby("currency").amount.sum().to_dict()


def test_exports_that_were_misread_are_read_rightly(data):
    cases = pd.read_csv(data / "positions" / "expected.csv")
    assert len(cases) >= 16
    for case in cases.itertuples():
        file = data / "positions" / case.file
        if case.must_refuse == "yes":
            with pytest.raises(InputError, match=r"--amounts-in USD|Line 3"):
                nets(file)
        else:
            assert nets(file)[case.currency] == pytest.approx(case.net_amount), case


@pytest.mark.parametrize(
    ("text", "flag", "options"),
    [
        ("ccy,flaga,amount\nTRY,ma,5\nZAR,winien,7", "--short", {"short": ["winien"]}),
        ("ccy,Type,amount\nTRY,Bond,5\nZAR,Loan,7", "--short", {"short": ["loan"]}),
        ("ccy,amount,x\nTRY,5,1\nZAR,-0.007,1000", "--unit-column", {"unit_column": "x"}),
        ("ccy,amount (xyz)\nTRY,0.005\nZAR,-0.007", "--unit", {"unit": 1000}),
        ("ccy,foo,bar\nTRY,9,5\nZAR,9,-7", "--amount-column", {"amount_columns": ["bar"]}),
        ("Id,ccy,Balance\n1,TRY,5 CR\n2,ZAR,7 DR", "--short", {"short": ["DR"]}),
        ("a,b,amount\nTRY,USD,5\nZAR,EUR,-7", "--currency-column", {"currency_column": "1"}),
        ("ccy,amount in EUR\nTRY,5\nZAR,-7", "--amounts-in", {"amounts_in": "own"}),
        ("Side,ccy,amount\nBuy,TRY,5\nSell,ZAR,-7\nSell,ZAR,2\nSell,ZAR,-2\nSell,ZAR,3\nSell,ZAR,-3",
         "--signed", {"signed": True}),
    ],
)  # fmt: skip
def test_the_flag_that_a_refusal_asks_for_leads_to_the_right_result(text, flag, options):
    Path("book.csv").write_text(text, encoding="utf-8")
    with pytest.raises(InputError, match=flag):
        nets("book.csv")
    assert nets("book.csv", **options) == pytest.approx({"TRY": 5, "ZAR": -7})


@pytest.mark.parametrize(
    "text",
    [
        "Entity,TRY,ZAR'000\nA,2,-0.007\nB,3,\nTotal,5,-0.007",
        'Item,Amount\nx,"TRY 1,005"\ny,"TRY -1,000"\nz,ZAR -7',
        "Account,Currency,Balance\n1010,TRY,TRY 5\n1020,ZAR,ZAR (7)",
        "Ccy,Entered Dr,Entered Cr,Accounted Dr,Accounted Cr\nTRY,5,,1,\nZAR,,7,,2",
        "Account,Doc,Amount,Curr.\n31,a,3,TRY\n32,b,2,TRY\n33,c,7-,ZAR\n*,,5,TRY\n*,,7-,ZAR",
        "Status,Ccy,Amount\nLive,TRY,5\nCancelled,TRY,9\nLive,ZAR,-7",
        "Entity,Ccy,Amount\nA,TRY,5\nB,ZAR,-7\nTotal TRY,TRY,",
        "Ccy,Cash,Trade debtors,Trade creditors,Overdraft\nTRY,1,9,3,2\nZAR,1,2,10,0",
        "currency,amount_cents\nTRY,500\nZAR,-700",
        "Id,Ccy,Amount,Value date\n1,TRY,5,46400\n2,ZAR,-7,46401",
    ],
)
def test_other_layouts_need_no_flag(text):
    Path("book.csv").write_text(text, encoding="utf-8")
    assert nets("book.csv") == pytest.approx({"TRY": 5, "ZAR": -7})


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("Name,Ccy,Position,Px Close\nToyota,JPY,100,2800", "count shares"),
        ("Ccy,Position,Mkt Val\nJPY,100,280000", "could be the amount"),
        ("Supplier,Ccy,Amount due\nAcme,USD,30", "suggests debts"),
        ("Description,Ccy,Amount\nCash,USD,9\nFloat,USD,1\nBank overdraft,USD,4", "--short"),
        ("Doc,Ccy,Amount\nInvoice,USD,9\nOrder,USD,3\nCredit note,USD,1", "credit notes"),
        ("Ccy,In,Out,Balance\nUSD,10,,10\nUSD,,3,7\nUSD,5,,12", "running balance"),
        ("Ccy,Dec 2024,Dec 2025\nUSD,400,410", "could be the amount"),
        ("Entity,Ccy,Amount\na,USD,3\nb,USD,2\nEU,USD,5\nc,USD,7\nGroup,USD,12", "--all-rows"),
        ("In thousands\nCcy,Amount\nUSD,5\nSubsidiaries in units,\nUSD,25", "unit of their own"),
        ("Ccy,Amount,Status\nUSD,5,Open\nUSD,8,Settled", "--all-rows"),
        ("IBAN,Ccy,Debit,Credit\nx,USD,5,\ny,USD,,9", "bank's debits"),
        ("Ccy,Stock,Receivables,Payables\nUSD,1,5,2", "could be the amount"),
        ("Ccy,Q1,Q2,H1\nUSD,1,2,3", "could be the amount"),
        ("Ccy,Amount,Comment\nUSD,1,250,\nGBP,5,ok\nCHF,7,ok", "split at its comma"),
        ("Doc,Ccy,Amount\nInvoice,USD,5\nOrder,USD,1\nVendor bill,USD,2", "--short"),
        ("Buy amount,Sell currency,Sell amount\n5,TRY,300", "nothing gives the other's"),
        ("Ccy,Amount\nUSD,5\nTRY,6\nç£èÆ,7", "Line 4"),
        ("Turkish lra,500\nUSD,5\nZAR,7", "unknown currency"),
        ("Date,USD,JPY\n2024-05-13,1.07,168\n2024-05-14,1.08,169", "No row has a currency"),
    ],
)
def test_rows_that_cannot_simply_be_added_are_refused(text, words):
    Path("book.csv").write_text(text, encoding="utf-8")
    with pytest.raises(InputError, match=words):
        nets("book.csv")


SIDES = [
    *(("Long", "Short"), ("B", "S"), ("Receivable", "Payable"), ("S", "H"), ("Asset", "Liability")),
    *(("Dr", "Cr"), ("In", "Out"), ("1", "-1"), ("Kauf", "Verkauf"), ("Alacak", "Borç")),
    *(("należność", "zobowiązanie"), ("多头", "空头"), ("eszköz", "forrás"), ("", "X"), ("0", "1")),
]
SIDE_HEADERS = ["Side", "Type", "D/C", "Richtung", "Jelleg", "方向", "Flag", ""]
SCALES = {
    1: ["", " (signed)"],
    1e3: [" (thousands)", " '000", " (000s)", " in Tsd.", " (k)", " (tys.)", " (ezer)", " x1000"],
    1e6: [" (m)", " in millions", " Mio", " (млн)", " (百万)", " (juta)"],
}


def write_export(rng):
    codes = ["TRY", "ZAR", "JPY", "BRL"]
    deals = [(rng.choice(codes), 1e4 * rng.randrange(11, 999) * (-1) ** row) for row in range(8)]
    truth = pd.DataFrame(deals, columns=["Currency", "amount"]).sample(frac=1, random_state=1)
    table, size = truth[["Currency"]].copy(), rng.choice(list(SCALES))
    words, is_titled = rng.choice(SCALES[size]), rng.random() < 0.3
    suffix, amounts = "" if is_titled else words, truth.amount / size
    if size == 1 and rng.random() < 0.3:
        units = [rng.choice([1, 1000]) for _ in deals]
        table[rng.choice(["Unit", "Faktor", "Egység"])], amounts = units, amounts / units
    held, owed = rng.choice(SIDES)
    kind = rng.choice(["signed", "column", "column", "two columns"])
    if kind == "two columns" and len(held) > 2:
        table[held + suffix] = amounts.where(amounts > 0)
        table[owed + suffix] = -amounts.where(amounts < 0)
    elif kind == "signed":
        table["Amount" + suffix] = amounts
    else:
        table[rng.choice(["Amount", "Betrag", "Összeg"]) + suffix] = amounts.abs()
        table[rng.choice(SIDE_HEADERS)] = [held if one > 0 else owed for one in amounts]
    for name in rng.sample(["Invoice no", "Customer", "Due date"], rng.randrange(3)):
        days = pd.date_range("2027-01-13", periods=8).strftime("%Y-%m-%d")
        table[name] = {"Invoice no": range(7001, 7009), "Due date": days}.get(
            name, list("abcdefgh")
        )
    table = table[rng.sample(list(table), table.shape[1])]
    title = pd.DataFrame([[f"Open items{words if is_titled else ''}"]])
    if rng.random() < 0.3:
        with pd.ExcelWriter("book.xlsx") as book:
            pd.DataFrame({"About": ["From treasury"]}).to_excel(book, sheet_name="Cover")
            title.to_excel(book, sheet_name="Data", header=False, index=False)
            table.to_excel(book, sheet_name="Data", startrow=2, index=False)
        return truth, "book.xlsx"
    text = f"{title.iloc[0, 0]}\n\n{table.to_csv(index=False, sep=rng.choice(',|'))}"
    Path("book.csv").write_text(text, encoding="utf-8")
    return truth, "book.csv"


@pytest.mark.slow
def test_a_random_export_is_right_or_refused():
    read, wrong = 0, []
    for seed in range(300):
        truth, file = write_export(random.Random(seed))
        try:
            found = nets(file)
        except InputError:
            continue
        read += 1
        if found != pytest.approx(truth.groupby("Currency").amount.sum().to_dict()):
            wrong.append(seed)
    assert not wrong
    assert read >= 120


@pytest.mark.parametrize(
    "text",
    [
        'currency,amount\nTRY,"1,500,000.5"\nzar,"(1,000)"\n',
        "Positionen\n\nBetrag;Währung\n1.500.000,5;TRY\n-1.000;ZAR\n1.499.000,5;Summe\n",
        "TRY\t1 000 000\nZAR\t1,000-\nTRY\t500000.5\n",
        "Id,Ccy,Note,Amount\n1,Turkish lira,x,1500000.5\n2,South African rand,y,-1000\n",
    ],
)
def test_positions_are_read_from_any_dialect(text):
    Path("book.csv").write_bytes(text.encode("cp1252"))
    assert read_positions(Path("book.csv")).rows.to_numpy().tolist() == [
        ["", "TRY", 1500000.5],
        ["", "ZAR", -1000],
    ]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("currency,amount\nTRY,5\nZAR,\nJPY,7\n", "Line 3"),
        ("currency,amount\nTRY,5\n,6\nJPY,7\n", "Line 3"),
        ("currency,amount\nTRY,5m\nJPY,7\nZAR,8\n", "Line 2"),
        ("Name,Ccy,Amount,Due\nA,TRY,n/a,2027-01-15\nB,TRY,7,2027-01-15\nC,ZAR,8,\n", "Line 2"),
        ("currency,amount\nTRY,1,000\n", "split at its comma"),
        ("currency;amount\nTRY;1,000\n", "--decimal"),
        ("currency,2025,2026 plan\nTRY,1,2\n", "could be the amount"),
    ],
)
def test_a_position_is_never_dropped_or_misread_in_silence(text, words):
    Path("book.csv").write_text(text, encoding="utf-8")
    with pytest.raises(fxtail.InputError, match=words):
        read_positions(Path("book.csv"))


@pytest.mark.parametrize(
    ("row", "is_position"),
    [
        (",TRY Total,300", False),
        ("Grand total,TRY,300", False),
        (",Total USD,25", False),
        ("B total,TRY,200", False),
        ("Total Return Fund,TRY,70", True),
        ("Net investment hedge,ZAR,300", True),
    ],
)
def test_a_subtotal_is_no_position_and_is_named(row, is_position):
    Path("book.csv").write_text(
        f"book,currency,amount\nA,TRY,100\nB,TRY,200\n{row}\n", encoding="utf-8"
    )
    found = read_positions(Path("book.csv"))
    assert (len(found.rows), len(found.notes)) == ((3, 0) if is_position else (2, 1))


def test_a_book_is_one_book_in_any_case_or_unicode_form():
    Path("book.csv").write_text("book,ccy,amount\nCaf\xe9,TRY,5\nCAFE\u0301,TRY,-2\n", "utf-8")
    assert read_positions(Path("book.csv")).rows.to_numpy().tolist() == [["Caf\xe9", "TRY", 3]]


@pytest.mark.parametrize("name", ["US Inc\0", "\x1b[32mUS Inc\x1b[0m", "US \xa0Inc"])
def test_characters_that_cannot_be_seen_make_no_second_book(name):
    rows = "US Inc,TRY,5\n" * 20  # so that the file is not taken for binary
    Path("book.csv").write_text(f"book,ccy,amount\n{name},TRY,-2\n{rows}", "utf-8")
    assert read_positions(Path("book.csv")).rows.to_numpy().tolist() == [["US Inc", "TRY", 98]]


@pytest.mark.parametrize(("encoding", "notes"), [("utf-8", 0), ("utf-16", 0), ("gbk", 1)])
def test_a_guess_at_the_encoding_of_book_names_is_told(encoding, notes):
    Path("book.csv").write_text("book,ccy,amount\n\u8d38\u6613,TRY,5\n", encoding)
    assert len(read_positions(Path("book.csv")).notes) == notes
