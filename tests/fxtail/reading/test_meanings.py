"""Real rates in seeded random units, directions and words are read rightly or refused."""

import io
import random

import numpy as np
import pandas as pd
import pytest

from fxtail.errors import InputError
from fxtail.quotes.currencies import Pair
from fxtail.reading.rates.options import ReadOptions
from fxtail.sources.local import read_bytes
from tests.support.series import ecb_table

HOMES, FOREIGN = ["HUF", "PLN", "CZK", "DKK", "INR", "ZAR"], ["USD", "JPY", "GBP", "KRW", "IDR"]
UNIT_WORDS = ["Unit", "Nominal", "Egység", "Množství", "单位", "Cur_Scale", "zzz"]
# Each may be used for either direction, as banks and vendors do.
PAIR_HEADERS = ["{a}/{b}", "{a}{b}", "{a} to {b}", "{a}-{b}", "{a} {b} zzz"]
UNIT_HEADERS = ["{n} {a}", "{a} ({n})", "{a} za {n}", "{a}_{n}", "{a}"]


def _long(prices, units, rng):
    rows = (prices * units).stack().rename_axis(["Date", "Currency"]).reset_index(name="Rate")
    if rng.random() < 0.8:
        rows.insert(rng.choice([2, 3]), rng.choice(UNIT_WORDS), rows.Currency.map(units))
    return [list(rows), *rows.to_numpy().tolist()]


def _wide(prices, headers, *more):
    return [["Date", *headers], *more, *map(list, prices.itertuples())]


def write_rates(rng):
    """The truth, as the price of one unit in the home currency; the file; and its options."""
    home, codes = rng.choice(HOMES), rng.sample(FOREIGN, rng.randrange(1, 4))
    table = ecb_table()[f"{rng.randrange(2010, 2025)}-{rng.randrange(1, 13)}" :].head(40)
    truth = table[codes].rdiv(table[home], axis=0)
    if rng.random() < 0.3:  # newer than any rate that is known
        truth = ecb_table()[codes].rdiv(ecb_table()[home], axis=0).tail(40)
        truth.index += pd.Timedelta(weeks=30)
    prices = truth.set_axis(truth.index.strftime("%Y-%m-%d"))
    units = pd.Series({code: rng.choice([1, 100, 1000]) if code != "USD" else 1 for code in codes})
    options, kind = ReadOptions(pair=Pair("XXX", home)), rng.randrange(5)
    if kind == 0:
        rows = _long(prices, units, rng)
    elif kind == 1:
        rows = _wide(prices * units, codes, [rng.choice(UNIT_WORDS), *units.tolist()])
    elif kind == 2:
        form = rng.choice(UNIT_HEADERS)
        rows = _wide(prices * units, [form.format(a=a, n=units[a]) for a in codes])
    elif kind == 3:
        form, options = rng.choice(PAIR_HEADERS), ReadOptions()
        rows = _wide(prices ** rng.choice([1, -1]), [form.format(a=a, b=home) for a in codes])
    else:
        title = rng.choice([f"{home} per 100 units", "Árfolyam 100 egységre", "Rates"])
        rows = [[title], [], *_wide(100 * prices, codes)]
    rows = [[*row, *[None] * (max(map(len, rows)) - len(row))] for row in rows]
    if rng.random() < 0.7:
        return truth, home, pd.DataFrame(rows).to_csv(header=False, index=False).encode(), options
    others = {"Vols": 8 + prices / prices.mean(), "Seldom": prices[::8], "Notes": prices[:0]}
    with pd.ExcelWriter(data := io.BytesIO()) as book:
        for name in rng.sample([*rng.sample(list(others), 2), "Sheet1"], 3):
            if name in others:
                others[name].add_suffix(" 1M vol" * (name == "Vols")).to_excel(
                    book, sheet_name=name
                )
            else:
                pd.DataFrame(rows).to_excel(book, sheet_name=name, header=False, index=False)
    return truth, home, data.getvalue(), options


def is_right(readings, truth, home):
    rows = pd.concat(reading.rows for reading in readings)
    is_price = rows.currency == home
    rows = rows.assign(
        code=rows.base.where(is_price, rows.currency), rate=rows.rate.where(is_price, 1 / rows.rate)
    )
    found = rows.groupby(["quote_date", "code"]).rate.agg(["min", "max"])
    expected = truth.stack().reindex(found.index)
    is_whole = len(found) == truth.size and (is_price | (rows.base == home)).all()
    return is_whole and np.allclose(found.div(expected, axis=0), 1)


@pytest.mark.parametrize("first", [0, 100])
@pytest.mark.slow
def test_random_units_directions_and_sheets_are_right_or_refused(first):
    verdicts = {}
    for seed in range(first, first + 100):
        truth, home, data, options = write_rates(random.Random(seed))
        try:
            verdicts[seed] = is_right(read_bytes("download", data, options), truth, home)
        except InputError:
            continue
    assert [seed for seed, verdict in verdicts.items() if not verdict] == []
    assert len(verdicts) >= 50


def latest(text, name="rates.xml", **options):
    rows = pd.concat(one.rows for one in read_bytes(name, text.encode(), ReadOptions(**options)))
    return {row.base + row.currency: row.rate for row in rows.itertuples()}


@pytest.mark.parametrize(("home", "units"), [("RON", 1), ("DKK", 100)])
def test_a_list_is_turned_round_as_a_whole_with_its_rates_near_parity(home, units):
    day = ecb_table().loc["2016-12-02"]
    prices = day[home] / day[["USD", "GBP", "CHF", "CAD", "AUD", "JPY", "HUF", "PLN", "CZK"]]
    items = "".join(f'<r code="{c}" rate="{units * one:.5f}"/>' for c, one in prices.items())
    found = latest(f'<?xml version="1.0"?><a refcur="{home}"><b date="2016-12-02">{items}</b></a>')
    assert found == pytest.approx(prices.add_suffix(home).to_dict(), rel=1e-3)


def test_a_rate_that_few_rows_have_does_not_outrank_buying_and_selling():
    text = "Date,Code,Buying,Selling,CrossRate\n2013-04-22,USD,1.80,1.81,\n2013-04-22,EUR,2.35,2.36,1.3"
    with pytest.raises(InputError, match="'Buying', 'Selling'"):
        latest(text, pair=Pair("XXX", "TRY"))


def test_a_records_list_of_values_is_a_column_each():
    text = '[{"day": "2024-05-13", "v": [3.71, 3.72]}, {"day": "2024-05-14", "v": [3.73, 3.74]}]'
    assert latest(text, pair=Pair("USD", "PEN"), column="v 2") == {"USDPEN": 3.74}
