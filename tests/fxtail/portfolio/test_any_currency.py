"""A home that is not the base, several sources, short histories, pegs and proxies."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import fxtail
from tests.support.portfolios import (
    assessed,
    cfar,
    ecb,
    in_money,
    in_quotes,
    own_var,
    panel,
    per_dollar,
    var,
)
from tests.support.series import as_history, ecb_rates, h10_rates

CRISES_AND_CALM = [
    "2008-10-24",
    "2012-06-29",
    "2015-01-14",
    "2015-01-16",
    "2018-08-13",
    "2025-12-31",
]


@pytest.mark.parametrize(
    "pair",
    ["EURCHF", "EURDKK", "EURBGN", "EURUSD", "EURCZK", "GBPJPY", "TRYEUR", "HKDCNY", "NOKSEK", "JPYZAR"],
)  # fmt: skip
@pytest.mark.slow
def test_one_position_is_within_15_percent_of_its_crosss_own_var(pair):
    home, code = pair[:3], pair[3:]
    own = fxtail.roll_model(ecb_rates(pair), confidences=[0.99]).set_index(["as_of", "side"])
    for day in CRISES_AND_CALM:
        source = panel(**per_dollar(*{home, code} - {"USD"}, since="1999", until=day))
        amount = 1e6 * ecb_rates(pair)[day]
        found = assessed(
            ("held", code, amount, None), ("owed", code, -amount, None), home=home, panels=[source]
        ).risk.query("not is_total and confidence == 0.99")
        expected = in_money(own.var_log_pct[day].to_numpy(), np.array([1e6, -1e6]))
        assert list(found["var"]) == pytest.approx(list(expected), rel=0.15, abs=1), day


def test_a_flow_has_its_crosss_own_var_against_a_weak_home():
    cross = replace(as_history(ecb_rates("TRYEUR")["2017":"2025"]), is_against_dollar=False)
    own = own_var(cross, [126], 0.05)[126][1]
    debt = assessed(("EUR", -1e6 * cross.rates[-1], in_quotes(126)), home="TRY")
    assert cfar(debt) == pytest.approx(in_money(own, -1e6), rel=0.06)


def test_a_short_history_shortens_no_other_and_still_moves_with_them():
    rates = per_dollar("EUR", "TRY", "ZAR", "DKK")
    young = [panel(**rates | {"DKK": rates["DKK"][-300:]})]
    old = [("old", code, 1e6 * rates[code].iloc[-1], None) for code in ("EUR", "TRY", "ZAR")]
    alone, beside = (
        assessed(*old, *more, panels=young, backtest_days=1000)
        for more in ([], [("new", "DKK", 1, None)])
    )
    assert var(beside, "es") == pytest.approx(var(alone, "es"), rel=0.001)
    assert set(beside.backtests.query("period == 'all'").days) == {1000}
    kroner = ("DKK", -1e6 * rates["DKK"].iloc[-1], None)
    assert var(assessed(old[0], ("", *kroner), panels=young)) < 0.25 * var(assessed(old[0]))


@pytest.fixture
def london_and_new_york(data):
    """The ECB's rates are taken four hours before the Federal Reserve's."""
    noon = {
        code: h10_rates(data, name)["2012":"2024"]
        for code, name in {"DKK": "DEXDNUS", "HKD": "DEXHKUS", "EUR": "DEXUSEU"}.items()
    }
    return panel(**per_dollar("EUR", "JPY", since="2012", until="2024")), noon | {
        "EUR": 1 / noon["EUR"]
    }


@pytest.mark.parametrize(
    ("home", "held", "owed", "quoted", "slack"),
    [
        ("USD", "EUR", "DKK", ["DKK", "EUR"], 0.05),
        ("EUR", "USD", "HKD", ["HKD", "EUR"], 0.05),
        ("USD", "EUR", "DKK", ["DKK"], 0.15),
    ],
)
def test_a_hedge_holds_across_two_fixing_times(
    london_and_new_york, home, held, owed, quoted, slack
):
    first, noon = london_and_new_york
    panels = [first, panel("h10", **{code: noon[code] for code in quoted})]
    worth = {code: noon[code].iloc[-1] if code in noon else 1 for code in (held, owed)}
    book = [(held, 1e6 * worth[held], None), (owed, -1e6 * worth[owed], None)]
    hedged, bare = (assessed(*one, home=home, panels=panels) for one in (book, book[:1]))
    at_one_time = assessed(*book, home=home, panels=[panel("h10", **noon)])
    assert abs(var(hedged) - var(at_one_time)) < slack * var(bare)
    assert var(hedged, "note").startswith(f"{owed} is from h10")


def test_a_source_that_is_dated_a_day_late_still_hedges():
    rates = per_dollar("EUR", "DKK")
    panels = [panel(EUR=rates["EUR"]), panel("late", DKK=rates["DKK"].shift().dropna())]
    book = [
        (code, sign * 1e6 * rates[code].iloc[-1], in_quotes(63))
        for code, sign in (("EUR", 1), ("DKK", -1))
    ]
    assert cfar(assessed(*book, panels=panels)) < 0.2 * cfar(assessed(book[0]))


def test_the_first_source_that_has_a_current_quote_is_used():
    rand = per_dollar("ZAR")["ZAR"]
    bank, weekly, old = (
        panel(name, ZAR=2 * rand[:day])
        for name, day in (("bank", "2025"), ("weekly", "2025-12-22"), ("old", "2025-11"))
    )
    for panels, times, note in (
        ([ecb(), bank], 1, None),
        ([bank, ecb()], 2, None),
        ([old, ecb()], 1, None),
        (
            [weekly, ecb()],
            2 * rand["2025-12-22"] / rand.iloc[-1],
            "ZAR is from weekly, as of 2025-12-22",
        ),
    ):
        held = assessed(("ZAR", 1e6, None), panels=panels).positions
        assert (held.value.item(), var(assessed(("ZAR", 1, None), panels=panels), "note")) == (
            pytest.approx(1e6 / rand.iloc[-1] / times),
            note,
        )


def test_a_peg_whose_quotes_lag_still_moves_with_its_anchor_and_a_floater_is_left_out():
    rates = per_dollar("EUR", "ZAR")
    late = {"SAR": 0 * rates["EUR"][:"2025-12-19"] + 3.75, "ZAR": rates["ZAR"][:"2025-12-19"]}
    options = {"home": "EUR", "panels": [panel("bis", **rates | late)]}
    found = assessed(("SAR", 3.75e6, None), ("ZAR", 1, None), **options)
    assert var(found) == pytest.approx(var(assessed(("USD", 1e6, None), **options)), rel=1e-3)
    assert var(found, "note") == "SAR is from bis, as of 2025-12-19, through USD"
    assert list(found.left_out) == ["ZAR"]


def test_a_peg_is_its_anchor_and_is_shown_as_a_peg():
    peg, words = ["XOF=655.957 per EUR"], "XOF is taken as fixed at 655.957 per EUR"
    francs = ("XOF", 655_957_000, in_quotes(63))
    pegged, euros = assessed(francs, pegs=peg), assessed(("EUR", 1e6, francs[2]))
    assert (cfar(pegged), var(pegged)) == pytest.approx((cfar(euros), var(euros)))
    assert {cfar(pegged, "note"), var(pegged, "note"), pegged.positions.note.item()} == {words}
    at_home = assessed(francs, home="EUR", pegs=peg)
    assert (cfar(at_home), var(at_home)) == (0, 0)
    assert (at_home.stress.loss.item(), words in at_home.stress.reason.item()) == (
        pytest.approx(2e5),
        True,
    )
    in_dakar, in_paris = (
        assessed(("USD", 1e6, None), home=home, pegs=peg) for home in ("XOF", "EUR")
    )
    assert var(in_dakar) == pytest.approx(655.957 * var(in_paris))


def test_a_proxy_lends_its_moves_but_not_a_wrong_rate():
    offshore, onshore = (
        assessed(("CNH", 1e6, None), proxies=["cnh=cny"]),
        assessed(("CNY", 1e6, None)),
    )
    assert var(offshore) == var(onshore)
    assert var(offshore, "note") == "CNH moves as its proxy CNY does, from 1 per CNY"
    dong = pd.Series(26_000.0, per_dollar("CNY")["CNY"].index[-20:])
    young = [ecb(), panel("bank", VND=dong)]
    held = assessed(("VND", 26e9, None), proxies=["VND=CNY"], panels=young).positions
    assert (held.value.item(), held.reason.isna().item()) == (pytest.approx(1e6), True)


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"proxies": ["VND=CNY"]}, "One CNY buys roughly 3,400 VND, not 1"),
        ({"pegs": ["VND=0.00004 per USD"]}, "One USD buys roughly 24,000 VND"),
        ({"pegs": ["VND=USD"]}, "needs its rate"),
        ({"pegs": ["VND=26,000 USD"]}, "is not a peg"),
        ({"pegs": ["VND=26000 USD"], "proxies": ["VND=CNY"]}, "Keep one"),
        ({"proxies": ["VND=CNH", "CNH=CNY"]}, "which follows CNY"),
    ],
)
def test_a_stand_in_that_would_misvalue_is_refused(options, words):
    with pytest.raises(fxtail.InputError, match=words):
        assessed(("VND", 1e9, None), **options)
