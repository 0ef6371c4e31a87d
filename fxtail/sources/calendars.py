"""Each source's calendar."""

import functools
from contextlib import suppress

from fxtail.errors import InputError
from fxtail.sources.names import SNAPSHOT, is_file_source
from fxtail.sources.publishers import publisher_named
from fxtail.sources.publishers.calendar import UNKNOWN_HOLIDAYS, Calendar


@functools.cache
def calendar_of(source: str, cadence: str | None = None) -> Calendar:
    """Return the publisher's calendar, or a lenient one for a file or the snapshot."""
    with suppress(InputError):  # a file that was stored under a name like a publisher's
        if source != SNAPSHOT and not is_file_source(source):
            return publisher_named(source).calendar(cadence)
    return UNKNOWN_HOLIDAYS
