"""The live sources against a server on loopback. No real publisher is ever called."""

import io
import zipfile
from datetime import date, timedelta

import pandas as pd
import pytest

from flows.daily import daily
from tests.support.command import query, value
from tests.support.publisher import Reply, ecb_csv, frankfurter
from tests.support.series import ecb_table

QUICK = ("--model", "riskmetrics")
DAYS = pd.bdate_range("2024-01-01", "2024-03-29")


FRANCS = pd.DataFrame({"RWF": 1200.0 + DAYS.day_of_year}, DAYS)


@pytest.fixture
def rwanda(publisher, monkeypatch):
    monkeypatch.setenv("FXTAIL_LIVE__HISTORY_FROM", "2024-01-01")
    publisher.answer = frankfurter(FRANCS, "BNRRW")
    return "run", "frankfurter:bnrrw", "--as-of", "2024-03-29", *QUICK


@pytest.mark.slow
def test_ecb_tops_up_the_snapshot_and_its_revisions_stand(fxtail, publisher):
    last = ecb_table().index[-1].date()
    new = last + timedelta(days=1)
    publisher.answer = lambda _: Reply(
        ecb_csv([("USD", last, 1.25), ("USD", new, 1.2), ("HRK", new, ""), ("JPY", new, 180)])
    )
    fxtail.ok("run", "ecb", "--currency", "JPY", *QUICK)
    assert publisher.requests[0].query["startPeriod"] == str(last - timedelta(days=35))
    assert value(f"SELECT rate FROM quotes WHERE currency = 'JPY' AND quote_date = '{new}'") == 150

    for nothing in (Reply(""), Reply(status=404), Reply(ecb_csv([]))):
        publisher.answer = lambda _, nothing=nothing: nothing
        result = fxtail("run", "ecb", "--currency", "JPY", *QUICK)
        assert (result.code, "not even those of days that are stored" in result.err) == (1, True)
    assert value(f"SELECT rate FROM quotes WHERE currency = 'EUR' AND quote_date = '{last}'") == 0.8


def test_h10_takes_daily_series_by_their_ids_and_skips_missing_days(fxtail, publisher):
    xml = """<?xml version="1.0"?><m:Group xmlns:m="m" xmlns:kf="k" xmlns:frb="f">
      <kf:Series SERIES_NAME="RXI$US_N.B.UK" FREQ="9" UNIT_MULT="0.01">
        <frb:Obs OBS_STATUS="A" OBS_VALUE="1.2500" TIME_PERIOD="2024-07-03"/>
        <frb:Obs OBS_STATUS="ND" OBS_VALUE="-9999" TIME_PERIOD="2024-07-04"/></kf:Series>
      <kf:Series SERIES_NAME="RXI_N.B.CH" FREQ="9">
        <frb:Obs OBS_STATUS="A" OBS_VALUE="7.270" TIME_PERIOD="2024-07-03"/>
        <frb:Obs OBS_STATUS="A" OBS_VALUE="-9999" TIME_PERIOD="2024-07-04"/></kf:Series>
      <kf:Series SERIES_NAME="RXI_N.M.CH" FREQ="129">
        <frb:Obs OBS_STATUS="A" OBS_VALUE="7.1" TIME_PERIOD="2024-06-30"/></kf:Series>
      <kf:Series SERIES_NAME="JRXWTFB_N.B" FREQ="9">
        <frb:Obs OBS_STATUS="A" OBS_VALUE="124" TIME_PERIOD="2024-07-03"/></kf:Series></m:Group>"""
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as archive:
        archive.writestr("H10_data.xml", xml)
        archive.writestr("H10_struct.xml", '<?xml version="1.0"?><Structure/>')
    publisher.queued += [Reply(packed.getvalue()[:-40]), Reply(packed.getvalue())]
    fxtail.ok("run", "h10", *QUICK)
    stored = query("SELECT source, currency, rate FROM quotes ORDER BY ALL").to_numpy().tolist()
    assert stored == [["h10", "CNY", 7.27], ["h10", "GBP", 0.8]]
    assert query("FROM quarantine").empty


def bis(request, stops_after="2100"):
    days = pd.bdate_range(
        request.query["startPeriod"], min(request.query["endPeriod"], stops_after)
    )
    series = (("DE", "EUR", 0.5), ("XM", "EUR", 0.9), ("SA", "SAR", 3.75), ("KW", "KWD", "NaN"))
    lines = [f"D,{a},{c},A,{day:%Y-%m-%d},{rate}\n" for a, c, rate in series for day in days]
    return Reply("FREQ,REF_AREA,CURRENCY,COLLECTION,TIME_PERIOD,OBS_VALUE\n" + "".join(lines))


@pytest.mark.slow
def test_bis_is_fetched_in_pieces_and_keyed_on_area(fxtail, publisher):
    publisher.answer = bis
    fxtail.ok("run", "bis", "--as-of", "1996-12-31", *QUICK)
    assert [one.query["startPeriod"] for one in publisher.requests] == ["1990-01-01", "1995-01-01"]
    stored = query("SELECT currency, rate, count(*) FROM quotes GROUP BY ALL ORDER BY ALL")
    days = len(pd.bdate_range("1990-01-01", "1996-12-31"))
    assert stored.to_numpy().tolist() == [["EUR", 0.9, days], ["SAR", 3.75, days]]
    assert set(query("FROM forecasts").status) == {"no_movement"}


def test_a_piece_that_stops_early_is_not_stored(fxtail, publisher):
    publisher.answer = lambda one: bis(one, "1992" if one.query["startPeriod"] < "1991" else "2100")
    assert "stop on 1992-01-01" in fxtail("run", "bis", "--as-of", "1996-12-31").refusal()


@pytest.mark.slow
def test_frankfurter_is_pinned_and_later_runs_overlap(fxtail, publisher, rwanda):
    fxtail.ok(*rwanda)
    publisher.queued.append(Reply("[]"))
    assert "0 new, 0 revised" in fxtail.ok(*rwanda).out
    assert [one.query["providers"] for one in publisher.asked_for_rates] == ["BNRRW"] * 3
    assert publisher.asked_for_rates[-1].query["from"] == "2024-02-23"
    stored = query("FROM quotes ORDER BY quote_date")
    assert set(stored.source + stored.currency) == {"frankfurter:BNRRWRWF"}
    assert list(stored.rate) == list(1200 + DAYS.day_of_year)


@pytest.mark.slow
def test_faults_that_may_pass_are_retried_and_retry_after_is_honoured(
    fxtail, publisher, rwanda, monkeypatch
):
    monkeypatch.setenv("FXTAIL_LIVE__RETRIES", "9")
    monkeypatch.setenv("FXTAIL_LIVE__TIMEOUT_SECONDS", "1")
    publisher.queued += [
        Reply(status=429, headers={"Retry-After": 1}),
        *(Reply(status=status) for status in (503, 520, 522, 524)),
        Reply("<!DOCTYPE html><html>Down for maintenance</html>"),
        Reply('[{"date": "2024-01-02", "base": "US'),
        Reply("[", headers={"Content-Length": 500}),
        Reply("[]", delay=1.5),
    ]
    fxtail.ok(*rwanda)
    assert len(publisher.asked_for_rates) == 10
    assert publisher.requests[1].at - publisher.requests[0].at >= 1
    assert value("SELECT count(*) FROM quotes") == len(DAYS)


@pytest.mark.parametrize(
    ("answer", "tries", "words"),
    [
        (lambda _: Reply(status=422), 1, "422"),
        (lambda _: Reply(status=500), 5, "500"),
        (lambda _: Reply(status=429, headers={"Retry-After": 86_400}), 1, "Try again later"),
        (lambda _: Reply("[]"), 1, "no quotes"),
        (frankfurter(FRANCS[::5], "BNRRW"), 1, "weekly"),
        (lambda _: Reply(headers={"Content-Length": 10**9}), 1, "limit of 100 MB"),
        (lambda _: Reply(ecb_csv([("USD", "2024-01-02", 1.0956)])[:-4]), 5, "cut off"),
    ],
)
def test_a_failed_fetch_says_why(fxtail, publisher, rwanda, answer, tries, words):
    publisher.answer = answer
    assert words in fxtail(*rwanda).refusal()
    assert len(publisher.requests) == tries


def test_h10s_one_file_is_never_nothing_new(fxtail, publisher):
    pd.DataFrame({"DEXJPUS": 150.0}, DAYS.rename("date")).to_csv("DEXJPUS.csv")
    fxtail.ok("run", "DEXJPUS.csv", *QUICK)
    assert "check live.h10_url" in fxtail("run", "h10").refusal()


@pytest.mark.slow
def test_a_scheduled_run_waits_out_an_outage_of_the_ecb_but_not_anothers_holiday(
    fxtail, publisher, rwanda, monkeypatch
):
    fxtail.ok(*rwanda)
    publisher.requests.clear()
    publisher.queued += [Reply(status=503)] * 2 + [Reply(ecb_csv([("USD", date.today(), 1.2)]))]
    flags = {
        "sources": ["ecb", "frankfurter:BNRRW"],
        "currencies": ["RWF"],
        "models": ["riskmetrics"],
    }
    patience = {"live": {"retries": 0}, "schedule": {"late_tries": 5, "late_minutes": 0}}
    assert not daily(flags=flags | patience, is_scheduled=True).failures
    asked = [request.query["from"] for request in publisher.asked_for_rates]
    assert len(asked) == len(set(asked)) > 0
    assert value("SELECT max(last_date) FROM series").date() == date.today()


def test_one_failed_source_leaves_the_other_written(fxtail, publisher, rwanda):
    publisher.queued.append(Reply(status=403))
    result = fxtail("run", "h10", *rwanda[1:])
    assert (result.code, "Cannot fetch h10" in result.err) == (1, True)
    assert value("SELECT count(*) FROM quotes") == len(DAYS)
