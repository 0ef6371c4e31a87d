"""Tell a daily run from an experiment, and record what the daily ones ask for."""

import json
from collections.abc import Collection

import pandas as pd

from fxtail.conventions import SeriesKey
from schemas.settings import Settings
from schemas.tables import ROUTINES, SERIES
from warehouse.drafts import Draft
from warehouse.following import asked_scope, command_of, command_text, followed_scope


def _is_routine(draft: Draft, settings: Settings) -> bool:
    """Whether the run is the settings' own, is scheduled, or repeats a command as a daily job does."""
    command = command_of(settings)
    if settings.is_scheduled or command == command_of(settings.standing):
        return True
    experiments = []
    for choice, run_ids, were_experiments in draft.db.run(
        "following.earlier_runs", run_id=draft.run_id
    ).fetchall():
        sources, source_name, base = (json.loads(part or "null") for part in choice)
        if command_text(sources or (), source_name, base) == command:
            if not were_experiments:
                return True
            experiments += run_ids
    if not experiments or settings.as_of:
        return False
    return bool(draft.db.value("following.has_later_day", run_id=draft.run_id, earlier=experiments))


def record_routine(draft: Draft, settings: Settings, sources: Collection[str]) -> list[SeriesKey]:
    """Record the run as a routine or as an experiment. Return those of its series that are not followed.

    It is an experiment if it is no routine, and asks for no followed series but the extra pairs,
    which every run builds.
    """
    asked = sorted(asked_scope(draft.db, settings, sources).only or ())
    if _is_routine(draft, settings):
        commands = {
            "command": command_of(settings),
            "standing_command": command_of(settings.standing),
        }
        draft.db.run("following.end_routine", None, **commands)
        draft.append(
            ROUTINES, pd.DataFrame(asked, columns=list(SERIES), dtype="str").assign(**commands)
        )
        return []
    followed = followed_scope(draft.db, settings)
    others = [key for key in asked if not followed.holds(key)]
    chief = [key for key in asked if key.base + key.currency not in settings.extra_pairs]
    if others and not any(map(followed.holds, chief)):
        draft.mark_as_experiment()
    return others
