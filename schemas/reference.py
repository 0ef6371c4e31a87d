"""The manual's reference pages, from the declarations: python -m schemas.reference docs"""

import json
import sys
from collections.abc import Container, Iterable, Iterator
from pathlib import Path
from typing import get_args, get_origin

from pydantic import BaseModel
from pydantic.fields import FieldInfo

from fxtail.reading.indicators.layout import IndicatorsLayout
from fxtail.reading.layout import Layout
from fxtail.reading.positions.layout import PositionsLayout
from fxtail.reading.rates.layout import RatesLayout
from schemas.columns import COLUMNS
from schemas.settings import Settings
from schemas.tables import RELATIONS

_MADE_BY = "<!-- Written by `make docs`. Edit the declarations in schemas/. -->"
_SETTINGS = """# Settings

Flags come first, then `FXTAIL_*` variables, then `fxtail.toml`. The file is looked for in the
current folder, or named by `--config` or `FXTAIL_CONFIG`; paths in it are relative to it.
`fxtail init` writes one with the common settings; [here](../examples/fxtail.toml) is a short one.

A variable is the setting's name in capitals, with two underscores after a section:
`FXTAIL_CURRENCIES=TRY,ZAR` or `FXTAIL_ALARMS__VAR_LIMIT_PCT=3`. An unknown or wrong setting is
refused, with the nearest right name. A change to a model's definition recomputes all its rows.
"""
_DICTIONARY = """# Data dictionary

A column has one type and one meaning wherever it appears. **Bold** columns identify a row.
[The warehouse](warehouse.md) says how to connect, and has queries to start from.
"""


def _table(header: tuple[str, ...], rows: Iterable[Iterable[str]]) -> str:
    lines = (f"| {' | '.join(cells)} |" for cells in (header, ("---",) * len(header), *rows))
    return "\n".join(lines) + "\n"


def _section_in(field: FieldInfo) -> type[BaseModel] | None:
    kinds = (field.annotation, *get_args(field.annotation))
    return next((k for k in kinds if isinstance(k, type) and issubclass(k, BaseModel)), None)


def _default(field: FieldInfo) -> str:
    if field.is_required():
        return "required"
    return "" if field.default is None else f"`{json.dumps(field.default, default=str)}`"


def _fields(model: type[BaseModel]) -> str:
    rows = (
        (
            f"`{field.alias or name}`",
            "" if _section_in(field) else _default(field),
            field.description or "",
        )
        for name, field in model.model_fields.items()
        if model is not Settings or not _section_in(field)
    )
    return _table(("Setting", "Default", "Meaning"), rows)


def _keys(layout: type[Layout], shown_already: Container[str]) -> str:
    fields = (item for item in layout.model_fields.items() if item[0] not in shown_already)
    rows = ((f"`{name}`", _default(field), field.description or "") for name, field in fields)
    return _table(("Key", "Default", "Meaning"), rows)


def _settings() -> Iterator[str]:
    yield from (_SETTINGS, _fields(Settings))
    for name, field in Settings.model_fields.items():
        if section := _section_in(field):
            kind = get_origin(field.annotation)
            title = (
                f"[[{name}]]" if kind is list else f"[{name}.NAME]" if kind is dict else f"[{name}]"
            )
            yield f"## `{title}`\n"
            if field.description:
                yield f"{field.description}\n"
            yield _fields(section)
    yield "## Layouts\n\nThese are the keys of [a layout's own file](layouts.md). Every kind has:\n"
    yield _keys(Layout, ())
    for layout in (RatesLayout, PositionsLayout, IndicatorsLayout):
        yield f'### `kind = "{layout.kind}"`\n'
        yield _keys(layout, Layout.model_fields)


def _dictionary() -> Iterator[str]:
    yield _DICTIONARY
    for relation in RELATIONS:
        names = (f"**{name}**" if name in relation.key else name for name in relation.columns)
        kind = "A view" if relation.is_view else "A table"
        yield f"### {relation.name}\n\n{kind}. {relation.meaning}\n\n{', '.join(names)}\n"
    yield "## Columns\n"
    rows = (
        (
            f"`{name}`",
            column.sql_type + (", or NULL" if column.is_nullable else ""),
            column.description,
        )
        for name, column in sorted(COLUMNS.items())
    )
    yield _table(("Column", "Type", "Meaning"), rows)


def pages() -> dict[str, str]:
    """Return the Markdown of each reference page, by file name."""
    parts = {"settings.md": _settings(), "dictionary.md": _dictionary()}
    return {name: "\n".join([f"{_MADE_BY}\n", *page]) for name, page in parts.items()}


if __name__ == "__main__":
    for file_name, text in pages().items():
        (Path(sys.argv[1]) / file_name).write_text(text, encoding="utf-8")
