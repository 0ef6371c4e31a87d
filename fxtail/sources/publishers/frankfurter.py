"""One central bank's rates, through Frankfurter."""

import re
from datetime import date, time, timedelta
from typing import Any

from fxtail.errors import InputError
from fxtail.sources.publishers.base import Facts, Publisher
from fxtail.sources.publishers.calendar import Calendar
from fxtail.sources.publishers.ecb import Ecb

_AS_THE_ECB = ("ECB", "BDI")
# A batch's first day is out a week later; or at the month's end, and three weeks after that.
_IN_BATCHES = {
    "weekly": Calendar("UTC", time(23, 59), timedelta(days=4), min_age_days=10),
    "monthly": Calendar("UTC", time(23, 59), timedelta(days=10), min_age_days=52),
}


class Frankfurter(Publisher):
    name = "frankfurter"
    credit = "{provider}, through Frankfurter"
    address = "https://api.frankfurter.dev"
    max_span = timedelta(days=2 * 365)  # a longer range can be refused, or time out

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
        for one in document if isinstance(document, list) else ():
            if isinstance(one, dict) and str(one.get("key")).upper() == self._provider:
                pivot, cadence = str(one.get("pivot_currency")), str(one.get("publish_cadence"))
                return Facts(
                    pivot if re.fullmatch("[A-Z]{3}", pivot) else None,
                    cadence if cadence in ("daily", *_IN_BATCHES) else None,
                )
        return None

    def calendar(self, cadence: str | None = None) -> Calendar:
        if cadence in _IN_BATCHES:
            return _IN_BATCHES[cadence]
        return Ecb("").calendar() if self._provider in _AS_THE_ECB else super().calendar()
