"""Read a publisher's replies, and see that none of them stops early."""

import json
import re
from contextlib import suppress
from datetime import timedelta

import pandas as pd

from fxtail.errors import SourceError, TransientSourceError
from fxtail.reading.notes import Caution
from fxtail.reading.rates.options import ReadOptions
from fxtail.reading.rates.reader import read_bytes
from fxtail.reading.rates.result import Reading
from fxtail.reading.refusals import CutOffError, NoTableError, Refusal
from fxtail.sources.publishers.base import Facts, Publisher, QuoteRequest
from fxtail.sources.publishers.http import fetch

_DAY = timedelta(days=1)
_MAX_SILENCE = timedelta(days=31)


def _read(publisher: Publisher, request: QuoteRequest, timeout_seconds: float) -> Reading | None:
    body = fetch(request.url, timeout_seconds)
    if body.strip() in (b"", b"[]"):
        return None
    if _is_sdmx_csv(body) and not body.endswith(b"\n"):
        raise TransientSourceError("the reply was cut off")  # perhaps inside a number
    try:
        readings = read_bytes(publisher.source, body, ReadOptions(is_trusted=True, is_part=True))
    except CutOffError:
        raise TransientSourceError("the reply was cut off") from None
    except NoTableError:
        if _is_sdmx_csv(body):  # a bare header, or only holidays
            return None
        raise SourceError("the reply holds no rates") from None
    except Refusal as refusal:
        raise SourceError(f"the reply is refused: {refusal.clause}") from None
    rows = pd.concat([reading.rows for reading in readings], ignore_index=True)
    if publisher.carries_rates_forward:
        rows = rows[~(rows["quote_date"] < pd.Timestamp(request.first))]
        if rows.empty:
            return None
    notes = tuple(note for part in readings for note in part.notes if isinstance(note, Caution))
    return Reading(publisher.source, rows.assign(file=request.url), notes)


def read_reply(
    publisher: Publisher, request: QuoteRequest, timeout_seconds: float
) -> Reading | None:
    """None if there is nothing in the range."""
    reading = _read(publisher, request, timeout_seconds)
    if reading is None and request.covers_stored_days:
        raise TransientSourceError("it sent no quotes, not even those of days that are stored")
    return reading


def read_facts(publisher: Publisher, address: str, timeout_seconds: float) -> Facts | None:
    """One try: a run needs no answer, as the last one is stored."""
    if path := publisher.facts_path():
        with suppress(SourceError, ValueError, RecursionError):
            return publisher.facts_in(json.loads(fetch(address + path, timeout_seconds)))
    return None


def _is_sdmx_csv(body: bytes) -> bool:
    return re.match(rb"[^\n<{]*,OBS_VALUE\b", body) is not None


def check_continuous(replies: list[tuple[QuoteRequest, Reading | None]]) -> None:
    """A reply may claim success and stop early; the hole would never be fetched again."""
    filled = [index for index, (_, reading) in enumerate(replies) if reading]
    for request, reading in replies[filled[0] : filled[-1]] if filled else []:
        ended = (reading and reading.last_day) or request.first - _DAY
        if request.last - ended > _MAX_SILENCE:
            raise SourceError(
                f"its quotes stop on {ended} and go on after {request.last}, so a reply may "
                "have been incomplete; if that gap is real, set live.history_from after it"
            )
