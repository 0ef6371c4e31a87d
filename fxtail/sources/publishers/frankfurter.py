"""One central bank's rates, through Frankfurter."""

import re
from datetime import date, time, timedelta
from typing import Any

from fxtail.errors import InputError
from fxtail.sources.publishers.base import Facts, Publisher
from fxtail.sources.publishers.calendar import Calendar
from fxtail.sources.publishers.ecb import Ecb

NOT_FROM_ITALY = ("BYN", "IRR", "KPW", "RUB")
"""National currencies that the Banca d'Italia does not quote, or has suspended."""
# A batch's first day is out a week later; or at the month's end, and three weeks after that.
_IN_BATCHES = {
    "weekly": Calendar("UTC", time(23, 59), timedelta(days=4), min_age_days=10),
    "monthly": Calendar("UTC", time(23, 59), timedelta(days=10), min_age_days=52),
}


def _banca_ditalia() -> Calendar:
    """Frankfurter asks it from 16:00 to 18:30 UTC: up to two hours after the ECB has published."""
    from holidays import country_holidays, financial_holidays

    closed = financial_holidays("ECB") + country_holidays("IT")
    return Calendar("UTC", time(16), timedelta(hours=4), closed, lead=timedelta(hours=2))


class Frankfurter(Publisher):
    name = "frankfurter"
    credit = "{provider}, through Frankfurter"
    address = "https://api.frankfurter.dev"
    max_span = timedelta(days=2 * 365)  # a longer range can be refused, or time out
    carries_rates_forward = True  # and crosses them with the dollar's rate of a later day

    def __init__(self, provider: str) -> None:
        if not re.fullmatch(r"[A-Za-z0-9]+", provider):
            raise InputError(
                "Name one provider, as in frankfurter:TCMB (or BDI, BNRRW, NBK, CBN, SBP, BCRA). "
                "Frankfurter's blend drops outliers and fixes pegs, which hides the risk."
            )
        self._provider = provider.upper()
        self.source = f"frankfurter:{self._provider}"

    def path(self, first: date, last: date, currency: str = "") -> str:
        only = f"&quotes={currency}" if currency else ""
        return f"/v2/rates?providers={self._provider}&base=USD{only}&from={first}&to={last}"

    def inverse_path(self, first: date, last: date, currency: str) -> str:
        return f"/v2/rates?providers={self._provider}&base={currency}&quotes=USD&from={first}&to={last}"

    def facts_path(self) -> str:
        return "/v2/providers"

    def facts_in(self, document: Any) -> Facts | None:
        if not isinstance(document, list):
            return None
        for entry in document:
            if isinstance(entry, dict) and str(entry.get("key")).upper() == self._provider:
                pivot, cadence = str(entry.get("pivot_currency")), str(entry.get("publish_cadence"))
                return Facts(
                    pivot if re.fullmatch("[A-Z]{3}", pivot) else None,
                    cadence if cadence in ("daily", *_IN_BATCHES) else None,
                )
        return None

    def calendar(self, cadence: str | None = None) -> Calendar:
        if cadence in _IN_BATCHES:
            return _IN_BATCHES[cadence]
        if self._provider == "BDI":
            return _banca_ditalia()
        return Ecb("").calendar() if self._provider == "ECB" else super().calendar()
