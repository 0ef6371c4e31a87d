"""How a table or view is declared, and the helpers that declare the common kinds."""

from dataclasses import dataclass
from enum import Enum, auto

SERIES = ("source", "base", "currency")


class Task(Enum):
    """The work that writes a table's rows, which decides what retires them."""

    INPUT = auto()
    """Retired by a different quote for their day."""
    MODEL = auto()
    EXTRAS = auto()
    BY_HORIZON = auto()
    """One-day rows belong to the model's task, and longer ones to its horizons' task."""
    DIAGNOSTICS = auto()
    ALARMS = auto()
    PORTFOLIO = auto()
    """Retired by a revised quote of a position's currency, or another assessment of that day."""
    MARKET = auto()
    """Retired by a change to any earlier quote of its source and base, or to that day's alarms."""
    MONTHLY = auto()
    """Retired by another value for their month."""
    CHECK = auto()
    """Retired by another result for their day."""


@dataclass(frozen=True)
class Relation:
    """A table or view. `key` and `values` name its columns, which schemas/columns.py declares."""

    name: str
    meaning: str
    key: tuple[str, ...]
    values: tuple[str, ...]
    is_view: bool = False
    task: Task | None = None
    """If it is set, rows are never changed: a later run retires them and writes new ones."""
    last_day_seen: str = "as_of"
    """The column with the day of the last quote that a row rests on."""
    appended: tuple[str, ...] = ()
    """Values that a later format added. They come last, so that no column has moved."""
    shows: "Relation | None" = None
    """The table whose standing (unretired) rows this view shows. Its SQL is then generated."""
    latest_by: tuple[str, ...] = ()
    """Such a view keeps only the latest `as_of` within each group of these columns."""
    rests_on: tuple["Relation", ...] = ()
    """For a view with SQL of its own: the tables in which a row must change, for one of its own to."""
    former_name: str | None = None
    """What older formats called this table, before it was versioned and a view took that name."""

    @property
    def is_versioned(self) -> bool:
        return self.task is not None

    @property
    def columns(self) -> tuple[str, ...]:
        """All column names in their stored order, with the run ids of a versioned table."""
        stamps = ("run_id", "retired_run_id") if self.is_versioned else ()
        return (*self.key, *self.values, *stamps, *self.appended)

    @property
    def written(self) -> tuple[str, ...]:
        """The columns that a writer supplies."""
        return (*self.key, *self.values, *self.appended)


def versioned_table(
    name: str,
    task: Task,
    grain: str,
    key: tuple[str, ...],
    values: tuple[str, ...],
    owner: tuple[str, ...] = SERIES,
) -> Relation:
    """Declare a table whose rows are retired and never changed. Its key is `owner`, then `key`."""
    meaning = f"One row per {grain}, for each run that gave it a new value."
    return Relation(name, meaning, (*owner, *key), values, task=task)


def standing_view(name: str, table: Relation, latest_by: tuple[str, ...] = ()) -> Relation:
    """Declare the view of a versioned table's rows that have not been retired."""
    remark = ", on the latest such day" if latest_by else ""
    meaning = table.meaning.partition(", for each run")[0] + f"{remark}."
    values = (*table.values, "run_id", *table.appended)
    return Relation(
        name, meaning, table.key, values, is_view=True, shows=table, latest_by=latest_by
    )
