"""How often ordinary invoices and holidays trip the checks of input, and how often a spoilt file does."""

from collections.abc import Callable, Iterator
from itertools import pairwise

import numpy as np
import pandas as pd

from benchmarks.invoices import PER_EURO, Company, open_items
from benchmarks.output import show
from benchmarks.workspace import PANELS, Workspace
from fxtail.checks.exposures import ExposureProfile, changes_between
from fxtail.checks.options import CheckOptions
from fxtail.checks.rates import is_unusually_behind
from fxtail.checks.results import Check

YEAR = pd.bdate_range("2025-01-01", "2025-12-31")
SEEDS = range(100, 140)
"""The defaults were chosen on the seeds 0 to 19."""
COMPANIES = {
    "Small": Company(2),
    "Medium": Company(10),
    "Medium, with lumpy invoices": Company(10, spread=1.5),
    "Medium, all payable": Company(10, share_payable=1.0),
    "Large": Company(60),
}
_VALUES = {code: 1 / rate for code, rate in PER_EURO.items()}


def _times(code: str, factor: float) -> Callable[[pd.DataFrame], pd.DataFrame]:
    return lambda rows: rows.assign(
        amount=rows["amount"] * np.where(rows["currency"] == code, factor, 1)
    )


FAULTS: dict[str, Callable[[pd.DataFrame], pd.DataFrame]] = {
    "Every row twice": lambda rows: pd.concat([rows, rows]),
    "Half of the rows lost": lambda rows: rows[: len(rows) // 2],
    "A fifth of the rows lost": lambda rows: rows[: 4 * len(rows) // 5],
    "Signs lost": lambda rows: rows.assign(amount=rows["amount"].abs()),
    "Signs turned round": lambda rows: rows.assign(amount=-rows["amount"]),
    "A large currency doubled": _times("TRY", 2),
    "The smallest currency doubled": _times("PLN", 2),
    "The smallest currency in thousands": _times("PLN", 0.001),
    "The smallest currency lost": lambda rows: rows[rows["currency"] != "PLN"],
}


def profile_of(rows: pd.DataFrame) -> ExposureProfile:
    codes = rows["currency"]
    amounts = {
        "net": rows["amount"].groupby(codes).sum().to_dict(),
        "gross": rows["amount"].abs().groupby(codes).sum().to_dict(),
        "counts": codes.value_counts().to_dict(),
    }
    return ExposureProfile.model_validate(amounts | {"rows": len(rows)})


def failed_checks(old: ExposureProfile, new: ExposureProfile, options: CheckOptions) -> list[Check]:
    return [check for check in changes_between(old, new, _VALUES, options) if not check.is_ok]


def _ordinary_years() -> Iterator[dict[str, object]]:
    for name, company in COMPANIES.items():
        tripped, came_or_went, rows = [], 0, []
        for seed in SEEDS:
            profiles = list(map(profile_of, open_items(company, YEAR, seed)))
            rows.append(profiles[-1].rows or 0)
            for old, new in pairwise(profiles):
                tripped.append(bool(failed_checks(old, new, CheckOptions())))
                came_or_went += set(old.net) != set(new.net)
        by_month = pd.Series(tripped).groupby(
            [np.repeat(SEEDS, len(YEAR) - 1), np.tile(YEAR.month[1:], len(SEEDS))]
        )
        yield {
            "Company": name,
            "Open invoices": round(float(np.mean(rows))),
            "Days told in a year": sum(tripped) / len(SEEDS),
            "Of those, a currency came or went": came_or_went / len(SEEDS),
            "Months with none, %": 100 * float(1 - by_month.any().mean()),
        }


def _spoilt_files() -> Iterator[dict[str, object]]:
    days = {
        name: [
            pair for seed in SEEDS for pair in list(pairwise(open_items(company, YEAR, seed)))[::26]
        ]
        for name, company in COMPANIES.items()
    }
    for fault, spoil in FAULTS.items():
        row: dict[str, object] = {"Fault": fault}
        for name, pairs in days.items():
            told = [
                bool(failed_checks(profile_of(old), profile_of(spoilt), CheckOptions()))
                for old, new in pairs
                if not (spoilt := spoil(new)).equals(new)
            ]
            row[name] = round(100 * float(np.mean(told)))
        yield row


def _holidays_told(space: Workspace) -> Iterator[dict[str, object]]:
    """Real sources, as if each day had been the last. A series that has ended is not counted."""
    for panel, name in PANELS.items():
        quoted = {code: history.dates for code, history in space.live(panel).items()}
        days = np.unique(np.concatenate(list(quoted.values())))
        days, behind, told = days[days >= np.datetime64("2012")], set[str](), 0
        for day in days:
            year = {c: dates[(dates > day - 400) & (dates <= day)] for c, dates in quoted.items()}
            lagging = [c for c, dates in year.items() if len(dates) and day - 14 <= dates[-1] < day]
            known = {code: dates.tolist() for code, dates in year.items()} if lagging else {}
            now = {code for code in lagging if is_unusually_behind(code, known, day.item())}
            told, behind = told + bool(now - behind), now
        years = (days[-1] - days[0]).astype(int) / 365.25
        yield {"Source": name, "Series": len(quoted), "Days told in a year": told / years}


def measure(space: Workspace) -> None:
    show("A series that lacks the latest day, since 2012", _holidays_told(space))
    show("Ordinary years of invoices", _ordinary_years())
    show("Spoilt files that are told, %", _spoilt_files())
