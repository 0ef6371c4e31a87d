"""The names of sources. A SOURCE argument that names no publisher is a file or a folder."""

import re
from pathlib import Path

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


def source_name_for(path: Path) -> str:
    """A source's name from the file's or folder's, without the stamps that vary by download."""
    stem = path.resolve().name if path.is_dir() else path.stem
    name = re.sub(r"[\W_]+", "_", without_stamps(stem).lower()).strip("_") or "file"
    return f"{name}_file" if name in (SNAPSHOT, *PUBLISHERS) else name


def input_name(origin: str, source: str) -> str:
    """Return the name that an input is checked under, which leaves out any date in a file's name."""
    steady = source_name_for(Path(origin)) if is_file_source(origin) else source
    return source if steady == source else f"{steady} ({source})"


def split_input_name(name: str) -> tuple[str, str]:
    """Return the two parts of an `input_name`: the file's steady name, and its source."""
    steady, _, source = name.removesuffix(")").partition(" (")
    return steady, source or steady


def credit_for(source: str) -> str:
    """Return the attribution to print for a source's data."""
    kind, _, provider = source.partition(":")
    return _CREDITS.get(kind, "your own file, {source}").format(source=source, provider=provider)
