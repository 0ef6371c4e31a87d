"""What a reader says of its input. Each is shown, kept in `runs`, and alerted when it is new."""

import re


class Note(str):
    """How the input was understood. Whoever first loads it reads that on the screen."""

    @property
    def gist(self) -> str:
        """The same from run to run, though counts, dates and folders in it change."""
        return re.sub(r"\d[\d,.]*", "#", re.sub(r"\S*[/\\]", "", self))

    def of(self, name: str) -> "Note":
        return type(self)(f"{name}: {self}")


class Description(Note):
    """How a file of positions was read. A check tells of any change in that, so this is not alerted."""


class Caution(Note):
    """A part was left out or changed, which is alerted even on a first load."""
