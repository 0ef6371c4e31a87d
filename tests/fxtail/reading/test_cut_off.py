"""A download that stopped inside its last number."""

from datetime import date

import pytest

from fxtail.reading.rates.options import ReadOptions
from fxtail.sources.local import read_bytes, read_path
from schemas.incoming import CUT_OFF_REASON, check_readings
from tests.support.series import ecb_table

RATES = ecb_table().loc["2024-01-02":"2024-05-24", ["USD", "JPY"]].add_prefix("EUR")
LONG = RATES.stack().rename_axis(["Date", "Pair"]).rename("Rate")
FIXED = {"float_format": "%.4f", "lineterminator": "\n"}


def set_aside(text, **options):
    readings = read_bytes("rates.csv", text.encode(), ReadOptions(**options))
    (checked,) = check_readings(readings, date.today())
    assert set(checked.quarantined.reason) <= {CUT_OFF_REASON}
    return list(checked.quarantined.currency)


@pytest.mark.parametrize(
    "text",
    [
        RATES.to_csv(**FIXED),
        RATES[::-1].to_csv(**FIXED),
        LONG.to_csv(**FIXED),
        RATES.to_csv(sep=";", decimal=",", **FIXED),
    ],
    ids=["wide", "newest first", "long", "decimal comma"],
)
def test_a_cut_at_any_digit_is_set_aside_and_a_missing_line_break_is_not(text):
    assert (
        set_aside(text)
        == set_aside(text[:-1])
        == set_aside(text[:-1], expects_line_break=True)
        == []
    )
    for lost in range(2, 9):  # of 170.1700, and the line break
        assert set_aside(text[:-lost]) == ["JPY"], text[:-lost][-20:]


def test_where_zeros_are_dropped_it_takes_the_last_file_or_a_short_line_to_tell():
    text = RATES.to_csv(lineterminator="\n") + "2024-05-27,1.0843,170.1"
    assert (set_aside(text), set_aside(text, expects_line_break=True)) == ([], ["JPY"])
    assert set_aside(text.removesuffix("3,170.1")) == ["USD"]


def test_a_candle_that_is_stamped_the_evening_before_is_of_the_day_it_closes_on(data):
    (reading,) = read_path(data / "downloads" / "candle_start_USD_JPY.csv", ReadOptions())
    rates = reading.rows.set_index("quote_date").rate
    assert (rates["2024-05-24"], set(rates.index.day_of_week)) == (156.31, {0, 1, 2, 3, 4})


def test_a_close_that_is_stamped_in_the_evening_keeps_its_day():
    text = RATES.rename(lambda day: f"{day:%Y-%m-%d}T22:00:00Z").to_csv()
    (reading,) = read_bytes("rates.csv", text.encode(), ReadOptions())
    assert set(reading.rows.quote_date) == set(RATES.index)


@pytest.mark.parametrize(
    ("text", "options", "cut"),
    [
        ("Date,EURUSD,USDJPY\n2024-05-24,1.08,15", {"expects_line_break": True}, True),
        ("Date,EURUSD,USDJPY\n2024-05-24,1.08,156.", {}, True),
        ("Date;USDIDR\n2024-05-23;16,036.85\n2024-05-24;16,03", {}, True),
        ("Pair,2024-05-22,2024-05-23,2024-05-24\nUSDTRY,32.2011,32.1893,3", {}, True),
        ("Date,Pair,Rate\n2024-05-24,EURIDR,17500.25\n2024-05-24,EURJPY,171", {}, False),
    ],
)
def test_a_small_file_is_judged_by_its_own_series(text, options, cut):
    (reading,) = read_bytes("rates.csv", text.encode(), ReadOptions(is_trusted=True, **options))
    assert reading.rows.rate.isna().sum() == cut
