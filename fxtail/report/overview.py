"""The report's first screen and its table: what changed, sparklines, and the heat map."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from fxtail.conventions import HEADLINE_VAR_CONFIDENCE, LEVELS, NORMAL, WARNING, loss_pct
from fxtail.errors import listed
from fxtail.market.words import common_groups, group_words
from fxtail.report.content import ReportContent, SeriesContent
from fxtail.report.money import holdings
from fxtail.report.portfolio_day import PortfolioDay

SPARK_DAYS, HEAT_WEEKS = 60, 52
HEAT_STEPS = (1.15, 1.5, 2.0, 3.0)
_NOTABLE_VAR_CHANGE, _NOTABLE_VAR_PCT = 1.25, 0.5


@dataclass(frozen=True)
class Change:
    """A series' notable change since its previous quote."""

    series: SeriesContent
    is_worse: bool
    words: str


def change_since_yesterday(series: SeriesContent) -> Change | None:
    """Return the change in alarm level, or else a large change in VaR, or else None."""
    if len(series.history) < 2:
        return None
    before, now = series.levels[:, -2:].max(axis=0)
    if before != now and max(before, now) > NORMAL:
        return Change(series, bool(now > before), f"{LEVELS[before]} to {LEVELS[now]}")
    old, new = series.track.at(HEADLINE_VAR_CONFIDENCE)[0][-2:, 0]
    if max(old, new) > max(_NOTABLE_VAR_CHANGE * min(old, new), _NOTABLE_VAR_PCT):
        was, is_now = (loss_pct(var, "depreciation") for var in (old, new))
        return Change(series, bool(new > old), f"a VaR of {was:.1f}% to {is_now:.1f}%")
    return None


@dataclass(frozen=True)
class AlarmItem:
    """One currency in alarm, or several that move for the common reason."""

    members: list[SeriesContent]
    words: str
    held: list[str]

    @property
    def level(self) -> str:
        return str(self.members[0].today["level"])


def alarm_items(
    series: Sequence[SeriesContent], portfolios: Sequence[PortfolioDay]
) -> list[AlarmItem]:
    """Return the alarms, with those that a portfolio is exposed to first, and else in their order."""
    alarms = [content for content in series if content.today["is_alarm"]]
    groups = common_groups([content.cause for content in alarms])
    alone = [[at] for at in range(len(alarms)) if not any(at in group for group in groups)]
    items = []
    for group in sorted([*groups, *alone]):
        members, cause = [alarms[at] for at in group], alarms[group[0]].cause
        words = "" if not cause else group_words(cause, len(group)) if group[1:] else cause.sentence
        held = [text for content in members for text in holdings(content.key, portfolios)]
        items.append(AlarmItem(members, words, held))
    return sorted(items, key=lambda item: not item.held)


def fault_sentences(content: ReportContent) -> list[str]:
    """Return a sentence for each kind of fault of the monitor, with the currencies that have it."""
    kinds: dict[tuple[bool, str], list[str]] = {}
    for has_forecast, rows in ((True, content.faults), (False, content.without_results)):
        for row in rows:
            kinds.setdefault((has_forecast, row["reasons"] or "it is too new"), []).append(
                row["currency"]
            )
    return [
        f"{'The monitor has a fault for' if has_forecast else 'There is no forecast for'} "
        f"{listed(codes, 12)}: {why.rstrip('.')}."
        for (has_forecast, why), codes in kinds.items()
    ]


def sparkline(series: SeriesContent) -> dict[str, Any]:
    """The currency's value over the last 60 quotes, in a box of 100 by 24. Down is weaker."""
    level = 100 * np.log(series.history.rates[-SPARK_DAYS:])
    # A peg must look flat, so the box spans 3% at least.
    y = 12 + 20 * (level - (level.max() + level.min()) / 2) / max(np.ptp(level), 3.0)
    x = np.linspace(2, 98, len(level))
    points = " ".join(f"{a:.0f},{b:.1f}" for a, b in zip(x, y, strict=True))
    return {"points": points, "end": f"{y[-1]:.1f}", "change": level[-1] - level[0]}


def heat_map(series: list[SeriesContent], as_of: np.datetime64) -> dict[str, Any]:
    """Return the heat map's "rows", a series each with a cell per week, and its "quarters" labels.

    A cell grades the week's highest VaR over the series' median, and says whether an alarm was on.
    """
    week_ends = as_of - 7 * np.arange(HEAT_WEEKS)[::-1]
    rows = []
    for content in series:
        var = pd.Series(content.track.at(HEADLINE_VAR_CONFIDENCE)[0][:, 0])
        days = pd.DataFrame(
            {
                "ratio": var / (var.tail(1000).median() or np.nan),
                "level": content.levels.max(axis=0),
            }
        )
        is_shown = content.history.dates > week_ends[0] - 7
        weeks = (
            days[is_shown]
            .groupby(np.searchsorted(week_ends, content.history.dates[is_shown]))
            .max()
        )
        weeks = weeks.reindex(range(HEAT_WEEKS))
        cells = [
            {
                "step": "x" if np.isnan(ratio) else int(np.searchsorted(HEAT_STEPS, ratio)),
                "is_alarm": level >= WARNING,
                "title": f"Week to {end}: "
                + ("no forecast" if np.isnan(ratio) else f"{ratio:.1f} times usual"),
            }
            for end, ratio, level in zip(week_ends, weeks["ratio"], weeks["level"], strict=True)
        ]
        rows.append({"series": content, "cells": cells})
    labels = [f"{pd.Timestamp(end):%b %Y}" for end in week_ends[::13]]
    return {"rows": rows, "quarters": labels}
