"""A layout says how a table is read. A guesser's rules propose it, and an applier follows it."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Annotated, Any, ClassVar, Generic, Literal, Self, TypeVar

from pydantic import AfterValidator, BaseModel, BeforeValidator, ConfigDict, Field

from fxtail.reading.cells.date_formats import ISO, checked_format
from fxtail.reading.filter_syntax import Filter, parse_filter
from fxtail.reading.notes import Note
from fxtail.reading.refusals import Refusal
from fxtail.reading.table import plain

T = TypeVar("T")
Several = Annotated[
    tuple[T, ...], BeforeValidator(lambda value: [value] if isinstance(value, str) else value)
]
"""A list, for which one text may stand."""
Decimal = Literal[".", ","]


def key(default: Any, meaning: str, example: Any = None) -> Any:
    """A key of a layout. A saved file shows its meaning, and the example if it is not set."""
    return Field(default, description=meaning, examples=None if example is None else [example])


class LayoutPart(BaseModel):
    model_config = ConfigDict(
        frozen=True, extra="forbid", allow_inf_nan=False, coerce_numbers_to_str=True
    )

    def changed(self, **fields: Any) -> Self:
        return self.model_copy(update=fields)


class Layout(LayoutPart):
    """What the layouts of rates, positions and indicators share."""

    kind: ClassVar[str]
    required: ClassVar[tuple[str, ...]]
    """The keys that a saved layout must set."""

    unsettled: Several[str] = key(
        (),
        "Save again with the flags that these name; or answer them in the keys, and delete this list.",
    )
    file: str | None = key(None, "The file in a folder, less any date in its name.")
    sheet: str | None = key(None, "The sheet, or the member of an archive.", "Sheet1")
    decimal: Decimal = key(".", "The decimal mark.")
    date_format: Several[Annotated[str, AfterValidator(checked_format)]] = key(
        (ISO,), 'Such as "DD/MM/YYYY", "DD MMM YY" or "day number". Any other is refused.'
    )
    where: Several[Filter] = key((), "Only rows that pass these count.", ["Column!=value"])
    ignore: Several[str] = key(
        (), "Columns that do not matter. A new one may be a doubt.", ["Notes"]
    )
    seen: dict[str, Several[str]] = key({}, "A value that is new in these columns is a doubt.")

    def with_flags(self, where: Sequence[str], ignore: Sequence[str]) -> Self:
        """With more filters and ignored columns. A new = replaces the layout's on its column."""
        replaced = {plain(new.column) for new in map(parse_filter, where) if new.is_equal}
        kept = [text for text in self.where if plain(parse_filter(text).column) not in replaced]
        return self.changed(where=joined(kept, where), ignore=joined(self.ignore, ignore))


L = TypeVar("L", bound=Layout)
C = TypeVar("C")
Findings = Iterator[Mapping[str, Any] | Refusal | Note]
"""What a rule yields: keys of the layout, questions for the user, and notes.

With a question it goes on as best it can, so that one refusal asks everything.
"""


@dataclass(frozen=True)
class Guess(Generic[L]):
    layout: L
    questions: tuple[Refusal, ...] = ()
    notes: tuple[Note, ...] = ()


@contextmanager
def with_draft(layout: Layout) -> Iterator[None]:
    """Let any refusal carry the layout so far, for --save-layout."""
    try:
        yield
    except Refusal as refusal:
        refusal.draft = refusal.draft or layout
        raise


def follow_rules(
    rules: Iterable[Callable[[C], Findings]], layout: L, clues_for: Callable[[L], C]
) -> Guess[L]:
    """Apply the rules in order. Each sees the table as the earlier ones have laid it out."""
    questions, notes = [], []
    for rule in rules:
        with with_draft(layout):
            findings = list(rule(clues_for(layout)))
        for finding in findings:
            if isinstance(finding, Refusal):
                questions.append(finding)
            elif isinstance(finding, Note):
                notes.append(finding)
            else:
                layout = layout.changed(**finding)
    return Guess(layout, tuple(questions), tuple(notes))


def joined(*lists: Sequence[str]) -> tuple[str, ...]:
    """The lists' texts in order, each once."""
    return tuple(dict.fromkeys(text for texts in lists for text in texts))
