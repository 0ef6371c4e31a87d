from datetime import date

import pytest

from fxtail.sources.calendars import calendar_of
from tests.support.series import ecb_table


@pytest.mark.parametrize(
    ("source", "last_quote", "due"),
    [
        ("ecb", "2025-01-14", "2025-01-15 15:00"),
        ("ecb", "2025-04-17", "2025-04-22 14:00"),  # Easter, in summer time
        ("h10", "2025-03-14", "2025-03-24 20:15"),
        ("h10", "2025-01-10", "2025-01-21 21:15"),  # Monday the 20th was a federal holiday
        ("h10", "2017-01-19", "2017-01-30 21:15"),  # the Board was closed for the inauguration
        ("bis", "2026-11-10", "2026-11-19 22:59"),
        ("frankfurter:BDI", "2025-01-14", "2025-01-15 16:00"),
        ("frankfurter:BDI", "2025-07-14", "2025-07-15 16:00"),  # in UTC, so 18:00 in Frankfurt
        ("frankfurter:BDI", "2025-08-14", "2025-08-18 16:00"),  # Ferragosto
        ("frankfurter:BDI", "2025-04-17", "2025-04-22 16:00"),  # Good Friday, when TARGET is shut
        ("my_bank", "2025-03-14", "2025-03-17 23:59"),
    ],
)
def test_when_the_next_quote_is_due(source, last_quote, due):
    assert f"{calendar_of(source).due_after(date.fromisoformat(last_quote)):%F %R}" == due


def test_the_ecb_calendar_foretells_every_publication_since_2002():
    days = list(ecb_table().loc["2002":].index.date)
    assert [calendar_of("ecb").due_after(day).date() for day in days[:-1]] == days[1:]
