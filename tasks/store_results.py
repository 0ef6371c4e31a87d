"""Check finished series and write them to the draft, in batches that keep memory flat."""

from collections.abc import Iterable, Iterator

import pandas as pd

from fxtail.alerts.rows import Failure
from fxtail.errors import listed
from schemas.frames import Rows, frame_of, length_of
from schemas.outgoing import InvalidResultError, check_rows
from schemas.tables import Relation
from tasks.forecast.job import SeriesResult
from tasks.stage import Outcome, stage
from warehouse.drafts import Draft
from warehouse.results import store_frames

_BATCH_ROWS = 500_000
"""DuckDB writes whole groups of 122,880 rows straight to the file, and any rest twice."""
Computed = Outcome[list[SeriesResult]]


def _frames(parts: Iterable[tuple[Relation, Rows]]) -> dict[Relation, pd.DataFrame]:
    by_table: dict[Relation, list[Rows]] = {}
    for table, rows in parts:
        by_table.setdefault(table, []).append(rows)
    frames = {table: frame_of(table, table_parts) for table, table_parts in by_table.items()}
    filled = {table: rows for table, rows in frames.items() if rows is not None}
    for table, frame in filled.items():
        check_rows(table, frame)
    return filled


def _parts(batch: list[SeriesResult]) -> Iterator[tuple[Relation, Rows]]:
    return (part for result in batch for parts in result.parts.values() for part in parts)


def _drop_invalid_tasks(result: SeriesResult) -> bool:
    """Drop each task whose rows fail their checks, and return whether there was any."""
    failed = len(result.failures)
    for task in list(result.parts):
        try:
            _frames(result.parts.get(task, ()))
        except InvalidResultError as error:
            result.drop(task, str(error))
    return len(result.failures) > failed


def in_batches(computed: Iterable[Computed]) -> Iterator[list[Computed]]:
    """Group outcomes as they come, into batches that have enough rows to write efficiently."""
    batch: list[Computed] = []
    total = 0
    for outcome in computed:
        total += sum(length_of(part) for _, part in _parts(outcome.value))
        batch.append(outcome)
        if total >= _BATCH_ROWS:
            yield batch
            batch, total = [], 0
    if batch:
        yield batch


@stage("store results")
def store_results(draft: Draft, *computed: Computed) -> Outcome[list[Failure]]:
    """Check and store a batch of series. The value is a failure for each that lacks results.

    The task itself is red only for results that fail their checks.
    """
    batch, refused = [result for outcome in computed for result in outcome.value], []
    try:
        frames = _frames(_parts(batch))
    except InvalidResultError:
        refused = [result for result in batch if _drop_invalid_tasks(result)]
        frames = _frames(_parts(batch))
    if frames:
        store_frames(draft, frames)
    for result in batch:
        result.parts.clear()  # Prefect's objects hold each result in a cycle, which lingers
    lacking = [failure for result in batch for failure in result.failure]
    draft.count(series_failed=len(lacking))
    names = listed([str(result.key) for result in batch])
    done = f"Stored {sum(map(len, frames.values())):,} rows of {names}."
    return Outcome(
        lacking, done, failures=[failure for result in refused for failure in result.failure]
    )
