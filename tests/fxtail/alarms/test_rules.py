"""Each rule on a calm series with a 99% VaR of 1.5 and ES of 2, into which one thing is put."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from fxtail.alarms.assessment import assess, evidence_for
from fxtail.alarms.bouncing import is_bouncing
from fxtail.alarms.market import MarketStress, stress_of
from fxtail.alarms.thresholds import Thresholds
from fxtail.conventions import CRITICAL, LEVELS, NORMAL, WARNING, WATCH
from tests.support.series import as_history, ecb_rates, history_of

CALM, PEG = np.resize([0.4, -0.4], 300), np.resize([0.01, -0.01], 300)


def assessed(history, var=1.5, others=(), side=0, **limits):
    var = np.broadcast_to(np.reshape(var, (-1, 1)), (len(history), 2))
    market = MarketStress.of([history, *others]).on(history.dates)
    return assess(list(evidence_for(history, var, var * 4 / 3, market))[side], Thresholds(**limits))


def today(moves, **options):
    found = assessed(history_of(moves), **options)
    rules = {rule for day, rule, *_ in found.signals if day == len(moves)}
    return LEVELS[found.levels[-1]], rules, found.reasons[-1]


@pytest.mark.parametrize(
    ("moves", "options", "level", "rules"),
    [
        (CALM, {}, "normal", set()),
        ([*CALM, 1.8], {}, "watch", {"var_breach"}),
        ([*CALM, 2.7], {}, "warning", {"var_breach", "es_breach"}),
        ([*CALM, -2.7], {}, "normal", set()),
        ([*CALM, -2.7], {"side": 1}, "warning", {"var_breach", "es_breach", "fast_slide"}),
        ([*CALM, 5.5], {}, "critical", {"var_breach", "es_breach", "fast_slide", "long_slide"}),
        ([*PEG, 0.2], {"var": 0.02}, "normal", set()),
        ([*PEG, *[0.1] * 4], {"var": 0.2}, "watch", {"peg"}),
        ([*PEG, *[0.4] * 4], {"var": 0.5}, "warning", {"peg"}),
        ([*CALM, *[1.2] * 3], {}, "watch", {"fast_slide"}),
        ([*CALM, *[1.2] * 3], {"var": 3.0}, "warning", {"fast_slide"}),
        ([*CALM, *[0.5] * 20], {}, "critical", {"long_slide"}),
        (CALM, {"var": [1.5] * 300 + [9]}, "warning", {"high_var"}),
        (CALM, {"var": 9.0}, "normal", set()),
        (CALM, {"var_limit_pct": 1.4}, "warning", {"var_limit"}),
        (CALM, {"var": np.nan}, "unknown", set()),
    ],
)
def test_rule(moves, options, level, rules):
    assert today(moves, **options)[:2] == (level, rules)


def test_reasons_are_plain_words_with_plain_percentages():
    _, _, reasons = today([*CALM, *[1.6, -1.6] * 2, 1.9])
    assert reasons == "fell 1.9%, past its 99% VaR of 1.5%; third breach in 20 days"
    assert today([*CALM, 53])[2].startswith("fell 41.1%")
    assert "not the size of a break" in today(PEG)[2]


def test_a_jump_across_a_gap_makes_no_move_but_raises_an_alarm():
    history = history_of([*CALM, 12])
    history = replace(history, dates=history.dates + 40 * (np.arange(len(history)) == 301))
    found = assessed(history)
    assert (found.levels[-1], found.reasons[-1]) == (
        CRITICAL,
        "fell 11.3% across 41 days without a quote",
    )


def test_contagion_needs_company():
    stressed = [*CALM, *[1.4, -1.3] * 12, 1.4]
    assert today(stressed)[1] == set()
    assert today(stressed, others=[history_of(stressed)] * 5)[1] == {"contagion"}


def test_a_level_rises_at_once_and_steps_down_without_flicker():
    found = assessed(history_of([*CALM, 5.1, -5.1, *-CALM[:12]]), fast_slide_pct=99)
    assert list(found.levels[300:312]) == [
        NORMAL,
        *[CRITICAL] * 3,
        *[WARNING] * 3,
        *[WATCH] * 3,
        NORMAL,
        NORMAL,
    ]
    assert found.reasons[305].startswith("raised on 2016-02-26: fell 5.0%")


@pytest.mark.parametrize("pair", ["USDTRY", "EURCHF", "USDHKD"])
def test_the_latest_days_alone_get_what_all_history_gives_them(pair):
    history = as_history(ecb_rates(pair)[:"2019"])
    var = 2.3 * pd.Series(history.moves).ewm(alpha=0.06).std().to_numpy()[:, None].repeat(2, 1)
    limits = Thresholds(high_var_pct=1, hold_days=20)
    for seen in evidence_for(history, var, 1.2 * var, MarketStress.of([history])):
        whole = assess(seen, limits)
        for start in range(1500, len(history), 97):
            late = assess(seen, limits, start)
            assert late.signals == [signal for signal in whole.signals if signal[0] >= start]
            for name in ("levels", "reasons", "crash_probability"):
                np.testing.assert_array_equal(getattr(late, name), getattr(whole, name)[start:])


def test_stress_is_a_ratio_of_the_weighted_means_that_pandas_gives():
    history = as_history(ecb_rates("USDISK"))  # which has a gap
    moves = pd.Series(history.moves)
    recent = np.sqrt((moves**2).ewm(alpha=0.06, ignore_na=True).mean())
    usual = 1.25 * moves.abs().ewm(halflife=250, ignore_na=True, min_periods=60).mean()
    np.testing.assert_allclose(stress_of(history), np.log((recent + 0.05) / (usual + 0.05)), 1e-8)


def test_crash_probability_rises_with_var_and_with_a_slide():
    calm, volatile = (assessed(history_of(CALM), var).crash_probability[-1] for var in (1.5, 5))
    sliding = assessed(history_of([*CALM, *[0.5] * 20]), 5).crash_probability[-1]
    assert 0 < calm < volatile < sliding < 1


def with_gap(history, position, days=40):
    return replace(history, dates=history.dates + days * (np.arange(len(history)) >= position))


def test_no_rule_looks_back_across_a_gap():
    moves = [*CALM, *[1.7] * 12, 0.0, 1.8, 0.4, -0.4]
    whole, resumed = history_of(moves), with_gap(history_of(moves), 313)
    assert assessed(whole).levels[313:].min() == CRITICAL
    found = assessed(resumed, var=[1.5] * 312 + [9] * 5)
    assert (found.levels[313:].max(), [one for one in found.signals if one[0] >= 313]) == (
        NORMAL,
        [],
    )
    assert assessed(resumed).reasons[314] == "fell 1.8%, past its 99% VaR of 1.5%"


def test_the_krona_is_not_critical_in_2018_for_its_fall_in_2008():
    history = as_history(ecb_rates("USDISK")[:"2018-02-08"])
    assert assessed(history, var=9.0).levels[-1] == NORMAL


RIYAL = np.diff(100 * np.log(np.resize([3.64, 3.64, 3.52, 3.64, 3.64, 3.64, 3.64], 400)))
RIYAL_VAR = [0.1] * 300 + [10.0] * 100


@pytest.mark.parametrize("side", [0, 1])
def test_bouncing_quotes_raise_no_alarm_though_var_is_high(side):
    found = assessed(history_of(RIYAL), RIYAL_VAR, side=side, var_limit_pct=4)
    assert found.levels[60:].max() == NORMAL
    assert "keep undoing their moves" in found.reasons[-1]


@pytest.mark.parametrize(
    ("moves", "side", "level"),
    [
        ([2.0], 0, "warning"),
        ([8.0], 0, "critical"),
        ([-3.35], 1, "normal"),
        ([-8.0], 1, "critical"),
    ],
)
def test_a_move_beyond_the_bounces_is_an_alarm_on_its_first_day(moves, side, level):
    assert today([*RIYAL, *moves], var=10.0, side=side)[0] == level


def test_a_bounce_that_stays_is_an_alarm_once_it_has_outlasted_the_others():
    level, _, reasons = today([*RIYAL, -3.35, 0, 0, 0, 0], var=10.0, side=1)
    assert (level, reasons) == ("critical", "rose 3.4% and has stayed there for 5 days")


def test_no_currency_of_the_ecb_bounces_not_even_in_a_crisis():
    codes = ("TRY", "ISK", "RUB", "BRL", "ZAR", "CHF", "HKD", "CNY", "IDR", "KRW")
    assert not any(is_bouncing(as_history(ecb_rates(f"USD{code}"))).any() for code in codes)


@pytest.mark.parametrize(
    ("limits", "levels"),
    [
        ({"sensitivity": "quiet"}, ["normal", "watch", "watch", "warning"]),
        ({}, ["normal", "watch", "warning", "warning"]),
        ({"sensitivity": "keen"}, ["watch", "warning", "warning", "warning"]),
        ({"sensitivity": "keen", "fast_slide_next_pct": 9}, ["watch"] * 4),
        ({"fast_slide_reach_pct": 8.7}, ["normal", "watch", "watch", "warning"]),
    ],
)
def test_sensitivity_sets_the_slide_unless_a_threshold_is_given(limits, levels):
    slides = (2.2, 3.2, 4.2, 5.2)
    assert [today([*CALM, *[one / 4] * 4], var=2.0, **limits)[0] for one in slides] == levels


def test_a_currencys_own_sensitivity_keeps_the_thresholds_that_were_set():
    shared = Thresholds(sensitivity="keen", jump_pct=4)
    own = shared.overridden_by(Thresholds(sensitivity="quiet"))
    assert own.model_dump() == Thresholds(sensitivity="quiet", jump_pct=4).model_dump()
    assert shared.overridden_by(Thresholds()).fast_slide_pct == 2


def test_a_peg_can_crash_and_one_that_has_crawled_is_likelier_to():
    ticks = np.resize([0.01, -0.01], 1500)
    firm, crawling = (
        assessed(history_of(ticks + crawl), 0.05).crash_probability[-1] for crawl in (0, 0.02)
    )
    assert 0.001 < firm < crawling / 1.5
