"""Choose the sensitivities on the early years, and give the alarms' record on the years apart."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import product

import numpy as np

from benchmarks.calibration import FITTED_BEFORE, FITTED_ON, evidence_of
from benchmarks.output import show
from benchmarks.workspace import PANELS, Workspace
from fxtail.alarms.assessment import assess
from fxtail.alarms.evidence import Evidence
from fxtail.alarms.record import AlarmRecord, alarm_record, summarise
from fxtail.alarms.thresholds import SENSITIVITIES, Thresholds
from fxtail.conventions import SIDES, SPELL_BREAK_DAYS, WARNING

_BUDGETS = {"normal": (0.11, 1.4), "quiet": (0.1, 1.0), "keen": (0.2, 2.0)}
"""The most time on, and spells a year."""
_YEARS = {"before 2012": (True,), "from 2012": (False,), "all": (True, False)}


def _records(evidence: list[Evidence], limits: Thresholds, side: str) -> list[AlarmRecord]:
    assessed = ((series, assess(series, limits)) for series in evidence if series.side == side)
    return [
        alarm_record(
            series.history,
            side,
            assessment.levels >= WARNING,
            assessment.crash_probability,
            series.var >= 0,
        )
        for series, assessment in assessed
    ]


def _years_of(panel: str) -> list[str]:
    return list(_YEARS) if panel in FITTED_ON else ["all"]


def _within(records: list[AlarmRecord], years: str) -> list[AlarmRecord]:
    return [
        replace(
            record,
            is_judged=record.is_judged
            & np.isin(record.history.dates < FITTED_BEFORE, _YEARS[years]),
        )
        for record in records
    ]


def _when_heeded(records: list[AlarmRecord]) -> dict[str, float]:
    """With each alarm taken as on for ten quotes, as someone who hedges on it would."""
    alarms, rule, _ = summarise(
        [record.heeded_for(SPELL_BREAK_DAYS) for record in records]
    ).values()
    size = rule["size_log_pct"]
    ruled = [replace(record, is_alarm=record.slide > size) for record in records]
    spells, rule_spells = (
        summarise(group)["alarms"]["spells_a_year"] for group in (records, ruled)
    )
    return {
        "Warned": 1 - alarms["missed"] / alarms["crashes"],
        "Time on": alarms["time_on"],
        "Spells a year": spells,
        "Rule: warned": 1 - rule["missed"] / rule["crashes"],
        "Rule: spells": rule_spells,
    }


def _choices(evidence: list[Evidence]) -> Iterator[dict[str, object]]:
    """Of all whole-number thresholds, those that warn most within each budget.

    Quiet may raise nothing that normal does not, and so has no lower threshold.
    """
    tried = {}
    for slide, reach in product((2, 3, 4), range(4, 10)):
        limits = Thresholds(fast_slide_pct=slide, fast_slide_next_pct=reach)
        records = _records(evidence, limits, SIDES[0])
        tried[slide, reach] = _when_heeded(_within(records, "before 2012"))
    chosen: dict[str, tuple[int, int]] = {}
    for name, (time_on, spells) in _BUDGETS.items():
        allowed = [
            sizes
            for sizes, figures in tried.items()
            if figures["Time on"] <= time_on
            and figures["Spells a year"] <= spells
            and (name != "quiet" or sizes[0] >= chosen["normal"][0])
        ]
        best = chosen[name] = max(allowed, key=lambda sizes: tried[sizes]["Warned"])
        in_use = tuple(SENSITIVITIES[name].values())
        yield {"Sensitivity": name, "Chosen": best, "In use": in_use, **tried[best]}


def _trade_offs(panels: dict[str, list[Evidence]]) -> Iterator[dict[str, object]]:
    for name, panel in product(SENSITIVITIES, panels):
        records = _records(
            panels[panel], Thresholds.model_validate({"sensitivity": name}), SIDES[0]
        )
        for years in _years_of(panel):
            labels = {"Sensitivity": name, "Panel": PANELS[panel], "Years": years}
            yield {**labels, **_when_heeded(_within(records, years))}


def _as_stored(panels: dict[str, list[Evidence]]) -> Iterator[dict[str, object]]:
    for side, panel in product(SIDES, panels):
        records = _records(panels[panel], Thresholds(), side)
        for years in _years_of(panel):
            alarms, *rivals = summarise(_within(records, years)).values()
            yield {
                **{"Side": side, "Panel": PANELS[panel], "Years": years, **alarms},
                **{
                    f"{rival}: {name}": figures[name]
                    for rival, figures in zip(("rule", "chance"), rivals, strict=True)
                    for name in ("before", "under_way", "spells_a_year")
                    if name in figures
                },
            }


def measure(space: Workspace) -> None:
    panels = {panel: list(evidence_of(space, panel)) for panel in PANELS}
    early = [seen for panel in FITTED_ON for seen in panels[panel]]
    show("The sensitivities, on ECB and H.10 before 2012", _choices(early))
    show("Each sensitivity's record of depreciation", _trade_offs(panels))
    show("The record of the stored flags, at normal", _as_stored(panels))
