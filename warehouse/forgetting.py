"""Take series, indicators or a portfolio out of the views. Rows are retired, so past runs keep them."""

from collections import Counter
from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from datetime import date
from typing import NamedTuple

from fxtail.checks.results import PORTFOLIO, RATES, watched_name
from fxtail.conventions import SeriesKey
from fxtail.quotes.currencies import current_code
from fxtail.sources.names import split_input_name
from schemas import tables
from schemas.tables import RELATIONS, SERIES, Relation, Task
from warehouse.drafts import Draft
from warehouse.quotes import index_series
from warehouse.statements import Database, sql_text
from warehouse.summaries import Scope, stored_series

_OF_SERIES = [
    table
    for table in RELATIONS
    if table.is_versioned and table.key[:3] == SERIES and table != tables.OBSERVATIONS
]
_OF_PORTFOLIOS = [table for table in RELATIONS if table.task == Task.PORTFOLIO]


class Choice(NamedTuple):
    """What the user asks to forget. A series or indicator must match every part that is given."""

    source: str | None = None
    base: str | None = None
    currencies: Sequence[str] = ()
    indicators: Sequence[str] = ()
    portfolio: str | None = None


@dataclass
class Forgetting:
    """What a `Choice` comes to in a warehouse."""

    series: list[SeriesKey] = field(default_factory=list)
    indicator_series: list[tuple[str, str]] = field(default_factory=list)
    """Each as its indicator and currency."""
    portfolio_days: set[tuple[str, str, date]] = field(default_factory=set)
    """Each as its portfolio, home and as_of. A day that rests on a forgotten series is among them."""
    still_needed: list[tuple[str, str]] = field(default_factory=list)
    """The source and code of currencies whose published rates stay, as other series are made of them."""
    conditions: dict[Relation, list[str]] = field(default_factory=dict)
    """SQL for the rows to retire, or to delete if the table is working state."""

    def add(
        self, table: Relation, columns: Sequence[str], rows: Iterable[Sequence[object]]
    ) -> None:
        """Choose the table's rows whose `columns` have the values of any of `rows`."""
        literals = sorted({f"({', '.join(sql_text(str(cell)) for cell in row)})" for row in rows})
        if literals:
            cells = ", ".join(f"CAST(old.{name} AS VARCHAR)" for name in columns)
            condition = f"({cells}) IN (FROM (VALUES {', '.join(literals)}))"
            self.conditions.setdefault(table, []).append(condition)

    def targets(self) -> Iterator[tuple[Relation, dict[str, str]]]:
        """Yield each table, with the identifiers of a statement on its chosen rows."""
        for table, conditions in self.conditions.items():
            yield table, {"table": table.name, "condition": " OR ".join(conditions)}


def _inputs_of(db: Database, sources: Collection[str]) -> list[tuple[str, str]]:
    names = (name for (name,) in db.run("forgetting.checked_rates").fetchall())
    return [(RATES, name) for name in names if split_input_name(name)[1] in sources]


def _add_whole_sources(db: Database, plan: Forgetting, sources: Collection[str]) -> None:
    whole, inputs = [(source,) for source in sources], _inputs_of(db, sources)
    for table in (tables.OBSERVATIONS, tables.QUARANTINE, tables.PUBLISHERS, tables.REFETCHES):
        plan.add(table, ["source"], whole)
    for table in (tables.INPUT_CHECKS, tables.INPUT_PROFILES):
        plan.add(table, ["input_kind", "input_name"], inputs)
    plan.add(tables.HEARD, ["source"], [*whole, *((name,) for _, name in inputs)])


def _add_published_rates(
    db: Database, plan: Forgetting, source: str, codes: set[str], kept: list[SeriesKey]
) -> None:
    """Add the rates that a source published of `codes`, unless a `kept` series may be made of them.

    Otherwise the next run would build the series again, though its input no longer has them.
    """
    pairs = db.run("following.published_pairs", source=source).fetchall()
    has_crosses = bool(
        {SeriesKey(*row) for row in db.run("forgetting.crosses").fetchall()} & {*kept}
    )
    inputs = _inputs_of(db, [source])
    for code in sorted(codes):
        its_pairs = [pair for pair in pairs if code in map(current_code, pair)]
        is_link = len({current_code(side) for pair in its_pairs for side in pair}) > 2
        if any(code in key[1:] for key in kept) or (is_link and has_crosses):
            plan.still_needed.append((source, code))
            continue
        for table in (tables.OBSERVATIONS, tables.QUARANTINE):
            plan.add(table, SERIES, [(source, *pair) for pair in its_pairs])
        columns = ["input_kind", "input_name", "currency"]
        plan.add(tables.INPUT_CHECKS, columns, [(*checked, code) for checked in inputs])
        plan.add(tables.INPUT_PROFILES, columns[:2], inputs)
        plan.add(tables.HEARD, ["source", "currency"], [(name, code) for _, name in inputs])


def _add_series(db: Database, plan: Forgetting, choice: Choice) -> None:
    stored, scope = stored_series(db), Scope(choice.source, choice.base)
    plan.series = [
        key
        for key in stored
        if scope.holds(key) and (not choice.currencies or key.currency in choice.currencies)
    ]
    kept = [key for key in stored if key not in plan.series]
    for table in (
        *_OF_SERIES,
        tables.COVERAGE,
        tables.BACKTEST_SUMS,
        tables.HEARD,
        tables.ROUTINES,
    ):
        plan.add(table, SERIES, plan.series)
    sources, kept_sources = {key.source for key in plan.series}, {key.source for key in kept}
    _add_whole_sources(db, plan, sources - kept_sources)
    for source in sorted(sources & kept_sources) if not choice.base else ():
        codes = {key.currency for key in plan.series if key.source == source}
        _add_published_rates(db, plan, source, codes, [key for key in kept if key.source == source])

    gone_panels = {key[:2] for key in plan.series} - {key[:2] for key in kept}
    gone = {*plan.series, *((*panel, None) for panel in gone_panels)}
    days = db.run("forgetting.portfolio_days").fetchall()
    plan.portfolio_days |= {day[:3] for day in days if day[3:] in gone}


def _add_indicators(db: Database, plan: Forgetting, choice: Choice) -> None:
    chosen = [
        (indicator, currency, source)
        for indicator, currency, source in db.run("forgetting.indicator_series").fetchall()
        if choice.source in (None, source)
        and (not choice.currencies or currency in choice.currencies)
        and (not choice.indicators or indicator in choice.indicators)
    ]
    plan.indicator_series = sorted({row[:2] for row in chosen})
    plan.add(tables.INDICATORS, ["indicator", "currency", "source"], chosen)
    plan.add(tables.INDICATOR_FETCHES, ["indicator", "currency"], plan.indicator_series)


def portfolio_names(db: Database) -> list[str]:
    """Return every name by which a portfolio can be forgotten, with and without a date in it."""
    assessed = {day[0] for day in db.run("forgetting.portfolio_days").fetchall()}
    checked = {name for (name,) in db.run("forgetting.checked_portfolios").fetchall()}
    return sorted({*assessed, *map(watched_name, assessed), *(x.split("/")[0] for x in checked)})


def _add_portfolio(db: Database, plan: Forgetting, name: str) -> None:
    """A name without a date takes each day's dated export with it, and its checks and limits."""
    days = db.run("forgetting.portfolio_days").fetchall()
    plan.portfolio_days |= {day[:3] for day in days if name in (day[0], watched_name(day[0]))}
    checked = db.run("forgetting.checked_portfolios").fetchall()
    others = [file for (file,) in checked if file.startswith(f"{name}/")]
    for table in (tables.INPUT_CHECKS, tables.INPUT_PROFILES):
        plan.add(
            table, ["input_kind", "input_name"], [(PORTFOLIO, file) for file in (name, *others)]
        )
    if others:
        plan.add(tables.HEARD, ["source"], [(file,) for file in others])
    plan.add(tables.LIMITS, ["portfolio"], [(name,)])
    if all(key.source != name for key in stored_series(db)):
        plan.add(tables.HEARD, ["source"], [(name,)])


def plan_forgetting(db: Database, choice: Choice) -> Forgetting:
    plan = Forgetting()
    if choice.portfolio:
        _add_portfolio(db, plan, choice.portfolio)
    else:
        if not choice.indicators:
            _add_series(db, plan, choice)
        if not choice.base:
            _add_indicators(db, plan, choice)
    for table in _OF_PORTFOLIOS:
        plan.add(table, ["portfolio", "home", "as_of"], plan.portfolio_days)
    return plan


def rows_to_retire(db: Database, plan: Forgetting) -> Counter[Relation]:
    """Return how many standing rows of each table the plan retires."""
    versioned = ((table, names) for table, names in plan.targets() if table.is_versioned)
    return +Counter(
        {table: db.run("forgetting.count", names).fetchall()[0][0] for table, names in versioned}
    )


def forget(draft: Draft, plan: Forgetting) -> None:
    """Retire the plan's rows, and delete their working state, so that a later run starts them afresh."""
    for table, names in plan.targets():
        if table.is_versioned:
            draft.db.run("forgetting.retire", names, run_id=draft.run_id)
        else:
            draft.db.run("forgetting.delete", names)
    panels = [f"{key.source} {key.base}" for key in plan.series]
    draft.db.run("forgetting.outdate_alarms", run_id=draft.run_id, panels=panels)
    index_series(draft.db)
