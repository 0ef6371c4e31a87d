"""The problems that still stand, in the words that `status`, a run and the report all use."""

from dataclasses import dataclass, field
from datetime import date, timedelta

from fxtail.checks.results import CHANGES, QUOTED, RATES
from fxtail.errors import grouped_lines
from fxtail.portfolio.limits import LimitDay, standing_words
from fxtail.quotes.currencies import is_currency
from fxtail.sources.names import split_input_name
from schemas.settings import Settings
from warehouse.statements import Database
from warehouse.summaries import Scope, stored_series


@dataclass(frozen=True)
class Problems:
    """Exceeded limits and failed checks of input, as sentences without their full stops."""

    limits: list[str] = field(default_factory=list)
    inputs: list[str] = field(default_factory=list)


def passed_limits(db: Database, as_of: date | None) -> dict[tuple[str, str, str], str]:
    """Return a sentence on each limit that stands exceeded, by portfolio, home currency and measure."""
    sentences = {}
    for row in db.records("checks.standing_limits", as_of=as_of or date.max):
        key = row["portfolio"], row["home"], row["measure"]
        day = LimitDay(**{name: row[name] for name in LimitDay._fields if name in row})
        sentences[key] = standing_words(
            *key, day, row["since"] + timedelta(days=row["days_standing"])
        )
    return sentences


def stored_problems(
    db: Database, as_of: date | None = None, scope: Scope | None = None
) -> Problems:
    """Return the problems that stood on `as_of`, or that stand now.

    Those of a source of rates are left out if it is stored, and has no series in `scope`.
    """
    limits, faults, stored = list(passed_limits(db, as_of).values()), [], stored_series(db)
    in_scope = {key.source for key in stored if scope is None or scope.holds(key)}
    others = {key.source for key in stored} - in_scope
    for row in db.records("checks.failed", as_of=as_of or date.max):
        if row["input_kind"] == RATES and split_input_name(row["input_name"])[1] in others:
            continue
        when = "on" if row["check_name"] in CHANGES else "since"
        currency = row["currency"] if row["check_name"] == QUOTED else None
        faults.append((f"{row['reason']} ({when} {row['since']})", currency))
    return Problems(limits, grouped_lines("Check the input", faults))


def unwatched_assets(db: Database, settings: Settings) -> set[str]:
    """Return the codes of quoted assets that are not currencies, such as gold, and are not watched.

    One is watched if the settings name it, the portfolio has it, or its source has no currencies.
    """
    by_source: dict[str, set[str]] = {}
    for source, _, code in stored_series(db):
        by_source.setdefault(source, set()).add(code)
    with_currencies = [codes for codes in by_source.values() if any(map(is_currency, codes))]
    assets = {code for codes in with_currencies for code in codes if not is_currency(code)}
    if assets and (name := settings.portfolio.name):
        positions = db.run("checks.last_positions", name=name, as_of=date.max)
        assets -= {code for code, _ in positions.fetchall()}
    return assets - settings.named_currencies


def unheard_assets(db: Database, settings: Settings) -> set[str]:
    """Return those of `unwatched_assets` that no channel names either."""
    named = {code for channel in settings.channel.values() for code in channel.currencies}
    return unwatched_assets(db, settings) - named
