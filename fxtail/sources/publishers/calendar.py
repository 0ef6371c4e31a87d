"""When a publisher's next quote is due, so that late can be told from not yet due."""

from collections.abc import Container
from dataclasses import dataclass
from datetime import UTC, date, datetime, time, timedelta
from zoneinfo import ZoneInfo

_DAY = timedelta(days=1)


@dataclass(frozen=True)
class Calendar:
    """When a source publishes: at `published_at` in time `zone`, on weekdays that are not `closed`."""

    zone: str
    published_at: time
    grace: timedelta
    """How long after it was due a quote may be merely late."""
    closed: Container[date] = ()
    release_weekday: int | None = None
    """For a weekly release, its day; Monday is 0."""
    min_age_days: int = 0
    """How old a quote must be to be in a release."""
    lead: timedelta = timedelta()
    """A scheduled run that starts up to this long before a quote is due waits for it."""

    @property
    def is_punctual(self) -> bool:
        """Whether a quote that is due can be counted on to come the same day."""
        return self.grace < _DAY

    def _working_day_from(self, day: date) -> date:
        while day.weekday() >= 5 or day in self.closed:
            day += _DAY
        return day

    def due_after(self, last_quote: date) -> datetime:
        """When the quote that follows `last_quote` should be out, in UTC."""
        # A weekly release can lack its last day, as H.10 did on 26 December 2014.
        skipped = 1 if self.release_weekday is None else 2
        day = self._working_day_from(last_quote + skipped * _DAY) + self.min_age_days * _DAY
        if self.release_weekday is not None:
            day += (self.release_weekday - day.weekday()) % 7 * _DAY
        local = datetime.combine(
            self._working_day_from(day), self.published_at, ZoneInfo(self.zone)
        )
        return local.astimezone(UTC)


UNKNOWN_HOLIDAYS = Calendar("UTC", time(23, 59), 4 * _DAY)
"""The calendar of a source whose holidays are not known. Its grace allows for a long weekend."""
