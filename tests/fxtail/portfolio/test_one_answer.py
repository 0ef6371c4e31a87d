"""One event has one answer, however the question is put. Cases are drawn by their seeds."""

import functools
from dataclasses import replace

import numpy as np
import pytest

from fxtail.conventions import SeriesKey
from fxtail.models.ensemble.model import Ensemble
from fxtail.models.horizons import simulate_horizons
from fxtail.models.outlook import Workings
from fxtail.quotes.anchoring import with_currencies
from tests.support.portfolios import assessed, cfar, in_quotes, panel, per_dollar, var
from tests.support.series import as_history, ecb_rates

CODES = ("EUR", "CHF", "GBP", "JPY", "HKD", "DKK", "INR", "TRY", "ZAR", "CNY")
FLOATS = ("USD", "EUR", "GBP", "JPY")
TOO_HIGH = pytest.mark.xfail(
    strict=True,
    reason="two floats are modelled apart against a third home, which adds to their gap",
)
HORIZONS = (10, 21, 63, 250)


@functools.cache
def source():
    return panel(**per_dollar(*CODES, since="2012"))


def worth(code, dollars):
    """So many dollars in a currency, at the last rate."""
    return dollars * (1 if code == "USD" else source().histories[code].rates[-1])


def risk_of(pair, until, is_alone):
    """As a run stores it: [horizon, VaR or ES, side, confidence]."""
    base, code = pair[:3], pair[3:]
    quoted = {code} if is_alone else {code, "USD", "EUR"} - {base}
    series = {
        SeriesKey("s", base, c): as_history(ecb_rates(base + c)["2012":until]) for c in quoted
    }
    history = with_currencies(series)[SeriesKey("s", base, code)]
    outlook = next(Ensemble().outlooks(history, np.array([len(history) - 1]), Workings()))
    risks = simulate_horizons(outlook, HORIZONS, np.array([0.05, 0.01]), 20_000, base, code)
    return np.array([(risk.var, risk.es) for risk in risks.values()])


def drawn_floats(seed):
    codes = np.random.default_rng(seed).choice(FLOATS, 3, replace=False).tolist()
    return pytest.param(*codes, marks=[TOO_HIGH] if codes == ["EUR", "USD", "JPY"] else [])


def drawn_pair(seed):
    rng = np.random.default_rng(seed)
    return "".join(rng.choice(["USD", *CODES], 2, replace=False)), str(rng.integers(2014, 2026))


@pytest.mark.parametrize(
    "is_alone", [False, True], ids=["with the anchors", "in a file of its own"]
)
@pytest.mark.parametrize(
    ("pair", "until"),
    [
        *((pair, "2026-06-30") for pair in ("EURCHF", "USDEUR", "USDHKD")),
        *map(drawn_pair, range(5)),
    ],
)
def test_turning_a_pair_round_swaps_its_sides(pair, until, is_alone):
    turned = risk_of(pair[3:] + pair[:3], until, is_alone)[:, :, ::-1]
    np.testing.assert_allclose(risk_of(pair, until, is_alone), turned, rtol=0.07, atol=0.01)


@pytest.mark.parametrize(
    ("long", "short", "home"),
    [
        *(("HKD", "USD", "EUR"), ("HKD", "USD", "JPY"), ("DKK", "EUR", "USD")),
        *map(drawn_floats, range(4)),
        ("EUR", "USD", "CHF"),
    ],
)
def test_a_matched_book_has_one_risk_from_any_home(long, short, home):
    flows = [(long, worth(long, 1e6), in_quotes(126)), (short, worth(short, -1e6), in_quotes(126))]

    def in_dollars(counted_in):
        result = assessed(*flows, home=counted_in, panels=[source()], horizons=[21, 63, 250])
        figures = [cfar(result, "es"), *(var(result, "es", days) for days in (21, 63, 250))]
        return np.array(figures) / worth(counted_in, 1)

    np.testing.assert_allclose(in_dollars(home), in_dollars(short), rtol=0.25)


@pytest.mark.parametrize("seed", range(3))
def test_splitting_a_flow_changes_nothing(seed):
    rng = np.random.default_rng(seed)
    code, other, home = rng.choice(CODES, 3, replace=False)
    due, share = in_quotes(rng.integers(1, 1000)), rng.random()
    rest, amount = (other, worth(other, -4e5), in_quotes(50)), worth(code, 1e6)
    whole, split = (
        assessed(
            *((code, amount * part, due) for part in parts), rest, home=home, panels=[source()]
        )
        for parts in ([1], [share, 1 - share])
    )
    for column in ("cfar", "es", "expected_loss"):
        assert cfar(split, column) == pytest.approx(cfar(whole, column))


@pytest.mark.parametrize(
    ("code", "month"),
    [
        ("INR", 6),
        ("HKD", 6),
        *zip(CODES, np.random.default_rng(0).integers(2, 60, 3), strict=False),
    ],
)
def test_an_open_month_has_about_the_same_risk_wherever_it_lies(code, month):
    def shortfall(first_day):
        hedge = [(code, -1e6, in_quotes(first_day))] if first_day else []
        flow = (code, 1e6, in_quotes(first_day + 20))
        return cfar(assessed(flow, *hedge, panels=[source()]), "es", 0.99)

    # The first month has today's volatility, and a later one the long-run level.
    assert 0.7 < shortfall(20 * (month - 1)) / shortfall(0) < 1.5


def test_a_flow_in_three_years_is_not_cancelled_by_a_hedge_of_one():
    def of(*flows):
        return assessed(
            *(("GBP", 1e6 * sign, in_quotes(day)) for sign, day in flows), panels=[source()]
        )

    hedged = of((1, 783), (-1, 261))
    assert cfar(hedged) == pytest.approx(cfar(of((1, 522))), rel=0.25)
    assert "history cannot check" in hedged.cash_flows.risk.note.iloc[0]
    assert cfar(of((1, 783), (-1, 783))) == 0
    growing = [cfar(of((1, day))) for day in (250, 783, 1500, 2600)]
    assert growing == sorted(set(growing))


def test_a_peg_to_a_third_currency_has_a_pegs_risk_and_not_its_partners():
    rand = ecb_rates("USDZAR")["2015":"2025"]
    series = {
        SeriesKey("s", "ZAR", "USD"): as_history(1 / rand),
        SeriesKey("s", "ZAR", "LSL"): replace(as_history(rand / rand), is_against_dollar=False),
    }
    history = with_currencies(series)[SeriesKey("s", "ZAR", "LSL")]
    outlook = next(Ensemble().outlooks(history, np.array([len(history) - 1]), Workings()))
    year = simulate_horizons(outlook, [250], np.array([0.05, 0.01]), 20_000)[250].var
    assert year[0, 0] < 0.1 < 5 < year[0, 1]
