"""Layouts that mislead: each is read rightly, or refused with the flag that settles it."""

import datetime
import io
import zipfile

import openpyxl
import pytest

from fxtail.errors import InputError
from fxtail.quotes.currencies import parse_pair
from fxtail.reading import limits
from fxtail.reading.rates.options import ReadOptions
from fxtail.sources.local import read_bytes, read_path, source_name_for


def read(text, name="rates.csv", pair=None, **options):
    data = text.replace(" / ", "\n").encode() if isinstance(text, str) else text
    (reading,) = read_bytes(name, data, ReadOptions(pair=pair and parse_pair(pair), **options))
    return reading


def quotes(text, **options):
    rows = read(text, **options).rows.dropna(subset=["quote_date", "rate"]).itertuples()
    return " ".join(f"{r.base}{r.currency}:{r.quote_date:%m%d}={r.rate:.10g}" for r in rows)


@pytest.mark.parametrize(
    ("text", "options", "expected"),
    [
        (
            "Datum|kód|množství|kurz / 15.01.2024|JPY|100|15,5",
            {"pair": "XXXCZK"},
            "JPYCZK:0115=0.155",
        ),
        (
            "data;1USD;100HUF / 20240115;3,99;1,15",
            {"pair": "XXXPLN"},
            "USDPLN:0115=3.99 HUFPLN:0115=0.0115",
        ),
        (
            "FREQ;BASE_CUR;QUOTE_CUR;UNIT_MULT;TIME_PERIOD;OBS_VALUE / B;SEK;NOK;2;2024-01-15;99,5",
            {},
            "SEKNOK:0115=0.995",
        ),
        ("Units per US dollar / Date,Japanese yen / 2024-01-15,145.5", {}, "USDJPY:0115=145.5"),
        ("Date,Taux de change TRY per EUR / 2024-01-15,33.5", {}, "EURTRY:0115=33.5"),
        ("Date,JPY=X / 2024-01-15,145.5", {}, "USDJPY:0115=145.5"),
        ("date,FXUSDCAD / 2024-01-15,1.3436", {}, "USDCAD:0115=1.3436"),
        (
            "Year,Month,Day,USDZAR / 2024,1,15,18.6 / 2024,1,16,18.7",
            {},
            "USDZAR:0115=18.6 USDZAR:0116=18.7",
        ),
        (
            ",date,x / 0,2024-01-15,8.6 / 1,2024-01-16,8.5 / 2,2024-01-17,8.7",
            {"pair": "USDZAR"},
            "USDZAR:0115=8.6 USDZAR:0116=8.5 USDZAR:0117=8.7",
        ),
        (
            "Date,Close / 2024-01-15,30.1",
            {"name": "USD_TRY Historical Data.csv"},
            "USDTRY:0115=30.1",
        ),
        ("Date,JPY/USD / 2024-01-15,145.5", {"pair": "USDJPY"}, "USDJPY:0115=145.5"),
        ("Date,USDZAR,USDMXN / 2024-01-15,18.6,16.9", {"pair": "USDMXN"}, "USDMXN:0115=16.9"),
        ("Date,USDZAR / 01/02/2024,18.6", {"date_order": "mdy"}, "USDZAR:0102=18.6"),
        (
            "Date\tUSDCLP / 2024-01-15\t998 / 2024-01-16\t1.002",
            {},
            "USDCLP:0115=998 USDCLP:0116=1002",
        ),
        ('Date,USDKRW / 2024-01-15,"1,320"', {"decimal": "."}, "USDKRW:0115=1320"),
        ("Date;USDPKR Price;Open;% / 2024-01-15;259,880;261.500;0.9", {}, "USDPKR:0115=259.88"),
        (
            "Date,USDZAR / 2024-01-15 9:00 PM,18.7 / 2024-01-15 11:00 AM,18.6",
            {},
            "USDZAR:0115=18.7",
        ),
        (
            "time,USDZAR / 1705276800,18.6 / 1705363200,18.7",
            {},
            "USDZAR:0115=18.6 USDZAR:0116=18.7",
        ),
        (
            "Date,USDZAR / 2024-01-15,18.6 / Date,USDZAR / 2024-01-16,18.7 / Average,18.65",
            {},
            "USDZAR:0115=18.6 USDZAR:0116=18.7",
        ),
        ('"Date,USDZAR" / "2024-01-15,18.6"', {}, "USDZAR:0115=18.6"),
        (
            "Date          USDZAR / 15 Jan 2024   18.6 / 16 Jan 2024   18.7",
            {},
            "USDZAR:0115=18.6 USDZAR:0116=18.7",
        ),
        (
            "Päivä,Nyt,Avaus,Ylin,Alin / 2024-01-15,8.3,8.0,8.4,7.9 / 2024-01-16,8.6,8.3,8.7,8.2",
            {"pair": "USDZAR"},
            "USDZAR:0115=8.3 USDZAR:0116=8.6",
        ),
        (
            ",USDZAR,,USDMXN, / Date,Open,Close,Open,Close / 2024-01-15,18.5,18.6,16.8,16.9",
            {},
            "USDZAR:0115=18.6 USDMXN:0115=16.9",
        ),
    ],
)
def test_reads(text, options, expected):
    assert quotes(text, **options) == expected


@pytest.mark.parametrize(
    ("text", "options", "words"),
    [
        ("Date,Rate / 2024-01-15,18.6", {}, "--pair"),
        ("Date,JPY,GBP / 2024-01-15,145.5,0.79", {}, "--base EUR"),
        ("Date,USD,EUR / 2024-01-15,30.1,32.9", {"base": "TRY"}, "--pair XXXTRY"),
        ("Date,JPY/USD / 2024-01-15,145.5", {}, "--pair USDJPY"),
        ("Date,DEXUSEU / 2024-01-16,1.09", {"pair": "USDEUR"}, "the table says EURUSD"),
        ("Date,USDZAR / 2024-01-15,18.6", {"pair": "USDTRY"}, "holds USDZAR"),
        ("Date,USDZAR / 01/02/2024,18.6 / 01/03/2024,18.7", {}, "--date-order dmy"),
        ("Date,USDZAR / 13/02/2024,18.6 / 02/14/2024,18.7", {}, "two orders"),
        ('Date,USDMXN / 2024-01-15,"17,320"', {}, "--decimal"),
        ("Date,USDIDR / 2024-01-15,15.532", {}, "--decimal"),
        ("Date,USDZAR / 2024-01-15,18,6 / 2024-01-16,18,7", {}, "split at its comma"),
        ("Date,Bid,Ask / 2024-01-15,18.6,18.7", {"pair": "USDZAR"}, "--column"),
        ("Date,Change % / 2024-01-15,0.6", {"pair": "USDZAR"}, "--column"),
        (
            "Date,Close / 2024-01-15,18.6",
            {"pair": "USDZAR", "column": "Clos"},
            "Did you mean 'Close'",
        ),
        ("Date,USDZAR / 2024-01-05,18.6 / 2024-01-12,18.7 / 2024-01-19,18.8", {}, "weekly"),
        ("Date,USDZAR / 2024-01-31,18.6 / 2024-02-29,18.7 / 2024-03-31,18.8", {}, "monthly"),
        ("Date,USDZAR / Jan 2024,18.6 / Feb 2024,18.7", {}, "monthly"),
        ("Date,USDZAR / 2024-Q1,18.6 / 2024-Q2,18.7", {}, "quarterly"),
        ("Date,USDZAR / 2024-01-15,18.6 / Date,USDMXN / 2024-01-16,16.9", {}, "second table"),
        ('Date,USDZAR / 2024-01-15,"18.6' + " / 2024-01-16,18.7" * 30, {}, "Line 2 opens a quot"),
        ("<!DOCTYPE html><html>Too many requests</html>", {}, "web page"),
        ('<?xml version="1.0"?><!DOCTYPE a [<!ENTITY b "c">]><a>&b;</a>', {}, "never expands"),
        (
            b"\x89PNG\r\n\x1a\n\x00\x00\x00\rIHDR\x01\x02" + bytes(range(256)),
            {},
            "not a kind of file",
        ),
        (b"PK\x03\x04 cut", {}, "damaged or cut off"),
        ("", {}, "empty"),
    ],
)
def test_refuses(text, options, words):
    with pytest.raises(InputError, match=r"^rates\.csv: ") as refusal:
        read(text, **options)
    assert words in str(refusal.value)


def test_a_slip_in_one_row_is_kept_for_quarantine_with_its_line():
    text = "Date,USDKRW / 2024-13-45,1301.5 / 2024-01-15,1302.5 / 2024-01-16,1,303.5"
    text += " / 2024-01-17,1304.5"
    rows = read(text).rows
    assert rows.dropna(subset="text")[["line", "text"]].to_numpy().tolist() == [
        [2, "2024-13-45 1301.5"],
        [4, "2024-01-16 1 303.5"],
    ]


def workbook(*rows, stray=None):
    book, saved = openpyxl.Workbook(), io.BytesIO()
    for row in rows:
        book.active.append(row)
    if stray:
        book.active[stray] = 1
    book.save(saved)
    return saved.getvalue()


def test_typed_numbers_and_text_with_a_decimal_comma_share_a_column():
    data = workbook(["Date", "USDZAR"], ["15.01.2024", 18.625], ["16.01.2024", "18,75"])
    assert quotes(data) == "USDZAR:0115=18.625 USDZAR:0116=18.75"


def test_dates_that_a_spreadsheet_half_converted_are_refused():
    swapped = [[datetime.date(2024, day, 1), 18.6] for day in (10, 11, 12)]
    with pytest.raises(InputError, match="swapped their day and month"):
        read(workbook(["Date", "USDZAR"], *swapped, ["15/01/2024", 18.7]))


def test_input_past_a_cap_is_refused_before_it_is_read(tmp_path, monkeypatch):
    huge = tmp_path / "huge.csv"
    with huge.open("wb") as file:
        file.truncate(limits.MAX_FILE_BYTES + 1)
    with pytest.raises(InputError, match="limit of 200 MB"):
        read_path(huge, ReadOptions())
    with pytest.raises(InputError, match="delete stray cells"):
        read(workbook(["Date", "USDZAR"], stray="XFD1048576"))

    monkeypatch.setattr(limits, "MAX_UNZIPPED_BYTES", limits.MEGABYTE)
    with zipfile.ZipFile("small.zip", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("rates.csv", "0" * (limits.MEGABYTE + 1))
    with pytest.raises(InputError, match="Unzipped, it is over the limit of 1 MB"):
        read_path(tmp_path / "small.zip", ReadOptions())


def test_successive_downloads_share_a_source_name(tmp_path):
    names = ["Bank rates.csv", "bank_rates (2).csv", "bank-rates-2026-03-02.xlsx"]
    assert {source_name_for(tmp_path / name) for name in names} == {"bank_rates"}
    assert source_name_for(tmp_path / "ecb.csv") == "ecb_file"
