"""Which warehouse, and which of its runs, a copy was made from."""

import socket
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path
from typing import Literal

from fxtail.errors import PublishError
from warehouse.statements import Database

Afresh = Literal["reloading", "taking over"] | None
"""Whether to send every row, and if so, whether another warehouse's may be replaced."""


@dataclass(frozen=True)
class Publication:
    """What bringing a copy up to date has done."""

    run_id: int
    work: str
    """In words, such as how many rows were sent."""
    was_replaced: bool = False
    """Whether the warehouse no longer had the run that the copy showed, so that all was sent anew."""


@dataclass(frozen=True)
class Origin:
    """A run of a warehouse. A restored warehouse uses its ids again, but not its times."""

    host: str
    warehouse: str
    run_id: int
    started_at: datetime

    def is_in(self, db: Database) -> bool:
        """Whether this run is part of the open warehouse's history."""
        runs = db.records("runs.one", run_id=self.run_id)
        return bool(runs) and runs[0]["started_at"] == self.started_at


def origin_of(db: Database, path: Path) -> Origin:
    run_id, started_at = db.run("publishing.last_run").fetchall()[0]
    return Origin(socket.gethostname(), str(path.resolve()), run_id, started_at)


def refuse_a_rival(db: Database, ours: Origin, last: Origin, place: str) -> None:
    """Raise PublishError if another warehouse made the last publication in `place`.

    A warehouse is known by where it lies. It may move, and a container's host name may change, if
    its history goes on from that publication. A copy beside its original is a rival.
    """
    is_same_host, is_same_path = ours.host == last.host, ours.warehouse == last.warehouse
    has_moved = is_same_host and not Path(last.warehouse).exists()
    if not ((is_same_host and is_same_path) or ((is_same_path or has_moved) and last.is_in(db))):
        raise PublishError(
            f"{place} holds the views of another warehouse, {last.warehouse} on {last.host}. Publish "
            "this one elsewhere, or replace those with `fxtail publish --take-over`."
        )
