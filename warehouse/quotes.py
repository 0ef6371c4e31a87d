"""Store quotes: as they were published, and as the series that are built from them."""

import functools
from collections.abc import Collection
from contextlib import suppress
from datetime import date
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from fxtail.conventions import MAX_GAP_DAYS, SeriesKey
from fxtail.errors import WarehouseError
from fxtail.quotes.anchoring import with_currencies
from fxtail.quotes.currencies import Pair
from fxtail.quotes.history import History
from fxtail.quotes.reference import Reference, Stored
from fxtail.sources.calendars import calendar_of
from fxtail.sources.names import is_file_source
from schemas.incoming import CheckedQuotes
from schemas.tables import LEFT_OUT, SERIES
from warehouse.drafts import Draft
from warehouse.live import stored_facts
from warehouse.migrating import format_version, show_as_migrated
from warehouse.opening import read_only
from warehouse.results import retire_results, retire_revised_portfolios, store_differing
from warehouse.statements import Database
from warehouse.summaries import Scope


def store_observations(draft: Draft, checked: CheckedQuotes) -> None:
    """Store a source's new and revised quotes as published, quarantine the bad ones, and count all."""
    db, source, run_id = draft.db, checked.source, draft.run_id
    added = revised = 0
    if len(checked.accepted):
        with db.seeing("incoming", checked.accepted):
            db.run("quotes.compare_observations", source=source, may_revise=checked.may_revise)
        revised = db.value("quotes.retire_observations", run_id=run_id)
        added = db.value("quotes.add_observations", source=source, run_id=run_id) - revised
    if len(checked.quarantined):
        with db.seeing("incoming", checked.quarantined):
            db.run("quotes.quarantine", source=source, run_id=run_id)
    draft.count(
        quotes_read=len(checked.accepted) + len(checked.quarantined),
        quotes_added=added,
        quotes_revised=revised,
        quotes_quarantined=len(checked.quarantined),
    )


def stored_observations(db: Database, source: str) -> pd.DataFrame:
    """Return a source's quotes as published, with the columns base, currency, quote_date and rate."""
    table = db.table("quotes.observations", source=source)
    frame: pd.DataFrame = table.to_pandas(strings_to_categorical=True, date_as_object=False)
    return frame


def stored_pairs(db: Database, source: str) -> dict[Pair, date]:
    """Return the pair of each of a source's series, with the day of its last quote."""
    rows = db.run("quotes.last_dates", source=source).fetchall()
    return {Pair(base, currency): day for base, currency, day in rows}


def _published(path: Path, statement: str, **parameters: object) -> list[tuple[Any, ...]]:
    """Return a statement's rows from the published warehouse, or no rows if there is none yet."""
    if not path.exists():
        return []
    with read_only(path, allow_empty=True) as db:
        if not (version := format_version(db, path)):
            return []
        show_as_migrated(db, version)
        return db.run(statement, None, **parameters).fetchall()


def published_series(path: Path) -> list[SeriesKey]:
    return [SeriesKey(*row) for row in _published(path, "summary.series")]


def had_line_break(path: Path, file_name: str) -> bool:
    """Whether the last file of rates with that name ended in a line break.

    `file_name` is the name without its date, under which each day's download is checked.
    """
    with suppress(WarehouseError):  # which the run itself reports
        return _published(path, "checks.had_line_break", name=file_name) == [(True,)]
    return False


def stored_reference(path: Path) -> Reference:
    """Return the reference rates that a file is compared with, including the stored dollar series.

    The warehouse is opened only if a file has a currency or days that the ECB lacks.
    """

    @functools.cache
    def stored(currency: str) -> list[Stored]:
        rows = []
        with suppress(WarehouseError):  # which the run itself reports
            if currency in stored_currencies():
                rows = _published(path, "quotes.per_dollar", currency=currency)
        return [
            Stored(source, np.array(days).astype("datetime64[D]"), np.array(rates))
            for source, _, days, rates in sorted(rows, key=lambda row: is_file_source(row[0]))
        ]

    stored_currencies = functools.cache(lambda: {key.currency for key in published_series(path)})
    return Reference(stored)


def store_series(draft: Draft, source: str, quotes: pd.DataFrame) -> int:
    """Store what differs, and retire every result that had seen a quote which has changed.

    Returns how many days of portfolios were among them, since no run computes those again.
    """
    db = draft.db
    with db.seeing("incoming", quotes):
        db.run("quotes.compare_quotes", source=source)
        db.run("quotes.retire_quotes", run_id=draft.run_id)
        db.run("quotes.add_quotes", run_id=draft.run_id)
    db.run("quotes.retire_long_outcomes", run_id=draft.run_id)
    retire_results(draft, db.frame("quotes.outdated_by_quotes"))
    retire_results(draft, db.frame("quotes.outdated_by_currencies", run_id=draft.run_id))
    return retire_revised_portfolios(draft)


def left_out_series(db: Database) -> set[SeriesKey]:
    """Return the series that the last run of their source was told not to fit."""
    return {SeriesKey(*key) for key in db.run("quotes.left_out").fetchall()}


def store_left_out(draft: Draft, source: str, pairs: Collection[Pair]) -> None:
    """Record `pairs` as the source's series that are not fitted, in place of the earlier list."""
    rows = pd.DataFrame([(source, *pair) for pair in pairs], columns=list(SERIES), dtype="str")
    store_differing(draft, LEFT_OUT, rows, source=source)


def series_index(db: Database) -> pd.DataFrame:
    """Return the rows of `series`: each one's span, and when its next quote is due."""
    spans = db.frame("quotes.spans")
    cadences = {source: facts.cadence for source, facts in stored_facts(db).items()}
    calendars = [calendar_of(source, cadences.get(source)) for source in spans["source"]]
    due = [
        calendar.due_after(last.date()).replace(tzinfo=None)
        for calendar, last in zip(calendars, spans["last_date"], strict=True)
    ]
    overdue = [time + calendar.grace for calendar, time in zip(calendars, due, strict=True)]
    return spans.assign(due_at=pd.to_datetime(due), overdue_at=pd.to_datetime(overdue))


def index_series(db: Database) -> None:
    with db.seeing("incoming", series_index(db)):
        db.run("quotes.replace_series")


def histories(
    db: Database,
    as_of: date | None = None,
    scope: Scope | None = None,
    currencies: list[str] | None = None,
) -> dict[SeriesKey, History]:
    """Return each stored series' quotes up to `as_of`, continuous across redenominations."""
    chosen = (scope or Scope()).parameters | {"currencies": currencies}
    rows = db.frame("quotes.histories", as_of=as_of or date.max, **chosen).itertuples(index=False)
    return {
        SeriesKey(*key): History(
            np.array(days).astype("datetime64[D]"), np.array(rates), unit, key[1] == "USD"
        )
        for *key, days, rates, unit in rows
    }


def anchored_histories(
    db: Database, as_of: date | None = None, scope: Scope | None = None
) -> dict[SeriesKey, History]:
    """Return `histories` with their `currencies`, which longer horizons and alarms need."""
    scope = scope or Scope()
    everything = with_currencies(histories(db, as_of, Scope(scope.source)))
    return {key: history for key, history in everything.items() if scope.holds(key)}


def live_series(series: dict[SeriesKey, History]) -> list[SeriesKey]:
    """Return the series whose last quote is within MAX_GAP_DAYS of their source's last."""
    latest: dict[str, np.datetime64] = {}
    for key, history in series.items():
        latest[key.source] = max(history.dates[-1], latest.get(key.source, history.dates[-1]))
    return [
        key
        for key, history in series.items()
        if history.dates[-1] + MAX_GAP_DAYS >= latest[key.source]
    ]
