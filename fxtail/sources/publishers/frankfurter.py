"""One central bank's rates, through Frankfurter."""

import re
from datetime import date, timedelta

from fxtail.errors import InputError
from fxtail.sources.publishers.base import Publisher
from fxtail.sources.publishers.calendar import Calendar
from fxtail.sources.publishers.ecb import Ecb


class Frankfurter(Publisher):
    name = "frankfurter"
    credit = "{provider}, through Frankfurter"
    address = "https://api.frankfurter.dev"
    max_span = timedelta(days=2 * 365)  # a longer range can be refused, or time out

    def __init__(self, provider: str) -> None:
        if not re.fullmatch(r"[A-Za-z0-9]+", provider):
            raise InputError(
                "Name one provider, as in frankfurter:TCMB (or BNRRW, NBK, CBN, SBP, BCRA). "
                "Frankfurter's blend drops outliers and fixes pegs, which hides the risk."
            )
        self._provider = provider.upper()
        self.source = f"frankfurter:{self._provider}"

    def path(self, first: date, last: date) -> str:
        # Small rates can be rounded to a few digits, so ask for units per dollar.
        return f"/v2/rates?providers={self._provider}&base=USD&from={first}&to={last}"

    def calendar(self) -> Calendar:
        return Ecb("").calendar() if self._provider == "ECB" else super().calendar()
