"""A saved layout gives the same rows without guessing, and is a contract."""

import re
from pathlib import Path

import pandas as pd
import pytest

from fxtail import InputError
from fxtail.reading.indicators.reader import read_indicators
from fxtail.reading.layout_files import in_folder, save_layouts
from fxtail.reading.positions import read_positions
from fxtail.reading.positions.options import PositionOptions
from fxtail.reading.rates.options import ReadOptions
from fxtail.reading.refusals import Refusal
from fxtail.sources.local import read_path
from tests.support.reading import TODAY, nets, positions, rates, readings, written

LAYOUT = Path("layout.toml")
BOOK = (
    "No;Side;Stav;Ccy;Amount;Due / 1;Receivable;a;USD;1.500,50;15/01/2027 / "
    "2;Payable;a;USD;500,00;02/03/2027"
)
RATES = "Date;USDZAR;USDMXN;Note / 13/05/2024;18,31;16,80;x / 14/05/2024;18,42;16,85;y"
MANUAL = re.findall(
    r"```toml\n(.*?)```", (Path(__file__).parents[3] / "docs/layouts.md").read_text("utf-8"), re.S
)


@pytest.mark.parametrize("folder", ["positions", "exports"])
def test_each_export_gives_the_same_flows_by_its_layout(data, folder):
    count = 0
    for file in sorted((data / folder).glob("*.csv")):
        try:
            guessed = read_positions(file, today=TODAY)
        except InputError:
            continue
        save_layouts(LAYOUT, [guessed.layout])
        followed = read_positions(file, options=PositionOptions(layout=LAYOUT), today=TODAY)
        pd.testing.assert_frame_equal(followed.flows, guessed.flows, obj=file.name)
        assert (followed.doubts, followed.reading) == ((), guessed.reading)
        count += 1
    assert count >= 8


@pytest.mark.parametrize("folder", ["files", "misread", "downloads"])
def test_each_download_gives_the_same_quotes_by_its_layout(fxtail, data, folder):
    cases = pd.read_csv(data / folder / "expected.csv", keep_default_na=False)
    count = 0
    for name, flags in cases[["file", "flags"]].drop_duplicates().to_numpy():
        guessed = fxtail("read", data / folder / name, *flags.split(), "--save-layout", LAYOUT)
        base = re.findall(r"--base \w+", flags)  # it also says what the series are stored against
        if not guessed.code:
            followed = fxtail.ok(
                "read", data / folder / name, *" ".join(base).split(), "--layout", LAYOUT
            )
            assert followed.out == guessed.out, name
            count += 1
    assert count >= 10


@pytest.mark.parametrize(
    ("old", "new", "code", "named"),
    [
        (";Amount;", ";Sum;", "missing_column", "'Amount'"),
        (";Due", ";Fällig", "missing_column", "'Due'"),
        ("Payable", "Refund", "new_side", "'Refund' in 'Side'"),
        (";Payable;", ";;", "new_side", "Line 3"),
        ("15/01/2027", "01/15/2027", "other_date_format", "'Due' has the date '01/15/2027'"),
        ("15/01/2027", "2027-01-15", "other_date_format", "'DD/MM/YYYY'"),
        ("15/01/2027", "15/01/27", "other_date_format", "'15/01/27'"),
        ("1.500,50", "1500.50", "unread_amount", "'1500.50'"),
    ],
)
def test_positions_that_break_the_contract_are_refused_by_name(old, new, code, named):
    save_layouts(LAYOUT, [positions(BOOK).layout])
    with pytest.raises(Refusal, match=re.escape(named)) as refusal:
        positions(BOOK.replace(old, new), layout=LAYOUT)
    assert refusal.value.code == code


@pytest.mark.parametrize(
    ("text", "code"),
    [
        (RATES.replace("USDMXN", "USDBRL"), "missing_column"),
        (RATES.replace("Date", "Datum"), "missing_column"),
        (RATES.replace("13/05", "05/13").replace("14/05", "05/14"), "other_date_format"),
        (RATES.replace(",", "."), "other_decimal"),
        (RATES + " / 15/05/2024;18.33;16.82;z", "other_decimal"),
        (RATES.replace("18,31", "1831").replace("18,42", "1842"), "layout_contradicted"),
    ],
)
def test_rates_that_break_the_contract_are_refused(text, code):
    save_layouts(LAYOUT, [readings(RATES)[0].layout])
    with pytest.raises(Refusal) as refusal:
        rates(text, layout=LAYOUT)
    assert refusal.value.code == code


def test_what_only_a_guess_would_stumble_on_is_read_by_the_layout():
    save_layouts(LAYOUT, [positions(BOOK).layout])
    later = positions(
        "Open items / Due;Amount;Ccy;Side / 02/03/2027;1.500;USD;payable", layout=LAYOUT
    )
    assert later.flows.astype(str).to_numpy().tolist() == [["", "USD", "2027-03-02", "-1500.0"]]


def test_a_new_column_or_a_new_value_is_a_doubt():
    save_layouts(LAYOUT, [positions(BOOK).layout])
    text = (
        BOOK.replace("Due", "Due;Uhrazeno")
        .replace("01/2027", "01/2027;500")
        .replace("e;a;USD;5", "e;b;USD;5")
    )
    doubts = positions(text, layout=LAYOUT).doubts
    assert {doubt.column: doubt.stake for doubt in doubts} == {
        "Uhrazeno": {"USD": pytest.approx(500)},
        "Stav": {"USD": 500},
    }


def test_a_new_column_of_units_is_a_doubt_in_rates():
    save_layouts(
        LAYOUT, [readings("Date,Code,Rate / 2024-05-13,UZS,0.0072", pair="XXXRUB")[0].layout]
    )
    (reading,) = readings("Date,Code,Units,Rate / 2024-05-14,UZS,10,0.0720", layout=LAYOUT)
    assert {"new_column", "unusual_size"} <= {note.code for note in reading.notes}


def test_a_forecasts_months_may_roll_on_and_a_new_currency_may_not():
    save_layouts(LAYOUT, [positions("Ccy,Jan 2027,Feb 2027 / USD,1,2").layout])
    flows = positions("Ccy,Feb 2027,Mar 2027,Apr 2027 / USD,2,3,4", layout=LAYOUT).flows
    assert dict(zip(flows.due.dt.month, flows.amount, strict=True)) == {2: 2, 3: 3, 4: 4}
    save_layouts(LAYOUT, [positions("Entity,USD,GBP / a,1,2").layout])
    with pytest.raises(Refusal, match="'JPY' is of a currency"):
        positions("Entity,USD,GBP,JPY / a,1,2,3", layout=LAYOUT)


def test_a_flag_that_the_layout_overrules_is_named():
    save_layouts(LAYOUT, [positions(BOOK).layout])
    read = positions(BOOK, layout=LAYOUT, unit=1000, where=["No=1"])
    assert read.rows.amount.sum() == 1500.5
    assert [note.fields for note in read.notes if note.code == "overruled"] == [{"names": ["unit"]}]


def test_the_manuals_layouts_read_files_that_no_rule_knows():
    book = (
        "Partner;Smer;Novac;Iznos;Plaćeno;Rok / A;kupac;am. dolar;9.000,00;1.000,00;15.01.2027 / "
        "B;dobavljač;am. dolar;500,00;;15.02.2027 / Ukupno;;am. dolar;9.500,00;;"
    )
    prices = "Dan,Novac,Kupovni,Srednji / 2024-05-13,am. dolar,108,108.6 / 2024-05-13,jen,69,69.7"
    assert nets(book, layout=written(MANUAL[0], "a.toml")) == {"USD": 7500}
    assert rates(prices, layout=written(MANUAL[1], "b.toml")) == pytest.approx(
        {"USDRSD 2024-05-13": 108.6, "JPYRSD 2024-05-13": 0.697}
    )


def test_a_refused_file_gets_a_draft_that_reads_it_once_it_is_answered(fxtail):
    written("Date,Bid,Ask / 2024-05-13,18.3,18.4")
    assert "--save-layout FILE" in fxtail("read", "file.csv").refusal()
    assert "the draft layout.toml" in fxtail("read", "file.csv", "--save-layout", LAYOUT).refusal()
    assert "still open" in fxtail("read", "file.csv", "--layout", LAYOUT).refusal()
    text = re.sub(r"unsettled = \[.*?\n\]", "", LAYOUT.read_text("utf-8"), flags=re.S)
    LAYOUT.write_text(text.replace("USDXTS", "USDZAR").replace('"Bid"', '"Ask"'), "utf-8")
    quotes = fxtail("read", "file.csv", "--layout", LAYOUT).frame()
    assert quotes.to_numpy().tolist() == [["USD", "ZAR", "2024-05-13", 18.4]]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("amounts = [", "not valid TOML"),
        ('kind = "rates"', "a layout of rates, and positions"),
        ('decimal = ","', "lacks the key amounts"),
        ('side_colum = "a"', "Did you mean 'side_column'"),
        (
            'amounts = [{ column = "a" }]',
            "amounts.1 is wrong: give either currency_column or currency",
        ),
        ('date_format = "%d/%m/%Y"', "date_format.1 is wrong: '%d/%m/%Y' is no date format"),
        ('where = ["open"]', "is no filter"),
        ("table = 5", "double brackets"),
    ],
)
def test_a_wrong_layout_is_refused_with_its_key(text, words):
    with pytest.raises(InputError, match=f"^layout.toml: .*{re.escape(words)}"):
        positions(BOOK, layout=written(text, "layout.toml"))


def test_saving_loses_neither_an_edited_layout_nor_another_file():
    layout = positions(BOOK).layout
    edited = written('kind = "positions"  # mine', "layout.toml").read_bytes()
    save_layouts(LAYOUT, [layout])
    assert Path("layout.toml.bak").read_bytes() == edited
    with pytest.raises(Refusal, match="is no layout"):
        save_layouts(Path("file.csv"), [layout])
    assert nets(BOOK) == {"USD": 1000.5}


def test_each_file_of_a_folder_has_its_own_table():
    Path("rates").mkdir()
    written("Date,USDZAR / 2024-05-13,18.3", "rates/rand 2024-05-13.csv")
    written("Day;USDMXN / 13.05.2024;16,8", "rates/peso.csv")
    guessed = read_path(Path("rates"), ReadOptions())
    save_layouts(LAYOUT, in_folder({reading.path: [reading.layout] for reading in guessed}))
    written("Date,USDZAR / 2024-05-14,18.4", "rates/rand 2024-05-14.csv")
    followed = read_path(Path("rates"), ReadOptions(layout=LAYOUT))
    assert [reading.rows.rate.item() for reading in followed] == [16.8, 18.3, 18.4]
    written("Date,USDBRL / 2024-05-14,5.1", "rates/real.csv")
    with pytest.raises(Refusal, match=r"real\.csv: The layout has no table"):
        read_path(Path("rates"), ReadOptions(layout=LAYOUT))


def test_indicators_have_layouts_too(fxtail):
    text = "Dönem;Gösterge;Endeks / 15.01.2024;TÜFE;1.984,5 / 15.02.2024;TÜFE;2.073,25"
    keys = (
        'kind = "indicators" / decimal = "," / date_format = "DD.MM.YYYY" / month_column = "Dönem" / '
        'indicator_column = "Gösterge" / names = { "TÜFE" = "cpi" } / '
        'series = [{ column = "Endeks", currency = "TRY" }]'
    )
    assert "--save-layout" in fxtail("read", written(text), "--indicators").refusal()
    rows = fxtail("read", "file.csv", "--layout", written(keys, "layout.toml")).frame()
    assert rows.to_numpy().tolist() == [
        ["cpi", "TRY", "2024-01", 1984.5],
        ["cpi", "TRY", "2024-02", 2073.25],
    ]
    for old, new, words in (
        ("Endeks", "Değer", "'Endeks'"),
        ("15.01.2024", "2024-01-15", "DD.MM.YYYY"),
    ):
        with pytest.raises(Refusal, match=words):
            read_indicators(str(written(text.replace(old, new))), ReadOptions(layout=LAYOUT))


def test_a_column_with_an_empty_name_is_missing():
    keys = 'book_column = "" / amounts = [{ column = "Amount", currency_column = "Ccy" }]'
    with pytest.raises(Refusal, match="lacks the column ''"):
        positions(BOOK, layout=written(keys, "layout.toml"))
