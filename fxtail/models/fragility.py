"""What was known of a currency by itself: how it has swung, slid and fallen against the anchors.

The signs come from monthly averages, so that decades of monthly data can be used to fit their
weights. A day has those of the last month that had ended. Sizes are in log percent a month, and
positive for a fall.
"""

from dataclasses import dataclass, fields
from typing import Self

import numpy as np

from fxtail.arrays import Bools, Dates, Floats, Ints
from fxtail.models.long_run import fading_mean
from fxtail.quotes.anchoring import ANCHORS, DOLLAR, EURO
from fxtail.quotes.history import Anchored, History
from fxtail.quotes.trailing import trailing_max

_LARGEST_MOVE, _LARGEST_SLIDE = 40.0, 5.0
"""A month's move counts as no more than these: in general, and in the trend that is carried on."""
_LEAST_MONTHS, _MEMORY_MONTHS, _SHARED_MONTHS = 6, 120, 60
_FLOATING_SWING = 1.5
_TIED_TO_AN_ANCHOR, _TIED_TO_EACH_OTHER = 0.5, 0.25
"""The swing, as a share of the other one, under which a currency is held to an anchor or a partner."""
_CLEAR_WEAKNESS = 0.2


def slide_of(moves: Floats) -> Floats:
    """Return each month's trend, at half-lives of 6 and 18, in so far as the moves have gone one way."""
    steps = moves.clip(-_LARGEST_SLIDE, _LARGEST_SLIDE)
    trend, size = ((fading_mean(x, 6) + fading_mean(x, 18)) / 2 for x in (steps, np.abs(steps)))
    return np.asarray(trend * np.abs(trend) / (size + 1e-9))


@dataclass(frozen=True)
class Fragility:
    """A currency's signs, each as a number or with a value per month or day."""

    swing: Floats
    """The mean size of its moves, with a half-life of 6 months."""
    usual_swing: Floats
    """The same, with a half-life of 18."""
    slide: Floats
    """The part of its trend that is a steady crawl."""
    lasting_loss: Floats
    """Its mean move, with a half-life of 6 years."""
    worst_month: Floats
    """In ten years."""
    quarter_fall: Floats
    dollar_exposure: Floats
    """How far it moves when the dollar moves against all: from 0 for a dollar peg, to 1 for a float."""
    share: Floats
    """The weight of its own drift and breaks. An anchor has none, and nor has an unknown currency."""

    @classmethod
    def of_anchor(cls, code: str, count: int = 1) -> Self:
        signs = {field.name: np.zeros(count) for field in fields(cls)}
        return cls(**signs | {"dollar_exposure": np.full(count, float(code == EURO))})

    def __getitem__(self, rows: int | Ints) -> Self:
        return type(self)(**{name: values[rows] for name, values in vars(self).items()})

    def where(self, condition: Floats | Bools, other: Self) -> Self:
        """Return these signs where the condition is true, and the other's elsewhere."""
        signs = vars(self).items()
        return type(self)(**{name: np.where(condition, x, vars(other)[name]) for name, x in signs})


@dataclass(frozen=True)
class MonthlyLevels:
    """100 ln of a rate's average in each of some rising months, which count from January 1970."""

    months: Ints
    levels: Floats

    @classmethod
    def of(cls, history: History) -> Self:
        months, starts, counts = np.unique(history.months, return_index=True, return_counts=True)
        return cls(months, 100 * np.log(np.add.reduceat(history.rates, starts) / counts))

    def signs_before(self, months: Ints) -> Fragility:
        """Return the signs as each of `months` began. `share` is 0 where too few months had ended."""
        if len(self.months) <= _LEAST_MONTHS:
            return Fragility.of_anchor(DOLLAR, len(months))
        moves = np.diff(self.levels).clip(-_LARGEST_MOVE, _LARGEST_MOVE)
        index = np.arange(len(moves))
        signs = Fragility(
            swing=fading_mean(np.abs(moves), 6),
            usual_swing=fading_mean(np.abs(moves), 18),
            slide=slide_of(moves),
            lasting_loss=fading_mean(moves, 72),
            worst_month=trailing_max(moves, _MEMORY_MONTHS).clip(min=0),
            quarter_fall=self.levels[1:] - self.levels[(index - 2).clip(min=0)],
            dollar_exposure=(fading_mean(np.abs(moves), 36) / _FLOATING_SWING).clip(max=1),
            share=(index + 1 >= _LEAST_MONTHS).astype(np.float64),
        )
        return signs[(np.searchsorted(self.months[1:], months) - 1).clip(min=0)]

    def moves_before(self, month: int) -> Floats:
        """Return the moves of the five years before `month`, capped, with 0 for a missing one."""
        age, moves = month - self.months[1:], np.zeros(_SHARED_MONTHS)
        is_recent = (age > 0) & (age <= _SHARED_MONTHS)
        moves[age[is_recent] - 1] = np.diff(self.levels)[is_recent]
        return moves.clip(-_LARGEST_SLIDE, _LARGEST_SLIDE)


def _milder(first: Floats, second: Floats) -> Floats:
    """The one that is nearer to zero, or zero if they differ in sign."""
    return np.asarray(np.minimum(first, second).clip(min=0) + np.maximum(first, second).clip(max=0))


def fragility_of(
    per_dollar: MonthlyLevels | None, per_euro: MonthlyLevels | None, months: Ints
) -> Fragility:
    """Return a currency's signs as each of `months` began.

    If it is held to an anchor, they are those against it. Otherwise each is the milder of the two,
    since a fall against one anchor alone is that anchor's rise.
    """
    unknown = Fragility.of_anchor(EURO, len(months))
    dollar, euro = (x.signs_before(months) if x else unknown for x in (per_dollar, per_euro))
    signs = Fragility(**{name: _milder(x, vars(euro)[name]) for name, x in vars(dollar).items()})
    for own, other in ((euro, dollar), (dollar, euro)):
        is_tied = own.usual_swing < _TIED_TO_AN_ANCHOR * other.usual_swing
        signs = own.where(own.share * (is_tied | (other.share == 0)), signs)
    exposure = np.where(dollar.share, dollar.dollar_exposure, 1.0)
    return Fragility(**vars(signs) | {"dollar_exposure": exposure})


@dataclass(frozen=True)
class Currency:
    """One of a pair's two currencies on one day."""

    code: str
    signs: Fragility
    moves: Floats
    """Its last 60 monthly moves against the nearer anchor, which say whom it moves with."""


class PairFragility:
    """The signs of a pair's base and currency. Turning the pair round swaps them, and no more."""

    def __init__(self, history: History) -> None:
        dollar_rate = Anchored(DOLLAR), Anchored("currency", history)
        unknown = Anchored("base"), Anchored("currency")
        currencies = history.currencies or (dollar_rate if history.is_against_dollar else unknown)
        self._pair, self._codes = MonthlyLevels.of(history), [rates.code for rates in currencies]
        self._levels = [
            [MonthlyLevels.of(leg) if leg else None for leg in (rates.per_dollar, rates.per_euro)]
            for rates in currencies
        ]
        months = self._pair.months
        base, currency = (
            Fragility.of_anchor(code, len(months))
            if code in ANCHORS
            else fragility_of(levels[0], levels[1], months)
            for code, levels in zip(self._codes, self._levels, strict=True)
        )
        self._is_by_the_pair, self._signs = self._of_the_pair_where_needed(base, currency)

    def _of_the_pair_where_needed(
        self, base: Fragility, currency: Fragility
    ) -> tuple[Bools, list[Fragility]]:
        """Use the pair's own signs where no anchor says more, as for a peg to a third currency.

        Its drift and breaks then go to the one that has lastingly weakened, or else half to each.
        Returns in which months that is so, and the two currencies' signs.
        """
        months = self._pair.months
        pair = self._pair.signs_before(months)
        inverse = MonthlyLevels(months, -self._pair.levels).signs_before(months)
        least_swing = np.minimum(base.usual_swing, currency.usual_swing)
        is_needed = pair.usual_swing < _TIED_TO_EACH_OTHER * least_swing
        for code, signs in zip(self._codes, (base, currency), strict=True):
            is_needed |= (signs.share == 0) & (code not in ANCHORS)
        is_needed &= not set(self._codes) & set(ANCHORS)
        weakness = np.interp(pair.lasting_loss, (-_CLEAR_WEAKNESS, _CLEAR_WEAKNESS), (0.0, 1.0))
        return is_needed, [
            Fragility(
                **vars(own) | {"share": own.share * share, "dollar_exposure": signs.dollar_exposure}
            ).where(is_needed, signs)
            for own, share, signs in ((inverse, 1 - weakness, base), (pair, weakness, currency))
        ]

    def signs_on(self, dates: Dates) -> tuple[Fragility, Fragility]:
        """Return the base's and the currency's signs on some of the history's days."""
        rows = np.searchsorted(self._pair.months, dates.astype("datetime64[M]").astype(np.int64))
        return self._signs[0][rows], self._signs[1][rows]

    def currencies_on(self, day: np.datetime64) -> tuple[Currency, Currency]:
        """Return the base and the currency on one of the history's days."""
        month = int(day.astype("datetime64[M]").astype(np.int64))
        row = int(np.searchsorted(self._pair.months, month))

        def currency(index: int) -> Currency:
            anchors = () if self._is_by_the_pair[row] else filter(None, self._levels[index])
            known = [moves for levels in anchors if (moves := levels.moves_before(month)).any()]
            moves = min(
                known, key=lambda x: np.abs(x[x != 0]).mean(), default=np.zeros(_SHARED_MONTHS)
            )
            return Currency(self._codes[index], self._signs[index][row], moves)

        return currency(0), currency(1)
