"""All that makes a live source. Every command loads these files, so they import nothing heavy."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from datetime import date, timedelta
from typing import Any, ClassVar

from fxtail.errors import InputError
from fxtail.sources.publishers.calendar import UNKNOWN_HOLIDAYS, Calendar


@dataclass(frozen=True)
class QuoteRequest:
    """One address to fetch, and the range of days that it asks for."""

    url: str
    first: date
    last: date
    covers_stored_days: bool = False
    """Whether the range has days that are already stored, so that an empty reply is a fault."""


@dataclass(frozen=True)
class Facts:
    """What a service says of one of its providers."""

    pivot_currency: str | None = None
    cadence: str | None = None


class Publisher(ABC):
    """A live source: the addresses of its quotes, its credit, and its calendar."""

    name: ClassVar[str]
    credit: ClassVar[str]
    address: ClassVar[str]
    """The default of its setting, live.NAME_url."""
    base: ClassVar[str] = "USD"
    currencies: ClassVar[str] = ""
    """The codes that it is known to quote daily. They only tell a user where to look."""
    max_span: ClassVar[timedelta | None] = None
    """The longest range that is asked for at once."""
    sends_all_history: ClassVar[bool] = False
    """If so, an empty reply cannot mean that nothing is new."""
    carries_rates_forward: ClassVar[bool] = False
    """If so, a row that is dated before the range asked for is no quote of its own day."""

    def __init__(self, provider: str) -> None:
        if provider:
            raise InputError(f"Only frankfurter has providers. Give {self.name} alone.")
        self.source = self.name

    @property
    def setting(self) -> str:
        """The name of the setting that has its address."""
        return f"{self.name}_url"

    @abstractmethod
    def path(self, first: date, last: date, currency: str = "") -> str:
        """Return the URL path of the quotes from `first` to `last`, of one currency or of all."""

    def inverse_path(self, first: date, last: date, currency: str) -> str | None:
        """Return the path of the base per unit of `currency`, if the publisher rounds small rates."""
        return None

    def facts_path(self) -> str | None:
        """Return the path of the JSON document that describes the provider, if there is one."""
        return None

    def facts_in(self, document: Any) -> Facts | None:
        """Return what the document at `facts_path` says of this provider, if anything."""
        return None

    def calendar(self, cadence: str | None = None) -> Calendar:
        """Return when quotes are due. `cadence` is that of the provider's `Facts`."""
        return UNKNOWN_HOLIDAYS

    def requests(self, address: str, first: date, until: date) -> list[QuoteRequest]:
        """Return the requests that cover `first` to `until`, each within any `max_span`."""
        if self.sends_all_history:
            return [QuoteRequest(address + self.path(date.min, until), date.min, until)]
        requests = []
        while first <= until:
            last = min(first + self.max_span, until) if self.max_span else until
            requests.append(QuoteRequest(address + self.path(first, last), first, last))
            first = last + timedelta(days=1)
        return requests


Request = QuoteRequest  # its released name
