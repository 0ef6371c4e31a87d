"""Write layouts as commented TOML, and read them back."""

import tomllib
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

import tomlkit
from pydantic import ValidationError

from fxtail.errors import InputError, file_error
from fxtail.reading.files.decoding import decode
from fxtail.reading.files.names import without_stamps
from fxtail.reading.files.unpacking import file_bytes
from fxtail.reading.layout import L, Layout
from fxtail.reading.refusals import Refusal, naming, unknown

_ALWAYS_SHOWN = ("decimal", "date_format")
_LONGEST_LINE = 90


def _toml(value: Any) -> str:
    if isinstance(value, dict):
        pairs = (f"{tomlkit.key(name).as_string()} = {_toml(item)}" for name, item in value.items())
        return f"{{ {', '.join(pairs)} }}"
    if isinstance(value, list | tuple):
        return f"[{', '.join(map(_toml, value))}]"
    return tomlkit.item(
        int(value) if isinstance(value, float) and value % 1 == 0 else value
    ).as_string()


def _lines(layout: Layout) -> Iterator[str]:
    fields, values = type(layout).model_fields, layout.model_dump(exclude_defaults=True)
    values |= layout.model_dump(include=set(_ALWAYS_SHOWN))
    for name in (name for name in fields if name in values):
        text = _toml(values[name])
        if isinstance(values[name], tuple) and len(text) > _LONGEST_LINE:
            text = "".join(["[\n", *(f"  {_toml(item)},\n" for item in values[name]), "]"])
        yield f"# {fields[name].description}\n{name} = {text}"
    yield "\n# Not set:"
    for name, field in fields.items():
        if name not in values and field.examples:
            yield f"# {name} = {_toml(field.examples[0])}  # {field.description}"


def _document(path: Path) -> dict[str, Any]:
    try:
        return tomllib.loads(decode(file_bytes(path))[0])
    except (tomllib.TOMLDecodeError, RecursionError) as error:
        raise Refusal("no_toml", error=error) from None


def kind_of(path: Path) -> str | None:
    """What the layout file says that it reads. None if it is no layout."""
    with suppress(InputError):
        return _document(path).get("kind")
    return None


def save_layouts(path: Path, layouts: Sequence[Layout], remarks: Sequence[str] = ()) -> None:
    """Write one file, with the remarks as comments. An earlier layout there is kept as .bak."""
    lines = [f"# How fxtail reads a file. Use it with --layout {path.name}"]
    lines += [f"# {' '.join(remark.split())}" for remark in remarks]
    lines.append(f'kind = "{layouts[0].kind}"\n')
    for layout in layouts:
        lines += ["\n[[table]]", *_lines(layout)] if len(layouts) > 1 else _lines(layout)
    data = "\n".join([*lines, ""]).encode(errors="replace")
    try:
        if path.is_file() and path.read_bytes() not in (data, b""):
            if not kind_of(path):
                raise Refusal("not_overwritten", path=path)
            path.replace(path.with_name(f"{path.name}.bak"))
        path.write_bytes(data)
    except OSError as error:
        text = f"Cannot write {path}: {error.strerror}. Choose another place."
        raise file_error(error, text) from None


@contextmanager
def saving_draft(path: Path | None, empty: Layout) -> Iterator[None]:
    """If reading is refused, write what was guessed to `path`, with the questions that are open."""
    try:
        yield
    except Refusal as refusal:
        if path and refusal.way_out:
            draft = (refusal.draft or empty).changed(unsettled=tuple(refusal.questions))
            save_layouts(path, [draft])
            refusal.way_out = f"Or answer in the draft {path}, and then give --layout {path}."
        raise


def _validated(keys: dict[str, Any], kind: type[L]) -> L:
    for name in keys.keys() - kind.model_fields.keys():
        raise unknown("key", name, list(kind.model_fields))
    if questions := keys.get("unsettled"):
        raise Refusal(
            "unsettled", question=questions[0] if isinstance(questions, list) else questions
        )
    try:
        layout = kind.model_validate(keys)
    except ValidationError as error:
        fault = error.errors()[0]
        place = ".".join(str(part + 1 if isinstance(part, int) else part) for part in fault["loc"])
        cause = fault["msg"].removeprefix("Value error, ").rstrip(".")
        raise Refusal("wrong_key", key=place, cause=cause) from None
    for name in (name for name in kind.required if not getattr(layout, name)):
        raise Refusal("missing_key", key=name, meaning=kind.model_fields[name].description)
    return layout


def load_layouts(path: Path, kind: type[L]) -> tuple[L, ...]:
    """A layout for each table that the file describes. Keys above any [[table]] hold for all."""
    with naming(str(path)):
        shared = _document(path)
        if (stated := shared.pop("kind", kind.kind)) != kind.kind:
            raise Refusal("other_kind", stated=stated, wanted=kind.kind)
        tables = shared.pop("table", None) or [{}]
        if not isinstance(tables, list) or not all(isinstance(keys, dict) for keys in tables):
            raise Refusal("wrong_key", key="table", cause="write [[table]], in double brackets")
        return tuple(_validated(shared | keys, kind) for keys in tables)


def _file_key(path: Path) -> str:
    return without_stamps(path.stem).strip(" _.-").lower()


def in_folder(by_file: Mapping[Path, Sequence[L]]) -> tuple[L, ...]:
    """The layouts of several files, to be saved as one. Unless all are alike, each names its file."""
    texts = {"".join(map(Layout.model_dump_json, tables)) for tables in by_file.values() if tables}
    are_alike = len(texts) <= 1
    different = {}
    for path, layouts in by_file.items():
        for layout in layouts:
            named = layout.changed(file=None if are_alike else _file_key(path))
            different[named.model_dump_json()] = named
    return tuple(different.values())


def for_file(saved: Sequence[L], path: Path) -> list[L]:
    """Those of the saved layouts that are for this file. It is refused if there are only others."""
    layouts = [layout for layout in saved if (layout.file or "").lower() in ("", _file_key(path))]
    if saved and not layouts:
        raise Refusal("file_not_in_layout")
    return layouts
