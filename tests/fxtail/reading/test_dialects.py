"""Known quotes, written in seeded random dialects, must read back the same."""

import csv
import io
import random
import zipfile

import pandas as pd
import pytest
import xlwt

from fxtail.reading.rates.options import ReadOptions
from fxtail.sources.local import read_bytes
from tests.support.series import rates_table

MONTHS = {
    "de": "Januar Februar März April Mai Juni Juli August September Oktober November Dezember",
    "fr": "janv. févr. mars avr. mai juin juil. août sept. oct. nov. déc.",
    "tr": "Oca Şub Mar Nis May Haz Tem Ağu Eyl Eki Kas Ara",
    "ru": "января февраля марта апреля мая июня июля августа сентября октября ноября декабря",
}
FORMATS = (
    *("%Y-%m-%d", "%d/%m/%Y", "%m/%d/%Y", "%d.%m.%Y", "%Y%m%d", "%d-%b-%y", "%b %d, %Y"),
    *("%A, %d %B %Y", "%m/%d/%y", "%d.%m.%y", "%Y/%m/%d 16:00", "%Y-%m-%dT00:00:00+09:00"),
    *("%Y年%m月%d日", "%m/%d/%Y 12:00:00 AM", *MONTHS),
)
CODE_PAGES = {"de": "cp1252", "fr": "cp1252", "tr": "cp1254", "ru": "cp1251"}
MARKS = ((".", ""), (".", ","), (".", "'"), (",", ""), (",", "."), (",", " "), (",", "\xa0"))


def known_quotes(rng):
    start = f"{rng.randrange(1975, 2024)}-{rng.randrange(1, 13)}-{rng.randrange(1, 29)}"
    table = rates_table(rng.randrange(25, 90), ("ZAR", "IDR", "MXN"), start, rng.randrange(999))
    return (table * [1, 1500, 2]).round(4)


def layout(table, rng, day, number):
    kind = rng.choice(["wide", "long", "two codes", "bars", "across"])
    if kind in ("wide", "across"):
        rows = [
            [day(d), *map(number, row)]
            for d, row in zip(table.index, table.to_numpy(), strict=True)
        ]
        rows = [["Date", *(f"{name[:3]}/{name[3:]}" for name in table)], *rows]
        return table, rows if kind == "wide" else [list(row) for row in zip(*rows, strict=True)]
    if kind == "bars":
        closes = table["USDIDR"]
        bars = zip(closes.index, closes.shift().bfill(), closes, strict=True)
        rows = [
            [day(d), *map(number, (a, max(a, b) + 9, min(a, b) - 9, b)), "0"] for d, a, b in bars
        ]
        return table[["USDIDR"]], [["Time", "Open", "High", "Low", "USDIDR Close", "Volume"], *rows]
    quotes = table.stack().items()
    if kind == "long":
        return table, [
            ["Symbol", "Day", "Value"],
            *([p, day(d), number(x)] for (d, p), x in quotes),
        ]
    rows = [[day(d), p[3:], p[:3], number(x)] for (d, p), x in quotes]
    return table, [["Date", "Quote", "Base", "Rate"], *rows]


def write_dialect(rng):
    spelling, (decimal, group) = rng.choice(FORMATS), rng.choice(MARKS)

    def day(date):
        if spelling in MONTHS:
            return f"{date.day} {MONTHS[spelling].split()[date.month - 1]} {date.year}"
        return date.strftime(spelling)

    def number(value):
        return f"{value:,.4f}".translate(str.maketrans({",": group, ".": decimal}))

    table, (header, *rows) = layout(known_quotes(rng), rng, day, number)
    rng.choice([rows.reverse, lambda: rng.shuffle(rows), lambda: None])()
    rows.insert(rng.randrange(len(rows)), rng.choice([[], [""] * len(header)]))
    rows = [header, *rows]
    if rng.random() < 0.5:
        rows = [["Exchange rates"], ["Printed", "2024-05-06"], [], *rows, [], ["Source: treasury"]]
    text = io.StringIO()
    csv.writer(
        text,
        delimiter=rng.choice(",;\t|"),
        quoting=rng.choice([csv.QUOTE_MINIMAL, csv.QUOTE_ALL]),
        lineterminator=rng.choice(["\n", "\r\n"]),
    ).writerows(rows)
    cased = rng.choice([str, str.lower, str.upper])(text.getvalue())
    legacy = CODE_PAGES.get(spelling, "gb18030" if "年" in spelling else "cp1252")
    return table, cased.encode(rng.choice(["utf-8", "utf-8-sig", "utf-16", "utf-16-be", legacy]))


def assert_reads_as(table, name, data):
    rows = pd.concat(reading.rows for reading in read_bytes(name, data, ReadOptions()))
    found = {(r.quote_date, r.base + r.currency): r.rate for r in rows.itertuples()}
    assert found == table.stack().to_dict()


@pytest.mark.parametrize("seed", range(150))
def test_random_dialect(seed):
    table, data = write_dialect(random.Random(seed))
    assert_reads_as(table, "download.csv", data)


def test_containers_are_known_by_their_bytes_not_their_names(tmp_path):
    table = known_quotes(random.Random(1))
    with pd.ExcelWriter("book.xlsx") as book:
        pd.DataFrame({"About": ["Rates from treasury"]}).to_excel(book, sheet_name="Notes")
        table.to_excel(book, sheet_name="Rates", startrow=3, startcol=2)
    table.to_parquet("wide.parquet")
    table.tz_localize("Asia/Tokyo").to_parquet("zoned.parquet")
    table.to_csv("rates.csv.gz")
    with zipfile.ZipFile("two.zip", "w") as archive:
        archive.writestr("readme.txt", "Two files.")
        archive.writestr("a.csv", table[["USDZAR"]].to_csv())
        archive.writestr("b.tsv", table[["USDIDR", "USDMXN"]].to_csv(sep="\t"))
    old = xlwt.Workbook()
    sheet = old.add_sheet("Sheet1")
    serials = (table.index - pd.Timestamp("1899-12-30")).days
    for row, cells in enumerate([["Date", *table], *table.set_axis(serials).itertuples()]):
        for column, cell in enumerate(cells):
            sheet.write(row, column, cell)
    old.save("old.xls")

    for file in tmp_path.iterdir():
        assert_reads_as(table, "download.csv", file.read_bytes())


@pytest.mark.parametrize("ending", ["\n", "\r\n"])
@pytest.mark.parametrize("blank_lines", [0, 1])
def test_a_long_text_keeps_its_values_and_the_numbers_of_its_lines(ending, blank_lines):
    table = rates_table(9000, ("ZAR", "MXN"), "1985-01-01").round(6)
    header, *lines = table.to_csv().splitlines()
    data = ending.join([header, *[""] * blank_lines, *lines, ""]).encode()
    assert len(data) > 200_000
    (reading,) = read_bytes("long.csv", data, ReadOptions(is_trusted=True))
    rand = reading.rows[reading.rows.currency == "ZAR"]
    assert rand.rate.tolist() == table.USDZAR.tolist()
    assert rand.line.tolist() == list(range(2 + blank_lines, 9002 + blank_lines))
