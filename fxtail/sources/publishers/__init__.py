"""Live publishers by name."""

from fxtail.sources.publishers.base import Publisher
from fxtail.sources.publishers.bis import Bis
from fxtail.sources.publishers.ecb import Ecb
from fxtail.sources.publishers.frankfurter import Frankfurter
from fxtail.sources.publishers.h10 import H10

PUBLISHERS: dict[str, type[Publisher]] = {one.name: one for one in (Ecb, H10, Bis, Frankfurter)}


def publisher_named(name: str) -> Publisher:
    """`name` is a SOURCE argument, such as ecb or frankfurter:TCMB."""
    kind, _, provider = name.partition(":")
    return PUBLISHERS[kind](provider)
