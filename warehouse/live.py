"""What the warehouse knows of a live source, and what each fetch adds to that."""

from pathlib import Path

import pandas as pd

from fxtail.sources.publishers.base import Facts, Publisher
from fxtail.sources.publishers.gathering import Held, Learnt
from schemas.tables import PUBLISHERS, REFETCHES
from warehouse.drafts import Draft
from warehouse.opening import read_only
from warehouse.statements import Database


def stored_facts(db: Database) -> dict[str, Facts]:
    """Return, by source, the pivot currency and cadence that its service last described."""
    return {source: Facts(*facts) for source, *facts in db.run("live.facts").fetchall()}


def held_of(path: Path, publisher: Publisher) -> Held:
    """Return what the warehouse at `path` has of a source: stretches, settled holes and facts."""
    if not path.exists():
        return Held()
    with read_only(path, allow_empty=True) as db:
        if db.value("format.tables") is None:
            return Held()
        source = publisher.source
        rows = db.run("live.stretches", source=source, base=publisher.base).fetchall()
        stretches = {code: list(zip(firsts, lasts, strict=True)) for code, firsts, lasts in rows}
        settled = set(db.run("live.settled", source=source).fetchall())
        return Held(stretches, settled, stored_facts(db).get(source))


def store_learnt(draft: Draft, learnt: Learnt) -> None:
    """Record which holes a fetch asked for again, and any new facts about the publisher."""
    if learnt.asked:
        rows = [(learnt.source, *hole, is_settled) for hole, is_settled in learnt.asked.items()]
        names = ["source", "currency", "first_date", "last_date", "is_settled"]
        draft.append(REFETCHES, pd.DataFrame(rows, columns=names))
    if learnt.facts and learnt.facts != stored_facts(draft.db).get(learnt.source):
        draft.db.run("live.forget_facts", source=learnt.source)
        draft.append(PUBLISHERS, pd.DataFrame([{"source": learnt.source, **vars(learnt.facts)}]))
        crosses = {"source": learnt.source, "pivot": learnt.facts.pivot_currency}
        for statement in ("live.mark_crosses", "live.retire_unmarked"):
            draft.db.run(statement, None, run_id=draft.run_id, **crosses)
