"""The stage that checks the day's rates and exposures, and stores what it finds."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import date
from functools import cache

from pydantic import BaseModel

from fxtail.checks.exposures import ExposureProfile
from fxtail.checks.rates import Arrival, RatesProfile, check_rates, movement
from fxtail.checks.results import (
    MEASURED,
    PORTFOLIO,
    RATES,
    READ,
    Check,
    CheckedInput,
    following,
    watched_name,
)
from fxtail.errors import counted
from schemas.settings import Settings
from tasks.checks.exposures import check_exposures, input_names, last_profile
from tasks.portfolio.task import DailyPortfolio
from tasks.stage import Outcome, stage
from tasks.validate import Validated
from warehouse import checks as stored
from warehouse.drafts import Draft
from warehouse.problems import unheard_assets
from warehouse.statements import Database
from warehouse.summaries import last_quote_day


@dataclass(frozen=True)
class CheckedRun:
    """The run's portfolio, and the checks of each of its inputs."""

    portfolio: DailyPortfolio | None = None
    inputs: Sequence[CheckedInput] = ()
    sources: Sequence[str] = ()
    """The sources that the run has read."""


Found = tuple[CheckedInput, BaseModel | None]
"""An input's checks, and its new profile if it could be read."""


def _is_watched(
    db: Database, portfolio: DailyPortfolio | None, settings: Settings
) -> Callable[[str], bool]:
    """Return a test of whether to check a currency. One left out on purpose may come and go."""
    muted = unheard_assets(db, settings)
    wanted = {*settings.named_currencies, settings.base or "USD"}
    if portfolio and portfolio.holdings:
        wanted |= {*portfolio.holdings.amounts, portfolio.holdings.home}
    return lambda code: code in wanted if settings.currencies else code not in muted


def _of_rates(
    db: Database, arrival: Arrival, as_of: date, is_watched: Callable[[str], bool]
) -> Found:
    checked = CheckedInput(RATES, arrival.name, arrival.label, as_of, (), arrival.source)
    if arrival.failure:
        return replace(checked, checks=[Check(READ, "", arrival.failure.rstrip("."))]), None
    if last := stored.stored_profile(db, RATES, arrival.name):
        old = RatesProfile.model_validate_json(last.json)
    else:
        files = None if arrival.files is None else list(arrival.files)
        old = RatesProfile(last_days=stored.last_stored_quotes(db, arrival.source, files, as_of))
    end = max(arrival.last_days.values())
    last_year = cache(lambda: stored.last_years_days(db, arrival.source, end))
    checks, profile = check_rates(old, arrival, last_year)
    checks.append(movement(arrival, stored.days_with_a_move(db, arrival.source, end)))
    checks = [check for check in checks if not check.currency or is_watched(check.currency)]
    return replace(checked, checks=[Check(READ), *checks]), profile


def _of_portfolio(
    db: Database, portfolio: DailyPortfolio, as_of: date, settings: Settings
) -> Iterator[Found]:
    """Yield the checks of each file. Those of the whole portfolio go with the first."""
    path, assessed, files = portfolio.path, portfolio.found, portfolio.files
    checks = [Check(READ, "", portfolio.error and portfolio.error.rstrip("."))]
    for failure in assessed.failures if assessed else ():
        currency = failure.part if failure.part.isupper() else ""
        checks.append(Check(MEASURED, currency, failure.text.rstrip(".")))
    if not files:
        yield CheckedInput(PORTFOLIO, watched_name(path.stem), path.name, as_of, checks), None
        return
    for file, name in zip(files, input_names(files), strict=True):
        profile = None
        if file.positions and not file.positions.valued_in:
            old = last_profile(db, name)
            if not old and portfolio.earlier_amounts and len(files) == 1:
                old = ExposureProfile(net=dict(portfolio.earlier_amounts))
            result = assessed.result if assessed else None
            compared, profile = check_exposures(
                file.path, file.positions, result, old, settings, file.label
            )
            checks += compared
        yield CheckedInput(PORTFOLIO, name, file.label, as_of, checks), profile
        checks = [Check(READ)]


def _is_same_day(
    last: stored.StoredProfile | None, profile: BaseModel | None, as_of: date, today: date
) -> bool:
    """Whether this run repeats the day that was last checked.

    Within a calendar day, it takes both new quotes and a new export to make the next day.
    """
    if last is None or last.checked_on != today:
        return False
    if last.as_of == as_of or not isinstance(profile, ExposureProfile):
        return True
    return ExposureProfile.model_validate_json(last.json).written_at == profile.written_at


def _store(draft: Draft, finding: Found, today: date) -> CheckedInput | None:
    """Store an input's checks and profile, and return the checks as they were stored.

    If the run looks back to before this input's last stored day, store nothing and return None.
    """
    checked, profile = finding
    last_day, earlier = stored.latest_checks(draft.db, checked.kind, checked.name)
    if last_day and last_day > checked.as_of and today < date.today():
        return None
    last = stored.stored_profile(draft.db, checked.kind, checked.name)
    as_of = max(checked.as_of, last_day or date.min)  # quotes may have been excluded since
    checks = following(earlier, checked.checks, as_of, _is_same_day(last, profile, as_of, today))
    checked = replace(checked, as_of=as_of, checks=checks)
    stored.store_checks(draft, checked)
    if profile:
        stored.store_profile(draft, checked, today, profile.model_dump_json())
    return checked


@stage("check inputs")
def check_inputs(
    draft: Draft,
    valid: Outcome[Validated],
    assessed: Outcome[DailyPortfolio | None],
    settings: Settings,
) -> Outcome[CheckedRun]:
    """Compare the rates and the exposures with their last stored day. What is odd is still used."""
    db, portfolio = draft.db, assessed.value
    as_of, is_watched = last_quote_day(db, settings.as_of), _is_watched(db, portfolio, settings)
    findings = [_of_rates(db, arrival, as_of, is_watched) for arrival in valid.value.arrivals]
    if portfolio:
        findings += _of_portfolio(db, portfolio, as_of, settings)
    with db.transaction():
        kept = [_store(draft, finding, settings.as_of or date.today()) for finding in findings]
    inputs = [checked for checked in kept if checked]
    failed = dict.fromkeys(check.reason for checked in inputs for check in checked.failed)
    lines = [f"Checked {counted(len(inputs), 'input')}.", *(f"{reason}." for reason in failed)]
    return Outcome(CheckedRun(portfolio, inputs, valid.value.sources), "\n".join(lines))
