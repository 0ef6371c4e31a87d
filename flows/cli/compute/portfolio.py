"""Assess a file of positions, and store the result."""

from dataclasses import dataclass
from pathlib import Path

from flows.console import say
from schemas.settings import Settings
from tasks.portfolio.assess import (
    AssessedPortfolio,
    assess_positions,
    load_positions,
    store_assessment,
)
from warehouse.drafts import drafting
from warehouse.opening import read_only
from warehouse.summaries import Scope, source_states


@dataclass(frozen=True)
class PortfolioAnswer:
    found: AssessedPortfolio
    conclusions: list[str]
    remarks: list[str]


def assess_file(path: Path, settings: Settings, is_stored: bool) -> PortfolioAnswer:
    with read_only(settings.warehouse) as db:
        positions = load_positions(db, path, settings)
        found = assess_positions(db, path, positions, settings)
        (state,) = source_states(db, Scope(found.source))
    notes = [positions.understanding, *positions.notes]
    failures = [one.text for one in found.failures]
    if is_stored:
        with drafting(settings.warehouse, None, settings.lock_wait_seconds, say) as draft:
            draft.begin_run(f"portfolio {path}", settings.model_dump_json())
            store_assessment(draft, found)
            draft.finish_run(failures, notes)
    limit = settings.portfolio.var_limit
    verdict = [f"The {found.against_limit(limit)}."] if limit else []
    return PortfolioAnswer(found, [*verdict, state.freshness()], [*notes, *failures])
