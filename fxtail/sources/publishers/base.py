"""All that makes a live source. Every command loads these files, so they import nothing heavy."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from datetime import date, timedelta
from typing import Any, ClassVar

from fxtail.errors import InputError
from fxtail.sources.publishers.calendar import UNKNOWN_HOLIDAYS, Calendar


@dataclass(frozen=True)
class Request:
    url: str
    first: date
    last: date
    covers_stored_days: bool = False
    """If so, an empty reply is a fault."""


@dataclass(frozen=True)
class Facts:
    """What a service says of one of its providers."""

    pivot_currency: str | None = None
    cadence: str | None = None


class Publisher(ABC):
    name: ClassVar[str]
    credit: ClassVar[str]
    address: ClassVar[str]
    """The default of its setting, live.NAME_url."""
    base: ClassVar[str] = "USD"
    currencies: ClassVar[str] = ""
    """Those that it is known to quote daily. They only tell a user where to look."""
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
        return f"{self.name}_url"

    @abstractmethod
    def path(self, first: date, last: date, currency: str = "") -> str:
        """Of all currencies, or of one."""

    def inverse_path(self, first: date, last: date, currency: str) -> str | None:
        """For a publisher that rounds small rates: the base per unit of the currency."""
        return None

    def facts_path(self) -> str | None:
        return None

    def facts_in(self, document: Any) -> Facts | None:
        return None

    def calendar(self, cadence: str | None = None) -> Calendar:
        return UNKNOWN_HOLIDAYS

    def requests(self, address: str, first: date, until: date) -> list[Request]:
        if self.sends_all_history:
            return [Request(address + self.path(date.min, until), date.min, until)]
        requests = []
        while first <= until:
            last = min(first + self.max_span, until) if self.max_span else until
            requests.append(Request(address + self.path(first, last), first, last))
            first = last + timedelta(days=1)
        return requests
