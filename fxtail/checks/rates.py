"""Compare a file or a publisher's replies with what came from there before."""

from collections.abc import Callable, Collection, Iterator, Mapping
from dataclasses import dataclass, field
from datetime import date
from itertools import groupby

import numpy as np
from pydantic import BaseModel

from fxtail.checks.results import CUT_OFF, LAST_DAY, MOVING, QUOTED, Check
from fxtail.conventions import MAX_GAP_DAYS

QuotedDays = Mapping[str, Collection[date]]
"""The days with a quote, by currency."""
_LEAST_STILL_DAYS = 3
"""A vendor repeats its rates on Good Friday and Easter Monday."""
_LONG_HOLIDAY = 3
"""A series that has ever skipped a day may skip this many, since feasts vary by the year."""


class RatesProfile(BaseModel):
    """What is remembered of an input of rates."""

    last_days: dict[str, date]
    """The latest day that the input has ever reached, for each currency that has not ended."""
    has_line_break: bool = False
    """Whether the file is known to end with a line break when it is whole."""
    cut_off: str | None = None


@dataclass(frozen=True)
class Arrival:
    """What one file, folder or publisher gave of one source, in one run."""

    name: str
    label: str
    source: str
    last_days: Mapping[str, date] = field(default_factory=dict)
    """By currency, on either side of a pair, the day of its last usable quote."""
    files: Collection[str] | None = None
    """The files that were read, or None for a publisher."""
    has_line_break: bool = False
    cut_off: str | None = None
    """Words that say where the file ends inside a number, if it does."""
    failure: str | None = None


def is_unusually_behind(code: str, quoted: QuotedDays, end: date) -> bool:
    """Return whether `code` lacks more of the source's latest days than its holidays can explain."""
    days = np.array(sorted({day for dates in quoted.values() for day in dates if day <= end}))
    positions = np.searchsorted(days, sorted(day for day in quoted.get(code, ()) if day <= end))
    if not len(positions):
        return True
    skipped = int(np.diff(positions).max(initial=1)) - 1
    return bool(len(days) - 1 - positions[-1] > (max(skipped, _LONG_HOLIDAY) if skipped else 0))


def _currencies(
    profile: RatesProfile, arrival: Arrival, last_year: Callable[[], QuotedDays]
) -> Iterator[Check]:
    end = max(arrival.last_days.values())
    for code, furthest in sorted(profile.last_days.items()):
        last, reason = arrival.last_days.get(code), None
        if last is None:
            reason = f"missing from {arrival.label}, after quotes up to {furthest}"
        elif last < min(furthest, end):
            reason = f"{arrival.label} stops on {last}, after quotes up to {furthest}"
        elif last < end and is_unusually_behind(code, last_year(), end):
            reason = f"{arrival.label} has no usable quote after {last}, though others go on"
        yield Check(QUOTED, code, reason and f"{reason}. No later move can raise an alarm")


def movement(arrival: Arrival, has_moved: Mapping[date, bool]) -> Check:
    """Check that the rates still move: a feed that has stopped may repeat them under new dates.

    `has_moved` says for each day, oldest first, whether any rate moved. The check's figure is the
    number of days at the end on which none did.
    """
    days, moved = list(has_moved), list(has_moved.values())
    spells = [len(list(spell)) for is_moving, spell in groupby(moved) if not is_moving]
    still = spells.pop() if moved and not moved[-1] else 0
    is_lively = 2 * sum(moved) > len(moved) - still
    if not is_lively or still < _LEAST_STILL_DAYS or still <= max(spells, default=0):
        return Check(MOVING, figure=still)
    reason = (
        f"no rate in {arrival.label} has moved since {days[-still - 1]}. It may only be repeating "
        "old rates, so check where it comes from"
    )
    return Check(MOVING, "", reason, still)


def check_rates(
    old: RatesProfile, arrival: Arrival, last_year: Callable[[], QuotedDays]
) -> tuple[list[Check], RatesProfile]:
    """Return the checks of one arrival, and the profile to remember.

    `last_year` gives the source's stored days. A missing currency fails its check only until it
    counts as ended, which is then reported as a fault of its own.
    """
    furthest = {
        code: max(last_days.get(code, date.min) for last_days in (old.last_days, arrival.last_days))
        for code in {*old.last_days, *arrival.last_days}
    }
    end, expected = max(arrival.last_days.values()), max(furthest.values())
    # A file that ends in another short number may simply be written without a line break now.
    is_same_cut = arrival.cut_off and old.cut_off in (None, arrival.cut_off)
    profile = RatesProfile(
        last_days={
            code: day for code, day in furthest.items() if (expected - day).days <= MAX_GAP_DAYS
        },
        has_line_break=old.has_line_break if is_same_cut else arrival.has_line_break,
        cut_off=arrival.cut_off,
    )
    is_file = arrival.files is not None
    remedy = "Put the latest download in its place" if is_file else "The next run asks again"
    earlier = f"{arrival.label} ends on {end}, and has reached {expected} before. {remedy}"
    cut_off = (
        f"{arrival.cut_off}, so that quote was set aside. Download it again; or if the number is "
        "whole, end the file with a line break"
    )
    return [
        Check(CUT_OFF, "", cut_off if arrival.cut_off else None),
        Check(LAST_DAY, "", earlier if end < expected else None),
        *_currencies(profile, arrival, last_year),
    ], profile
