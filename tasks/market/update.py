"""Bring `market` and `attribution` up to date with the quotes and alarms that a run has changed."""

from collections.abc import Iterator, Mapping
from datetime import date

import numpy as np
import pandas as pd

from fxtail.alarms.market import MarketStress
from fxtail.market.split import LEAST_CURRENCIES, MarketSplit, split_moves
from fxtail.quotes.currencies import is_currency
from fxtail.quotes.history import History
from schemas.frames import Rows, frame_of
from schemas.outgoing import check_rows
from schemas.tables import ATTRIBUTION, MARKET, Relation
from warehouse.drafts import Draft
from warehouse.quotes import histories
from warehouse.results import store_differing
from warehouse.statements import Database
from warehouse.summaries import Scope

_NO_COMMON_MOVE = (
    f"the base's own move is not known, as fewer than {LEAST_CURRENCIES} currencies moved freely"
)
_NO_STRESS = f"the stress is not known, as fewer than {LEAST_CURRENCIES} currencies have 60 moves"
_NO_MOVE = "there is no move, as this is the first quote or follows a gap"


def _attribution(panel: Mapping[str, History], split: MarketSplit, since: date) -> Iterator[Rows]:
    for code, history in panel.items():
        days = slice(np.searchsorted(history.dates, np.datetime64(since)), None)
        moves, common = history.moves[days], split.explained[code][days]
        reasons = np.select([np.isnan(moves), np.isnan(common)], [0, 1], -1)
        yield {
            "currency": code,
            "as_of": history.dates[days],
            "move_log_pct": moves,
            "common_log_pct": common,
            "own_log_pct": moves - common,
            "reason": pd.Categorical.from_codes(reasons, pd.Index([_NO_MOVE, _NO_COMMON_MOVE])),
        }


def _market(
    db: Database, panel: Mapping[str, History], split: MarketSplit, since: date, **labels: str
) -> Rows:
    stresses = MarketStress.of_panel(panel)
    stress = pd.Series(np.where(stresses.count >= LEAST_CURRENCIES, stresses.stress, np.nan))
    codes = list(filter(is_currency, panel)) or [""]
    shares = db.frame("market.shares", since=since, currencies=codes, **labels).set_index("as_of")
    reasons = [_NO_COMMON_MOVE, _NO_STRESS]
    rows = shares.reindex(split.dates).assign(
        as_of=split.dates,
        common_log_pct=split.common,
        floating_count=split.floating,
        stress=stress.to_numpy(),
        stress_percentile=stress.expanding().rank(pct=True).where(stress.notna()).to_numpy(),
        reason=np.select([np.isnan(split.common), stress.isna()], reasons, None),  # type: ignore[call-overload]
    )
    return {
        str(name): x.to_numpy() for name, x in rows[split.dates >= np.datetime64(since)].items()
    }


def _store(draft: Draft, table: Relation, parts: list[Rows], since: date, **labels: str) -> None:
    rows = frame_of(table, parts, **labels)
    if rows is not None:
        check_rows(table, rows)
    empty = pd.DataFrame(columns=list(table.written))
    store_differing(draft, table, empty if rows is None else rows, since, **labels)


def update_market(draft: Draft) -> int:
    """Return how many sources and bases had anything new. It goes by all of their stored quotes."""
    outdated = draft.db.run("market.outdated", run_id=draft.run_id).fetchall()
    for source, base, quotes_since, since in outdated:
        labels, series = (
            {"source": source, "base": base},
            histories(draft.db, None, Scope(source, base)),
        )
        panel = {key.currency: history for key, history in series.items()}
        split = split_moves(panel) if panel else None
        with draft.db.transaction():
            days = [_market(draft.db, panel, split, since, **labels)] if split else []
            _store(draft, MARKET, days, since, **labels)
            if quotes_since:
                moves = list(_attribution(panel, split, quotes_since)) if split else []
                _store(draft, ATTRIBUTION, moves, quotes_since, **labels)
    return len(outdated)
