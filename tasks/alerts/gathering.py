"""Gather what the alert policy looks at, for a run and for a replay alike."""

from collections.abc import Collection, Iterator, Mapping
from dataclasses import replace
from datetime import date, timedelta
from itertools import takewhile

from fxtail.alerts.digest import Digest
from fxtail.alerts.money import Holdings
from fxtail.alerts.policy import Listener, has_enough_history, stories_of
from fxtail.alerts.replay import replay
from fxtail.alerts.rows import Limit, SeriesRows, StoredRows
from fxtail.checks.results import watched_name
from fxtail.conventions import LEVELS, SeriesKey
from fxtail.errors import InputError
from fxtail.portfolio.limits import WITHDRAWN
from schemas.settings import Channel, Settings
from schemas.translation import limits_of
from tasks.portfolio.loading import holdings_of, in_market, read_files
from warehouse.alert_rows import book_days, series_rows, series_spans, source_days
from warehouse.checks import stored_limit_days
from warehouse.following import unfollowed, unfollowed_words
from warehouse.monthly import high_months, stored_indicators
from warehouse.problems import unwatched_assets
from warehouse.quotes import left_out_series
from warehouse.statements import Database
from warehouse.summaries import Scope, series_in, stored_series

_USUALLY_ENOUGH = timedelta(days=480)
_ALL_HISTORY = date(1000, 1, 1)


def listener_of(channel: Channel, muted: Collection[str] = ()) -> Listener:
    least = LEVELS.index(channel.level)
    return Listener(
        least, channel.currencies, channel.faults, wants_limits=channel.limits, muted=muted
    )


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
    left_out = left_out_series(db) | {key for key in found if not settings.fits(*key[1:])}
    return [
        rows.assessed_part() if key in left_out else rows
        for key, rows in found.items()
        if rows.assessed or key not in left_out
    ]


def stored_rows(
    db: Database,
    since: Mapping[SeriesKey, date],
    as_of: date,
    settings: Settings,
    holdings: Holdings | None,
    scope: Scope,
) -> StoredRows:
    """Enough of each series to decide its events after the day that `since` has for it."""
    wanted = settings.currencies
    high = {code: rows for code, rows in high_months(db).items() if not wanted or code in wanted}
    series = stored_series(db)
    followed = [key for key in series if scope.holds(key)]
    of_experiments = {key.currency for key in series} - set(stored_indicators(db)["currency"])
    of_experiments -= {code for key in followed for code in key[1:]}
    high = {code: rows for code, rows in high.items() if code not in of_experiments}
    sources = {key.source for key in followed}
    sources |= {holdings.panel[0]} if holdings else set()
    stored = StoredRows(
        _series(db, since, as_of, settings),
        {source: days for source, days in source_days(db, as_of).items() if source in sources},
        high_months=high,
        unfollowed=unfollowed_words(unfollowed(db, scope)),
    )
    return replace(stored, owed_or_held=holdings.sides) if holdings else stored


def judged_limits(db: Database, settings: Settings, as_of: date) -> list[Limit]:
    """As the runs have judged them. They stand also while the portfolio cannot be read."""
    limits = []
    if name := settings.portfolio.name:
        for measure, limit in limits_of(settings.portfolio, watched_name(name), "").items():
            home, days = stored_limit_days(db, limit.portfolio, measure, as_of)
            since_set = [*takewhile(lambda day: day.state != WITHDRAWN, reversed(days))][::-1]
            limits.append(replace(limit, home=home, stored=since_set))
    return limits


def _limits_again(db: Database, settings: Settings, holdings: Holdings, as_of: date) -> list[Limit]:
    """Today's limits on the stored days, with the doubts that the runs had."""
    name, home, limits = watched_name(holdings.name), holdings.home, []
    for measure, limit in limits_of(settings.portfolio, name, home).items():
        doubts = {day.as_of: day.doubt for day in stored_limit_days(db, name, measure)[1]}
        days = book_days(db, holdings.name, home, as_of, measure)
        limits.append(replace(limit, days=[d._replace(doubt=doubts.get(d.as_of)) for d in days]))
    return limits


def replayed(
    db: Database,
    settings: Settings,
    channel: Channel,
    span: tuple[date, date],
    scope: Scope,
) -> Iterator[tuple[date, Digest]]:
    """The messages that the channel would have got on each day of the span, from stored rows."""
    if span[0] > span[1]:
        raise InputError("--from is after --to. Swap them.")
    holdings, span = None, (max(span[0], _ALL_HISTORY), span[1])
    if files := settings.portfolio.all_files:
        holdings = holdings_of(db, in_market(db, read_files(db, files, settings), settings))
    spans = series_spans(db)
    since = {key: min(span[0], spans[key][0]) for key in series_in(db, scope) if spans[key][1]}
    stored = stored_rows(db, since, span[1], settings, holdings, scope)
    if holdings:
        stored = replace(stored, limits=_limits_again(db, settings, holdings, span[1]))
    stories = list(stories_of(stored, settings.thresholds_for))
    listener = listener_of(channel, unwatched_assets(db, settings))
    return replay(stories, stored, listener, holdings, span, channel.daily)
