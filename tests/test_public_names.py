"""A program written against a release keeps working: names are added to the pins, never removed."""

import inspect
import json
from pathlib import Path

from pydantic import BaseModel

import fxtail
from flows.cli import app
from flows.daily import daily
from fxtail.reading.indicators.layout import IndicatorSeries, IndicatorsLayout
from fxtail.reading.positions.layout import Amount, PositionsLayout
from fxtail.reading.rates.layout import RateSeries, RatesLayout
from schemas.settings import Settings
from schemas.tables import RELATIONS

LAYOUTS = (RatesLayout, RateSeries, PositionsLayout, Amount, IndicatorsLayout, IndicatorSeries)
PINNED = json.loads(Path(__file__).with_name("public_names.json").read_text())


def _members(thing):
    if not inspect.isclass(thing):
        return list(inspect.signature(thing).parameters)
    if issubclass(thing, BaseModel):
        return list(thing.model_fields)
    return [name for name in {**thing.__annotations__, **vars(thing)} if name[0] != "_"]


def public_names():
    settings = Settings.model_json_schema()
    sections = {"Settings": settings, **settings["$defs"]}
    arguments = {name: app[name].assemble_argument_collection() for name in app if name[0] != "-"}
    return {
        **{f"command {name}": [one.name for one in found] for name, found in arguments.items()},
        **{f"python {name}": _members(getattr(fxtail, name)) for name in fxtail.__all__},
        "python flows.daily.daily": _members(daily.fn),
        **{f"settings {name}": list(one["properties"]) for name, one in sections.items()},
        **{
            f"layout {kind.__name__}": [n for n, f in kind.model_fields.items() if not f.exclude]
            for kind in LAYOUTS
        },
        **{f"sql {relation.name}": list(relation.columns) for relation in RELATIONS},
    }


def test_no_pinned_name_is_gone_and_no_argument_has_moved():
    now = public_names()
    for subject, text in PINNED.items():
        names = text.split()
        assert set(names) <= set(now[subject]), subject
        if subject.startswith("python") and subject.split()[1].islower():
            assert now[subject][: len(names)] == names, subject


def test_every_public_name_is_pinned():
    for subject, names in public_names().items():
        assert set(names) <= set(PINNED[subject].split()), subject
