"""Read the rows that events are made from."""

from collections.abc import Mapping
from datetime import date, datetime, time
from typing import Any

import numpy as np
import pandas as pd

from fxtail.alarms.rules import RULES
from fxtail.alerts.rows import BookDay, SeriesRows, Signal
from fxtail.conventions import LEVELS, SIDES, SeriesKey
from fxtail.portfolio.limits import CFAR, POLICY, VAR
from fxtail.portfolio.wording import change_words
from fxtail.quotes.history import History
from schemas.tables import SERIES
from warehouse.statements import Database, utc_now

_LIMITED = {VAR: "alerts.book_days", CFAR: "alerts.cash_flow_days", POLICY: "alerts.policy_days"}


def series_spans(db: Database) -> dict[SeriesKey, tuple[date, date | None]]:
    """Return each series' last day with a quote, and its last day with alarms (None if it has none)."""
    rows = db.run("alerts.series").fetchall()
    return {SeriesKey(*key): (quoted, assessed) for *key, quoted, assessed in rows}


def source_days(db: Database, as_of: date) -> dict[str, list[date]]:
    """Return, by source, the days up to `as_of` on which it has any quote, in order."""
    return dict(db.run("alerts.source_days", as_of=as_of).fetchall())


def _series_rows(key: SeriesKey, days: pd.DataFrame, signals: list[Any]) -> SeriesRows:
    rates, dates = days["rate"].to_numpy(), days["as_of"].to_numpy().astype("datetime64[D]")
    positions = {day: position for position, day in enumerate(dates.tolist())}
    by_day: dict[tuple[int, int], list[Signal]] = {}
    for day, side, rule, level, words in signals:
        signal = Signal(rule, LEVELS.index(level), words)
        by_day.setdefault((positions[day], SIDES.index(side)), []).append(signal)
    return SeriesRows(
        key=key,
        history=History(dates, rates * days["unit_factor"].to_numpy()),
        published=rates,
        levels=days[["down_level", "up_level"]].to_numpy(np.int64),
        var=days[["down_var", "up_var"]].to_numpy(np.float64),
        signals=by_day,
        is_bouncing=days["is_bouncing"].to_numpy(bool),
        fallbacks=days["fallback"].astype(object).fillna("").to_numpy(),
        assessed=int(days["is_assessed"].sum()),
        first_runs=days["first_run"].to_numpy(np.int64),
        explained=days["common_log_pct"].to_numpy(np.float64),
    )


def series_rows(
    db: Database, first_days: Mapping[SeriesKey, date], as_of: date
) -> dict[SeriesKey, SeriesRows]:
    """Return each series' quotes, alarm levels, VaR and signals, from its first day to `as_of`."""
    if not first_days:
        return {}
    wanted = pd.DataFrame(
        [(*key, day) for key, day in first_days.items()], columns=[*SERIES, "first_day"]
    )
    span = {"since": min(first_days.values()), "as_of": as_of}
    signals: dict[SeriesKey, list[Any]] = {}
    with db.seeing("wanted", wanted):
        days = db.frame("alerts.days", **span)
        for row in db.run("alerts.signals", None, **span, rules=list(RULES)).fetchall():
            signals.setdefault(SeriesKey(*row[:3]), []).append(row[3:])
    groups = (
        (SeriesKey(*map(str, key)), series_days) for key, series_days in days.groupby(list(SERIES))
    )
    return {
        key: _series_rows(key, series_days, signals.get(key, [])) for key, series_days in groups
    }


def book_days(db: Database, portfolio: str, home: str, as_of: date, measure: str) -> list[BookDay]:
    """Return the figure that a limit is on, for each stored day up to `as_of`, oldest first."""
    labels = {"portfolio": portfolio, "home": home, "as_of": as_of}
    days = [BookDay(*row) for row in db.run(_LIMITED[measure], **labels).fetchall()]
    if measure == POLICY:
        found = dict(db.run("alerts.policy_breaches", **labels).fetchall())
        return [day._replace(breaches=found.get(day.as_of)) for day in days]
    rows = db.run("alerts.changes", measure=measure, **labels).fetchall()
    changes = {day: change_words(parts, since, home) for day, since, parts in rows}
    return [day._replace(change=changes.get(day.as_of)) for day in days]


def time_of_run(as_of: date | None) -> datetime:
    """Return the time in UTC that a run takes as now. With a past `as_of`, it is that day's start."""
    return min(datetime.combine(as_of or date.max, time()), utc_now())


def overdue_series(db: Database, as_of: date | None = None) -> dict[SeriesKey, str]:
    """Return the series whose results are overdue at the time of the run, each with the reason."""
    result = (
        db.run("alerts.overdue_on", now=time_of_run(as_of)) if as_of else db.run("alerts.overdue")
    )
    return {SeriesKey(*key): words for *key, words in result.fetchall()}
