"""A simulated ledger of open invoices, as a company would export it each working day."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import pandas as pd

SHARES = {"USD": 0.35, "TRY": 0.25, "GBP": 0.15, "BRL": 0.12, "ZAR": 0.08, "PLN": 0.05}
"""Of the invoices."""
PER_EURO = {"USD": 1.1, "TRY": 55.0, "GBP": 0.85, "BRL": 6.3, "ZAR": 20.0, "PLN": 4.3}
_TERMS_DAYS, _WARM_UP_DAYS = (30, 45, 60, 90), 150


@dataclass(frozen=True)
class Company:
    invoices_a_day: float
    spread: float = 1.0
    """Of an invoice's logarithm. At 1, one invoice in a hundred is ten times the median."""
    share_payable: float = 0.3


def invoices(company: Company, days: pd.DatetimeIndex, seed: int) -> pd.DataFrame:
    """Each with the days on which it is issued, due and paid.

    Twice as many are issued in a month's last days. Customers pay late by a week on average, and
    suppliers are paid on Thursdays.
    """
    rng = np.random.default_rng(seed)
    span = pd.bdate_range(days[0] - pd.Timedelta(days=_WARM_UP_DAYS), days[-1])
    pace = np.where(span.days_in_month - span.day < 4, 2.0, 1.0)
    issued = span.repeat(rng.poisson(company.invoices_a_day * pace / pace.mean()))
    count = len(issued)
    currency = pd.Series(rng.choice(list(SHARES), count, p=list(SHARES.values())))
    is_payable = rng.random(count) < company.share_payable
    due = issued + pd.to_timedelta(rng.choice(_TERMS_DAYS, count), "D")
    delay = np.where(is_payable, (3 - due.day_of_week) % 7, rng.exponential(7, count).round())
    euros = rng.lognormal(np.log(40_000), company.spread, count) * np.where(is_payable, -1, 1)
    return pd.DataFrame(
        {
            "currency": currency,
            "amount": (euros * currency.map(PER_EURO)).round(2),
            "issued": issued,
            "due": due,
            "paid": due + pd.to_timedelta(delay, "D"),
        }
    )


def open_items(company: Company, days: pd.DatetimeIndex, seed: int) -> Iterator[pd.DataFrame]:
    """Each day's export: currency, amount and due."""
    ledger = invoices(company, days, seed)
    for day in days:
        is_open = (ledger["issued"] <= day) & (ledger["paid"] > day)
        yield ledger.loc[is_open, ["currency", "amount", "due"]]
