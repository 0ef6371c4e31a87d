"""Gather settings from flags, then FXTAIL_* variables, then fxtail.toml."""

import json
import os
import tomllib
from collections.abc import Mapping
from contextlib import suppress
from difflib import get_close_matches
from pathlib import Path
from typing import Any, get_args

from pydantic import BaseModel, ValidationError
from pydantic_settings import BaseSettings, SettingsConfigDict
from pydantic_settings.sources import EnvSettingsSource

from fxtail.errors import InputError
from fxtail.reading.indicators.naming import with_path
from fxtail.sources.names import is_file_source
from schemas.settings import Channel, Settings

DEFAULT_FILE = Path("fxtail.toml")
_PREFIX = "FXTAIL_"
_CONFIG_VARIABLE = "FXTAIL_CONFIG"
_CHOOSING_SERIES = {"sources", "source_name", "base", "extra_pairs"}


class _Variables(EnvSettingsSource):
    def decode_complex_value(self, field_name: str, field: Any, value: Any) -> Any:
        """Lists may be JSON or plain words between commas."""
        try:
            decoded = json.loads(value)
        except ValueError:
            return [word.strip() for word in value.split(",") if word.strip()]
        return decoded if isinstance(decoded, list | dict) else [decoded]


class _FromEnvironment(Settings, BaseSettings):
    model_config = SettingsConfigDict(
        env_prefix=_PREFIX, env_nested_delimiter="__", env_ignore_empty=True
    )


def _read_variables() -> dict[str, Any]:
    known = [_CONFIG_VARIABLE, *(_PREFIX + name.upper() for name in Settings.model_fields)]
    for variable in os.environ:
        if variable.startswith(_PREFIX) and variable.split("__")[0].upper() not in known:
            nearest = get_close_matches(variable, known, n=1, cutoff=0)[0]
            raise InputError(f"{variable} is not a setting. Did you mean {nearest}?")
    return _Variables(_FromEnvironment)()


def read_file(path: Path) -> dict[str, Any]:
    """A settings file's values, unchecked, with its paths made relative to its own folder."""
    try:
        raw = path.read_bytes()
        is_utf16 = raw[:2] in (b"\xff\xfe", b"\xfe\xff")
        values = tomllib.loads(raw.decode("utf-16" if is_utf16 else "utf-8-sig"))
    except OSError as error:
        raise InputError(f"Cannot read {path}: {error.strerror}. Check --config.") from None
    except UnicodeDecodeError:
        raise InputError(f"{path} is not UTF-8 text. Save it as UTF-8.") from None
    except tomllib.TOMLDecodeError as error:
        raise InputError(f"{path} is not valid TOML: {error}. Correct that line.") from None
    # Paths are relative to the file, since a scheduler may start the run in any folder.
    values.setdefault("warehouse", str(Settings.model_fields["warehouse"].default))
    portfolio = values.get("portfolio")
    files = portfolio.get("files") if isinstance(portfolio, dict) else None
    files = files if isinstance(files, list) else []
    files[:] = [{"file": entry} if isinstance(entry, str) else entry for entry in files]
    for section, name in (
        *((entry, name) for entry in (portfolio, *files) for name in ("file", "layout")),
        (values, "warehouse"),
        (values, "report"),
        (values, "layout"),
        (values, "indicators_layout"),
        (values.get("publish"), "folder"),
    ):
        if isinstance(section, dict) and name in section:
            section[name] = _beside(path, section[name])
    if isinstance(values.get("sources"), list):
        values["sources"] = [
            _beside(path, name) if isinstance(name, str) and is_file_source(name) else name
            for name in values["sources"]
        ]
    if isinstance(values.get("indicators"), list):
        values["indicators"] = [
            with_path(name, lambda file: path.parent / file.expanduser())
            if isinstance(name, str)
            else name
            for name in values["indicators"]
        ]
    return values


def _beside(file: Path, value: object) -> object:
    return str(file.parent / Path(value).expanduser()) if isinstance(value, str) else value


def _merged(low: Mapping[str, Any], high: Mapping[str, Any]) -> dict[str, Any]:
    merged = dict(low)
    for key, value in high.items():
        # Variables arrive in lower case, and currency codes in the file in upper case.
        key = next((old for old in low if old.lower() == key.lower()), key)
        is_table = isinstance(value, dict) and isinstance(low.get(key), dict)
        merged[key] = _merged(low[key], value) if is_table else value
    return merged


def _names_at(annotation: Any, place: tuple[int | str, ...]) -> list[str]:
    """The settings that exist in the section at `place`."""
    if isinstance(annotation, type) and issubclass(annotation, BaseModel):
        if not place:
            return [field.alias or name for name, field in annotation.model_fields.items()]
        return _names_at(annotation.model_fields[str(place[0])].annotation, place[1:])
    inner = [kind for kind in get_args(annotation) if kind is not type(None)]
    return _names_at(inner[-1], place if type(None) in get_args(annotation) else place[1:])


def _explain(error: ValidationError) -> str:
    """Never repeats the value, which may be a secret."""
    faults = error.errors()
    fault = next((fault for fault in faults if fault["type"] == "extra_forbidden"), faults[0])
    place = ".".join(str(part + 1 if isinstance(part, int) else part) for part in fault["loc"])
    if fault["type"] != "extra_forbidden":
        message = fault["msg"].removeprefix("Value error, ").rstrip(".")
        return f"The setting {place} is wrong: {message[0].lower()}{message[1:]}."
    name, section = str(fault["loc"][-1]), fault["loc"][:-1]
    names = _names_at(Settings, section)
    if section and name in Settings.model_fields and name not in names:
        return f"Unknown setting {place}. Move {name} above the first [section]."
    return f"Unknown setting {place}. Did you mean {get_close_matches(name, names, 1, 0)[0]}?"


def config_path(given: Path | str | None) -> Path | None:
    """The settings file to use: the given one, FXTAIL_CONFIG's, or fxtail.toml if it exists."""
    named = given or os.environ.get(_CONFIG_VARIABLE)
    return Path(named) if named else DEFAULT_FILE if DEFAULT_FILE.is_file() else None


def _given(flags: Mapping[str, Any]) -> dict[str, Any]:
    given = {name: _given(flag) if isinstance(flag, dict) else flag for name, flag in flags.items()}
    return {name: value for name, value in given.items() if value not in (None, [], (), {})}


def channels_from(tables: Mapping[str, Any]) -> dict[str, Channel]:
    """From a file's [channel] tables and the variables, without any that is not valid."""
    variables = _Variables(_FromEnvironment)().get("channel", {})
    channels = {}
    for name, table in _merged(tables, variables if isinstance(variables, dict) else {}).items():
        with suppress(ValidationError):
            channels[name] = Channel.model_validate(table)
    return channels


def load_settings(config: Path | str | None = None, **flags: Any) -> Settings:
    """The checked settings. A flag that is None or an empty list counts as not given."""
    path = config_path(config)
    standing, given = _merged(read_file(path) if path else {}, _read_variables()), _given(flags)
    try:
        settings = Settings.model_validate(_merged(standing, given))
    except ValidationError as error:
        raise InputError(_explain(error)) from None
    if _CHOOSING_SERIES & set(given):
        with suppress(ValidationError):  # a flag may stand in for a setting that is wrong
            return settings.overriding(Settings.model_validate(standing))
    return settings
