"""A slip in Python gives the result of the right call, a warning or an InputError."""

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import fxtail
from fxtail import InputError, InputWarning
from tests.support.series import ecb_rates, ecb_table, moves_of

RATES = ecb_rates("USDTRY")["2014":"2018-08-13"]
MOVES = moves_of(RATES)
# RiskMetrics by pandas, dated by the day that it is made on.
MADE = 2.326 * np.sqrt((MOVES**2).ewm(alpha=0.06).mean())[50:]
VAR = MADE.shift().dropna()
LOSSES = MOVES[VAR.index]
BREACHES = int((LOSSES > VAR).sum())
FILLED = RATES.asfreq("D").ffill()

OF_MOVES = {
    "fit_filter": lambda moves: fxtail.fit_filter(moves).next_sigma,
    "roll_filter": lambda moves: fxtail.roll_filter(moves, 1170).next_sigma.tolist(),
    "rank_filters": lambda moves: fxtail.rank_filters(moves, "bic", "ar", "gjr", "t").bic.item(),
    "diagnose": lambda moves: fxtail.diagnose(moves).value["fit", "next_sigma"],
    "fit_tail": lambda moves: fxtail.fit_tail(moves, "gev").var(0.99),
}
FORMS = {
    "newest first": lambda one: one[::-1],
    "shuffled": lambda one: one.sample(frac=1, random_state=0),
    "frame": lambda one: one[::-1].to_frame(),
    "periods": lambda one: one.to_period("D")[::-1],
    "dates": lambda one: one.set_axis(one.index.date)[::-1],
    "text": lambda one: one.set_axis(one.index.strftime("%Y-%m-%d"))[::-1],
    "zoned": lambda one: one.tz_localize("Asia/Tokyo")[::-1],
    "nullable": lambda one: one.astype("Float64")[::-1],
    "two levels": lambda one: pd.concat({"TRY": one[::-1]}),
}


@pytest.mark.parametrize("function", OF_MOVES.values(), ids=OF_MOVES)
def test_dated_moves_are_taken_in_the_order_of_their_dates(function):
    right = function(MOVES.to_numpy())
    assert {name: function(form(MOVES)) for name, form in FORMS.items()} == dict.fromkeys(
        FORMS, right
    )


@pytest.mark.parametrize("form", FORMS.values(), ids=FORMS)
def test_rates_and_forecasts_are_taken_in_any_form(form):
    rolled = fxtail.roll_model(form(RATES), "riskmetrics", 0.99)
    pd.testing.assert_frame_equal(rolled, fxtail.roll_model(RATES, "riskmetrics", [0.99]))
    right = fxtail.backtest(LOSSES.to_numpy(), VAR.to_numpy(), 0.99)
    assert right["breaches"] == BREACHES
    np.testing.assert_equal(fxtail.backtest(form(LOSSES), VAR, 0.99), right)
    np.testing.assert_equal(fxtail.backtest(LOSSES[::-1], VAR.to_numpy()[::-1], 0.99), right)


def test_a_rolling_filter_keeps_the_labels_of_a_frame():
    assert fxtail.roll_filter(MOVES[::-1].to_frame(), 1170).index.equals(MOVES.index[1169:])


def test_a_var_whose_dates_are_one_day_off_is_matched_by_date():
    assert (LOSSES[:-1].to_numpy() > VAR[1:].to_numpy()).sum() < BREACHES
    with pytest.warns(InputWarning, match="matched by date"):
        found = fxtail.backtest(LOSSES[:-1], VAR[1:], 0.99)
    assert found["breaches"] == (LOSSES > VAR)[1:-1].sum()


def test_a_var_dated_by_the_day_it_was_made_on_keeps_its_right_result():
    with pytest.warns(InputWarning, match="taken for the next day"):
        assert fxtail.backtest(LOSSES, MADE[:-1], 0.99, es=1.2 * MADE[:-1])["breaches"] == BREACHES


def test_weekends_filled_forward_are_left_out():
    traded = FILLED[FILLED.index.day_of_week < 5]
    with pytest.warns(InputWarning, match="weekends") as caught:
        rolled = fxtail.roll_model(FILLED, "riskmetrics")
    assert caught[0].filename == __file__
    pd.testing.assert_frame_equal(rolled, fxtail.roll_model(traded, "riskmetrics"))
    for function in OF_MOVES.values():
        with pytest.warns(InputWarning, match="weekends"):
            assert function(moves_of(FILLED)) == function(moves_of(traded))
    with pytest.warns(InputWarning, match="weekends"):
        found = fxtail.backtest(moves_of(FILLED), np.full(len(FILLED) - 1, 2.0), 0.99)
    assert found["days"] == len(traded) - 1


def test_a_market_that_trades_at_weekends_keeps_them():
    every_day = MOVES.set_axis(pd.date_range("2020-01-01", periods=len(MOVES)))
    assert len(fxtail.fit_filter(every_day).sigma) == len(MOVES)


def test_a_new_unit_is_no_move():
    old_lira = RATES.where(RATES.index > "2017", RATES * 1e6)
    with pytest.warns(InputWarning, match="new unit on 2017-01-02"):
        rolled = fxtail.roll_model(old_lira, "riskmetrics")
    pd.testing.assert_frame_equal(rolled, fxtail.roll_model(RATES, "riskmetrics"))
    with pytest.warns(InputWarning, match="change of unit"):
        fxtail.fit_filter(moves_of(old_lira))


@pytest.mark.parametrize(("zeros", "zero"), [(60, 0.0), (400, 0.0), (5000, 0.0), (900, 1e-16)])
def test_excesses_of_zero_did_not_exceed(zeros, zero):
    excesses = stats.genpareto.rvs(0.2, size=400, random_state=1)
    shape, _, scale = stats.genpareto.fit(excesses, floc=0)
    with pytest.warns(InputWarning, match="are zero"):
        fit = fxtail.fit_gpd(np.r_[excesses, np.full(zeros, zero)])
    assert (fit.shape, fit.scale) == pytest.approx((shape, scale), rel=1e-3)


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: fxtail.fit_filter(RATES), "looks like rates"),
        (lambda: fxtail.fit_filter(np.log(ecb_rates("GBPEUR")).to_numpy()), "looks like rates"),
        (lambda: fxtail.fit_filter(1 + MOVES / 100), "looks like rates"),
        (lambda: fxtail.fit_tail(RATES), "looks like rates"),
        (lambda: fxtail.hill_index(RATES, 50), "looks like rates"),
        (lambda: fxtail.backtest(RATES[VAR.index], VAR, 0.99), "looks like rates"),
        (lambda: fxtail.fit_filter(MOVES.resample("W").sum()), "weekly"),
        (lambda: fxtail.fit_tail(MOVES.resample("ME").sum(), threshold=0.5), "monthly"),
        (lambda: fxtail.roll_model(ecb_rates("USDZAR")[::5], "riskmetrics"), "weekly"),
        (lambda: fxtail.fit_filter(moves_of(FILLED).to_numpy()), "two days in seven"),
        (lambda: fxtail.fit_filter(moves_of(ecb_table()["ISK"].dropna())), "across a gap"),
        (lambda: fxtail.fit_filter(MOVES.set_axis(MOVES.index.strftime("%d/%m/%Y"))), "text"),
        (lambda: fxtail.backtest(LOSSES, -VAR, 0.99), "var is negative"),
        (lambda: fxtail.backtest(LOSSES, VAR, 0.99, es=-1.2 * VAR), "es is below"),
        (lambda: fxtail.backtest(LOSSES / 100, VAR, 0.99), "same unit"),
        (lambda: fxtail.backtest(LOSSES, VAR / 100, 0.99), "same unit"),
        (lambda: fxtail.backtest(LOSSES > VAR, VAR, 0.99), "true or false"),
        (lambda: fxtail.backtest(*np.repeat([LOSSES, VAR], 2, axis=1), 0.99), "more than once"),
        (lambda: fxtail.fit_filter(MOVES.rolling(10).sum().dropna()), "overlapping"),
        (lambda: fxtail.fit_gpd(MOVES[MOVES > 1]), "subtract"),
        (lambda: fxtail.backtest(MOVES[50:], MADE, 0.99), "its own day's loss"),
        (lambda: fxtail.backtest(LOSSES, VAR, 0.99, survival=LOSSES.rank(pct=True)), "1 - PIT"),
        (lambda: fxtail.fit_tail(MOVES).var(0.01), "give 0.99"),
        (lambda: fxtail.fit_gpd(MOVES[MOVES > 0]).shape_interval(0.05), "give 0.95"),
    ],
)
def test_a_likely_slip_is_warned_of(call, words):
    with pytest.warns(InputWarning) as caught:
        call()
    assert words in "".join(str(one.message) for one in caught)


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: fxtail.backtest(LOSSES, VAR, 0.01), "Give 0.99"),
        (lambda: fxtail.backtest(LOSSES, VAR, 99), "between 0 and 1"),
        (lambda: fxtail.backtest(LOSSES[:100], VAR[-100:], 0.99), "no date in common"),
        (lambda: fxtail.backtest(LOSSES, VAR.to_numpy()[1:], 0.99), "differ in length"),
        (lambda: fxtail.backtest(LOSSES, VAR, 0.99, survival=LOSSES), "outside 0 to 1"),
        (lambda: fxtail.fit_filter(pd.concat([MOVES, MOVES])), "several values on one day"),
        (lambda: fxtail.fit_filter(MOVES.reset_index()), "Give one column"),
        (lambda: fxtail.fit_filter(MOVES.index), "not dates"),
        (lambda: fxtail.fit_filter(np.ma.masked_greater(MOVES.to_numpy(), 3)), "missing"),
        (lambda: fxtail.implied_tail(MOVES), "fit_filter"),
        (lambda: fxtail.ModelOptions(window=10), "window is 10"),
        (lambda: fxtail.ModelOptions(volatilty="gjr"), "Did you mean 'volatility'"),
    ],
)
def test_a_certain_slip_is_refused(call, words):
    with pytest.raises(InputError, match=words):
        call()


def _calls():
    moves, fit, tail = MOVES[:300], fxtail.fit_filter(MOVES[:300]), fxtail.fit_tail(MOVES)
    gev, gpd = fxtail.fit_gev(MOVES[:30]), fxtail.fit_gpd(MOVES[MOVES > 0])
    parts = {"mean": "ar", "volatility": "gjr", "dist": "t"}
    more = {"decay": None, "tolerance": None, "engine": "fxtail", "orders": None, "lags": 1}
    tails = {"threshold": 0.1, "above": None, "block_days": 21, "extremal_index": 1}
    ranked = {"criterion": "bic", "means": "ar", "volatilities": "gjr", "dists": "t"}
    return {
        fxtail.fit_filter: {"returns": moves, **parts, **more},
        fxtail.roll_filter: {"returns": moves, "window": 299, **parts},
        fxtail.diagnose: {"returns": moves, **parts},
        fxtail.rank_filters: {"returns": moves, **ranked},
        fxtail.fit_tail: {"losses": moves, "method": "gpd", **tails},
        fxtail.hill_index: {"losses": moves, "k": 20},
        fxtail.fit_gpd: {"excesses": moves.abs()},
        fxtail.fit_gev: {"maxima": moves},
        fxtail.tail_index: {"alpha": 0.1, "beta": 0.8, "gamma": 0.0, "residuals": None},
        fxtail.implied_tail: {"fit": fit, "halve_gamma": False},
        fxtail.backtest: {"losses": LOSSES, "var": VAR, "confidence": 0.99, "es": None},
        fxtail.roll_model: {
            "rates": RATES[:300],
            "model": "riskmetrics",
            "confidences": [0.99],
            "window": 250,
        },
        fit.loglik_at: {"params": fit.params},
        fit.standard_errors: {"kind": "opg"},
        tail.var: {"confidence": 0.99},
        tail.intervals: {"confidence": 0.99, "method": "profile", "level": 0.9, "seed": 0},
        gpd.shape_interval: {"level": 0.9},
        gev.quantile: {"probability": 0.9},
        gev.daily_quantile: {"confidence": 0.99, "block_days": 21, "extremal_index": 1},
    }


@pytest.mark.filterwarnings("ignore::fxtail.InputWarning")
def test_no_argument_of_the_wrong_kind_gives_a_raw_traceback():
    wrong = [None, "99%", "", -1, 0, 2.5, 250.0, np.nan, [], [0.9, 0.99], ["a"], {"a": 1}, len]
    wrong += [MOVES[:0], MOVES[:1], MOVES.reset_index(), MOVES.astype(str) + "%", np.zeros((3, 3))]
    raw = []
    for function, arguments in _calls().items():
        function(**arguments)
        for name in arguments:
            for value in wrong:
                try:
                    function(**arguments | {name: value})
                except InputError:
                    pass
                except Exception as error:
                    raw.append(f"{function.__name__}({name}={value!r:.20}): {error!r:.80}")
    assert not raw, "\n".join(raw)


def test_weekends_that_move_a_little_are_left_out_of_rates_and_warned_of_in_returns():
    is_weekend = FILLED.index.day_of_week >= 5
    wobbly = FILLED * (
        1 + 2e-4 * is_weekend * np.random.default_rng(0).standard_normal(len(FILLED))
    )
    with pytest.warns(InputWarning, match="weekends"):
        assert fxtail.roll_model(wobbly, "riskmetrics").as_of.dt.day_of_week.max() == 4
    with pytest.warns(InputWarning, match="small moves on weekends"):
        fxtail.fit_filter(moves_of(wobbly))
