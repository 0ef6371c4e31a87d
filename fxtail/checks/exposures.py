"""Compare a file of exposures with the last one."""

import math
import re
from collections.abc import Iterator, Mapping, Sequence
from datetime import date

from pydantic import BaseModel

from fxtail.checks.options import CheckOptions
from fxtail.checks.results import COLUMNS, GROSS, NET, READING, RENEWED, ROWS, Check
from fxtail.errors import counted, listed

_LEAST_ROWS, _MANY_AMOUNTS = 10, 100
_BEYOND_TURNOVER = 100
"""No day's invoices and payments move an amount by this factor, but a lost digit or unit does."""
_LEAST_NET_SHARE = 0.4
"""Of the gross amount. A hedged currency's net is near zero, where any invoice would multiply it."""
_MONTH = r"[^\W\d]{3,9}\.?"
_DATE = re.compile(
    rf"\d{{1,4}}[-./]\d\d?[-./]\d{{1,4}}|\d\d?\w?\w?\.?[- ]{_MONTH}[- ]\d{{2,4}}|{_MONTH} \d\d?, \d{{4}}"
)


class ExposureProfile(BaseModel):
    """What is remembered of a file. Of one that was stored without checks, only `net` is known."""

    net: dict[str, float]
    """By currency, in that currency."""
    gross: dict[str, float] = {}
    """The same, with every row counted as positive."""
    counts: dict[str, int] = {}
    """How many amounts each currency has."""
    rows: int | None = None
    has_totals: bool = False
    columns: list[str] | None = None
    reading: list[str] | None = None
    """How the file was understood, in phrases."""
    digest: str = ""
    """A hash of the positions, so that a new time stamp on the same ones is no renewal."""
    unchanged_since: date | None = None
    written_at: float | None = None
    """The file's time of modification."""


def _factor(old: float, new: float) -> float:
    """Return the factor of growth or shrinkage: infinite for a change of sign, or from or to zero."""
    if old == new:
        return 1.0
    return max(old / new, new / old) if old * new > 0 else math.inf


def _amount_text(amount: float) -> str:
    return f"{amount:z,.0f}" if abs(amount) >= 100 or amount % 1 == 0 else f"{amount:,.2f}"


def _change_text(subject: str, old: float, new: float) -> str:
    verb = "fell" if new < old else "rose"
    return f"{subject} {verb} from {_amount_text(old)} to {_amount_text(new)}"


class _Amounts:
    """Compares the gross and net amounts of two profiles, a currency at a time."""

    def __init__(
        self,
        old: ExposureProfile,
        new: ExposureProfile,
        values: Mapping[str, float],
        options: CheckOptions,
    ) -> None:
        self._old, self._new, self._values, self._options = old, new, values, options
        self._book_value = min(
            sum(size * values.get(code, 0.0) for code, size in profile.gross.items())
            for profile in (old if old.gross else new, new)
        )

    def _is_large(self, code: str, old: float, new: float) -> bool:
        if _factor(old, new) < self._options.amount_factor:
            return False
        worth = abs(new - old) * self._values.get(code, math.inf)
        if worth >= self._options.least_share_pct / 100 * self._book_value:
            return True
        # A small currency has few invoices, and one that comes or goes can double it.
        old_gross = self._old.gross.get(code, abs(self._old.net[code]))
        is_beyond = _factor(old_gross, self._new.gross[code]) >= _BEYOND_TURNOVER
        count = self._new.counts[code]
        return is_beyond or count >= _MANY_AMOUNTS or count == self._old.counts.get(code)

    def _of_both_days(self, code: str) -> tuple[str | None, str | None]:
        """Return what is wrong with the gross and the net amount of a currency that is in both files."""
        old_net, new_net = self._old.net[code], self._new.net[code]
        old_gross, new_gross = self._old.gross.get(code), self._new.gross[code]
        is_one_sided = (
            old_net * new_net >= 0
            and math.isclose(new_gross, abs(new_net))
            and math.isclose(old_gross or abs(old_net), abs(old_net))
        )
        if is_one_sided:
            subject = f"{code} owed" if min(old_net, new_net) < 0 else code
            words = _change_text(subject, abs(old_net), abs(new_net))
            reason = words if self._is_large(code, old_net, new_net) else None
            return reason, reason
        gross_reason = net_reason = None
        if old_gross is not None and self._is_large(code, old_gross, new_gross):
            gross_reason = _change_text(code, old_gross, new_gross) + " gross"
        least = _LEAST_NET_SHARE * max(old_gross or 0.0, new_gross)
        if abs(new_net - old_net) >= least and self._is_large(code, old_net, new_net):
            net_reason = _change_text(code, old_net, new_net) + " net"
        if gross_reason and net_reason:
            gross_reason = net_reason = f"{gross_reason}, and {net_reason.removeprefix(f'{code} ')}"
        return gross_reason, net_reason

    def checks(self, code: str, is_home: bool) -> Iterator[Check]:
        """Yield the currency's check of its gross amount, then that of its net amount."""
        old, new = self._old, self._new
        gross_reason: str | None
        if is_home and (code in old.net) != (code in new.net):  # it carries no risk
            gross_reason = net_reason = None
        elif code not in new.net:
            gross_reason = net_reason = f"{code} is gone, and was {_amount_text(old.net[code])} net"
        elif code not in old.net:
            gross_reason = net_reason = f"{code} is new, with {_amount_text(new.net[code])} net"
        else:
            gross_reason, net_reason = self._of_both_days(code)
        yield Check(GROSS, code, gross_reason, new.gross.get(code), old.gross.get(code))
        yield Check(NET, code, net_reason, new.net.get(code), old.net.get(code))


def _rows(before: ExposureProfile, now: ExposureProfile, options: CheckOptions) -> Check:
    old, new, reason = before.rows, now.rows, None
    if before.has_totals and not now.has_totals:
        reason = (
            f"its total row is gone, so it may be cut short. It has {counted(new or 0, 'row')}, "
            f"and had {old:,}"
        )
    if old and new and _factor(old, new) >= options.rows_factor and abs(new - old) >= _LEAST_ROWS:
        reason = _change_text("the number of rows", old, new)
    return Check(ROWS, "", reason, new, old)


def _only_in(texts: Sequence[str], others: Sequence[str]) -> list[str]:
    """Return the texts that `others` lacks, ignoring dates: a header may carry the day of export."""
    undated = {_DATE.sub("", text) for text in others}
    return [text for text in texts if _DATE.sub("", text) not in undated]


def _columns(old: Sequence[str] | None, new: Sequence[str]) -> Check:
    if old is None:
        return Check(COLUMNS, figure=len(new))
    changes = {"lost": _only_in(old, new), "gained": _only_in(new, old)}
    words = [
        f"{verb} the {'column' if len(names) == 1 else 'columns'} {listed(list(map(repr, names)))}"
        for verb, names in changes.items()
        if names
    ]
    return Check(
        COLUMNS, "", f"it has {' and '.join(words)}" if words else None, len(new), len(old)
    )


def _reading(old: Sequence[str] | None, new: Sequence[str]) -> Check:
    if old is None or not (_only_in(old, new) or _only_in(new, old)):
        return Check(READING)
    return Check(READING, "", f'it is now read as "{"; ".join(new)}", and was "{"; ".join(old)}"')


def changes_between(
    old: ExposureProfile | None,
    new: ExposureProfile,
    values: Mapping[str, float],
    options: CheckOptions,
    home: str | None = None,
) -> list[Check]:
    """Return the checks of a file's amounts, rows, columns and reading against the last file's.

    `values` are what one unit of each currency is worth, in any one currency. Without an `old`
    profile, the checks pass and only record their figures.
    """
    if old is None:
        return [
            *(Check(GROSS, code, figure=amount) for code, amount in new.gross.items()),
            *(Check(NET, code, figure=amount) for code, amount in new.net.items()),
            Check(ROWS, figure=new.rows),
            _columns(None, new.columns or ()),
        ]
    amounts = _Amounts(old, new, values, options)

    def worth(code: str) -> float:
        return max(old.gross.get(code, 0.0), new.gross.get(code, 0.0)) * values.get(code, math.inf)

    codes = sorted(sorted({*old.net, *new.net}), key=worth, reverse=True)
    return [
        *(check for code in codes for check in amounts.checks(code, code == home)),
        _rows(old, new, options),
        _columns(old.columns, new.columns or ()),
        _reading(old.reading, new.reading or ()),
    ]


def renewal(since: date, today: date, options: CheckOptions) -> Check:
    """Check that positions unchanged `since` that day are no older than `unchanged_days`."""
    days, reason = (today - since).days, None
    if options.unchanged_days and days > options.unchanged_days:
        reason = (
            f"it has not changed since {since}, {days} days ago. Export it again; or if it is "
            "still right, set checks.unchanged_days = 0"
        )
    return Check(RENEWED, "", reason, days)
