"""One-day forecasts for a run of days, and what every model must provide to make them."""

from collections.abc import Iterator
from dataclasses import dataclass, field, fields
from typing import Any, Protocol, Self

import numpy as np
import pandas as pd

from fxtail.arrays import Bools, Floats, Ints, Objects
from fxtail.models.outlook import Outlook, Workings
from fxtail.quotes.history import History


@dataclass
class Forecasts:
    """A row per day. `var` and `es` are [day, side, confidence]; NaN is unknown."""

    var: Floats
    es: Floats
    pit: Floats
    """The forecast probability of a move no larger than the one that followed."""
    status: Objects
    served_by: Objects
    reason: Objects
    details: dict[str, Floats] = field(default_factory=dict)
    """Parameters and by-products of the fit, by the name of their column in `fits`."""
    rankings: pd.DataFrame | None = None
    """Of the filters that a model chose among, dated by `as_of`."""

    def __len__(self) -> int:
        return len(self.pit)

    @classmethod
    def _array_names(cls) -> list[str]:
        return [one.name for one in fields(cls) if one.name not in ("details", "rankings")]

    def __getitem__(self, rows: slice | Bools | Ints) -> Self:
        arrays = {name: getattr(self, name)[rows] for name in self._array_names()}
        return type(self)(**arrays, details={k: v[rows] for k, v in self.details.items()})

    def overwrite(self, rows: Ints, other: Self) -> None:
        """Take the forecasts of `other` for those rows, keeping our own details."""
        for name in self._array_names():
            getattr(self, name)[rows] = getattr(other, name)

    @classmethod
    def concatenate(cls, parts: list[Self]) -> Self:
        arrays: dict[str, Any] = {
            name: np.concatenate([getattr(part, name) for part in parts])
            for name in cls._array_names()
        }
        details = {
            name: np.concatenate(
                [one.details.get(name, np.full(len(one), np.nan)) for one in parts]
            )
            for name in dict.fromkeys(name for part in parts for name in part.details)
        }
        return cls(**arrays, details=details)


class Model(Protocol):
    def definition(self) -> dict[str, Any]:
        """Everything that decides this model's numbers."""

    def forecast(
        self, history: History, start: int, confidences: Floats, workings: Workings
    ) -> Forecasts:
        """Forecasts as of position `start` and every later one, whatever `start` is."""

    def outlooks(self, history: History, positions: Ints, workings: Workings) -> Iterator[Outlook]:
        """The distributions behind the forecasts of those days, in rising order."""
