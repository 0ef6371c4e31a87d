"""Why a file is not read. A refusal has a code and fields, and its English is made last."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from difflib import get_close_matches
from typing import Any

from fxtail.errors import InputError, listed
from fxtail.reading.messages import filled_in, shown, templates


class Refusal(InputError):
    """`code` is a key under [refusal] in messages.toml, and `fields` fill its template."""

    def __init__(self, code: str, /, **fields: Any) -> None:
        super().__init__(code)
        self.code, self.fields = code, fields
        self.place = ""
        """The file or sheet."""
        self.others: Sequence[Refusal] = ()
        """Further questions, so that one message asks them all."""
        self.way_out = ""
        """A last sentence on layouts."""
        self.draft: Any = None
        """The layout as far as it was guessed."""

    @property
    def cause(self) -> str:
        """What is wrong, without the place or the remedy."""
        return filled_in(templates()["refusal"][self.code][0], self.fields)

    @property
    def clause(self) -> str:
        """The cause as part of another sentence."""
        return self.cause[0].lower() + self.cause[1:].rstrip(".")

    @property
    def questions(self) -> list[str]:
        """The cause and the remedy of this refusal, and of each of `others`."""
        texts = (
            filled_in(" ".join(templates()["refusal"][refusal.code]), refusal.fields)
            for refusal in (self, *self.others)
        )
        return list(dict.fromkeys(texts))

    def __str__(self) -> str:
        text = f"{' Also: '.join(self.questions)} {self.way_out}".strip()
        return f"{self.place}: {text}" if self.place else text


class NoTableError(Refusal):
    """The input holds nothing like a table of what was sought."""


class NotDailyError(Refusal):
    """The input's quotes are weekly, or further apart."""


class CutOffError(Refusal):
    """The input is broken in the way that an interrupted download is."""


def together(questions: Sequence[Refusal]) -> Refusal:
    """One refusal that asks all of the questions."""
    questions[0].others = questions[1:]
    return questions[0]


def unknown(kind: str, name: str, known: Sequence[str]) -> Refusal:
    """The refusal of a column or a sheet that does not exist, with the nearest one that does."""
    nearest = get_close_matches(name, known, n=1)
    hint = f"Did you mean {nearest[0]!r}? " if nearest else ""
    choices = listed([shown(choice) for choice in known], 45)
    return Refusal("unknown_name", kind=kind, name=name, hint=hint, choices=choices)


@contextmanager
def naming(name: str) -> Iterator[None]:
    """Put the file's name in front of any complaint about it."""
    try:
        yield
    except Refusal as refusal:
        refusal.place = refusal.place or name
        raise
    except InputError as error:
        error.args = (f"{name}: {error}",)
        raise
