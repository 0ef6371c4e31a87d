"""What `status` and the end of a run show."""

from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

from fxtail.conventions import SeriesKey
from schemas.settings import Settings
from warehouse.opening import read_only
from warehouse.statements import Database
from warehouse.summaries import Scope, SourceState, latest_run, risk_rows, source_states

if TYPE_CHECKING:
    from flows.runtime.summary import RunSummary

Rows = list[dict[str, Any]]


@dataclass(frozen=True)
class Status:
    risk: Rows
    faults: Rows
    sources: list[SourceState]
    run: dict[str, Any]
    undelivered: Rows = field(default_factory=list)
    new_flags: Rows = field(default_factory=list)

    @property
    def is_healthy(self) -> bool:
        """Whether the results are on time and every alert has been delivered."""
        is_stale = any(fault["fault"] == "stale" for fault in self.faults)
        return not (is_stale or self.undelivered or all(one.is_overdue for one in self.sources))


def _key(row: dict[str, Any]) -> SeriesKey:
    return SeriesKey(row["source"], row["base"], row["currency"])


def status_of(db: Database, scope: Scope, settings: Settings) -> Status:
    return Status(
        risk_rows(db, scope),
        [row for row in db.records("alerts.faults", by_the_clock=True) if scope.holds(_key(row))],
        source_states(db, scope),
        latest_run(db),
        db.records("summary.undelivered", channels=["", *settings.channel]),
    )


def after_run(summary: "RunSummary", settings: Settings) -> Status:
    def of_this_run(rows: Rows) -> Rows:
        own = (row for row in rows if row["source"] in summary.sources)
        return [row for row in own if settings.fits(row["base"], row["currency"])]

    with read_only(settings.warehouse) as db:
        return Status(
            of_this_run(risk_rows(db, Scope(), settings.as_of)),
            [] if settings.as_of else of_this_run(db.records("alerts.faults", by_the_clock=False)),
            [one for one in source_states(db, Scope()) if one.source in summary.sources],
            latest_run(db),
            new_flags=db.records("quotes.new_flags", run_id=summary.run_id),
        )
