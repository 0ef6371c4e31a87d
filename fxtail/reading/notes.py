"""What a reader says of its input. Each note is shown, kept in `runs`, and alerted when it is new."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from types import MappingProxyType
from typing import Any, Self

from fxtail.reading.messages import filled_in, templates


class Note(str):
    """How the input was understood. Whoever first loads it reads that on the screen."""

    code = ""
    """The key of its template in messages.toml, if a reader made it."""
    fields: Mapping[str, Any] = MappingProxyType({})

    @property
    def gist(self) -> str:
        """The text without the counts, dates and folders that change from run to run."""
        if "lines" in self.fields:
            return f"{self.code} {self.fields.get('names', '')}"
        return re.sub(r"\d[\d,.]*", "#", re.sub(r"\S*[/\\]", "", self))

    def of(self, name: str) -> Self:
        """The same note, after the name of its file."""
        return self._reworded(f"{name}: {self}")

    def followed_by(self, sentence: str) -> Self:
        return self._reworded(f"{self} {sentence}".strip())

    def _reworded(self, text: str) -> Self:
        reworded = type(self)(text)
        vars(reworded).update(vars(self))
        return reworded


class Description(Note):
    """How a file of positions was read. A check tells of any change in that, so this is not alerted."""


class Caution(Note):
    """A part was left out or changed, which is alerted even on a first load."""


class Doubt(Caution):
    """An unused column that may change the answer. Its fields include `column`."""

    @property
    def gist(self) -> str:
        return f"{self.code} {self.fields['column']}"


_SECTIONS = {"note": Note, "caution": Caution, "doubt": Doubt}


def note(code: str, /, **fields: Any) -> Note:
    """The note with that code. Its section in messages.toml gives its class."""
    (section,) = (name for name in _SECTIONS if code in templates()[name])
    made = _SECTIONS[section](filled_in(templates()[section][code], fields))
    made.code, made.fields = code, fields
    return made


@dataclass
class FileLedger:
    """Every row and column of a table that was left out, with a code for why."""

    rows: dict[int, str] = field(default_factory=dict)
    """By line."""
    columns: dict[str, str] = field(default_factory=dict)
    notes: list[Note] = field(default_factory=list)

    def leave_rows(self, code: str, lines: Iterable[int], /, **fields: Any) -> None:
        """Record the lines. If there are any, and the code has a template, say so in a note."""
        numbers = list(dict.fromkeys(map(int, lines)))
        self.rows |= dict.fromkeys(numbers, code)
        if numbers and any(code in templates()[section] for section in _SECTIONS):
            rows = f"{len(numbers):,} rows" if len(numbers) > 1 else "1 row"
            self.notes.append(note(code, lines=numbers, rows=rows, **fields))

    def leave_columns(self, code: str, columns: list[str]) -> None:
        """Record the columns, and name them in a note."""
        self.columns |= dict.fromkeys(columns, code)
        if columns:
            self.notes.append(note(code, columns=columns))
