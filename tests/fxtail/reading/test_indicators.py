from pathlib import Path

import pandas as pd
import pytest

from fxtail import InputError
from fxtail.reading.indicators.reader import read_indicators
from fxtail.reading.layout_files import save_layouts
from fxtail.reading.rates.options import ReadOptions

EXPECTED = {
    ("cpi", "TRY", "2024-01"): 1984.5,
    ("cpi", "TRY", "2024-02"): 2073.25,
    ("cpi", "EGP", "2024-01"): 197.0,
    ("cpi", "EGP", "2024-02"): 219.5,
}
LAYOUTS = {
    "tidy.csv": "indicator,currency,month,value\ncpi,TRY,2024-01,1984.5\ncpi,TRY,2024-02,2073.25\n"
    "cpi,EGP,2024-01,197\ncpi,EGP,2024-02,219.5",
    "by_indicator.csv": "country,date,CPI\nTUR,2024-01-31,1984.5\nTUR,2024-02-29,2073.25\n"
    "EGY,2024-01-31,197\nEGY,2024-02-29,219.5",
    "updated.csv": "Month,Country,CPI,Last updated\n2024-01,TUR,1984.5,2024-02-15\n"
    "2024-02,TUR,2073.25,2024-03-15\n2024-01,EGY,197,2024-02-15\n2024-02,EGY,219.5,2024-03-15",
    "cpi.csv": "month,TRY,EGP\nJan-24,1984.5,197\nFeb-24,2073.25,219.5",
    "german.csv": "Consumer prices\n\nMonat;Turkey;Egypt\n"
    "01.01.2024;1.984,5;197\n01.02.2024;2.073,25;219,5",
    "units.csv": "date,TRY cpi,EGP cpi\n,index,index\n45292,1984.5,197\n45323,2073.25,219.5",
    "split cpi.csv": "Year,Month,TRY,EGP\n2024,1,1984.5,197\n,Feb,2073.25,219.5",
    "calendar cpi.csv": "Country,Year,Jan,Feb,Mar,Apr,May,Jun,Jul,Aug,Sep,Oct,Nov,Dec\n"
    "TR,2024,1984.5,2073.25\nEG: Egypt,2024,197,219.5",
    "american.csv": "DATE,TRY cpi,cpi_EGP\n01/01/2024,1984.5,197\n02/01/2024,2073.25,219.5",
    "CPI Price, nominal, not seas. adj..csv": ',Turkiye,"Egypt, Arab Rep."\n'
    "2024M01,1984.5,197\n2024M02,2073.25,219.5",
    "databank.csv": "Country,Country Code,Series,Series Code,"
    "2023 [2023],2024M01 [2024M01],2024M02 [2024M02]\n"
    'Turkiye,TUR,"CPI Price, nominal",CPTOTNSXN,..,1984.5,2073.25\n'
    '"Egypt, Arab Rep.",EGY,"CPI Price, nominal",CPTOTNSXN,..,197,219.5\n'
    ",,,,,,\nLast Updated: 03/20/2024,,,,,,",
}


def read(text, name="data.csv", told=""):
    Path(name).write_text(text, encoding="utf-8")
    return read_indicators(told + name, ReadOptions())


def values(reading):
    rows = reading.rows
    keys = zip(rows.indicator, rows.currency, rows.month.dt.strftime("%Y-%m"), strict=True)
    return dict(zip(keys, rows.value, strict=True))


@pytest.mark.parametrize("name", LAYOUTS)
def test_each_layout_gives_the_same_values(name):
    guessed = read(LAYOUTS[name], name)
    save_layouts(Path("layout.toml"), guessed.layouts)
    followed = read_indicators(name, ReadOptions(layout=Path("layout.toml")))
    assert values(guessed) == values(followed) == EXPECTED


def test_a_workbook_is_read_by_its_sheets_names_and_a_yearly_one_is_named():
    table = pd.DataFrame(
        {"TRY": [1984.5, 2073.25], "EGP": [197, 219.5]},
        pd.to_datetime(["2024-01-01", "2024-02-01"]),
    )
    with pd.ExcelWriter("book.xlsx") as book:
        table.to_excel(book, sheet_name="CPI")
        table.set_axis([2022, 2023]).to_excel(book, sheet_name="annual")
    reading = read_indicators("book.xlsx", ReadOptions())
    assert values(reading) == EXPECTED
    assert "annual: It has no column or row of months" in reading.notes[-1]


def test_the_real_file_is_read_whole(data):
    path = data / "indicators/monthly.csv"
    expected = pd.read_csv(path).set_index(["indicator", "currency", "month"]).value.to_dict()
    assert values(read_indicators(str(path), ReadOptions())) == expected


def test_what_is_left_out_is_named():
    reading = read(
        "month,CHE,Germany,Atlantis,World\n2024-01,1,2,3,4\n2024-02,1,2,3,4", told="reserves="
    )
    assert set(reading.rows.currency) == {"CHF"}
    assert "no currency of its own: Germany, World" in " ".join(reading.notes)
    assert "not understood: Atlantis" in " ".join(reading.notes)


def test_a_pair_is_turned_to_units_per_dollar_and_an_old_code_to_todays():
    found = values(read("month,EURUSD,USDTRL\n2004-01,1.25,1350000\n2004-02,1.28,1330000"))
    assert (
        found["usd_rate", "EUR", "2004-01"],
        found["usd_rate", "TRY", "2004-01"],
    ) == pytest.approx((0.8, 1.35))


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("month,TRY,EGP\n2024-01,1,2\n2024-02,1,2", "as in --indicators cpi=FILE"),
        ("month,cpi\n2024-01,1\n2024-02,2", "as in --indicators cpi:TRY=FILE"),
        ("CPI, % y-o-y\nmonth,TRY,EGP\n2024-01,64,30\n2024-02,67,36", "Give their levels"),
        ("month,TRY inflation\n2024-01,64\n2024-02,67", "Give their levels"),
        (
            "Real effective exchange rate\nmonth,TRY,EGP\n2024-01,52,80\n2024-02,53,81",
            "Give their levels",
        ),
        (
            "US dollars per unit\nmonth,BRL,GBP\n2024-01,0.2,1.27\n2024-02,0.2,1.26",
            "units per dollar",
        ),
        (
            "country,series,2024M01,2024M02\nBrazil,Exchange rate per SDR,6.5,6.6",
            "units per dollar",
        ),
        (
            "area,series,unit,time,value\nTUR,CPI,Percent,2024-01,64\nTUR,CPI,Percent,2024-02,67",
            "levels",
        ),
        ("month,TRY reserve money\n2024-01,1\n2024-02,2", "Give their levels"),
        ("month,CPI ALL ITEMS\n2024-01,1\n2024-02,2", "cpi:TRY=FILE"),
        ("month,Reserves (EUR million)\n2024-01,1\n2024-02,2", "cpi:TRY=FILE"),
        ("date,TRY cpi\n2022-01-01,1\n2023-01-01,2", "a year apart"),
        ("year,TRY cpi\n2022,1\n2023,2", "no column or row of months"),
        ("date,USDTRY\n2024-01-15,30\n2024-01-16,31\n2024-01-17,32", "several values a month"),
    ],
)
def test_what_could_be_misread_is_refused_with_the_remedy(text, words):
    with pytest.raises(InputError, match=words):
        read(text)


def test_the_remedy_works():
    found = values(read("DATE,TURCPIALLMINMEI\n2024-01-01,1.5\n2024-02-01,2.5", told="cpi:TRY="))
    assert found == {("cpi", "TRY", "2024-01"): 1.5, ("cpi", "TRY", "2024-02"): 2.5}


@pytest.mark.parametrize(
    ("name", "code"),
    [
        ("Korea, Rep. of", "KRW"),
        ("Korea, Dem. People's Rep. of", "KPW"),
        ("Congo, Dem. Rep. of the", "CDF"),
        ("Lao People's Dem. Rep.", "LAK"),
        ("Czech Rep.", "CZK"),
        ("Taiwan Province of China", "TWD"),
        ("Turkish lira", "TRY"),
    ],
)
def test_publishers_names_of_countries(name, code):
    assert set(read(f'month,"{name}"\n2024-01,1\n2024-02,2', told="cpi=").rows.currency) == {code}


def test_a_code_before_the_file_does_not_turn_a_headers_pair_round():
    found = values(read("month,EURUSD\n2024-01,1.25\n2024-02,1.6", told="usd_rate:EUR="))
    assert list(found.values()) == [0.8, 0.625]


def test_a_column_of_labels_may_be_headed_value():
    with pytest.raises(InputError, match="Give their levels"):
        read("country,value,2024-01,2024-02\nTurkey,inflation yoy %,64.9,67.1", told="cpi=")
