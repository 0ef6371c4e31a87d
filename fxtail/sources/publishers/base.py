"""All that makes a live source. Every command loads these files, so they import nothing heavy."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from datetime import date, timedelta
from typing import ClassVar

from fxtail.errors import InputError
from fxtail.sources.publishers.calendar import UNKNOWN_HOLIDAYS, Calendar


@dataclass(frozen=True)
class Request:
    url: str
    first: date
    last: date


class Publisher(ABC):
    name: ClassVar[str]
    credit: ClassVar[str]
    address: ClassVar[str]
    """The default of its setting, live.NAME_url."""
    max_span: ClassVar[timedelta | None] = None
    """The longest range that is asked for at once."""
    sends_all_history: ClassVar[bool] = False
    """If so, an empty reply cannot mean that nothing is new."""

    def __init__(self, provider: str) -> None:
        if provider:
            raise InputError(f"Only frankfurter has providers. Give {self.name} alone.")
        self.source = self.name

    @property
    def setting(self) -> str:
        return f"{self.name}_url"

    @abstractmethod
    def path(self, first: date, last: date) -> str: ...

    def calendar(self) -> Calendar:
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
