"""The checks that are made of an input, and what each finds."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date

from fxtail.sources.names import without_stamps

PORTFOLIO, RATES = INPUT_KINDS = ("portfolio", "rates")

READ, MEASURED = FAILURES = ("read", "measured")
"""These repeat a failure of the run, which is told as such."""
GROSS, NET, ROWS, COLUMNS, READING = CHANGES = ("gross", "net", "rows", "columns", "reading")
"""These compare a file with the last one. They fail for a day, and the new file is then the norm."""
CONDITIONS = ("renewed", "cut_off", "last_day", "quoted", "moving")
"""These fail until the input is mended."""
RENEWED, CUT_OFF, LAST_DAY, QUOTED, MOVING = CONDITIONS


def watched_name(portfolio: str) -> str:
    """Return a portfolio's name without date stamps, so that each day's export has the same one."""
    steady = without_stamps(portfolio)
    return (steady.strip(" _.-") or "portfolio") if steady != portfolio else steady


@dataclass(frozen=True)
class Check:
    """The result of one check of an input, or of one currency in it."""

    check_name: str
    currency: str = ""
    """Empty if the check is of the whole input."""
    reason: str | None = None
    """What is wrong, in a sentence without its full stop. None if nothing is."""
    figure: float | None = None
    previous_figure: float | None = None
    since: date | None = None
    """The first day of an unbroken run of failures."""

    @property
    def is_ok(self) -> bool:
        return self.reason is None

    @property
    def subject(self) -> tuple[str, str]:
        """The check's name and currency, which identify it from day to day."""
        return self.check_name, self.currency


@dataclass(frozen=True)
class CheckedInput:
    """One input's checks on one day. `kind` is one of `INPUT_KINDS`."""

    kind: str
    name: str
    """The portfolio's name, or the source's, which follows the file's name if that differs."""
    label: str
    """What a message calls it, such as a file's name."""
    as_of: date
    checks: Sequence[Check]
    source: str = ""
    """The source of an input of rates. Empty for a portfolio."""

    @property
    def failed(self) -> list[Check]:
        return [check for check in self.checks if not check.is_ok]


def following(
    earlier: Sequence[Check], checks: Sequence[Check], as_of: date, is_same_day: bool
) -> list[Check]:
    """Return today's checks to store, given the last stored ones, with `since` set on each failure.

    A change stands for the rest of its day, so running again does not confirm a file.
    """
    before = {check.subject: check for check in earlier}
    current = {}
    if is_same_day:
        current = {check.subject: check for check in earlier if check.check_name in CHANGES}
    for check in checks:
        old, kept = before.get(check.subject), current.get(check.subject)
        if not check.is_ok:
            is_standing = old and not old.is_ok and check.check_name not in CHANGES
            since = old.since if old and is_standing else as_of
            current[check.subject] = replace(check, since=since)
        elif not kept or (kept.is_ok and kept.figure != check.figure):
            current[check.subject] = check
    return list(current.values())


def doubt_words(reasons: list[str]) -> str | None:
    """Join the first three distinct reasons, each without its remedy. None if there are none."""
    causes = list(dict.fromkeys(reason.split(". ")[0] for reason in reasons))
    return "; ".join(causes[:3]) or None
