"""Which SOURCE arguments name a publisher. Any other is a file or a folder."""

from fxtail.reading.files.names import without_stamps as without_stamps
from fxtail.sources.publishers import PUBLISHERS

SNAPSHOT = "snapshot"
_CREDITS = {
    **{name: publisher.credit for name, publisher in PUBLISHERS.items()},
    # Those whose downloads name themselves.
    "bundesbank": "Deutsche Bundesbank",
    "boc": "Bank of Canada",
    "rba": "Reserve Bank of Australia",
    "tcmb": "Central Bank of the Republic of Türkiye",
}


def is_file_source(name: str) -> bool:
    return name != SNAPSHOT and name.partition(":")[0] not in PUBLISHERS


def credit_for(source: str) -> str:
    """Return the attribution to print for a source's data."""
    kind, _, provider = source.partition(":")
    return _CREDITS.get(kind, "your own file, {source}").format(source=source, provider=provider)
