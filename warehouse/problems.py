"""What stands wrong, as `status`, the end of a run and the report all say it."""

from dataclasses import dataclass, field
from datetime import date, timedelta

from fxtail.checks.results import CHANGES, QUOTED
from fxtail.errors import grouped_lines
from fxtail.portfolio.limits import LimitDay, standing_words
from fxtail.quotes.currencies import is_currency
from schemas.settings import Settings
from warehouse.statements import Database


@dataclass(frozen=True)
class Problems:
    """In sentences without their full stops."""

    limits: list[str] = field(default_factory=list)
    inputs: list[str] = field(default_factory=list)


def passed_limits(db: Database, as_of: date | None) -> dict[tuple[str, str, str], str]:
    """In words, by portfolio, home currency and measure."""
    found = {}
    for row in db.records("checks.standing_limits", as_of=as_of or date.max):
        key = row["portfolio"], row["home"], row["measure"]
        day = LimitDay(**{name: row[name] for name in LimitDay._fields if name in row})
        found[key] = standing_words(*key, day, row["since"] + timedelta(days=row["days_standing"]))
    return found


def stored_problems(db: Database, as_of: date | None = None) -> Problems:
    limits, faults = list(passed_limits(db, as_of).values()), []
    for row in db.records("checks.failed", as_of=as_of or date.max):
        when = "on" if row["check_name"] in CHANGES else "since"
        whom = row["currency"] if row["check_name"] == QUOTED else None
        faults.append((f"{row['reason']} ({when} {row['since']})", whom))
    return Problems(limits, grouped_lines("Check the input", faults))


def unwatched_assets(db: Database, settings: Settings) -> set[str]:
    """Gold and the like, unless it is named in the settings, held, or all that its source has."""
    by_source: dict[str, set[str]] = {}
    for source, _, code in db.run("summary.series").fetchall():
        by_source.setdefault(source, set()).add(code)
    lists = [codes for codes in by_source.values() if any(map(is_currency, codes))]
    assets = {code for codes in lists for code in codes if not is_currency(code)}
    if assets and settings.portfolio.file:
        held = db.run("checks.last_positions", name=settings.portfolio.file.stem, as_of=date.max)
        assets -= {code for code, _ in held.fetchall()}
    return assets - settings.named_currencies


def unheard_assets(db: Database, settings: Settings) -> set[str]:
    """Those of `unwatched_assets` that no channel names either."""
    named = {code for channel in settings.channel.values() for code in channel.currencies}
    return unwatched_assets(db, settings) - named
