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

_HORIZONS = f"old.model || {sql_text(HORIZONS_SUFFIX)}"
_COVERED_AS = {
    Task.MODEL: "old.model",
    Task.EXTRAS: f"old.model || {sql_text(EXTRAS_SUFFIX)}",
    Task.BY_HORIZON: f"CASE old.horizon_days WHEN 1 THEN old.model ELSE {_HORIZONS} END",
    Task.DIAGNOSTICS: sql_text(DIAGNOSTICS_TASK),
    Task.ALARMS: sql_text(ALARM_TASK),
}
"""A row's task in coverage, as SQL."""


@dataclass(frozen=True)
class Coverage:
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
    return {task: one for task, one in tasks.items() if ":" not in task}


def coverage(db: Database) -> dict[SeriesKey, dict[str, Coverage]]:
    found: dict[SeriesKey, dict[str, Coverage]] = {}
    for source, base, currency, task, *facts in db.run("results.coverage").fetchall():
        found.setdefault(SeriesKey(source, base, currency), {})[task] = Coverage(*facts)
    return found


def retire_results(draft: Draft, outdated: pd.DataFrame) -> None:
    """`outdated` has a series, a task, and the from_date on which its results stop holding."""
    if outdated.empty:
        return
    with draft.db.seeing("outdated", outdated):
        for table in RELATIONS:
            if table.task in _COVERED_AS:
                names = {"table": table.name, "last_day_seen": table.last_day_seen}
                task = {"task": _COVERED_AS[table.task]}
                draft.db.run("results.retire", names | task, run_id=draft.run_id)
        draft.db.run("results.shorten_coverage")


def retire_revised_portfolios(draft: Draft) -> int:
    """Those that had seen a quote in `changed_series`. Returns how many days they were."""
    if days := int(draft.db.value("results.revised_portfolios")):
        for table in (one for one in RELATIONS if one.task == Task.PORTFOLIO):
            draft.db.run("results.retire_revised", {"table": table.name}, run_id=draft.run_id)
    return days


def store_frames(draft: Draft, frames: Mapping[Relation, pd.DataFrame]) -> None:
    """Rows and their coverage go in together, so an interrupted run knows where it stopped."""
    with draft.db.transaction():
        for table, rows in frames.items():
            if table != tables.COVERAGE:
                draft.append(table, rows)
        with draft.db.seeing("new_rows", frames[tables.COVERAGE]):
            draft.db.run("results.replace_coverage")
        draft.count(
            series_computed=len(frames[tables.COVERAGE].drop_duplicates(list(tables.SERIES))),
            forecasts_written=len(frames.get(tables.FORECASTS, ())),
        )


def store_passed_horizons(draft: Draft, as_of: date | None) -> int:
    """Returns how many periods have got their outcome."""
    return int(
        draft.db.value("results.judge_horizons", run_id=draft.run_id, as_of=as_of or date.max)
    )


def store_portfolio(
    draft: Draft, name: str, home: str, as_of: date, frames: Mapping[Relation, pd.DataFrame | None]
) -> None:
    labels = {"portfolio": name, "home": home, "as_of": as_of, "run_id": draft.run_id}
    with draft.db.transaction():
        for table in (one for one in RELATIONS if one.task == Task.PORTFOLIO):
            draft.db.run("results.retire_portfolio", {"table": table.name}, **labels)
            if (rows := frames.get(table)) is not None:
                draft.append(table, rows)


def store_differing(draft: Draft, table: Relation, rows: pd.DataFrame, **scope: object) -> int:
    """Make `rows` the standing ones, of those with the values in `scope`. Returns how many are new."""
    same = " AND ".join(
        f'old."{name}" {"=" if name in table.key else "IS NOT DISTINCT FROM"} '
        f'CAST(incoming."{name}" AS {COLUMNS[name].sql_type})'
        for name in table.written
    )
    names = {
        "table": table.name,
        "same": "false" if rows.empty else same,  # DuckDB would have no types to compare
        "scope": " AND ".join(f"{name} = ${name}" for name in scope) or "true",
        "order": ", ".join(table.key),
    }
    with draft.db.seeing("incoming", rows):
        draft.db.run("results.retire_differing", names, run_id=draft.run_id, **scope)
        added = draft.db.run("results.add_differing", names, run_id=draft.run_id).fetchall()
    return int(added[0][0])
