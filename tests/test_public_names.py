"""A program written against a release keeps working: names are added to the pins, never removed."""

import inspect
import json
from importlib import import_module
from pathlib import Path

import pytest
from pydantic import BaseModel

import fxtail
from flows.cli import app
from flows.daily import daily
from fxtail.aliases import MOVED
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


def _keys(layout):
    return [name for name, field in layout.model_fields.items() if not field.exclude]


def public_names():
    settings = Settings.model_json_schema()
    sections = {"Settings": settings, **settings["$defs"]}
    arguments = {name: app[name].assemble_argument_collection() for name in app if name[0] != "-"}
    return {
        **{f"command {name}": [one.name for one in found] for name, found in arguments.items()},
        **{f"python {name}": _members(getattr(fxtail, name)) for name in fxtail.__all__},
        "python flows.daily.daily": _members(daily.fn),
        **{f"settings {name}": list(one["properties"]) for name, one in sections.items()},
        **{f"layout {kind.__name__}": _keys(kind) for kind in LAYOUTS},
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


@pytest.mark.parametrize(
    ("module", "name"),
    [
        ("history", "History"),
        ("horizons", "simulate_horizons"),
        ("diagnostics", "diagnose"),
        ("fundamentals.model", "vulnerability"),
        ("portfolio.positions", "read_positions"),
        ("portfolio.positions.reader", "Positions"),
        ("portfolio.position_options", "PositionOptions"),
        ("sources.local", "read_bytes"),
        ("sources.notes", "Caution"),
        ("sources.files.unpacking", "grids_in"),
        ("sources.indicators.reader", "read_indicators"),
        ("sources.indicators.world_bank", "Monitor"),
        ("sources.tables.grid", "NoTableError"),
        ("sources.tables.options", "ReadOptions"),
    ],
)
def test_a_released_import_path_gives_the_same_object_as_todays(module, name):
    moved = getattr(import_module(f"fxtail.{module}"), name)
    assert moved is getattr(import_module(moved.__module__), name)


def test_every_alias_leads_to_a_module_and_no_other_name_does():
    assert all(import_module(f"fxtail.{old}") for old in MOVED)
    with pytest.raises(ModuleNotFoundError):
        import_module("fxtail.sources.tables.nothing")
