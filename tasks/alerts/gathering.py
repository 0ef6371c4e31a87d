"""Gather what the alert policy looks at, for a run and for a replay alike."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from datetime import date, timedelta

from fxtail.alerts.digest import Digest
from fxtail.alerts.money import Holdings
from fxtail.alerts.policy import Listener, has_enough_history, stories_of
from fxtail.alerts.replay import replay
from fxtail.alerts.rows import Limit, SeriesRows, StoredRows
from fxtail.conventions import LEVELS, SeriesKey
from fxtail.errors import InputError
from schemas.settings import Channel, Settings
from tasks.portfolio.loading import holdings_of, load_positions
from warehouse.alert_rows import book_days, series_rows, series_spans, source_days
from warehouse.monthly import high_months
from warehouse.statements import Database

_USUALLY_ENOUGH = timedelta(days=480)
_ALL_HISTORY = date(1000, 1, 1)


def listener_of(channel: Channel) -> Listener:
    return Listener(LEVELS.index(channel.level), channel.currencies, channel.faults)


def _series(
    db: Database, since: Mapping[SeriesKey, date], as_of: date, settings: Settings
) -> list[SeriesRows]:
    firsts = {key: max(day, _ALL_HISTORY) - _USUALLY_ENOUGH for key, day in since.items()}
    found = series_rows(db, firsts, as_of)
    short = [
        key
        for key, day in since.items()
        if key not in found
        or not has_enough_history(found[key], day, settings.thresholds_for(key.currency))
    ]
    found |= series_rows(db, dict.fromkeys(short, _ALL_HISTORY), as_of)
    # Losses are told even if a fit has failed, but not of a currency that is no longer wanted.
    return [
        rows if settings.fits(key.base, key.currency) else rows.assessed_part()
        for key, rows in found.items()
        if rows.assessed or settings.fits(key.base, key.currency)
    ]


def stored_rows(
    db: Database,
    since: Mapping[SeriesKey, date],
    as_of: date,
    settings: Settings,
    holdings: Holdings | None,
) -> StoredRows:
    """Enough of each series to decide its events after the day that `since` has for it."""
    wanted = settings.currencies
    high = {code: rows for code, rows in high_months(db).items() if not wanted or code in wanted}
    stored = StoredRows(
        _series(db, since, as_of, settings), source_days(db, as_of), high_months=high
    )
    if not holdings:
        return stored
    name, home, options = holdings.name, holdings.home, settings.portfolio
    limits = [
        Limit(name, home, amount, book_days(db, name, home, as_of, of_flows), of_flows)
        for amount, of_flows in ((options.var_limit, False), (options.cfar_limit, True))
        if amount
    ]
    return replace(stored, limits=limits, owed_or_held=holdings.sides)


def replayed(
    db: Database,
    settings: Settings,
    channel: Channel,
    span: tuple[date, date],
    keys: list[SeriesKey],
) -> Iterator[tuple[date, Digest]]:
    if span[0] > span[1]:
        raise InputError("--from is after --to. Swap them.")
    holdings, span = None, (max(span[0], _ALL_HISTORY), span[1])
    if path := settings.portfolio.file:
        holdings = holdings_of(db, path, load_positions(db, path, settings), settings)
    spans = series_spans(db)
    since = {key: min(span[0], spans[key][0]) for key in keys if spans[key][1]}
    stored = stored_rows(db, since, span[1], settings, holdings)
    stories = list(stories_of(stored, settings.thresholds_for))
    return replay(stories, stored, listener_of(channel), holdings, span, channel.daily)
