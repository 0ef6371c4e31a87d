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
    """One-day forecasts, with a row per day.

    `var` and `es` are losses in log percent, as [day, side, confidence], and NaN where unknown.
    """

    var: Floats
    es: Floats
    pit: Floats
    """The forecast probability of a move no larger than the one that followed."""
    status: Objects
    served_by: Objects
    """The label of the method that made the forecast, which differs after a fallback."""
    reason: Objects
    details: dict[str, Floats] = field(default_factory=dict)
    """Parameters and by-products of the fit, by the name of their column in `fits`."""
    rankings: pd.DataFrame | None = None
    """The rankings of the filters that a model chose among, dated by `as_of`."""

    def __len__(self) -> int:
        return len(self.pit)

    @classmethod
    def _array_names(cls) -> list[str]:
        return [column.name for column in fields(cls) if column.name not in ("details", "rankings")]

    def __getitem__(self, rows: slice | Bools | Ints) -> Self:
        arrays = {name: getattr(self, name)[rows] for name in self._array_names()}
        return type(self)(**arrays, details={k: v[rows] for k, v in self.details.items()})

    def overwrite(self, rows: Ints, other: Self) -> None:
        """Replace those rows with the forecasts of `other`, in place. The details stay as they are."""
        for name in self._array_names():
            getattr(self, name)[rows] = getattr(other, name)

    @classmethod
    def concatenate(cls, parts: list[Self]) -> Self:
        """Join runs of days in order. A detail that a part lacks is NaN, and rankings are dropped."""
        arrays: dict[str, Any] = {
            name: np.concatenate([getattr(part, name) for part in parts])
            for name in cls._array_names()
        }
        details = {
            name: np.concatenate(
                [part.details.get(name, np.full(len(part), np.nan)) for part in parts]
            )
            for name in dict.fromkeys(name for part in parts for name in part.details)
        }
        return cls(**arrays, details=details)


class Model(Protocol):
    def definition(self) -> dict[str, Any]:
        """Return every setting that decides this model's numbers."""

    def forecast(
        self, history: History, start: int, confidences: Floats, workings: Workings
    ) -> Forecasts:
        """Return the forecasts as of position `start` and every later one.

        A day's forecast is the same whatever `start` is.
        """

    def outlooks(self, history: History, positions: Ints, workings: Workings) -> Iterator[Outlook]:
        """Yield the distribution behind the forecast of each of `positions`, which must be rising."""
