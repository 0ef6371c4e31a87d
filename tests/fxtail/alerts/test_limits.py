"""A passed limit is told, stays in sight, and is cleared only on input that is in no doubt."""

from fxtail.alerts.policy import Listener
from fxtail.alerts.replay import replay
from fxtail.alerts.rows import BookDay, Limit
from tests.support.alerting import rows_of, stored_of
from tests.support.series import history_of

ROWS = rows_of(history_of([0.4, -0.4] * 150))
DAYS = ROWS.days[290:]
CUT = "book.csv: TRY fell from 1,800,000,000 to 1,800"


def messages(*figures, listener=Listener(), is_daily=False):  # noqa: B008
    """By position. A figure may come with a doubt, and the limit is 1,000."""
    pairs = [figure if isinstance(figure, tuple) else (figure, None) for figure in figures]
    days = [
        BookDay(day, var, None, doubt=doubt) for day, (var, doubt) in zip(DAYS, pairs, strict=False)
    ]
    stored, stories = stored_of(ROWS, limits=[Limit("book", "EUR", 1000, days)])
    sent = replay(stories, stored, listener, None, (DAYS[0], days[-1].as_of), is_daily)
    return {DAYS.index(day): digest for day, digest in sent}


def test_a_limit_clears_a_day_after_a_doubt_and_says_why_it_waited():
    sent = messages(900, 1500, (2, CUT), 2, 2)
    assert {day: digest.title for day, digest in sent.items()} == {
        1: "fxtail: warning: portfolio book exceeded its VaR limit",
        3: "fxtail: all clear for portfolio book",
    }
    assert f"This waited for the input to be confirmed. On {DAYS[2]}, {CUT}" in sent[3].body
    assert list(messages(900, 1500, (2, CUT), (1500, "it is back"), 1500)) == [1]


def test_an_excess_is_told_again_when_it_has_grown_by_half_and_by_a_tenth_of_the_limit():
    sent = messages(1010, 1100, 1400, 1590, 1600, 1300, 1650)
    assert list(sent) == [0, 2, 4]
    assert sent[4].title == "fxtail: warning: portfolio book further exceeds its VaR limit"
    assert "The excess has grown from 400 to 600 EUR" in sent[4].body


def test_a_doubled_file_does_not_hide_a_later_true_rise():
    assert list(messages(1200, (2400, "doubled"), (1200, "halved"), 1500)) == [0, 1, 3]


def test_the_daily_message_says_how_long_a_limit_has_stood():
    sent = messages(*[1200] * 6, 900, 900, is_daily=True)
    assert sent[5].title == "fxtail: portfolio book still exceeds its VaR limit"
    assert (
        f"since {DAYS[0]} (7 days): one-day 99% VaR is 1,200 EUR, which is 200 over" in sent[5].body
    )
    assert sent[7].title == "fxtail: all quiet"


def test_a_channel_that_names_currencies_can_ask_for_the_limits():
    assert not messages(900, 1500, listener=Listener(currencies=["TRY"]))
    assert not messages(900, 1500, listener=Listener(wants_limits=False))
    assert messages(900, 1500, listener=Listener(currencies=["TRY"], wants_limits=True))
