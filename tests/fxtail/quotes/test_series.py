from datetime import date

import numpy as np
import pandas as pd
import pytest

from fxtail.quotes.edits import Redenomination
from fxtail.quotes.series import SeriesRules, build_series


def observed(pair, rates, start="2024-01-01", freq="B"):
    dates = pd.date_range(start, periods=len(rates), freq=freq)
    rows = {"base": pair[:3], "currency": pair[3:], "quote_date": dates, "rate": rates}
    return pd.DataFrame(rows).astype({"rate": float}).dropna()


def built(*frames, **rules):
    return build_series("bank", pd.concat(frames, ignore_index=True), SeriesRules(**rules)).quotes


def test_crosses_use_the_same_day_and_prefer_a_direct_quote():
    quotes = built(
        observed("EURUSD", [1.25, None, 1.25]),
        observed("EURJPY", [150, 160, 175]),
        observed("USDJPY", [None, None, 141]),
        observed("JPYKRW", [10, 10, 10]),
    )
    assert quotes.groupby("currency").rate.apply(list).to_dict() == {
        "EUR": [0.8, 0.8],
        "JPY": [120, 141],
        "KRW": [1200, 1410],
    }
    assert list(quotes[quotes.currency == "JPY"].is_cross) == [True, False]


def test_pairs_without_a_route_to_the_dollar_keep_their_own_base():
    quotes = built(observed("USDJPY", [140]), observed("EURDKK", [7.46]))
    assert list(quotes.base.astype(str) + quotes.currency.astype(str)) == ["USDJPY", "EURDKK"]


def test_an_old_code_is_chained_on_either_side_of_the_pair():
    frames = observed("EURTRL", [1.8e6, None]), observed("EURTRY", [None, 2.0])
    lira, euro = built(*frames), built(*frames, base="TRY")
    assert (list(lira.rate), list(lira.unit_factor)) == ([1.8e6, 2.0], [1, 1e6])
    assert lira.move_log_pct[1] == pytest.approx(100 * np.log(2 / 1.8))
    assert euro.move_log_pct[1] == pytest.approx(-100 * np.log(2 / 1.8))


@pytest.mark.parametrize(
    ("ratio", "factor"),
    [(1.01e-2, 100), (0.99e-5, 1e5), (1000, 1e-3), (0.1, 1), (24, 1), (334.5, 1)],
)
def test_only_a_power_of_ten_from_100_is_a_new_unit(ratio, factor):
    assert list(built(observed("USDARS", [50, 50 * ratio])).unit_factor) == [1, factor]


@pytest.mark.parametrize(("ratio", "factor"), [(0.1, 10.0), (100, 1.0)])
def test_a_declared_unit_overrules_detection(ratio, factor):
    declared = (Redenomination("ARS", date(2024, 1, 2), factor),)
    quotes = built(observed("USDARS", [50, 50 * ratio]), redenominations=declared)
    assert list(quotes.unit_factor) == [1, factor]


def test_a_spike_is_kept_and_flagged_only_from_the_day_that_undoes_it():
    rates = [18.0, 18.01, 18.02, 21.0, 18.03]
    assert built(observed("USDZAR", rates[:4])).flag.isna().all()
    quotes = built(observed("USDZAR", rates))
    assert (list(quotes.rate), list(quotes.flag)) == (rates, [None] * 4 + ["reversal"])


def test_a_flip_to_the_reciprocal_is_flagged_and_not_mended():
    quotes = built(observed("USDZAR", [18.0, 18.01, 1 / 18.05]))
    assert (quotes.flag[2], quotes.rate[2]) == ("reciprocal", 1 / 18.05)


def filled_calendar(trading_days):
    days = pd.date_range("2024-01-01", periods=70)
    rates = 3 + np.cumsum(days.day_of_week.isin(trading_days)) / 100
    return set(built(observed("USDILS", rates, freq="D")).quote_date.dt.day_of_week[7:])


def test_rows_that_only_fill_a_weekend_are_left_out():
    assert filled_calendar([0, 1, 2, 3, 4]) == {0, 1, 2, 3, 4}
    assert filled_calendar([6, 0, 1, 2, 3]) == {6, 0, 1, 2, 3}
    assert filled_calendar(range(7)) == set(range(7))


def test_a_peg_that_trades_on_sunday_keeps_its_unchanged_sundays():
    week = pd.offsets.CustomBusinessDay(weekmask="Sun Mon Tue Wed Thu")
    assert len(built(observed("USDSAR", [3.75] * 30, freq=week))) == 30


def vendors_rows(sizes, seed=0, years=3):
    """Seven rows a week, whose moves have these standard deviations from Monday on."""
    days = pd.date_range("2021-01-04", periods=364 * years)
    moves = np.random.default_rng(seed).standard_t(5, len(days)) * np.array(sizes)[days.day_of_week]
    return observed("USDZAR", 15 * np.exp(np.cumsum(moves) / 100), "2021-01-04", "D")


@pytest.mark.parametrize(
    ("sizes", "traded"),
    [
        ([0.6] * 5 + [0.05, 0.1], [0, 1, 2, 3, 4]),
        ([0.15, 0.6, 0.6, 0.6, 0.6, 0.6, 0.03], [0, 1, 2, 3, 4]),  # taken at midnight
        ([0.004] * 7, [0, 1, 2, 3, 4]),  # a peg, and its vendor's noise
        ([0.6] * 4 + [0.05, 0.05, 0.6], [0, 1, 2, 3, 6]),
        ([2.0] * 7, [0, 1, 2, 3, 4, 5, 6]),
    ],
)
def test_a_year_has_260_days_unless_its_market_trades_on_weekends(sizes, traded):
    rows = vendors_rows(sizes)
    quotes = built(rows).set_index("quote_date")
    counts = quotes.loc["2022"].index.day_of_week.value_counts()
    assert sorted(counts.index[counts > 48]) == traded
    assert counts.sum() == pytest.approx(365 * len(traded) / 7, abs=3)
    assert quotes.rate.equals(
        rows.set_index("quote_date").rate[quotes.index].set_axis(quotes.index)
    )


def test_a_devaluation_on_a_sunday_counts_on_that_day_and_no_later_row_changes_a_verdict():
    rows = vendors_rows([0.6] * 5 + [0.05, 0.1])
    rows.loc[rows.quote_date >= "2022-06-12", "rate"] *= 1.04
    whole = built(rows)
    assert whole.set_index("quote_date").move_log_pct["2022-06-12"] == pytest.approx(3.9, abs=0.5)
    for count in (20, 33, 200, 525):
        early = built(rows[:count])
        pd.testing.assert_frame_equal(early, whole[: len(early)])
        assert whole.quote_date[len(early)] > rows.quote_date[count - 1]


def test_five_rows_a_week_that_are_dated_a_day_late_all_count():
    rows = vendors_rows([0.02] * 7)
    rows = rows[rows.quote_date.dt.day_of_week.between(1, 5)]
    assert len(built(rows)) == len(rows)


def test_the_guilder_and_the_zimbabwe_dollar_go_on_under_their_new_codes():
    guilder = built(observed("USDANG", [1.79, 1.8, None]), observed("USDXCG", [None, 1.81, 1.82]))
    assert (set(guilder.currency), list(guilder.rate)) == ({"XCG"}, [1.79, 1.81, 1.82])
    # The Reserve Bank of Zimbabwe swapped 2,498.7242 dollars for one ZiG in April 2024.
    gold = built(observed("USDZWL", [33_903.99, None]), observed("USDZWG", [None, 13.5685]))
    assert (set(gold.currency), gold.move_log_pct[1]) == ({"ZWG"}, pytest.approx(0, abs=0.01))
