"""The split of each move into the base's part and the currency's own."""

import numpy as np
import pandas as pd
import pytest

from fxtail.alarms.market import MarketStress
from fxtail.conventions import SeriesKey
from fxtail.market.split import split_moves
from fxtail.market.words import cause_of, short_name
from fxtail.quotes.history import History
from tests.support.series import as_history, ecb_rates

FLOATS = ("EUR", "GBP", "JPY", "AUD", "CAD", "SEK", "NOK", "ZAR", "MXN", "PLN")
DAYS = np.busday_offset("2020-01-01", np.arange(600))
SLOPES = np.linspace(0.6, 1.4, len(FLOATS))


def history(moves):
    return History(DAYS, np.exp(np.cumsum(moves) / 100))


@pytest.fixture
def market():
    """The dollar's true moves, and currencies that follow it with noise of their own."""
    rng = np.random.default_rng(0)
    dollar = rng.normal(0, 0.5, len(DAYS))
    moves = SLOPES[:, None] * dollar + rng.normal(0, 0.25, (len(FLOATS), len(DAYS)))
    return dollar, dict(zip(FLOATS, moves, strict=True))


def split(moves):
    return split_moves({code: history(series) for code, series in moves.items()})


def test_the_common_move_and_each_slope_are_found(market):
    dollar, moves = market
    found = split(moves)
    assert np.corrcoef(dollar[50:], found.common[50:])[0, 1] > 0.97
    slopes = [found.explained[code][-1] / found.common[-1] for code in FLOATS]
    assert slopes == pytest.approx(SLOPES, abs=0.12)


def test_a_collapse_moves_neither_the_common_part_nor_the_currencys_slope(market):
    _, moves = market
    before = split(moves)
    moves["ZAR"][400] += 60
    after = split(moves)
    assert after.common[400] == pytest.approx(before.common[400], abs=0.15)
    assert after.explained["ZAR"][400:] == pytest.approx(before.explained["ZAR"][400:], abs=0.2)


def test_pegs_to_the_base_or_the_euro_and_gold_change_nothing(market):
    _, moves = market
    noise = np.random.default_rng(1).normal(0, 0.01, (12, len(DAYS)))
    pegs = dict(zip(("HKD", "AED", "SAR", "QAR", "OMR", "BHD"), noise[:6], strict=True))
    pegs |= dict(zip(("DKK", "XOF", "XAF", "BAM", "CVE"), moves["EUR"] + noise[6:11], strict=True))
    found = split(moves | pegs | {"XAU": 200 * noise[11]})
    assert found.common[20:] == pytest.approx(split(moves).common[20:])
    assert np.abs(found.explained["HKD"][300:]).max() < 0.01


def test_too_few_floating_currencies_give_no_split(market):
    _, moves = market
    found = split({code: moves[code] for code in FLOATS[:4]} | {"HKD": np.zeros(len(DAYS))})
    assert np.isnan([found.common, found.explained["EUR"]]).all()


def test_no_day_sees_a_later_one_and_a_holiday_is_caught_up(market):
    _, moves = market
    histories = {code: history(series) for code, series in moves.items()}
    whole, day = split_moves(histories), DAYS[300].item()
    early = split_moves({code: series.until(day) for code, series in histories.items()})
    np.testing.assert_array_equal(early.explained["JPY"], whole.explained["JPY"][:301])

    histories["JPY"] = History(np.delete(DAYS, 500), np.delete(histories["JPY"].rates, 500))
    both_days = whole.explained["JPY"][500:502].sum()
    assert split_moves(histories).explained["JPY"][500] == pytest.approx(both_days, abs=0.08)


@pytest.fixture(scope="module")
def ecb():
    codes = (*FLOATS, "CHF", "TRY", "HKD", "DKK", "KRW", "NZD", "HUF", "CZK", "SGD")
    return {code: as_history(ecb_rates(f"USD{code}")) for code in codes}


@pytest.mark.parametrize(
    ("code", "day", "side", "words"),
    [
        ("TRY", "2018-08-10", 0, "nearly all the lira's own"),
        ("CHF", "2015-01-15", 1, "nearly all the franc's own"),
        ("SEK", "2020-03-19", 0, "mostly the dollar's rise"),
    ],
)
def test_well_known_days_have_their_causes(ecb, code, day, side, words):
    seen = ecb[code].dates <= np.datetime64(day)
    moves, explained = ecb[code].moves[seen], split_moves(ecb).explained[code][seen]
    assert cause_of(SeriesKey("ecb", "USD", code), side, moves, explained).words == words


def test_the_two_global_crises_are_the_most_stressed_months(ecb):
    stress = MarketStress.of_panel(ecb)
    peaks = pd.Series(stress.stress, stress.dates).resample("YE").max().nlargest(2)
    assert set(peaks.index.year) == {2008, 2020}


def test_a_name_is_short_unless_it_could_be_the_bases():
    names = [
        short_name("CAD"),
        short_name("USD", "EUR"),
        short_name("NOK", "DKK"),
        short_name("XAU"),
    ]
    assert names == ["the Canadian dollar", "the dollar", "the Norwegian krone", "XAU"]
