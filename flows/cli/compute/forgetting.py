"""Check what the user asks to forget, and retire it in a run of its own."""

import shlex
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from flows.console import say
from fxtail.checks.results import watched_name
from fxtail.errors import InputError, choose, counted, listed, unknown_name
from fxtail.fundamentals.terms import INDICATORS
from fxtail.quotes.currencies import current_code, parse_code
from schemas.settings import Settings
from schemas.tables import view_of
from tasks.market.update import update_market
from tasks.vulnerability.reassessing import reassess
from warehouse import forgetting
from warehouse.drafts import drafting
from warehouse.following import named_sources, panel_names
from warehouse.forgetting import Choice, Forgetting
from warehouse.opening import read_only
from warehouse.statements import Database
from warehouse.summaries import Scope, stored_series


@dataclass(frozen=True)
class Forgotten:
    """What was forgotten, or would be if `run_id` is None."""

    subject: str
    rows: dict[str, int]
    """How many rows are retired, by the name of the view that shows them."""
    notes: list[str]
    run_id: int | None = None
    failures: Sequence[str] = ()


def checked_choice(
    source: str | None,
    base: str | None,
    currencies: Sequence[str],
    indicators: Sequence[str],
    portfolio: str | None,
) -> Choice:
    """Return the flags as a choice. Raise InputError if there is none, or they cannot go together."""
    if "" in (source, base, portfolio):
        raise InputError("A flag has an empty value. Give a name, or leave the flag out.")
    scope, known = Scope.named(source, base), {name: name for name in INDICATORS}
    codes = [current_code(parse_code(code)) for code in currencies]
    names = [choose("indicator", name, known) for name in indicators]
    choice = Choice(scope.source, scope.base, codes, names, portfolio)
    if not any(choice):
        raise InputError(
            "Say what to forget, with --source, --base, --currency, --indicator or --portfolio."
        )
    if portfolio and any(choice._replace(portfolio=None)):
        raise InputError(
            "--portfolio cannot be combined with other flags. Forget the rest in a second command."
        )
    if base and indicators:
        raise InputError("Indicators have no base. Leave out --base or --indicator.")
    return choice


def _flags(choice: Choice) -> str:
    given = [("source", choice.source), ("base", choice.base), ("portfolio", choice.portfolio)]
    given += [("currency", code) for code in choice.currencies]
    given += [("indicator", name) for name in choice.indicators]
    return " ".join(f"--{flag} {shlex.quote(value)}" for flag, value in given if value)


def _plan(db: Database, choice: Choice) -> Forgetting:
    """Return the plan. Raise InputError if any name in the choice matches nothing."""
    if choice.portfolio and choice.portfolio not in (names := forgetting.portfolio_names(db)):
        if not names:
            raise InputError("The warehouse has no portfolio, so there is nothing to forget.")
        raise unknown_name("portfolio", choice.portfolio, names)
    plan = forgetting.plan_forgetting(db, choice)
    codes = {*(key.currency for key in plan.series), *(code for _, code in plan.indicator_series)}
    lacking = choice._replace(
        currencies=[code for code in choice.currencies if code not in codes],
        indicators=sorted(set(choice.indicators) - {name for name, _ in plan.indicator_series}),
    )
    if not plan.conditions or lacking.currencies or lacking.indicators:
        raise InputError(
            f"Nothing stored matches {_flags(lacking if plan.conditions else choice)}, so nothing is "
            f"forgotten. The series are of {panel_names(stored_series(db)) or 'no source'}: see the "
            "views `series` and `indicators`."
        )
    return plan


def _subject(plan: Forgetting, choice: Choice) -> str:
    parts = []
    if plan.series:
        codes = listed(sorted({key.currency for key in plan.series}))
        parts.append(f"{len(plan.series):,} series of {panel_names(plan.series)} ({codes})")
    if plan.indicator_series:
        names = [f"{currency} {indicator}" for indicator, currency in plan.indicator_series]
        parts.append(f"the indicators {listed(names)}")
    return " and ".join(parts) or f"the portfolio {choice.portfolio}"


def _notes(plan: Forgetting, choice: Choice, settings: Settings) -> Iterator[str]:
    if plan.portfolio_days and not choice.portfolio:
        names = listed(sorted({name for name, _, _ in plan.portfolio_days}))
        days = counted(len(plan.portfolio_days), "stored day")
        yield (
            f"The portfolio {names} loses {days} that used those quotes. "
            "`fxtail portfolio --as-of` assesses such a day again."
        )
    for source, code in plan.still_needed:
        yield (
            f"The rates of {code} that {source} published stay, since other series are made from "
            "them. So the next run of that source builds its series again."
        )
    sources, name = named_sources(settings), settings.portfolio.name
    base = settings.base or "USD"
    if any(key.source in sources and key.base == base for key in plan.series):
        yield "The settings still name that source, so the next run loads what it has again."
    if plan.indicator_series and settings.indicators:
        yield "The settings still name indicators, so the next run loads what they have again."
    if name and choice.portfolio in (name, watched_name(name)):
        yield "The settings still name that portfolio, so the next run assesses it again."


def _counted(db: Database, plan: Forgetting, choice: Choice, settings: Settings) -> Forgotten:
    counts = forgetting.rows_to_retire(db, plan).most_common()
    notes = list(_notes(plan, choice, settings))
    by_view = {view_of(table).name: rows for table, rows in counts}
    return Forgotten(_subject(plan, choice), by_view, notes)


def forget_rows(choice: Choice, settings: Settings, is_dry_run: bool) -> Forgotten:
    """Retire what the choice matches, and work out vulnerability anew from what is left."""
    with read_only(settings.warehouse) as db:
        plan = _plan(db, choice)
        if is_dry_run:
            return _counted(db, plan, choice, settings)
    with drafting(settings.warehouse, None, settings.lock_wait_seconds, say) as draft:
        plan = _plan(draft.db, choice)  # another run may have published meanwhile
        forgotten = _counted(draft.db, plan, choice, settings)
        draft.begin_run(f"forget {_flags(choice)}", settings.model_dump_json())
        forgetting.forget(draft, plan)
        update_market(draft)
        failures = (
            [] if choice.portfolio else [fault.text for fault in reassess(draft, settings).failures]
        )
        draft.finish_run(failures, [f"Forgot {forgotten.subject}.", *forgotten.notes])
    return replace(forgotten, run_id=draft.run_id, failures=failures)
