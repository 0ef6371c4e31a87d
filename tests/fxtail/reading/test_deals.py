"""Deals among the rows: their products, their terms, and files that are read together."""

import pytest

from fxtail.reading.layout_files import save_layouts
from fxtail.reading.positions import read_positions
from fxtail.reading.positions.options import PositionOptions
from fxtail.reading.positions.several import read_several
from fxtail.reading.refusals import Refusal
from tests.support.reading import TODAY, positions, written

BLOTTER = "Deal,Product,Buy/Sell,Currency,Notional,Rate,Value date"
LEGS = "Product,Buy ccy,Buy amount,Sell ccy,Sell amount,Value date"


def entries(text, *columns, **options):
    rows = positions(text, **options).entries.sort_values("line", kind="stable")
    return [tuple(row) for row in rows[list(columns or ("product", "amount"))].to_numpy()]


@pytest.mark.parametrize(
    ("row", "product", "amount"),
    [
        ("Forward,Sell", "forward", -900),
        ("FX Fwd,Buy", "forward", 900),
        ("Spot,Buy", "forward", 900),
        ("EURUSD outright,Sell", "forward", -900),
        ("NDF,Sell", "ndf", -900),
        ("Put,Buy", "bought option", -900),
        ("Put option,Sell", "sold option", 900),
        ("Vanilla call,Buy", "bought option", 900),
        ("Call,Sell", "sold option", -900),
        ("Bought put,Sell", "bought option", -900),
        ("Written call,Sell", "sold option", -900),
        ("EUR call USD put,Buy", "bought option", -900),
        ("EUR put,Buy", "bought option", 900),
        ("Collar: call,Sell", "sold option", -900),
    ],
)
def test_a_blotters_words_give_the_product_and_what_its_exercise_brings(row, product, amount):
    text = f"{BLOTTER} / a1,Forward,Buy,GBP,5,0.9,2027-01-29 / a2,{row},USD,900,1.1,2027-03-31"
    assert entries(text, "product", "amount", "rate")[1] == (product, amount, 1.1)


@pytest.mark.parametrize(
    "name",
    [
        *("TARF", "Accumulator", "Participating forward", "Knock-out call", "Digital put"),
        *("Cross currency swap", "Target redemption forward", "Boosted forward", "Autocallable"),
    ],
)
def test_any_other_product_is_refused_by_name_or_left_out_by_name(name):
    text = f"{BLOTTER} / a1,Forward,Buy,GBP,5,0.9,2027-01-29 / a2,{name},Buy,USD,900,1.1,2027-03-31"
    with pytest.raises(Refusal, match=f"Line 3 has '{name}'.*--where \"Product!={name}\""):
        positions(text)
    read = positions(text, where=[f"Product!={name}"])
    assert (read.products_left_out, list(read.rows.currency)) == ({name: 1}, ["GBP"])
    assert entries(text, all_rows=True)[1] == ("forward", 900)


@pytest.mark.parametrize(
    ("text", "lacking"),
    [
        ("Type,Ccy,Amount,Strike,Due / Put,USD,-9,1.2,2027-03-31", "bought or sold"),
        ("Type,Ccy,Amount,Due / Bought put,USD,-9,2027-03-31", "its strike"),
        ("Type,Ccy,Amount,Strike / Bought put,USD,-9,1.2", "expires"),
        ("Type,Ccy,Amount,Strike,Due / Bought option,USD,-9,1.2,2027-03-31", "a call or a put"),
        (
            "Type,Pair,Ccy,Amount,Strike,Due / Bought put,EURUSD,USD,9,1.2,2027-03-31",
            "which currency",
        ),
    ],
)
def test_an_option_without_all_its_terms_is_refused(text, lacking):
    with pytest.raises(Refusal, match=lacking):
        positions(text)


def test_an_option_ends_at_its_expiry_and_is_no_firm_amount():
    text = (
        "Id,Type,Call/Put,B/S,Ccy,Amount,Strike,Expiry,Settlement date / "
        "a,Option,P,B,USD,900,1.2,2027-03-29,2027-03-31 / b,Option,C,S,USD,50,1.1,2026-11-20,2026-11-24"
    )
    read = positions(text)
    (row,) = read.entries.itertuples()
    assert (row.product, row.amount, str(row.fixing)[:10]) == ("bought option", -900, "2027-03-29")
    assert (list(read.rows.amount), read.ledger.rows) == ([0], {3: "matured"})


def test_two_legs_are_a_deal_and_one_leg_of_the_same_table_is_an_exposure():
    text = (
        f"{LEGS} / Invoice,USD,100,,,2026-01-05 / Forward,EUR,50,USD,60,2027-03-31 / "
        "Bought option,EUR,8,USD,10,2027-03-31"
    )
    assert entries(text) == [
        *(("exposure", 100), ("forward", 50), ("forward", -60)),
        *(("bought option", 8), ("bought option", -10)),
    ]


@pytest.mark.parametrize(
    "text",
    [
        "Invoice,Customer,Ccy,Amount,Forward rate,Due / 1,Acme Ltd,USD,900,1.1,2026-01-05",
        "Product,Ccy,Amount,Due / Digital services,USD,900,2026-01-05",
        "Item,Ccy,Amount,Due / Balance brought forward,USD,900,2026-01-05",
        "Type,Ccy,Amount,Due / Call deposit,USD,900,2026-01-05",
    ],
)
def test_an_overdue_exposure_is_not_taken_for_a_deal(text):
    assert entries(text) == [("exposure", 900)]


def test_a_pair_gives_the_other_currency_and_without_a_currency_also_the_amounts():
    columns = ("currency", "amount", "counter", "priced")
    text = "Pair,Buy/Sell,Ccy,Amount,Rate,Value date / USD/JPY,Sell,JPY,900,150,2027-03-31"
    assert entries(text, *columns) == [("JPY", -900, "USD", "USD")]
    bare = "Pair,Buy/Sell,Notional,Rate,Value date / USDJPY,Sell,900,150,2027-03-31"
    assert entries(bare, *columns) == [("USD", -900, "JPY", "USD")]
    assert "first_of_pair" in [note.code for note in positions(bare).notes]
    with pytest.raises(Refusal, match="against USD with one amount and no rate"):
        positions(f"{text} / USD/JPY,Buy,JPY,5,,2027-03-31")


def test_a_rate_decides_the_decimal_mark_and_one_that_cannot_be_read_is_refused():
    text = "Deal;Ccy;Amount;Rate;Value date / a;USD;-900;1.25;2027-03-31"
    assert entries(text, "rate") == [(1.25,)]
    with pytest.raises(Refusal, match="Line 4 has 'tbc'"):
        positions(f"{text} / b;USD;-5;1.2;2027-03-31 / c;USD;-5;tbc;2027-03-31")


@pytest.mark.parametrize(
    ("header", "expected"),
    [
        ("Functional currency", ["USD", "EUR"]),
        ("Company currency", ["USD", "EUR"]),
        ("Home currency", ["USD", "EUR"]),
        ("Reporting currency", ["", ""]),
    ],
)
def test_each_entitys_own_currency_is_read(header, expected):
    text = f"Entity,{header},Currency,Amount / US,USD,EUR,5 / DE,EUR,GBP,7"
    assert entries(text, "functional", "currency") == list(
        zip(expected, ["EUR", "GBP"], strict=True)
    )


def test_a_layout_knows_tomorrows_products_and_the_users_own_words():
    first = f"{BLOTTER} / a1,Forward,Sell,USD,900,1.1,2027-03-31"
    layout = positions(first).layout.changed(products={"Garantie": "bought put"})
    save_layouts(path := written("", "layout.toml").with_name("saved.toml"), [layout])
    later = f"{first} / a2,Call,Sell,USD,5,1.0,2027-03-31 / a3,Garantie,Sell,USD,7,1.2,2027-03-31"
    assert entries(later, layout=path) == [
        ("forward", -900),
        ("sold option", -5),
        ("bought option", -7),
    ]
    with pytest.raises(Refusal, match="'TARF'"):
        positions(f"{first} / a2,TARF,Sell,USD,5,1.0,2027-03-31", layout=path)
    assert (
        read_positions(written(first), options=PositionOptions(layout=path), today=TODAY).doubts
        == ()
    )


INVOICES = "Invoice,Ccy,Amount,Due / A-101,USD,900,2027-03-31 / A-102,GBP,50,2027-03-31"


def several(*texts, **shared):
    files = [(written(text, f"{at}.csv"), PositionOptions()) for at, text in enumerate(texts)]
    return read_several(files, PositionOptions(**shared), TODAY)


def test_a_file_given_twice_is_noticed_under_any_name_and_in_part():
    file = (written(INVOICES), PositionOptions())
    with pytest.raises(Refusal, match="is given twice"):
        read_several([file, (file[0].resolve(), file[1])], PositionOptions(), TODAY)
    with pytest.raises(Refusal, match=r"1\.csv has the same positions as 0\.csv"):
        several(INVOICES, INVOICES)
    assert len(several(INVOICES, INVOICES, may_overlap=True)) == 2
    later = "Invoice,Ccy,Amount,Due / A-102,GBP,50,2027-03-31 / A-103,USD,1,2027-03-31"
    (doubt,) = several(INVOICES, later)[1].positions.doubts
    assert (doubt.stake, "on line 2, and they are counted twice" in doubt.reason) == (
        {"GBP": 50},
        True,
    )


def test_a_flag_applies_to_the_files_that_have_its_column_and_one_must():
    staged = "Stage,Ccy,Amount / won,USD,5 / lead,USD,70"
    read = several(INVOICES, staged, where=["Stage=won"])
    assert [file.positions.rows.amount.sum() for file in read] == [950, 5]
    with pytest.raises(Refusal, match="Stag"):
        several(INVOICES, staged, where=["Stag=won"])


def test_a_file_of_matured_deals_does_not_stop_the_others():
    matured = f"{BLOTTER} / a1,Forward,Sell,USD,900,1.1,2026-03-31"
    file = several(INVOICES, matured)[1]
    assert (file.positions, file.notes[0].code) == (None, "none_open")


@pytest.mark.parametrize(
    "text",
    [
        "Reference,Bank,Currency,Amount,Rate,Maturity / 88121,HSBC,USD,-900,1.25,2027-02-15",
        "Producto;Compra/Venta;Divisa;Nominal;Tipo de cambio;Vencimiento / "
        "Seguro de cambio;Venta;USD;900,00;1,2500;15/02/2027",
        "Deal,Pair,Buy/Sell,Amount (USD),Rate,Value date / 1,EUR/USD,Sell,900,1.25,2027-02-15",
        "Kaufwährung;Kaufbetrag;Verkaufswährung;Verkaufsbetrag;Fälligkeit / "
        "EUR;720,00;USD;900,00;15.02.2027",
    ],
)
def test_other_banks_lists_of_forwards_are_deals(text):
    assert ("forward", "USD", -900) in entries(text, "product", "currency", "amount")


def test_a_list_that_may_be_of_forwards_is_a_doubt_that_a_flag_settles():
    text = "Bank,Currency,Amount,Rate,Maturity / HSBC,USD,-900,4.5,2027-02-15"
    (doubt,) = positions(text).doubts
    assert (entries(text), '--rate-column "Rate"' in doubt.reason) == ([("exposure", -900)], True)
    assert entries(text, rate_column="Rate") == [("forward", -900)]


def test_a_barrier_in_a_column_of_its_own_is_refused_or_left_out_by_name():
    text = (
        "Deal,Product,Buy/Sell,Ccy,Notional,Strike,Barrier,Expiry / "
        "B1,Put,Buy,USD,800,1.14,1.20,2027-02-15 / B2,Put,Buy,USD,5,1.14,,2027-02-15"
    )
    with pytest.raises(Refusal, match="in 'Barrier', so it is no plain"):
        positions(text)
    assert positions(text, where=["Barrier="]).products_left_out == {"deals with Barrier": 1}


FORWARD = "F1,Forward,Sell,USD,900,1.25,2027-02-15"


@pytest.mark.parametrize(
    ("text", "code"),
    [
        (f"{BLOTTER} / {FORWARD} / {FORWARD}", "repeated_deal"),
        (f"{BLOTTER},Comment / {FORWARD},TARF leg 3 of 12", "maybe_exotic"),
        ("Buy/Sell,Product,Ccy,Amount / Sell,Wheat,USD,400 / Buy,Corn,USD,100", "goods_or_money"),
    ],
)
def test_what_a_row_may_not_be_is_a_doubt(text, code):
    assert [doubt.reason.code for doubt in positions(text).doubts] == [code]


def test_a_column_that_holds_the_other_files_books_is_one_of_books():
    entities = "Entity,Ccy,Amount / Parent,USD,5 / UK Ltd.,USD,7"
    deals = f"Company,{BLOTTER} / UK Ltd,{FORWARD}"
    assert several(entities, deals)[1].layout.book_column == "Company"
    assert several(entities, deals.replace("UK Ltd", "Acme"))[1].layout.book_column is None
