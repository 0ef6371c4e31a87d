"""Check the quotes that were read. A bad one is set aside, and the rest go on."""

import hashlib
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date

import pandas as pd

from fxtail.checks.rates import Arrival
from fxtail.sources.publishers.gathering import Learnt
from schemas.incoming import CheckedQuotes, check_readings
from schemas.settings import Settings
from tasks.checks.arrivals import arrivals_of
from tasks.read import Input
from tasks.stage import Outcome, stage


@dataclass(frozen=True)
class Validated:
    """The checked quotes, and what later stages need to know of how they arrived."""

    quotes: list[CheckedQuotes]
    sources: list[str]
    fingerprint: str
    """Equal for two runs only if they were given the same quotes and settings."""
    learnt: Sequence[Learnt] = ()
    arrivals: Sequence[Arrival] = ()


def _fingerprint(checked: list[CheckedQuotes], settings: Settings) -> str:
    digest = hashlib.sha256(settings.model_dump_json().encode())
    for group in checked:
        digest.update(group.source.encode())
        quotes = group.accepted[["base", "currency", "quote_date", "rate"]]
        digest.update(pd.util.hash_pandas_object(quotes, index=False).to_numpy().tobytes())
    return digest.hexdigest()


@stage("validate")
def validate_quotes(read: Outcome[Input], settings: Settings) -> Outcome[Validated]:
    checked = check_readings(read.value.readings, date.today(), settings.as_of)
    good = sum(len(group.accepted) for group in checked)
    bad = sum(len(group.quarantined) for group in checked)
    given, fingerprint = read.value, _fingerprint(checked, settings)
    arrivals = [*arrivals_of(given.readings, checked, settings.as_of), *given.unfetched]
    validated = Validated(checked, given.sources, fingerprint, given.learnt, arrivals)
    return Outcome(validated, f"Accepted {good:,} quotes, and set {bad:,} aside.")
