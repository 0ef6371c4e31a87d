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
"""By currency."""
_LEAST_STILL_DAYS = 3
"""A vendor repeats its rates on Good Friday and Easter Monday."""
_LONG_HOLIDAY = 3
"""So many days are allowed to a series that has skipped any, since feasts vary by the year."""


class RatesProfile(BaseModel):
    """What is remembered of an input of rates."""

    last_days: dict[str, date]
    """The furthest that it has ever reached, for each currency that has not ended."""
    has_line_break: bool = False
    """Whether its last line is known to end with one, when it is whole."""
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
    """None for a publisher."""
    has_line_break: bool = False
    cut_off: str | None = None
    """Where it ends inside a number."""
    failure: str | None = None


def is_unusually_behind(code: str, quoted: QuotedDays, end: date) -> bool:
    """Whether it lacks more of the source's latest days than its own holidays can explain."""
    days = np.array(sorted({day for own in quoted.values() for day in own if day <= end}))
    own = np.searchsorted(days, sorted(day for day in quoted.get(code, ()) if day <= end))
    if not len(own):
        return True
    skipped = int(np.diff(own).max(initial=1)) - 1
    return bool(len(days) - 1 - own[-1] > (max(skipped, _LONG_HOLIDAY) if skipped else 0))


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
    """A feed that has stopped may go on repeating its last rates under new dates."""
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
    """The checks, and the profile to remember. `last_year` gives the source's stored days.

    A currency is looked for until it has ended, from when that is the fault that is told.
    """
    furthest = {
        code: max(own.get(code, date.min) for own in (old.last_days, arrival.last_days))
        for code in {*old.last_days, *arrival.last_days}
    }
    end, expected = max(arrival.last_days.values()), max(furthest.values())
    # A file that ends in another short number may simply be written without a line break now.
    is_same_cut = arrival.cut_off and old.cut_off in (None, arrival.cut_off)
    profile = RatesProfile(
        last_days={c: day for c, day in furthest.items() if (expected - day).days <= MAX_GAP_DAYS},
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
