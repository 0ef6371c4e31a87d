"""What the commands show of a warehouse. Nothing here loads pandas, so they start quickly."""

from dataclasses import dataclass
from datetime import date, datetime
from typing import Any, Self

from fxtail.conventions import SeriesKey
from fxtail.errors import InputError
from fxtail.quotes.currencies import parse_code
from fxtail.sources.names import SNAPSHOT, is_file_source
from schemas.tables import RELATIONS
from warehouse.statements import Database, sql_text, utc_now


@dataclass(frozen=True)
class SourceState:
    """A source's last quoted day, and when in UTC its next quote is due and becomes overdue."""

    source: str
    last_date: date
    due_at: datetime
    overdue_at: datetime
    has_crosses: bool

    @property
    def is_overdue(self) -> bool:
        return utc_now() > self.overdue_at

    def freshness(self) -> str:
        """Say where the quotes end and when the next is due, with the remedy if it is late."""
        due = f"{self.due_at:%Y-%m-%d %H:%M} UTC"
        ending = f"Quotes from {self.source} end on {self.last_date}"
        if utc_now() <= self.due_at:
            return f"{ending}. The next is not yet due: it is expected at {due}."
        remedy = (
            "run again with a newer file"
            if is_file_source(self.source)
            else f"run `fxtail run {self.source}`"
        )
        verdict = "overdue" if self.is_overdue else "late"
        return f"{ending}. The next was due at {due} and is {verdict}. For today's, {remedy}."


@dataclass(frozen=True)
class Scope:
    """Chooses among series where a warehouse holds a currency more than once."""

    source: str | None = None
    base: str | None = None
    only: frozenset[SeriesKey] | None = None
    """If it is set, no other series is in scope."""

    @classmethod
    def named(cls, source: str | None, base: str | None) -> Self:
        """Return the scope that the flags --source and --base ask for."""
        return cls("ecb" if source == SNAPSHOT else source, base and parse_code(base))

    def holds(self, key: SeriesKey) -> bool:
        is_named = self.source in (None, key.source) and self.base in (None, key.base)
        return is_named and (self.only is None or key in self.only)

    @property
    def parameters(self) -> dict[str, Any]:
        """The values of $source, $base and $only in a statement that is limited to a scope."""
        only = None if self.only is None else [" ".join(key) for key in self.only]
        return {"source": self.source, "base": self.base, "only": only}


def stored_series(db: Database) -> list[SeriesKey]:
    return [SeriesKey(*row) for row in db.run("summary.series").fetchall()]


def series_in(db: Database, scope: Scope) -> list[SeriesKey]:
    """Return the stored series in `scope`. Raise InputError, with the choices, if there is none."""
    if not (stored := stored_series(db)):
        raise InputError("The warehouse has no series. Load some with `fxtail run`.")
    chosen = [key for key in stored if scope.holds(key)]
    if not chosen:
        choices = sorted({f"--source {key.source} --base {key.base}" for key in stored})
        raise InputError(f"No series has that source and base. Choose from: {'; '.join(choices)}.")
    return chosen


def source_states(db: Database, scope: Scope) -> list[SourceState]:
    rows = db.records("summary.sources", **scope.parameters)
    return [SourceState(**row) for row in rows]


def last_quote_day(db: Database, as_of: date | None) -> date:
    """Return the last quoted day of any source (today if none), or `as_of` if that is earlier."""
    latest = max((state.last_date for state in source_states(db, Scope())), default=date.today())
    return min(latest, as_of or latest)


def risk_rows(db: Database, scope: Scope, as_of: date | None = None) -> list[dict[str, Any]]:
    """Return the rows of `latest_risk` as they were on `as_of`, the riskiest first."""
    return db.records("summary.risk", as_of=as_of or date.max, **scope.parameters)


def latest_run(db: Database) -> dict[str, Any]:
    """Return the latest daily run's row of `runs`. Other runs count only if there is no daily one."""
    return db.records("runs.latest")[0]


def run_record(db: Database, run_id: int) -> dict[str, Any]:
    """Return a run's row of `runs`."""
    return db.records("runs.one", run_id=run_id)[0]


def narrow(db: Database, scope: Scope) -> None:
    """On this connection, let each table and view of series show only those in scope."""
    wanted = {"source": scope.source, "base": scope.base}
    condition = " AND ".join(
        f"{name} = {sql_text(value)}" for name, value in wanted.items() if value
    )
    names = {"condition": condition, "database": db.value("summary.database")}
    for relation in RELATIONS:
        if condition and set(wanted) <= set(relation.columns):
            db.run("summary.narrow", {"name": relation.name, **names})
