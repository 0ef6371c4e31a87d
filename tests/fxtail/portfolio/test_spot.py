import functools
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import fxtail
from fxtail.models.ensemble.model import Ensemble
from fxtail.models.horizons import simulate_horizons
from fxtail.models.outlook import Workings
from fxtail.portfolio.assessment import Request, assess_portfolio
from tests.support.series import as_history, ecb_rates


@functools.cache
def market():
    codes = ["EUR", "DKK", "ZAR", "TRY", "JPY", "HKD", "RUB", "MXN"]
    histories = {code: as_history(ecb_rates(f"USD{code}")["2017":"2025"]) for code in codes}
    return histories, {code: Workings() for code in codes}


def assessed(*positions, home="USD", histories=None, **options):
    rows = pd.DataFrame(
        [("", *one)[-3:] for one in positions], columns=["book", "currency", "amount"]
    )
    request = Request(home, "USD", **{"backtest_days": 0, "paths": 4000} | options)
    unchanged = {code: one for code, one in market()[1].items() if code not in (histories or {})}
    return assess_portfolio(rows, market()[0] | (histories or {}), request, unchanged)


def total(result, column="var", days=1):
    return result.risk.query("is_total and confidence == 0.99 and horizon_days == @days")[
        column
    ].item()


def rate(code):
    return market()[0][code].rates[-1]


@pytest.mark.parametrize("sign", [1, -1])
def test_one_position_is_within_12_percent_of_its_currencys_own_forecast(sign):
    for code in ("ZAR", "EUR", "JPY"):
        own = fxtail.roll_model(ecb_rates(f"USD{code}")["2017":"2025"], confidences=[0.99])
        var = own.var_log_pct.iloc[-2 if sign > 0 else -1]
        expected = -sign * 1e6 * np.expm1(-sign * var / 100)
        assert total(assessed((code, sign * 1e6 * rate(code)))) == pytest.approx(expected, rel=0.12)


def test_a_long_and_an_equal_short_net_to_zero_and_doubling_doubles():
    netted = assessed(("a", "ZAR", 5e6), ("b", "ZAR", -5e6))
    assert (total(netted), total(netted, "es", 10)) == (0, 0)
    assert (netted.risk.query("not is_total")["var"] > 0).all()
    single, double = (assessed(("ZAR", k * 5e6), ("JPY", -k * 2e7), home="EUR") for k in (1, 2))
    np.testing.assert_allclose(double.risk[["var", "es"]], 2 * single.risk[["var", "es"]])


def test_kroner_owed_against_euros_held_is_nearly_riskless_even_with_other_holidays():
    hedged = [("EUR", 1e6 * rate("EUR")), ("DKK", -1e6 * rate("DKK"))]
    rates = ecb_rates("USDDKK")["2017":"2025"]
    kroner = as_history(rates.drop(rates.index[-7::-40]))
    for histories, share in ((None, 0.06), ({"DKK": kroner}, 0.2)):
        result = assessed(*hedged, histories=histories)
        assert total(result) < share * total(assessed(hedged[0]))
    assert result.stress.query("kind == 'peg_break'").set_index("scenario").loss.to_dict() == {
        "DKK +20%": pytest.approx(2e5)
    }


def test_contributions_add_up_and_diversification_is_what_is_saved():
    result = assessed(
        ("a", "ZAR", 9e6),
        ("a", "TRY", 2e7),
        ("b", "JPY", -6e7),
        ("b", "USD", 1e5),
        ("b", "EUR", 7e5),
        home="EUR",
    )
    parts = result.contributions.query("confidence == 0.99 and horizon_days == 10")
    assert parts.es_contribution.sum() == pytest.approx(total(result, "es", 10))
    assert parts.standalone_es.sum() - total(result, "es", 10) == pytest.approx(
        total(result, "diversification_gain", 10)
    )
    assert total(result, "diversification_gain") > 0
    assert parts.set_index("currency").standalone_es["EUR"] == 0
    alone = assessed(("ZAR", 9e6), ("TRY", 2e7), home="EUR")
    book = result.risk.query("book == 'a' and confidence == 0.99 and horizon_days == 1")
    assert book["es"].item() == pytest.approx(total(alone, "es"))


def test_stress_revalues_exactly():
    stress = assessed(("TRY", 1e6 * rate("TRY")), shocks=["try -30%, ZAR +5"]).stress
    lira = ecb_rates("USDTRY")["2017":"2025"]
    for kind, days in (("worst_day", 1), ("worst_fortnight", 10)):
        assert stress[stress.kind == kind].loss.max() == pytest.approx(
            1e6 * (1 - lira.shift(days) / lira).max()
        )
    shock = stress[stress.kind == "shock"].iloc[0]
    assert (shock.loss, shock.reason) == (pytest.approx(3e5), "no measured position in ZAR")


def test_money_is_counted_in_todays_unit():
    lira = market()[0]["TRY"]
    chained = {"TRY": replace(lira, rates=lira.rates * 1e6, unit_factor=1e6)}
    assert assessed(("TRY", 1e6), histories=chained).positions.value.item() == pytest.approx(
        1e6 / rate("TRY")
    )


def test_what_cannot_be_measured_is_named_and_never_counted_as_no_risk():
    young = {"MXN": as_history(ecb_rates("USDMXN")[:"2025"][-100:])}
    result = assessed(
        ("a", "ZAR", 1e6), ("a", "RUB", 1e6), ("b", "XYZ", 1), ("b", "MXN", 1), histories=young
    )
    assert result.left_out == {
        "RUB": "its last quote, of 2022-03-01, is stale",
        "XYZ": "there are no quotes of it",
        "MXN": "it has 99 moves of the 250 needed",
    }
    assert total(result, "reason") == "incomplete: without MXN, RUB, XYZ"
    assert result.risk.query("book == 'b'")["var"].isna().all()
    with pytest.raises(fxtail.InputError, match="RUB cannot be the home currency"):
        assessed(("ZAR", 1e6), home="RUB")


def test_an_equal_weight_book_passes_kupiec():
    book = [(code, 1e6 * rate(code)) for code in ("EUR", "ZAR", "TRY", "JPY", "HKD", "MXN")]
    tested = assessed(*book, backtest_days=5000).backtests.query("period == 'all'")
    assert tested.days.min() > 2000
    assert (tested.kupiec_exact_p > 0.05).all()


@pytest.mark.parametrize(("code", "sign"), [("TRY", 1), ("ZAR", 1), ("JPY", -1), ("HKD", 1)])
def test_one_position_has_its_currencys_own_longer_horizons(code, sign):
    history, workings = (one[code] for one in market())
    outlook = next(Ensemble().outlooks(history, np.array([len(history) - 1]), workings))
    result = assessed((code, sign * 1e6 * rate(code)), horizons=(10, 63, 250), paths=20_000)
    for days, own in simulate_horizons(outlook, (10, 63, 250), np.array([0.01]), 20_000).items():
        expected = -sign * 1e6 * np.expm1(-sign * own.var[int(sign < 0), 0] / 100)
        assert total(result, days=days) == pytest.approx(expected, rel=0.1)


def test_over_a_year_kroner_hedge_euros_unless_their_peg_breaks():
    euros, kroner = ("EUR", 1e6 * rate("EUR")), ("DKK", -1e6 * rate("DKK"))
    hedged, bare = (assessed(*book, horizons=[250]) for book in ([euros, kroner], [euros]))
    usual, usual_bare = (
        r.risk.query("is_total and confidence == 0.95")["var"].item() for r in (hedged, bare)
    )
    assert usual < 0.15 * usual_bare
    assert total(hedged, "es", 250) > 3 * usual
