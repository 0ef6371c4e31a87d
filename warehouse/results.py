"""Store results, retire those that no longer hold, and say how far each series has come."""

import json
from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date

import pandas as pd

from fxtail.conventions import SeriesKey
from fxtail.models.forecasts import Model
from schemas import tables
from schemas.columns import COLUMNS
from schemas.tables import (
    ALARM_TASK,
    DIAGNOSTICS_TASK,
    EXTRAS_SUFFIX,
    HORIZONS_SUFFIX,
    RELATIONS,
    Relation,
    Task,
)
from warehouse.drafts import Draft
from warehouse.statements import Database, sql_text

_PORTFOLIO_TABLES = [table for table in RELATIONS if table.task == Task.PORTFOLIO]
_HORIZONS = f"old.model || {sql_text(HORIZONS_SUFFIX)}"
_COVERED_AS = {
    Task.MODEL: "old.model",
    Task.EXTRAS: f"old.model || {sql_text(EXTRAS_SUFFIX)}",
    Task.BY_HORIZON: f"CASE old.horizon_days WHEN 1 THEN old.model ELSE {_HORIZONS} END",
    Task.DIAGNOSTICS: sql_text(DIAGNOSTICS_TASK),
    Task.ALARMS: sql_text(ALARM_TASK),
}
"""A row's task in coverage, as SQL."""
_REPLACED_BY = {
    tables.COVERAGE: "results.replace_coverage",
    tables.BACKTEST_SUMS: "results.replace_sums",
}
"""The statement that stores each table of working state."""


@dataclass(frozen=True)
class Coverage:
    """How far one task of a series has been computed, and its definition as JSON."""

    definition: str
    through_date: date
    is_cut_short: bool

    @property
    def confidences(self) -> tuple[float, ...]:
        return tuple(json.loads(self.definition)["confidences"])

    def is_of(self, model: Model) -> bool:
        """Whether the stored rows are those that the model would give today."""
        return bool(
            json.loads(self.definition)["model"] == json.loads(json.dumps(model.definition()))
        )


def models_among(tasks: Mapping[str, Coverage]) -> dict[str, Coverage]:
    """Keep only the tasks that are models, which are those without a colon in their name."""
    return {task: covered for task, covered in tasks.items() if ":" not in task}


def coverage(db: Database) -> dict[SeriesKey, dict[str, Coverage]]:
    """Return the stored coverage by series, and then by task."""
    by_series: dict[SeriesKey, dict[str, Coverage]] = {}
    for source, base, currency, task, *facts in db.run("results.coverage").fetchall():
        by_series.setdefault(SeriesKey(source, base, currency), {})[task] = Coverage(*facts)
    return by_series


def retire_results(draft: Draft, outdated: pd.DataFrame) -> None:
    """Retire results that no longer hold, and shorten their coverage so that they are redone.

    `outdated` has the columns source, base, currency, task and from_date, the first day to retire.
    """
    if outdated.empty:
        return
    with draft.db.seeing("outdated", outdated):
        for table in RELATIONS:
            if table.task in _COVERED_AS:
                names = {"table": table.name, "last_day_seen": table.last_day_seen}
                task = {"task": _COVERED_AS[table.task]}
                draft.db.run("results.retire", names | task, run_id=draft.run_id)
        draft.db.run("results.shorten_coverage")
        draft.db.run("results.void_sums")


def retire_revised_portfolios(draft: Draft) -> int:
    """Retire the portfolios' days that rest on a changed quote, and return how many there were.

    It reads the temporary table `changed_series`, which `store_series` makes.
    """
    if days := int(draft.db.value("results.revised_portfolios")):
        for table in _PORTFOLIO_TABLES:
            draft.db.run("results.retire_revised", {"table": table.name}, run_id=draft.run_id)
    return days


def store_frames(draft: Draft, frames: Mapping[Relation, pd.DataFrame]) -> None:
    """Store results and their coverage together, so that an interrupted run knows where it stopped."""
    with draft.db.transaction():
        for table, rows in frames.items():
            if table in _REPLACED_BY:
                with draft.db.seeing("new_rows", rows):
                    draft.db.run(_REPLACED_BY[table])
            else:
                draft.append(table, rows)
        draft.count(
            series_computed=len(frames[tables.COVERAGE].drop_duplicates(list(tables.SERIES))),
            forecasts_written=len(frames.get(tables.FORECASTS, ())),
        )


def store_passed_horizons(draft: Draft, as_of: date | None) -> int:
    """Store the outcome of each forecast of several days that has ended, and return how many."""
    return int(
        draft.db.value("results.judge_horizons", run_id=draft.run_id, as_of=as_of or date.max)
    )


def store_portfolio(
    draft: Draft, name: str, home: str, as_of: date, frames: Mapping[Relation, pd.DataFrame | None]
) -> None:
    """Store a portfolio's results for a day, and retire any earlier assessment of that day."""
    labels = {"portfolio": name, "home": home, "as_of": as_of, "run_id": draft.run_id}
    with draft.db.transaction():
        for table in _PORTFOLIO_TABLES:
            draft.db.run("results.retire_portfolio", {"table": table.name}, **labels)
            if (rows := frames.get(table)) is not None:
                draft.append(table, rows)


def store_differing(
    draft: Draft, table: Relation, rows: pd.DataFrame, since: date | None = None, /, **scope: object
) -> int:
    """Make `rows` the table's standing rows, and return how many of them are new.

    Stored rows that are equal stay, and the others are retired. `scope` limits that to the stored
    rows with those values in those columns, and `since` to those from that day on.
    """
    tests = [f"{name} = ${name}" for name in scope] + (
        [f"as_of >= DATE '{since}'"] if since else []
    )
    same = " AND ".join(
        f'old."{name}" {"=" if name in table.key else "IS NOT DISTINCT FROM"} '
        f'CAST(incoming."{name}" AS {COLUMNS[name].sql_type})'
        for name in table.written
    )
    names = {
        "table": table.name,
        "same": "false" if rows.empty else same,  # DuckDB would have no types to compare
        "scope": " AND ".join(tests) or "true",
        "order": ", ".join(table.key),
    }
    with draft.db.seeing("incoming", rows):
        draft.db.run("results.retire_differing", names, run_id=draft.run_id, **scope)
        added = draft.db.run(
            "results.add_differing", names, run_id=draft.run_id, **scope
        ).fetchall()
    return int(added[0][0])
