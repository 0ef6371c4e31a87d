"""What `status` and the end of a run show."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

from fxtail.conventions import SeriesKey
from fxtail.errors import listed
from schemas.settings import Settings
from warehouse.following import asked_scope, followed_scope, unfollowed, unfollowed_words
from warehouse.opening import read_only
from warehouse.problems import Problems, stored_problems, unheard_assets
from warehouse.statements import Database
from warehouse.summaries import Scope, SourceState, latest_run, risk_rows, run_record, source_states

if TYPE_CHECKING:
    from flows.runtime.summary import RunSummary

Rows = list[dict[str, Any]]


@dataclass(frozen=True)
class Status:
    """The rows of `latest_risk`, the faults, each source's freshness and the latest row of `runs`."""

    risk: Rows
    faults: Rows
    sources: list[SourceState]
    run: dict[str, Any]
    undelivered: Rows = field(default_factory=list)
    new_flags: Rows = field(default_factory=list)
    problems: Problems = field(default_factory=Problems)
    left_out: Rows = field(default_factory=list)
    """Series that the settings leave out, which `risk` does not have."""
    unheard: Collection[str] = ()
    """The codes of assets that are not currencies, such as gold, and are in no alert."""
    unfollowed: Sequence[tuple[str, str]] = ()
    """The source and base of the stored series that the settings do not follow."""

    @property
    def unfollowed_words(self) -> str:
        return unfollowed_words(self.unfollowed)

    @property
    def health_problems(self) -> list[str]:
        """A phrase for each kind of problem that fails `status --check`."""
        stale = {fault["source"] for fault in self.faults if fault["fault"] == "stale"}
        problems = []
        if self.problems.inputs:
            problems.append("a check of the input has failed")
        if stale or all(state.is_overdue for state in self.sources):
            late = listed(sorted(stale or {state.source for state in self.sources}))
            problems.append(f"results from {late} are overdue" if late else "there are no results")
        if self.undelivered:
            channels = listed([row["channel"] for row in self.undelivered])
            problems.append(f"an alert to {channels} is undelivered")
        return problems

    @property
    def is_healthy(self) -> bool:
        """Whether the input is as it should be, the results on time and every alert delivered."""
        return not self.health_problems


def _key(row: dict[str, Any]) -> SeriesKey:
    return SeriesKey(row["source"], row["base"], row["currency"])


def status_of(db: Database, scope: Scope, settings: Settings) -> Status:
    """Return what `fxtail status` shows: the series in `scope` that the settings follow."""
    scope = followed_scope(db, settings, scope)
    rows = risk_rows(db, scope)
    # An experiment on another base leaves out all of these, until the next daily run.
    fitted = [row for row in rows if not row["is_left_out"]] or rows
    return Status(
        fitted,
        [row for row in db.records("alerts.faults", by_the_clock=True) if scope.holds(_key(row))],
        source_states(db, scope),
        latest_run(db),
        db.records("summary.undelivered", channels=["", *settings.channel]),
        problems=stored_problems(db, None, scope),
        left_out=[row for row in rows if row not in fitted],
        unfollowed=unfollowed(db, scope),
        unheard=unheard_assets(db, settings),
    )


def after_run(summary: "RunSummary", settings: Settings) -> Status:
    """Return what the end of a run shows: its own sources and series, and the quotes that it flagged."""

    def of_this_run(rows: Rows) -> Rows:
        return [
            row
            for row in rows
            if asked.holds(_key(row))
            and settings.fits(row["base"], row["currency"])
            and not row.get("is_left_out")
        ]

    with read_only(settings.warehouse) as db:
        asked = asked_scope(db, settings, summary.sources)
        return Status(
            of_this_run(risk_rows(db, asked, settings.as_of)),
            [] if settings.as_of else of_this_run(db.records("alerts.faults", by_the_clock=False)),
            source_states(db, asked),
            run_record(db, summary.run_id),
            new_flags=db.records("quotes.new_flags", run_id=summary.run_id),
            problems=stored_problems(db, settings.as_of, asked),
            unheard=unheard_assets(db, settings),
        )
