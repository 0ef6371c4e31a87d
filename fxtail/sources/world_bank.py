"""The World Bank's Global Economic Monitor, which is source 15 of its API."""

import json
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from typing import Any, TypeVar

import pandas as pd

from fxtail.errors import SourceError, TransientSourceError
from fxtail.fundamentals.terms import PRICES, RATE, RESERVES
from fxtail.reading.cells.names import own_currency_of
from fxtail.reading.cells.periods import is_longer_than_a_month, parse_months
from fxtail.reading.indicators.rows import COLUMNS
from fxtail.sources.publishers.http import fetch

T = TypeVar("T")
SERIES = {RATE: "DPANUSSPB", PRICES: "CPTOTNSXN", RESERVES: "TOTRESV"}
"""Prices are unadjusted, since a seasonal adjustment uses later months."""
_COUNTRIES_AT_ONCE = 10
"""One series of 27 countries has taken 70 s, and of all it times out."""
_PER_PAGE, _MOST_PAGES = 10_000, 1000
Ask = Callable[[str], str]
"""From an address to its JSON, with retries."""


def reply_at(url: str, timeout_seconds: float) -> str:
    if not (body := fetch(url, timeout_seconds)):
        raise SourceError("it has nothing at that address")
    try:
        reply = json.loads(text := body.decode("utf-8-sig"))
    except ValueError:
        raise TransientSourceError("its reply is cut off, or no JSON") from None
    if isinstance(reply, list) and reply and isinstance(reply[0], dict) and "message" in reply[0]:
        raise SourceError(f"it refused, with {json.dumps(reply[0]['message'])[:200]}")
    return text


def _picked(pick: Callable[[], T]) -> T:
    try:
        return pick()
    except (LookupError, TypeError, ValueError, AttributeError) as error:
        raise SourceError(
            f"its reply is not in the form that fxtail knows ({error!r:.80})"
        ) from None


def _only(source: Any) -> Any:
    return source[0] if isinstance(source, list) else source


@dataclass(frozen=True)
class Batch:
    indicator: str
    currencies: Mapping[str, str]
    """By the Bank's code of the country."""


@dataclass(frozen=True)
class Monitor:
    address: str
    ask: Ask

    def _url(self, path: str) -> str:
        return f"{self.address.rstrip('/')}/v2/sources/15{path}?format=json"

    def _items(self, path: str, pick: Callable[[Any], list[Any]]) -> list[Any]:
        items: list[Any] = []
        for page in range(1, _MOST_PAGES):
            reply = json.loads(self.ask(f"{self._url(path)}&per_page={_PER_PAGE}&page={page}"))
            pages, total, rows = _picked(
                lambda r=reply: (int(r["pages"]), int(r["total"]), pick(_only(r["source"])))  # type: ignore[misc]
            )
            items += rows
            if page >= pages:
                break
        if len(items) != total:
            raise SourceError(f"it sent {len(items):,} rows of the {total:,} that it announced")
        return items

    def _catalogue(self, concept: str) -> list[str]:
        return self._items(
            f"/{concept}", lambda s: [item["id"] for item in s["concept"][0]["variable"]]
        )

    def last_updated(self) -> str:
        reply = json.loads(self.ask(self._url("")))
        return _picked(lambda: str(reply[1][0]["lastupdated"]))

    def batches(self, done: set[tuple[str, str]]) -> Iterator[Batch]:
        """The requests to make, for all but the pairs of indicator and currency that are `done`."""
        if absent := set(SERIES.values()) - set(self._catalogue("series")):
            raise SourceError(f"it no longer lists the series {', '.join(sorted(absent))}")
        codes = {
            name: code for name in self._catalogue("country") if (code := own_currency_of(name))
        }
        for indicator in SERIES:
            due = [(name, code) for name, code in codes.items() if (indicator, code) not in done]
            for first in range(0, len(due), _COUNTRIES_AT_ONCE):
                yield Batch(indicator, dict(due[first : first + _COUNTRIES_AT_ONCE]))

    def rows(self, batch: Batch) -> pd.DataFrame:
        """The batch's monthly values, with the columns that a reader of indicators gives."""

        def records(source: Any) -> list[tuple[str, str, Any]]:
            found = [
                ({v["concept"]: v["id"] for v in item["variable"]}, item["value"])
                for item in source["data"]
            ]
            return [
                (batch.currencies[ids["Country"]], str(ids["Time"]), value) for ids, value in found
            ]

        path = f"/country/{';'.join(batch.currencies)}/series/{SERIES[batch.indicator]}/time/all"
        monthly = [
            (code, period, str(value))
            for code, period, value in self._items(path, records)
            if value is not None and not is_longer_than_a_month(period)
        ]
        rows = pd.DataFrame(monthly, columns=["currency", "period", "text"], dtype="str")
        return rows.assign(
            indicator=batch.indicator,
            month=parse_months(rows["period"], ()),
            value=pd.to_numeric(rows["text"], errors="coerce").astype(float),
            file=self._url(f"/series/{SERIES[batch.indicator]}"),
            line=None,
        )[COLUMNS]
