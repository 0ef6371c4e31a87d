"""Find the stretches that a series lacks. A reply can stop half-way and still claim success."""

from collections.abc import Iterator, Mapping, Sequence
from datetime import date, timedelta
from itertools import pairwise
from typing import NamedTuple

import numpy as np
import pandas as pd

from fxtail.conventions import MAX_GAP_DAYS

Stretch = tuple[date, date]
Stretches = Mapping[str, Sequence[Stretch]]
"""By currency, each run of quotes without a gap."""

_DAY, _GAP = timedelta(days=1), timedelta(days=MAX_GAP_DAYS)


class Hole(NamedTuple):
    """A range of days to ask for again, for one currency."""

    currency: str
    first: date
    last: date


def currencies_of(rows: pd.DataFrame, base: str) -> "pd.Series[str]":
    """Return each row's currency other than `base`, whichever way round the pair is."""
    return rows["currency"].where(rows["currency"] != base, rows["base"])


def stretches_in(rows: pd.DataFrame, base: str) -> Stretches:
    """Return the first and last day of each gapless run of usable quotes, by currency."""
    good = rows[(rows["rate"] > 0) & rows["quote_date"].notna()]
    stretches = {}
    for code, dates in good["quote_date"].groupby(currencies_of(good, base)):
        days = np.unique(dates.to_numpy().astype("datetime64[D]"))
        runs = np.split(days, np.flatnonzero(np.diff(days).astype(int) > MAX_GAP_DAYS) + 1)
        stretches[str(code)] = [(run[0].item(), run[-1].item()) for run in runs]
    return stretches


def merged(*several: Stretches) -> Stretches:
    """Combine sets of stretches, joining the runs that overlap or have no gap between them."""
    joined: dict[str, list[Stretch]] = {}
    ordered = sorted(
        (code, *run) for stretches in several for code in stretches for run in stretches[code]
    )
    for code, first, last in ordered:
        runs = joined.setdefault(code, [])
        if runs and first - runs[-1][1] <= _GAP:
            runs[-1] = runs[-1][0], max(last, runs[-1][1])
        else:
            runs.append((first, last))
    return joined


def gaps_of(runs: Sequence[Stretch]) -> list[Stretch]:
    """Return the first and last day of each gap between consecutive runs."""
    return [(before[1] + _DAY, after[0] - _DAY) for before, after in pairwise(runs)]


def _toward(reach: date, end: date) -> date:
    """Return `reach`, or `end` if what lies between them is too short to be seen as a gap."""
    return reach if end - reach > _GAP else end


def cut_short(rows: pd.DataFrame, base: str) -> list[Hole]:
    """Return the hole at the end of a reply's last series, if it stops a few days before the others.

    Replies run series by series, so a cut may take too few days to show as a gap.
    """
    dated = rows[rows["quote_date"].notna()]
    if dated.empty:
        return []
    codes, days = currencies_of(dated, base), dated["quote_date"]
    code = codes.iloc[int(dated["line"].to_numpy().argmax())]
    end, latest = days[codes == code].max().date(), days.max().date()
    return [Hole(code, end + _DAY, latest)] if _DAY <= latest - end <= _GAP else []


def _in_spans(code: str, gaps: list[Stretch], span: timedelta) -> Iterator[Hole]:
    """Yield the holes to request. Nearby gaps share one, and a long gap takes several."""
    while gaps:
        first = gaps[0][0]
        last = _toward(first + span, max(end for start, end in gaps if start <= first + span))
        yield Hole(code, first, last)
        gaps = [(max(start, last + _DAY), end) for start, end in gaps if end > last]


def holes_in(stretches: Stretches, since: date, span: timedelta, has_starts: bool) -> list[Hole]:
    """Return the ranges to ask for again, the latest first.

    They are the gaps that begin from `since`, and one `span` past the end of a series that stops
    early. With `has_starts`, they include one before the start of a series that begins late.
    """
    holes: list[Hole] = []
    earliest = max(since, min((runs[0][0] for runs in stretches.values()), default=since))
    latest = max((runs[-1][1] for runs in stretches.values()), default=since)
    for code, runs in stretches.items():
        start, end = runs[0][0], runs[-1][1]
        if has_starts and start - earliest > _GAP:
            first = start - span if start - span - earliest > _GAP else earliest
            holes.append(Hole(code, first, start - _DAY))
        holes += _in_spans(code, [gap for gap in gaps_of(runs) if gap[0] >= since], span)
        if latest - end > _GAP and end + _DAY >= since:
            holes.append(Hole(code, end + _DAY, end + span + _GAP))
    return sorted(holes, key=lambda hole: hole.last, reverse=True)
