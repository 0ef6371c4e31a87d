"""Check the quotes that were read, and store them as series."""

import hashlib
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from datetime import date

import pandas as pd
from prefect import task
from prefect.cache_policies import NO_CACHE

from fxtail.errors import InputError
from fxtail.quotes.currencies import Pair
from fxtail.quotes.series import BuiltSeries, SeriesRules, build_series
from fxtail.sources.reading import Reading
from schemas.incoming import CheckedQuotes, check_readings
from schemas.outgoing import check_rows
from schemas.settings import Settings
from schemas.tables import QUOTES
from schemas.translation import series_rules
from warehouse.drafts import Draft
from warehouse.quotes import (
    index_series,
    store_observations,
    store_series,
    stored_observations,
    stored_pairs,
)
from warehouse.statements import Database


@task(cache_policy=NO_CACHE)
def validate_quotes(readings: list[Reading], as_of: date | None) -> list[CheckedQuotes]:
    return check_readings(readings, date.today(), as_of)


def fingerprint(checked: list[CheckedQuotes], settings: Settings) -> str:
    """Equal for two runs only if they were given the same quotes and settings."""
    digest = hashlib.sha256(settings.model_dump_json().encode())
    for one in checked:
        digest.update(one.source.encode())
        quotes = one.accepted[["base", "currency", "quote_date", "rate"]]
        digest.update(pd.util.hash_pandas_object(quotes, index=False).to_numpy().tobytes())
    return digest.hexdigest()


def _built_series(
    db: Database, sources: list[str], rules: SeriesRules, as_of: date | None
) -> Iterator[tuple[str, BuiltSeries]]:
    """Built on another thread, so that the next source's are ready when these are stored."""

    def build(source: str, observations: pd.DataFrame, stored: dict[Pair, date]) -> BuiltSeries:
        if observations.empty:
            until = f" on or before {as_of}. Give a later --as-of" if as_of else ""
            raise InputError(f"Source {source!r} has no quotes{until}.")
        built = build_series(source, observations, rules, stored)
        check_rows(QUOTES, built.quotes)
        return built

    observations = (stored_observations(db, source) for source in sources)
    pairs = (stored_pairs(db, source) for source in sources)
    with ThreadPoolExecutor(1) as builder:
        yield from zip(sources, builder.map(build, sources, observations, pairs), strict=True)


def store_quotes(
    draft: Draft, checked: list[CheckedQuotes], sources: list[str], settings: Settings
) -> list[str]:
    """Returns notes for the user."""
    rules, notes = series_rules(settings), []
    unused_edits, unused_pairs = set(rules.edits), set(rules.extra_pairs)
    for one in checked:
        store_observations(draft, one)
    for source, built in _built_series(draft.db, sources, rules, settings.as_of):
        store_series(draft, source, built.quotes)
        unused_edits -= built.applied_edits
        unused_pairs -= set(built.pairs)
        if built.carried_over:
            notes.append(
                f"{source}: {built.carried_over:,} weekend rows only repeat the last rate."
            )
    index_series(draft.db)
    notes += sorted(
        f"No quote matches the edit to {edit.pair} on {edit.first} in the settings."
        for edit in unused_edits
    )
    return notes + sorted(f"No source has the rates for the extra pair {p}." for p in unused_pairs)
