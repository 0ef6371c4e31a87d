"""Hold a table's series against what is known: settle what it left open, and refuse what is wrong."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from fxtail.errors import InputError, listed
from fxtail.quotes.currencies import Pair
from fxtail.reading.cells.labels import Certainty
from fxtail.reading.notes import Caution, Note
from fxtail.reading.rates.comparison import Verdict, compare
from fxtail.reading.rates.options import EACH, ReadOptions
from fxtail.reading.rates.pairs import Settled

_INSIST = "If they are right as they stand, give --trust."
_HARD, _MAX_HARD_PER_UNIT = ("USD", "EUR", "GBP", "CHF"), 5.0


class TurnedListError(Exception):
    """Most of a list is upside down. Its direction is one fact, so all of it is read again."""

    def __init__(self, pair: Pair, by: str) -> None:
        self.pair, self.by = pair, by


@dataclass(frozen=True)
class Quoted:
    settled: Settled
    rows: pd.DataFrame
    verdict: Verdict = Verdict()  # noqa: RUF009 (frozen)

    @property
    def pair(self) -> Pair:
        return self.settled.pair

    @property
    def typical(self) -> float:
        rates = self.rows["rate"]
        return float(rates[np.isfinite(rates) & (rates > 0)].median())

    @property
    def seen(self) -> str:
        return f"Rates of about {self.typical:.5g} {self.pair.currency} per {self.pair.base}"

    def corrected(self) -> pd.DataFrame:
        base, currency = self.pair[::-1] if self.verdict.is_flipped else self.pair
        rates = (
            self.rows["rate"] / 10.0**self.verdict.zeros
            if self.verdict.zeros
            else self.rows["rate"]
        )
        return self.rows.assign(base=base, currency=currency, rate=rates)


def _flipped_flag(series: Sequence[Quoted]) -> str:
    bases, currencies = ({one.pair[side] for one in series} for side in (0, 1))
    if len(series) == 1 and series[0].settled.certainty != Certainty.CODE:
        return currencies.pop() + bases.pop()
    return EACH + bases.pop() if len(bases) == 1 else currencies.pop() + EACH


def _turn_a_list(series: Sequence[Quoted]) -> None:
    vouched = [one.verdict for one in series if one.verdict.by]
    flipped = [verdict for verdict in vouched if verdict.is_flipped]
    has_home = min(len({one.pair[side] for one in series}) for side in (0, 1)) == 1
    is_tables = all(one.settled.certainty != Certainty.CODE for one in series)
    if has_home and is_tables and len(flipped) >= max(3, 0.75 * len(vouched)):
        flag = _flipped_flag(series)
        raise TurnedListError(Pair(flag[:3], flag[3:]), flipped[0].by)


def _without_rivals(series: Sequence[Quoted]) -> list[Quoted]:
    """In a price list, 10 rand per yen is upside down, or for 100. The other rates may tell."""
    is_open = [
        bool(one.verdict.rival_zeros)
        and (one.settled.is_users or one.settled.certainty == Certainty.CODE)
        and not one.settled.has_users_unit
        for one in series
    ]
    marked = list(zip(series, is_open, strict=True))
    flips = [one.verdict.is_flipped for one, is_out in marked if one.verdict.by and not is_out]
    if any(is_open) and not flips:
        one = series[is_open.index(True)]
        unit = f"{one.pair.base}={10**one.verdict.rival_zeros * one.settled.amount:g}"
        raise InputError(
            f"{one.seen} are upside down or for several units, by {one.verdict.by}. Give "
            f"--pair {_flipped_flag(series)} if the first, or --unit {unit} if the second."
        )
    return [
        replace(one, verdict=Verdict(False, one.verdict.rival_zeros, one.verdict.by))
        if is_out and not any(flips)
        else one
        for one, is_out in marked
    ]


def _refuse_directions(series: Sequence[Quoted]) -> None:
    """Not ours to settle where one flag says it all, or the user or the table says otherwise."""
    vouched = [one for one in series if one.verdict.by]
    flipped = [one for one in vouched if one.verdict.is_flipped]
    if not flipped:
        for one in series:
            is_metal = one.pair.base.startswith("X") and one.pair.base not in ("XAF", "XOF", "XPF")
            is_dear = (
                one.pair.currency in _HARD and one.typical > _MAX_HARD_PER_UNIT and not is_metal
            )
            if one.settled.certainty == Certainty.CODE and is_dear and not one.verdict.by:
                raise InputError(
                    f"{one.seen} look like prices in {one.pair.base}. Give --pair "
                    f"{EACH}{one.pair.base} if they are, or --pair {one.pair.base}{EACH} if not."
                )
        return
    first, is_most = flipped[0], 2 * len(flipped) > len(vouched) + (len(vouched) > 1)
    settled, cause = first.settled, f"{first.seen} are upside down, by {first.verdict.by}."
    if settled.certainty == Certainty.STATED and len(series) == 1:
        raise InputError(f"{cause} The table says {first.pair}: check its header. {_INSIST}")
    is_asked = settled.is_users or settled.certainty == Certainty.CODE
    if (is_asked and is_most) or (len(series) == 1 and not settled.is_loose):
        raise InputError(f"{cause} Give --pair {_flipped_flag(series)}. {_INSIST}")


def _refuse_units(one: Quoted, is_alone: bool) -> None:
    zeros, by = one.verdict.zeros, one.verdict.by
    if zeros == -3:
        raise InputError(
            f"{one.seen} are a thousand times too small, by {by}. Give --decimal if a thousands "
            f"mark was misread, or --unit {one.pair.base}=0.001 if they are in thousands. {_INSIST}"
        )
    if zeros and one.settled.has_users_unit:
        raise InputError(
            f"{one.seen} are off by a factor of {10.0 ** abs(zeros):,.0f}, by {by}. "
            f"Check --unit. {_INSIST}"
        )
    if zeros and is_alone and not one.verdict.is_exact:
        unit = f"{10.0**zeros * one.settled.amount:g}"
        raise InputError(
            f"{one.seen} are about {10.0**zeros:,.0f} times {by}. Give --unit {unit} if they are "
            f"for so many units. {_INSIST}"
        )
    if abs(one.verdict.lag) > 1:
        raise InputError(
            f"{one.pair} moves {_lag_words(one.verdict)}, so its dates and rates seem out of line. "
            f"Check them, or --date-column. {_INSIST}"
        )


def _lag_words(verdict: Verdict) -> str:
    quotes = "one quote" if abs(verdict.lag) == 1 else f"{abs(verdict.lag)} quotes"
    return f"{quotes} {'after' if verdict.lag > 0 else 'before'} {verdict.by}"


def _with_the_tables_habit(series: Sequence[Quoted], notes: list[Note]) -> list[Quoted]:
    """What nothing vouches for goes as all the others do; if they differ, it cannot be told."""
    habits = {(one.verdict.is_flipped, one.verdict.zeros) for one in series if one.verdict.by}
    if habits <= {(False, 0)}:
        return list(series)
    if len(habits) == 1:
        like = Verdict(*habits.pop(), by="the table's other rates")
        return [one if one.verdict.by else replace(one, verdict=like) for one in series]
    is_open = [not (one.verdict.by or one.settled.has_users_unit) for one in series]
    if names := [str(one.pair) for one, is_out in zip(series, is_open, strict=True) if is_out]:
        notes.append(
            Caution(
                f"Left out, as the table mixes units or directions and nothing tells theirs: "
                f"{listed(names)}. Give --unit for each, such as --unit {names[0][:3]}=1."
            )
        )
    return [one for one, is_out in zip(series, is_open, strict=True) if not is_out]


def _remarks(series: Sequence[Quoted]) -> list[Note]:
    said: dict[tuple[type[Note], str], list[str]] = {}
    for one in series:
        verdict, name = one.verdict, str(one.pair)
        if verdict.is_flipped:
            words = f"Turned round, going by {verdict.by}"
            said.setdefault((Note, words), []).append(
                f"{name} is {one.pair.currency}{one.pair.base}"
            )
        if verdict.zeros:
            words = f"Taken to be for {10.0**verdict.zeros:,g} units, going by {verdict.by}"
            said.setdefault((Note, words), []).append(name)
        if verdict.lag:
            words = f"Moving {_lag_words(verdict)}, as an earlier fixing or a later date would"
            said.setdefault((Note, words), []).append(name)
        if verdict.ratio != 1:
            words = f"Far from {verdict.by}, as a parallel rate or a wrong pair would be"
            said.setdefault((Note, words), []).append(f"{name} ({verdict.ratio:.2g} times)")
    return [kind(f"{words}: {listed(names, 12)}.") for (kind, words), names in said.items()]


def checked(
    series: Sequence[Quoted], options: ReadOptions, notes: list[Note]
) -> list[pd.DataFrame]:
    if options.is_trusted:
        return [one.rows for one in series]
    reference = options.reference
    series = [
        replace(
            one,
            verdict=compare(
                one.pair, one.rows["quote_date"].to_numpy(), one.rows["rate"].to_numpy(), reference
            ),
        )
        for one in series
    ]
    if options.pair is None:
        _turn_a_list(series)
    series = _without_rivals(series)
    _refuse_directions(series)
    for one in series:
        _refuse_units(one, len(series) == 1)
    series = _with_the_tables_habit(series, notes)
    notes += _remarks(series)
    return [one.corrected() for one in series]
