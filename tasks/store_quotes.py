"""Begin the run, and store its quotes as published and as series."""

from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from datetime import date

import pandas as pd

from fxtail.errors import InputError, counted
from fxtail.quotes.currencies import Pair
from fxtail.quotes.series import BuiltSeries, SeriesRules, build_series
from fxtail.reading.notes import Caution
from schemas.outgoing import check_rows
from schemas.settings import Settings
from schemas.tables import QUOTES
from schemas.translation import series_rules
from tasks.stage import Outcome, stage
from tasks.validate import Validated
from warehouse.drafts import Draft
from warehouse.following import panel_names
from warehouse.live import store_learnt, stored_facts
from warehouse.quotes import (
    index_series,
    store_left_out,
    store_observations,
    store_series,
    stored_observations,
    stored_pairs,
)
from warehouse.routines import record_routine
from warehouse.statements import Database
from warehouse.summaries import run_record


def _built_series(
    db: Database, sources: list[str], rules: SeriesRules, as_of: date | None
) -> Iterator[tuple[str, BuiltSeries]]:
    """Yield each source's series, built on another thread while the previous source's are stored."""

    def build(source: str, observations: pd.DataFrame, stored: dict[Pair, date]) -> BuiltSeries:
        if observations.empty:
            until = f" on or before {as_of}. Give a later --as-of" if as_of else ""
            raise InputError(f"Source {source!r} has no quotes{until}.")
        built = build_series(source, observations, rules, stored)
        quotes = built.quotes
        if source in facts and (pivot := facts[source].pivot_currency):
            quotes["is_cross"] |= (quotes["base"] != pivot) & (quotes["currency"] != pivot)
        check_rows(QUOTES, quotes)
        return built

    facts = stored_facts(db)
    observations = (stored_observations(db, source) for source in sources)
    pairs = (stored_pairs(db, source) for source in sources)
    with ThreadPoolExecutor(1) as builder:
        yield from zip(sources, builder.map(build, sources, observations, pairs), strict=True)


def _store(draft: Draft, valid: Validated, settings: Settings) -> list[str]:
    """Store the quotes and the series that are built from them, and return notes for the user."""
    rules, notes = series_rules(settings), []
    unused_edits, unused_pairs = set(rules.edits), set(rules.extra_pairs)
    for checked in valid.quotes:
        store_observations(draft, checked)
    for learnt in valid.learnt:
        store_learnt(draft, learnt)
    for source, built in _built_series(draft.db, valid.sources, rules, settings.as_of):
        if retired := store_series(draft, source, built.quotes):
            notes.append(
                f"{source}: revised quotes have retired {counted(retired, 'stored day')} of portfolios. "
                "`fxtail portfolio --as-of` assesses such a day again."
            )
        unfitted = {pair for pair in built.pairs if not settings.fits(*pair)}
        store_left_out(draft, source, sorted(unfitted | built.no_longer_asked))
        unused_edits -= built.applied_edits
        unused_pairs -= set(built.pairs)
        notes += (f"{source}: {note}" for note in built.weekend_notes())
    index_series(draft.db)
    if others := record_routine(draft, settings, valid.sources):
        flags = f"--source {others[0].source} --base {others[0].base}"
        notes.append(
            f"The settings do not follow {panel_names(others)}, so `status`, the report and the alerts "
            f"leave it out. See `fxtail report {flags} --output FILE`, or take it out with "
            f"`fxtail forget {flags}`."
        )
    notes += sorted(
        Caution(f"No quote matches the edit to {edit.pair} on {edit.first} in the settings.")
        for edit in unused_edits
    )
    return notes + sorted(
        Caution(f"No source has the rates for the extra pair {pair}.") for pair in unused_pairs
    )


@stage("store quotes")
def store_quotes(draft: Draft, valid: Outcome[Validated], settings: Settings) -> Outcome[list[str]]:
    """Begin the run and store its quotes, unless it is resumed. The value is the run's sources."""
    notes: list[str] = []
    if not draft.is_resumed:
        with draft.db.transaction():
            draft.begin_run(", ".join(settings.sources), settings.model_dump_json())
            notes = _store(draft, valid.value, settings)
    run = run_record(draft.db, draft.run_id)
    done = f"Stored {run['quotes_added']:,} new quotes, and {run['quotes_revised']:,} revised ones."
    return Outcome(valid.value.sources, done, notes)
