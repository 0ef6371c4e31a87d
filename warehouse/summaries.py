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
    source: str
    last_date: date
    due_at: datetime
    overdue_at: datetime
    has_crosses: bool

    @property
    def is_overdue(self) -> bool:
        return utc_now() > self.overdue_at

    def freshness(self) -> str:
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

    @classmethod
    def named(cls, source: str | None, base: str | None) -> Self:
        return cls("ecb" if source == SNAPSHOT else source, base and parse_code(base))

    def holds(self, key: SeriesKey) -> bool:
        return self.source in (None, key.source) and self.base in (None, key.base)


def series_in(db: Database, scope: Scope) -> list[SeriesKey]:
    stored = [SeriesKey(*row) for row in db.run("summary.series").fetchall()]
    chosen = [key for key in stored if scope.holds(key)]
    if not chosen:
        held = sorted({f"--source {key.source} --base {key.base}" for key in stored})
        raise InputError(f"No series has that source and base. Choose from: {'; '.join(held)}.")
    return chosen


def source_states(db: Database, scope: Scope) -> list[SourceState]:
    rows = db.records("summary.sources", source=scope.source, base=scope.base)
    return [SourceState(**row) for row in rows]


def last_quote_day(db: Database, as_of: date | None) -> date:
    """Of any source; or `as_of`, if that is earlier."""
    latest = max((one.last_date for one in source_states(db, Scope())), default=date.today())
    return min(latest, as_of or latest)


def risk_rows(db: Database, scope: Scope, as_of: date | None = None) -> list[dict[str, Any]]:
    """Rows of latest_risk as on that day, riskiest first."""
    return db.records("summary.risk", as_of=as_of or date.max, source=scope.source, base=scope.base)


def latest_run(db: Database) -> dict[str, Any]:
    return db.records("runs.latest")[0]


def stored_portfolios(db: Database, as_of: date | None) -> list[dict[str, Any]]:
    """Each portfolio's latest assessment by that day, in its headline figures."""
    parts: tuple[str, ...] = ("risk", "contributions", "stress", "left_out")
    parts += ("cash_flows", "exposure", "distribution", "budgets")
    return [
        found | {part: db.records(f"portfolio.{part}", **found) for part in parts}
        for found in db.records("portfolio.latest", as_of=as_of or date.max)
    ]


def narrow(db: Database, scope: Scope) -> None:
    """On this connection, let each table and view of series show only those in scope."""
    wanted = {"source": scope.source, "base": scope.base}
    condition = " AND ".join(f"{name} = {sql_text(one)}" for name, one in wanted.items() if one)
    names = {"condition": condition, "database": db.value("summary.database")}
    for relation in RELATIONS:
        if condition and set(wanted) <= set(relation.columns):
            db.run("summary.narrow", {"name": relation.name, **names})
