"""Live publishers by name."""

from fxtail.sources.publishers.base import Publisher
from fxtail.sources.publishers.bis import Bis
from fxtail.sources.publishers.ecb import Ecb
from fxtail.sources.publishers.frankfurter import NOT_FROM_ITALY, Frankfurter
from fxtail.sources.publishers.h10 import H10

PUBLISHERS: dict[str, type[Publisher]] = {
    publisher.name: publisher for publisher in (Ecb, H10, Bis, Frankfurter)
}


def publisher_named(name: str) -> Publisher:
    """Return the publisher of a SOURCE argument, such as ecb or frankfurter:TCMB."""
    kind, _, provider = name.partition(":")
    return PUBLISHERS[kind](provider)


def sources_quoting(code: str) -> list[str]:
    """Return the live sources that are known to quote a currency.

    Banca d'Italia has nearly every national currency, and is named if no other source has it.
    """
    from babel.core import get_global

    known = [name for name, publisher in PUBLISHERS.items() if code in publisher.currencies.split()]
    countries = get_global("territory_currencies").values()
    is_current = any(
        currency == code and not end and is_tender
        for country in countries
        for currency, _, end, is_tender in country
    )
    if not known and is_current and code not in NOT_FROM_ITALY:
        return ["frankfurter:BDI"]
    return known
