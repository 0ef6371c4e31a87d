"""Replies that claim success and are incomplete, rounded, or slower than daily."""

import json
import lzma
import re
from datetime import date, timedelta
from pathlib import Path
from types import SimpleNamespace

import duckdb
import numpy as np
import pandas as pd
import pytest

from flows.daily import daily
from fxtail.quotes.currencies import current_code, known_codes
from fxtail.sources.publishers import sources_quoting
from fxtail.sources.publishers.frankfurter import Frankfurter
from tasks import fetch
from tests.support import showcase
from tests.support.command import query, value
from tests.support.publisher import Reply, frankfurter
from tests.support.series import garch_returns
from tests.warehouse.freeze import FORMATS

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


def test_the_bis_is_asked_by_version_2_and_a_series_that_no_reply_has_is_told(
    fxtail, publisher, webhook
):
    def version_2(table):
        def answer(request):
            assert request.path.startswith("/api/v2/data/dataflow/BIS/WS_XRU/1.0/D..")
            known = request.path.split(".")[-2] in ("", *table)
            header, *lines = bis(table)(request).body.splitlines() if known else [""]
            rows = (f"dataflow,BIS:WS_XRU(1.0),I,{line}\n" for line in lines)
            return Reply(
                f"STRUCTURE,STRUCTURE_ID,ACTION,{header}\n" + "".join(rows), 200 if known else 404
            )

        return answer

    publisher.answer = version_2(NINETIES)
    fxtail.ok("run", "bis", "--as-of", "2000-12-20", *QUICK)
    np.testing.assert_allclose(stored_rates(), NINETIES[:"2000-12-20"])
    assert re.search(
        "No reply has AED, .* XDR, which it is known to quote", webhook.messages[0]["message"]
    )

    publisher.answer = version_2(NINETIES.drop(columns="ZAR"))
    for day in ("2000-12-21", "2000-12-22"):
        fxtail.ok("run", "bis", "--as-of", day, *QUICK)
    _, absent = webhook.messages
    assert "ZAR: missing from the reply of bis, after quotes up to 2000-12-20" in absent["message"]

    publisher.answer = version_2(NINETIES[:"2000-12-15"])
    fxtail.ok("run", "bis", "--as-of", "2000-12-25", *QUICK)
    assert (
        "the reply of bis ends on 2000-12-15, and has reached 2000-12-22"
        in webhook.messages[2]["message"]
    )


def test_a_rate_that_frankfurter_carries_forward_revises_nothing(fxtail, publisher, provider):
    table = walks({"USD": 1.1, "JPY": 130}, pd.bdate_range("2022-01-03", "2022-04-08"))
    table["RUB"] = (105 * table.USD)[:"2022-03-01"]
    command, honest = provider(table, "BDI", "EUR"), publisher.answer
    fxtail.ok(*command)

    def carrying(request):
        reply = honest(request)
        if request.query.get("from") == "2022-03-04":
            rows = [row for row in json.loads(reply.body) if row["quote"] != "RUB"]
            carried = {"date": "2022-03-01", "base": "USD", "quote": "RUB", "rate": 105.53}
            return Reply(json.dumps([carried, *rows]))
        return reply

    publisher.answer = carrying
    assert "0 revised" in fxtail.ok(*command).out
    assert publisher.asked_for_rates[-1].query["from"] >= "2022-03-02"
    assert stored_rates().RUB["2022-03-01"] == 105


def test_an_upgrade_takes_back_a_rate_that_was_carried_forward(fxtail):
    Path("fxtail.duckdb").write_bytes(lzma.decompress((FORMATS / "6.duckdb.xz").read_bytes()))
    with duckdb.connect("fxtail.duckdb") as db:
        db.execute("""
            INSERT INTO observation_versions
            SELECT 'frankfurter:BDI', 'USD', 'RUB', '2022-03-01', * FROM (VALUES
                (105.00, '/v2/rates?base=USD&from=2022-01-25', 1, 1, 2),
                (105.53, '/v2/rates?base=USD&from=2022-03-04', 1, 2, NULL)
            )
        """)
    showcase.write_inputs(Path())
    fxtail.ok("run", "--as-of", showcase.LAST_DAY)
    assert query(
        "SELECT rate, run_id FROM observations WHERE currency = 'RUB'"
    ).to_numpy().tolist() == [[105, 3]]


@pytest.mark.parametrize("start", ["2025-01-15 15:15", "2025-07-15 14:15"])
def test_a_run_at_the_ecbs_hour_waits_for_the_banca_ditalias_last_poll(
    prefect_server, publisher, provider, monkeypatch, start
):
    """16:15 in Frankfurt, in winter and in summer. Frankfurter's last poll is at 18:30 UTC."""
    clock = [pd.Timestamp(start, tz="UTC").to_pydatetime()]
    table = walks({"USD": 1.1, "JPY": 160}, pd.bdate_range(end=start[:10], periods=30))
    provider(table, "BDI", "EUR")
    on_time, late = publisher.answer, frankfurter(table[:-1], "BDI", "EUR")
    publisher.answer = lambda one: (on_time if f"{clock[0]:%H:%M}" > "18:30" else late)(one)
    monkeypatch.setattr(fetch, "datetime", SimpleNamespace(now=lambda _: clock[0]))
    pass_time = SimpleNamespace(
        sleep=lambda seconds: clock.insert(0, clock[0] + timedelta(seconds=seconds))
    )
    monkeypatch.setattr(fetch, "time", pass_time)
    daily(flags={"sources": ["frankfurter:BDI"], "as_of": start[:10]}, is_scheduled=True)
    assert (stored_rates().index[-1], f"{clock[0]:%H:%M}") == (table.index[-1], "18:45")


def test_no_source_is_promised_for_what_the_banca_ditalia_lacks():
    assert [sources_quoting(code) for code in ("BYN", "KPW", "XCG")] == [
        [],
        [],
        ["frankfurter:BDI"],
    ]
