"""Gather what the report shows from the warehouse, and write the file."""

from contextlib import suppress
from datetime import date
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from fxtail.alarms.record import summarise
from fxtail.backtests.league import league_table
from fxtail.backtests.tracks import Track, backtest_rows, standard_periods
from fxtail.conventions import HEADLINE_VAR_CONFIDENCE, LEVELS, SIDES, WATCH, SeriesKey
from fxtail.errors import InputError, file_error
from fxtail.models.outlook import Outlook
from fxtail.report.content import ReportContent, SeriesContent, SourceContent
from fxtail.report.fan import Fan
from fxtail.report.page import render_report
from fxtail.sources.calendars import calendar_of
from fxtail.sources.publishers.base import Facts
from schemas.models import model_of
from schemas.settings import Settings
from tasks.report.pack import pack_of
from warehouse.following import followed_scope, unfollowed, unfollowed_words
from warehouse.live import stored_facts
from warehouse.market import explained_moves, market_days
from warehouse.monthly import vulnerability_until
from warehouse.portfolios import latest_days, portfolio_day
from warehouse.problems import passed_limits, stored_problems, unheard_assets
from warehouse.quotes import anchored_histories
from warehouse.statements import Database
from warehouse.stored_series import StoredSeries
from warehouse.summaries import Scope, risk_rows, source_states
from warehouse.tracks import stored_sigma


def _outlook(stored: StoredSeries, name: str, settings: Settings) -> Outlook | None:
    """Return the model's outlook on the last day, or None unless it surely matches the stored figures."""
    last = len(stored.history) - 1
    if name not in stored.tracks or last < stored.history.first_forecast:
        return None
    with suppress(InputError):  # a model of the user's own that is no longer in the settings
        if not stored.is_redefined(name, settings):
            model = model_of(name, settings)
            return next(model.outlooks(stored.history, np.array([last]), stored.workings))
    return None


def _backtests(stored: StoredSeries) -> list[dict[str, Any]]:
    level = HEADLINE_VAR_CONFIDENCE
    tracks = {
        name: track.only((level,))
        for name, track in stored.tracks.items()
        if level in track.confidences
    }
    return [
        {"model": name, **row}
        for name, track in tracks.items()
        for row in backtest_rows(
            stored.history, name, tracks, standard_periods(stored.history, track)
        )
    ]


def _sources(
    db: Database, scope: Scope, rows: list[dict[str, Any]], as_of: date | None
) -> list[SourceContent]:
    sources = []
    for state in source_states(db, scope):
        if days := [row["as_of"] for row in rows if row["source"] == state.source]:
            last = max(days)
            if as_of is None:
                words = state.freshness().replace("`", "")
                is_fresh = last == state.last_date and not state.is_overdue
            else:
                words = f"Quotes from {state.source} are shown to {last}, as they are stored today."
                cadence = stored_facts(db).get(state.source, Facts()).cadence
                is_fresh = calendar_of(state.source, cadence).due_after(last).date() > as_of
            sources.append(SourceContent(state.source, last, words, is_fresh, state.has_crosses))
    return sources


def _content(db: Database, scope: Scope, settings: Settings) -> ReportContent:
    as_of, scope = settings.as_of, followed_scope(db, settings, scope)
    rows = [row for row in risk_rows(db, scope, as_of) if not row["is_ended"]]
    if not rows:
        raise InputError(f"The warehouse has no quotes by {as_of}. Give a later --as-of.")
    fitted = [row for row in rows if not row["is_left_out"]] or rows
    rows, left_out = fitted, sorted({row["currency"] for row in rows if row not in fitted})
    problems, unheard = stored_problems(db, as_of, scope), unheard_assets(db, settings)
    rows.sort(key=lambda row: row["currency"] in unheard)
    everything = anchored_histories(db, as_of, scope)
    keys = [SeriesKey(row["source"], row["base"], row["currency"]) for row in rows]
    shown = {key: everything[key].until(row["as_of"]) for key, row in zip(keys, rows, strict=True)}
    explained = explained_moves(db, shown)
    markets = [market_days(db, *panel, as_of) for panel in dict.fromkeys(key[:2] for key in keys)]
    series, tested, records, without_results = [], [], [], []
    for row, stored in zip(rows, StoredSeries.load(db, shown, settings.window), strict=True):
        key, history = stored.key, stored.history
        # A series that is too young for a forecast can still be in alarm.
        if row["depreciation_var_log_pct"] is None and LEVELS.index(row["level"]) < WATCH:
            without_results.append(row)
            continue
        tests, name = _backtests(stored), row["model"]
        headline_tests = [test for test in tests if test["model"] == name]
        outlook = _outlook(stored, name, settings)
        series.append(
            SeriesContent(
                key=key,
                today=row,
                history=history,
                track=stored.tracks.get(name)
                or Track.blank(len(history), (HEADLINE_VAR_CONFIDENCE,)),
                sigma=stored_sigma(db, key, history, name),
                levels=stored.levels,
                crash_probability=stored.crash_probability,
                outlook=outlook,
                fan=Fan.of(key, history, outlook, settings.extras.paths) if outlook else None,
                interval_level=settings.extras.interval_level,
                backtests=headline_tests,
                explained=explained[key],
            )
        )
        tested += [test for test in tests if test["period"] == "all"]
        records.append(stored.alarm_records(np.ones(len(history), dtype=bool)))
    faults = [] if as_of else db.records("alerts.faults", by_the_clock=False)
    return ReportContent(
        as_of=max(row["as_of"] for row in rows),
        is_past=as_of is not None,
        sources=_sources(db, scope, rows, as_of),
        series=series,
        without_results=without_results,
        faults=[
            row
            for row in faults
            if scope.holds(SeriesKey(row["source"], row["base"], row["currency"]))
        ],
        league=league_table(pd.DataFrame(tested)) if tested else pd.DataFrame(),
        alarm_record={
            side: summarise([record[side] for record in records]) for side in SIDES if records
        },
        portfolios=[portfolio_day(db, **day) for day in latest_days(db, as_of, settings)],
        markets=[days for days in markets if len(days)],
        vulnerability=vulnerability_until(db, as_of),
        passed_limits=passed_limits(db, as_of),
        input_faults=problems.inputs,
        left_out=left_out,
        unheard=unheard,
        unfollowed=unfollowed_words(unfollowed(db, scope)),
    )


def write_report(
    db: Database, scope: Scope, settings: Settings, output: Path, portfolio: str | None = None
) -> None:
    """Write the HTML report on the followed series in `scope`; or to .xlsx, a portfolio's workbook.

    No reader sees half of `output`.
    """
    if output.resolve() == settings.warehouse.resolve():
        raise InputError(f"{output} is the warehouse. Give another --output.")
    if output.is_dir():
        raise InputError(f"{output} is a folder. Give a file, such as {output / 'report.html'}.")
    if output.suffix.lower() == ".xlsx":
        data = pack_of(db, settings, portfolio)
    elif portfolio:
        raise InputError("--portfolio chooses what a workbook shows. Give --output FILE.xlsx too.")
    else:
        data = render_report(_content(db, scope, settings)).encode()
    partial = output.with_name(f".{output.name}.part")
    try:
        output.parent.mkdir(parents=True, exist_ok=True)
        partial.write_bytes(data)
        partial.replace(output)
    except OSError as error:
        with suppress(OSError):
            partial.unlink()
        raise file_error(
            error, f"Cannot write {output}: {error.strerror}. Choose another place."
        ) from None
