"""Check finished series and write them to the draft, in batches that keep memory flat."""

from collections.abc import Iterable, Iterator

import pandas as pd

from fxtail.alerts.rows import Failure
from fxtail.conventions import SeriesKey
from schemas.frames import Rows, frame_of, length_of
from schemas.outgoing import InvalidResultError, check_rows
from schemas.tables import ALARM_TASK, Relation
from tasks.forecast.job import SeriesResult
from warehouse.drafts import Draft
from warehouse.results import store_results

_BATCH_ROWS = 50_000


def _frames(parts: Iterable[tuple[Relation, Rows]]) -> dict[Relation, pd.DataFrame]:
    by_table: dict[Relation, list[Rows]] = {}
    for table, rows in parts:
        by_table.setdefault(table, []).append(rows)
    frames = {table: frame_of(table, own) for table, own in by_table.items()}
    filled = {table: rows for table, rows in frames.items() if rows is not None}
    for table, frame in filled.items():
        check_rows(table, frame)
    return filled


def _parts(batch: list[SeriesResult]) -> Iterator[tuple[Relation, Rows]]:
    return (part for result in batch for parts in result.parts.values() for part in parts)


def _drop_invalid_tasks(result: SeriesResult) -> None:
    for task in list(result.parts):
        try:
            _frames(result.parts.get(task, ()))
        except InvalidResultError as error:
            result.drop(task, str(error))


def _failure(result: SeriesResult) -> Failure:
    failed, has = result.failures, "has its forecasts and alarms, but not"
    cause = failed.get(result.headline) or next(iter(failed.values()))
    if result.headline in failed:
        lack = "has no new results"
    else:
        lack = f"{'lacks' if ALARM_TASK in failed else has} {', '.join(failed)}"
    text = f"{result.key} {lack}: {cause}. The next run tries again."
    return Failure(fit_of(result.key), text, part=lack)


def fit_of(key: SeriesKey) -> str:
    return f"the fit of {key}"


class ResultWriter:
    def __init__(self, draft: Draft) -> None:
        self._draft = draft
        self._batch: list[SeriesResult] = []
        self._rows = 0
        self.failures: list[Failure] = []

    def add(self, result: SeriesResult) -> None:
        rows = sum(length_of(part) for _, part in _parts([result]))
        if rows >= _BATCH_ROWS:
            self.flush()
        self._batch.append(result)
        self._rows += rows
        if self._rows >= _BATCH_ROWS:
            self.flush()

    def flush(self) -> None:
        batch, self._batch, self._rows = self._batch, [], 0
        try:
            frames = _frames(_parts(batch))
        except InvalidResultError:
            for result in batch:
                _drop_invalid_tasks(result)
            frames = _frames(_parts(batch))
        if frames:
            store_results(self._draft, frames)
        for result in batch:
            self.failures += [_failure(result)] if result.failures else []
            result.parts.clear()  # Prefect's objects hold each result in a cycle, which lingers
