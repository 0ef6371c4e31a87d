"""Which events are told, and in what words."""

from dataclasses import replace
from datetime import date

import numpy as np
import pytest

from fxtail.alerts.digest import Writer
from fxtail.alerts.money import Holdings
from fxtail.alerts.policy import Listener, news
from fxtail.alerts.replay import replay
from fxtail.alerts.rows import BookDay, Limit
from fxtail.conventions import CRITICAL, WARNING, WATCH
from tests.support.alerting import rows_of, stored_of
from tests.support.series import as_history, ecb_rates, ecb_table, history_of

CALM = [0.4, -0.4] * 150


def told(moves, least=WARNING, var=None, **more):
    """The events after the calm, as (day from 0, kind, side, level)."""
    rows = rows_of(history_of([*CALM, *moves]), var=var)
    _, stories = stored_of(rows, **more)
    _, listener = news(stories, Listener(least, wants_faults=False), 1, rows.days[300])
    events = news(stories, listener, 2)[0]
    return sorted((rows.days.index(e.day) - 301, e.kind, e.topic.name[:3], e.level) for e in events)


def messages(*series, span, holdings=None, **more):
    stored, stories = stored_of(*series, owed_or_held=holdings.sides if holdings else {}, **more)
    return dict(replay(stories, stored, Listener(), holdings, span))


def test_a_large_loss_is_told_whatever_the_level_was():
    assert told([6, 0, 60]) == [
        (0, "loss", "dep", CRITICAL),
        (0, "rise", "dep", CRITICAL),
        (2, "loss", "dep", CRITICAL),
    ]


def test_a_slow_crash_is_told_at_each_further_step_and_a_flicker_is_not():
    assert told([1.1] * 20, var=1.5) == [
        (4, "rise", "dep", WARNING),
        (8, "rise", "dep", CRITICAL),
        (13, "deepening", "dep", CRITICAL),
        (18, "deepening", "dep", CRITICAL),
    ]
    flicker = [2.7, *[-0.6] * 5, 2.7, *[-0.3] * 9, 0, 0, 0]
    assert told(flicker, var=1.5) == [(0, "rise", "dep", WARNING), (17, "clear", "dep", 1)]


@pytest.mark.parametrize(("least", "count"), [(WATCH, 1), (WARNING, 0)])
def test_a_channel_hears_from_its_own_level_up(least, count):
    assert len(told([1.8], least, var=1.5)) == count


def test_the_other_sides_var_is_news_only_to_a_portfolio_on_that_side():
    crash = [30, *[0.1] * 60]
    assert {side for _, _, side, _ in told(crash)} == {"dep"}
    assert (0, "rise", "app", WARNING) in told(crash, owed_or_held={"TRY": 1})


def test_a_small_rebound_is_not_told_but_a_large_one_is():
    assert [kind for day, kind, *_ in told([20, -2, -2]) if day] == []
    assert [kind for day, kind, *_ in told([20, -6]) if day] == ["loss"]


def test_large_bounces_are_one_fault_and_no_losses():
    rows = rows_of(history_of([*[0.0] * 300, *[6, -6, 0, 0] * 40, 12]))
    sent = messages(rows, span=(rows.days[1], rows.days[-1]))
    late = [one.title for day, one in sent.items() if day > rows.days[340]]
    assert late == ["fxtail: critical: TRY fell 11.3%"]
    assert sum("Use another source" in one.body for one in sent.values()) == 1


def test_a_red_light_begins_at_the_tenth_breach_in_250_days_and_ends():
    moves = [*CALM, *[1.6, -0.8, -0.8, 0.0, *CALM[:16]] * 10, *CALM]
    rows = rows_of(history_of(moves), var=1.5)
    sent = messages(rows, span=(rows.days[1], rows.days[-1]))
    (began, fault), (ended, mended) = sent.items()
    assert (began, ended) == (rows.days[301 + 180], rows.days[301 + 250 + 10])
    assert ("10 breaches in 250 days" in fault.body, mended.title) == (
        True,
        "fxtail: a fault is resolved",
    )


def test_a_gap_is_no_calm():
    history = history_of([*CALM, 40, 2, *CALM[:12]])
    rows = rows_of(replace(history, dates=history.dates + 21 * (np.arange(len(history)) > 301)))
    sent = messages(rows, span=(rows.days[302], rows.days[-1]))
    assert {day: one.title for day, one in sent.items()} == {
        rows.days[312]: "fxtail: all clear for TRY"
    }


def test_a_critical_channel_hears_no_all_clear_while_a_warning_stands():
    events = told([6, *[2.7, -2.7, 0, 0] * 5, *CALM[:12]], CRITICAL, var=1.5)
    assert [day for day, kind, *_ in events if kind == "clear"] == [
        17 + 11
    ]  # its last fall, and ten quotes


def test_a_revision_retells_nothing_of_other_days():
    rows = rows_of(history_of([*CALM, 12, 0.4, -0.4, 0.4]))
    _, newcomer = news(stored_of(rows)[1], Listener(), 1)
    revised = replace(rows, first_runs=2 * (np.arange(len(rows.days)) == 298))
    assert news(stored_of(revised)[1], newcomer, 2)[0] == []


def test_a_currency_that_returns_to_a_channel_brings_no_history():
    rows = rows_of(history_of([*CALM, 12, *CALM]))
    stories = stored_of(rows)[1]
    listener = news(stories, Listener(), 1, rows.days[299])[1]
    listener = news(stories, replace(listener, currencies=["ZAR"]), 2, rows.days[300])[1]
    assert news(stories, replace(listener, currencies=[]), 3)[0] == []


def test_the_daily_message_remembers_a_crashed_currency_that_has_vanished():
    lira, rand = rows_of(history_of([*CALM, 40])), rows_of(history_of(CALM * 2), "ZAR")
    stored, stories = stored_of(lira, rand)
    sent = dict(replay(stories, stored, Listener(), None, (rand.days[300], rand.days[-1]), True))
    assert "Unresolved faults: TRY (ended)" in sent[rand.days[320]].body
    assert sent[rand.days[-1]].title == "fxtail: all quiet"


def test_an_incomplete_book_is_never_clear():
    rows = rows_of(history_of(CALM))
    figures = [(10, None), (1_154_550, None), (94, "incomplete: without TRY"), (90, None)]
    days = [BookDay(day, *one) for day, one in zip(rows.days[-4:], figures, strict=True)]
    sent = messages(
        rows, span=(rows.days[-3], rows.days[-1]), limits=[Limit("book", "EUR", 1e3, days)]
    )
    assert {day: one.title for day, one in sent.items()} == {
        rows.days[-3]: "fxtail: warning: portfolio book exceeded its VaR limit",
        rows.days[-1]: "fxtail: all clear for portfolio book",
    }


@pytest.fixture(scope="module")
def ecb():
    codes = [code for code in ecb_table() if len(code) == 3 and code not in ("USD", "TRL")]
    return {code: rows_of(as_history(ecb_rates(f"USD{code}")), code) for code in codes}


@pytest.mark.slow
def test_every_move_of_ten_percent_in_the_ecbs_history_is_told_on_its_day(ecb):
    sent = messages(*ecb.values(), span=(date(1999, 1, 5), date(2025, 12, 31)))
    moves = [
        (code, rows.days[day], np.expm1(-rows.history.moves[day] / 100))
        for code, rows in ecb.items()
        for day in np.flatnonzero(np.abs(rows.history.moves) >= 100 * np.log(1.1))
        if rows.days[day].year < 2026
    ]
    assert len(moves) == 21
    for code, day, change in moves:
        assert f"{code} {'fell' if change < 0 else 'rose'} {abs(change):.1%} to" in sent[day].body
    lira = sent[date(2018, 8, 10)]
    assert (lira.title, "a rise" in lira.body) == ("fxtail: critical: TRY fell 10.7%", False)


def test_the_events_of_2008_are_the_same_however_the_runs_fell(ecb):
    _, stories = stored_of(*(ecb[code] for code in ("ISK", "TRY", "JPY", "CYP", "HUF")))
    days, rng = [day for day in ecb["TRY"].days if day.year == 2008], np.random.default_rng(0)

    def keys(run_days):
        listener, found = news(stories, Listener(), 1, date(2007, 12, 31))[1], []
        for day in [*run_days, days[-1], days[-1]]:
            events, listener = news(stories, listener, 2, day)
            found += [event.key for event in events]
        return sorted(found)

    daily = keys(days)
    assert len(set(daily)) == len(daily) > 50
    assert daily == keys([]) == keys(rng.choice(days, 30))  # unsorted, so some look back


def test_a_catch_up_leads_with_the_larger_loss_and_keeps_the_other():
    rows = rows_of(history_of([*CALM, 6, 0, 60, 1]), var=1.5)
    stored, stories = stored_of(rows)
    _, listener = news(stories, Listener(), 1, rows.days[300])
    digest = Writer(stored, listener, None).digest(news(stories, listener, 2)[0], rows.days[-1], {})
    assert digest.title == "fxtail: critical: TRY fell 45.1% on 2016-03-01"
    assert "Also: fell 5.8% on 2016-02-26" in digest.body


@pytest.mark.parametrize(
    ("amount", "lines"),
    [
        (1e6, "Tomorrow's 99% VaR: a fall of 1.5%\nYour 1,000,000 TRY lost 2,000 EUR"),
        (
            -1e6,
            "Tomorrow's 99% VaR: a fall of 1.5%; on your side, a rise of 1.5%\n"
            "Your debt of 1,000,000 TRY shrank by 2,000 EUR",
        ),
    ],
)
def test_money_is_counted_in_the_home_currency_and_in_todays_unit(amount, lines):
    """From 10 lira and 0.5 euros per dollar, to 12.5 and 0.6."""
    lira, euro = (history_of([*CALM, 100 * np.log(one)]) for one in (1.25, 1.2))
    rows = rows_of(lira, var=1.5)
    quotes = {
        rows.key: replace(lira, rates=1000 * lira.rates, unit_factor=1000),
        rows.key._replace(currency="EUR"): replace(euro, rates=euro.rates / 20),
    }
    holdings = Holdings("book", "EUR", {"TRY": amount, "XAU": 1}, ("test", "USD"), quotes)
    (digest,) = messages(rows, span=(rows.days[-1],) * 2, holdings=holdings).values()
    assert f"TRY fell 20.0% to 12.5 per USD\nCritical from today\n{lines}\n" in digest.body
    assert digest.body.endswith("2,000 EUR on the day, without XAU (no quote)")


def test_a_gain_on_a_currency_that_fell_is_put_down_to_the_home_currency():
    """From 10 lira and 0.5 euros per dollar, to 12.5 and 0.75: from 50,000 to 60,000 euros."""
    lira, euro = (history_of([*CALM, 100 * np.log(rise)]) for rise in (1.25, 1.5))
    rows = rows_of(lira, var=1.5)
    quotes = {
        rows.key: lira,
        rows.key._replace(currency="EUR"): replace(euro, rates=euro.rates / 20),
    }
    holdings = Holdings("book", "EUR", {"TRY": 1e6}, ("test", "USD"), quotes)
    (digest,) = messages(rows, span=(rows.days[-1],) * 2, holdings=holdings).values()
    assert "Your 1,000,000 TRY gained 10,000 EUR, as EUR fell further" in digest.body
