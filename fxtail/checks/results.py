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
    """What checks and limits call a portfolio: the same for each day's export of it."""
    steady = without_stamps(portfolio)
    return (steady.strip(" _.-") or "portfolio") if steady != portfolio else steady


@dataclass(frozen=True)
class Check:
    check_name: str
    currency: str = ""
    """Empty if it is of the whole input."""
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
        return self.check_name, self.currency


@dataclass(frozen=True)
class CheckedInput:
    kind: str
    name: str
    """The portfolio's; or the source's, after that of the file if it has another."""
    label: str
    """What a message calls it, such as a file's name."""
    as_of: date
    checks: Sequence[Check]
    source: str = ""
    """Of rates."""

    @property
    def failed(self) -> list[Check]:
        return [check for check in self.checks if not check.is_ok]


def following(
    earlier: Sequence[Check], checks: Sequence[Check], as_of: date, is_same_day: bool
) -> list[Check]:
    """Today's checks, given the last stored ones.

    A change stands for the rest of its day, so running again does not confirm a file.
    """
    before = {check.subject: check for check in earlier}
    found = {}
    if is_same_day:
        found = {check.subject: check for check in earlier if check.check_name in CHANGES}
    for check in checks:
        old, kept = before.get(check.subject), found.get(check.subject)
        if not check.is_ok:
            is_standing = old and not old.is_ok and check.check_name not in CHANGES
            since = old.since if old and is_standing else as_of
            found[check.subject] = replace(check, since=since)
        elif not kept or (kept.is_ok and kept.figure != check.figure):
            found[check.subject] = check
    return list(found.values())


def doubt_words(reasons: list[str]) -> str | None:
    """The first few reasons, each without its remedy."""
    causes = list(dict.fromkeys(reason.split(". ")[0] for reason in reasons))
    return "; ".join(causes[:3]) or None
