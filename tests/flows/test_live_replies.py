"""Replies that claim success and are incomplete, rounded, or slower than daily."""

from datetime import date

import numpy as np
import pandas as pd
import pytest

from flows.daily import daily
from fxtail.quotes.currencies import current_code, known_codes
from fxtail.sources.publishers.frankfurter import Frankfurter
from tests.support.command import query, value
from tests.support.publisher import Reply, frankfurter
from tests.support.series import garch_returns

pytestmark = pytest.mark.slow

QUICK = ("--model", "riskmetrics")
AREAS = {"EUR": "XM", "JPY": "JP", "KRW": "KR", "ZAR": "ZA"}


def walks(levels, days):
    moves = {code: garch_returns(len(days), seed) for seed, code in enumerate(levels)}
    return np.exp(pd.DataFrame(moves, days).cumsum() / 100) * pd.Series(levels)


def stored_rates():
    rows = query("SELECT quote_date, currency, rate FROM quotes")
    return rows.pivot(index="quote_date", columns="currency", values="rate")


def bis(table, share=lambda _: 1):
    def answer(request):
        asked = request.path.split(".")[-2]
        rates = table[request.query["startPeriod"] : request.query["endPeriod"]]
        lines = [
            f"D,{AREAS[code]},{code},A,{day:%Y-%m-%d},{rate}\n"
            for code in ([asked] if asked else table)
            for day, rate in rates[code].dropna().items()
        ]
        kept = lines[: int(share(request) * len(lines))]
        return Reply("FREQ,REF_AREA,CURRENCY,COLLECTION,TIME_PERIOD,OBS_VALUE\n" + "".join(kept))

    return answer


NINETIES = walks({"EUR": 0.9, "JPY": 120, "KRW": 900, "ZAR": 4}, pd.bdate_range("1990", "2001"))
BIS = ("run", "bis", "--as-of", "2001-01-01", *QUICK)


@pytest.mark.parametrize(
    ("piece", "share"), [("1990", 0.6), ("1995", 0.6), ("1995", 0.499), ("2000", 0.1)]
)
def test_a_reply_that_is_cut_leaves_no_hole(fxtail, publisher, piece, share):
    def kept(one):
        return share if "D...A" in one.path and one.query["startPeriod"][:4] == piece else 1

    publisher.answer = bis(NINETIES, kept)
    fxtail.ok(*BIS)
    np.testing.assert_allclose(stored_rates(), NINETIES)


def test_a_stored_hole_is_told_and_filled_later_and_a_real_gap_is_given_up(fxtail, publisher):
    whole = NINETIES.copy()
    whole.loc["1992":"1993", "JPY"] = np.nan
    holed = whole.copy()
    holed.loc["1997":"1998", "KRW"] = np.nan
    publisher.answer = bis(holed)
    assert "KRW 1997-01-01 to 1998-12-31" in fxtail.ok(*BIS).out
    assert "KRW 1997-01-01" in str(value("SELECT notes FROM runs"))

    publisher.answer = bis(whole)
    fxtail.ok(*BIS)
    np.testing.assert_allclose(stored_rates(), whole)
    assert value("SELECT count(*) FROM forecasts WHERE currency = 'KRW' AND year(as_of) = 1997")
    fxtail.ok(*BIS)
    publisher.requests.clear()
    fxtail.ok(*BIS)
    assert len(publisher.requests) == 1


@pytest.fixture
def provider(publisher, monkeypatch):
    def serve(table, key, *facts):
        monkeypatch.setenv("FXTAIL_LIVE__HISTORY_FROM", f"{table.index[0]:%Y-%m-%d}")
        publisher.answer = frankfurter(table, key, *facts)
        return "run", f"frankfurter:{key}", "--as-of", f"{table.index[-1]:%Y-%m-%d}", *QUICK

    return serve


def test_gold_keeps_its_digits_and_crosses_are_marked(fxtail, provider):
    days = pd.bdate_range("2024-01-01", "2024-03-29")
    per_lira = walks({"USD": 0.03, "XAU": 7.2e-6, "JPY": 4.5}, days)
    fxtail.ok(*provider(per_lira, "TCMB", "TRY"))
    np.testing.assert_allclose(stored_rates().XAU, per_lira.XAU / per_lira.USD, rtol=2e-4)
    crosses = query("SELECT DISTINCT currency, is_cross FROM quotes").to_numpy()
    assert dict(crosses) == {"TRY": False, "XAU": True, "JPY": True}


@pytest.mark.parametrize(("cadence", "is_late"), [("monthly", False), ("daily", True)])
def test_a_provider_is_late_by_its_own_cadence(fxtail, provider, cadence, is_late):
    days = pd.bdate_range(end=date.today() - pd.Timedelta(days=30), periods=300)
    fxtail.ok(*provider(walks({"PKR": 280}, days), "SBP", "USD", cadence)[:2], *QUICK)
    assert ("overdue" in fxtail("status").out) == is_late


def test_a_weekly_early_stretch_is_left_out_and_not_the_provider(fxtail, publisher, provider):
    days = pd.bdate_range("2019-01-01", "2024-03-29")
    table = walks({"GMD": 50}, days[(days >= "2023-06-05") | (days.day_of_week == 2)])
    command = provider(table, "CBG")
    assert "GMD before 2023-06-05" in fxtail.ok(*command).out
    np.testing.assert_allclose(stored_rates(), table["2023-06-05":], rtol=1e-4)
    assert "0 new" in fxtail.ok(*command).out


def test_serve_waits_for_all_of_the_banca_ditalias_currencies(publisher, provider, webhook):
    suspended = ["BYN", "IRR", "RUB"]
    codes = [
        *suspended,
        *sorted(set(map(current_code, known_codes())) - {"EUR", "USD", *suspended})[:146],
    ]
    calendar = Frankfurter("BDI").calendar()
    days = pd.bdate_range(end=date.today(), periods=290)
    table = walks({"USD": 1.1} | dict.fromkeys(codes, 40.0), days)
    table.loc[days[-25] :, suspended] = np.nan
    provider(table, "BDI", "EUR")
    on_time, late = publisher.answer, frankfurter(table[:-6], "BDI", "EUR")
    publisher.answer = lambda one: (late if len(publisher.requests) <= 2 else on_time)(one)

    flags = {"sources": ["frankfurter:BDI"], "models": ["riskmetrics"]}
    patience = {"schedule": {"late_tries": 5, "late_minutes": 0}}
    assert calendar.is_punctual
    assert not daily(flags=flags | patience, is_scheduled=True).failures
    ends = query("SELECT currency, max(as_of) AS day FROM forecasts GROUP BY ALL")
    assert len(ends) == 150
    assert sorted(ends.currency[ends.day < days[-1]]) == suspended
    assert len(publisher.requests) <= 4 + len(suspended)
    assert len(webhook.messages) <= 1
