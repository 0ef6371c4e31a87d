"""Fetch all that a live source has to add: its new days, its holes, and small rates in full."""

from collections.abc import Callable, Collection
from dataclasses import dataclass, field, replace
from datetime import date, timedelta

import pandas as pd

from fxtail.errors import SourceError, listed
from fxtail.reading.grid import NotDailyError
from fxtail.reading.notes import Caution, Note
from fxtail.reading.rates.cadence import only_daily, without_slow_starts
from fxtail.reading.rates.result import Reading
from fxtail.sources.live_options import LiveOptions
from fxtail.sources.publishers import holes
from fxtail.sources.publishers.base import Facts, Publisher, QuoteRequest
from fxtail.sources.publishers.holes import Hole, Stretches
from fxtail.sources.publishers.replies import check_continuous

Ask = Callable[[QuoteRequest], Reading | None]

_SMALL_RATE = 0.1
"""Below it, five decimals are fewer than five digits."""
_MOST_REFETCHES, _LONG_SPAN = 300, timedelta(days=3650)


@dataclass(frozen=True)
class Held:
    """What is known of a source before it is fetched."""

    stretches: Stretches = field(default_factory=dict)
    settled: Collection[tuple[str, date]] = ()
    """The currency and first day of each hole that has been asked for often enough."""
    facts: Facts | None = None
    whole_until: date | None = None
    """The end of an installed history, in which nothing is missing."""

    @property
    def latest(self) -> date | None:
        """The last day that is stored or installed, or None before the first fetch."""
        ends = [self.whole_until, *(runs[-1][1] for runs in self.stretches.values())]
        return max(filter(None, ends), default=None)


@dataclass(frozen=True)
class Learnt:
    """What a fetch has found out about a source, to be remembered for the next."""

    source: str
    asked: dict[Hole, bool] = field(default_factory=dict)
    """The holes that were asked for, and whether each is now settled."""
    facts: Facts | None = None


class Gathering:
    """One fetch of a live source. Call `new_days`, then pass its frames to `completed`."""

    def __init__(
        self, publisher: Publisher, stored: Held, live: LiveOptions, until: date, ask: Ask
    ) -> None:
        self._publisher, self._stored, self._live = publisher, stored, live
        self._until, self._ask = until, ask
        self._cut: list[Hole] = []
        self.address: str = getattr(live, publisher.setting).rstrip("/")
        self.asked: dict[Hole, bool] = {}
        self._notes: list[Note] = []
        latest = stored.latest
        self._first = latest - timedelta(days=live.overlap_days) if latest else live.history_from

    def _rows(self, request: QuoteRequest, reading: Reading | None) -> list[pd.DataFrame]:
        if reading is None:
            return []
        self._notes += reading.notes
        rows, others = reading.rows, []
        for code in rows["currency"][rows["rate"] < _SMALL_RATE].unique():
            if path := self._publisher.inverse_path(request.first, request.last, code):
                rows = rows[rows["currency"] != code]
                if inverse := self._ask(
                    QuoteRequest(self.address + path, request.first, request.last)
                ):
                    others.append(inverse.rows[inverse.rows["base"] == code])
                if not inverse or others[-1].empty:
                    self._caution(f"{code} was left out, as its rates came with too few digits.")
        return [rows, *others]

    def _caution(self, words: str) -> None:
        self._notes.append(Caution(words).of(self._publisher.source))

    def new_days(self) -> list[pd.DataFrame]:
        """Fetch from `overlap_days` before the last stored day, or all history, as frames of quotes."""
        latest = self._stored.latest
        requests = [
            replace(
                request, covers_stored_days=bool(latest and request.first <= latest <= request.last)
            )
            for request in self._publisher.requests(self.address, self._first, self._until)
        ]
        replies = [(request, self._ask(request)) for request in requests]
        check_continuous(replies)
        base = self._publisher.base
        self._cut = [
            hole
            for _, reading in replies
            if reading
            for hole in holes.cut_short(reading.rows, base)
        ]
        return [rows for reply in replies for rows in self._rows(*reply)]

    def _open_holes(self, fetched: Stretches) -> list[Hole]:
        stored, known = self._stored, holes.merged(self._stored.stretches, fetched)
        since = (
            stored.whole_until + timedelta(days=1)
            if stored.whole_until
            else self._live.history_from
        )
        span = self._publisher.max_span or _LONG_SPAN
        gaps = holes.holes_in(known, since, span, has_starts=not stored.whole_until)
        # A series that the reply should have repeated, and did not, may lack today.
        absent = [
            Hole(code, self._first, self._until)
            for code, runs in stored.stretches.items()
            if self._first <= runs[-1][1] <= self._until
            and (code not in fetched or fetched[code][-1][1] < runs[-1][1])
        ]
        done = {*stored.settled, *(hole[:2] for hole in self.asked)}
        return [
            hole._replace(last=min(hole.last, self._until))
            for hole in (*absent, *self._cut, *gaps)
            if hole[:2] not in done and hole.first <= self._until
        ]

    def _refetch(self, parts: list[pd.DataFrame], slow: Collection[str]) -> list[pd.DataFrame]:
        base, refetched = self._publisher.base, []
        fetched = holes.stretches_in(pd.concat(parts), base)
        while (open_holes := self._open_holes(fetched)) and len(self.asked) < _MOST_REFETCHES:
            hole = open_holes[0]
            if hole.currency not in slow:
                url = self.address + self._publisher.path(hole.first, hole.last, hole.currency)
                request = QuoteRequest(url, hole.first, hole.last)
                try:
                    frames = self._rows(request, self._ask(request))
                except SourceError as error:
                    failure = f"A hole in {hole.currency} could not be fetched: {error}."
                    self._caution(f"{failure} The next run tries again.")
                    break
                frames = [rows[holes.currencies_of(rows, base) == hole.currency] for rows in frames]
                fetched = holes.merged(
                    fetched, *(holes.stretches_in(rows, base) for rows in frames)
                )
                refetched += frames
            self.asked[hole] = hole.currency in slow
        gaps = [
            f"{code} {first} to {last}"
            for code, runs in holes.merged(self._stored.stretches, fetched).items()
            for first, last in holes.gaps_of(runs)
            if any(
                hole.currency == code and hole.first <= first <= hole.last for hole in self.asked
            )
        ]
        if gaps:
            self._caution(
                f"These have no quotes, though they were asked for again: {listed(gaps)}."
            )
        return refetched

    def _daily(self, parts: list[pd.DataFrame]) -> pd.DataFrame:
        rows, notes = pd.concat(parts, ignore_index=True), list[Note]()
        try:
            rows = only_daily(without_slow_starts(rows, notes), notes)
        except NotDailyError as error:
            raise SourceError(error.clause) from None
        self._notes += (note.of(self._publisher.source) for note in notes)
        return rows

    def completed(self, parts: list[pd.DataFrame]) -> Reading:
        """Return the daily quotes in `parts`, with whatever can be fetched for the holes."""
        base, rows = self._publisher.base, self._daily(parts)
        before, after = (
            holes.currencies_of(frame, base).value_counts() for frame in (pd.concat(parts), rows)
        )
        slow = set(before.index[before != after.reindex(before.index)])
        if not self._publisher.sends_all_history and (more := self._refetch([rows], slow)):
            rows = self._daily([rows, *more])
        return Reading(self._publisher.source, rows, tuple(dict.fromkeys(self._notes)))
