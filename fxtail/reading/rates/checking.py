"""Hold a table's series against known rates: settle what a guess left open, and refuse what is wrong."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from fxtail.quotes.currencies import Pair
from fxtail.quotes.reference import Reference, ecb_codes
from fxtail.reading.cells.labels import Certainty
from fxtail.reading.notes import Note, note
from fxtail.reading.rates.comparison import Comparison, compare
from fxtail.reading.rates.layout import Grounds, RateSeries, RatesLayout
from fxtail.reading.rates.options import EACH
from fxtail.reading.refusals import Refusal

_HARD, _MAX_HARD_PER_UNIT = ("USD", "EUR", "GBP", "CHF"), 5.0
_WILDEST_USUAL_MOVE, _NO_COLLAPSE, _SAME_FIXING = 0.15, 50, 0.015


@dataclass(frozen=True)
class ComparedSeries:
    series: RateSeries
    verdict: Comparison
    typical: float
    """Its median rate."""

    @property
    def pair(self) -> Pair:
        return self.series.codes

    @property
    def grounds(self) -> Grounds:
        return self.series.grounds

    def refusal(self, code: str, /, **fields: object) -> Refusal:
        seen = f"Rates of about {self.typical:.5g} {self.pair.currency} per {self.pair.base}"
        return Refusal(
            code, seen=seen, by=self.verdict.by or "its usual size", pair=self.pair, **fields
        )

    def corrected(self) -> RateSeries:
        pair = Pair(*self.pair[::-1]) if self.verdict.is_flipped else self.pair
        return self.series.changed(pair=str(pair), per=self.series.per * 10.0**self.verdict.zeros)


def is_wild(rates: "pd.Series[float]") -> bool:
    """Whether they change more on a usual day than any currency does."""
    moves = np.abs(np.diff(np.log(rates[np.isfinite(rates) & (rates > 0)])))
    return len(moves) >= 5 and bool(np.quantile(moves, 0.25) > _WILDEST_USUAL_MOVE)


def compared(
    layout: RatesLayout, quotes: pd.DataFrame, reference: Reference
) -> list[ComparedSeries]:
    """One for each series that has quotes."""
    results = []
    for number, own in quotes.groupby("series"):
        series, rates = layout.series[int(str(number))], own["rate"]
        verdict = compare(series.codes, own["quote_date"].to_numpy(), rates.to_numpy(), reference)
        results.append(
            ComparedSeries(series, verdict, rates[np.isfinite(rates) & (rates > 0)].median())
        )
        if not verdict.is_exact and own["quote_date"].is_unique and is_wild(rates):
            raise results[-1].refusal("wild_rates", column=series.column)
    return results


def _flipped_flag(series: Sequence[ComparedSeries]) -> str:
    bases, currencies = ({own.pair[side] for own in series} for side in (0, 1))
    if len(series) == 1 and series[0].grounds.certainty != Certainty.CODE:
        return currencies.pop() + bases.pop()
    return EACH + bases.pop() if len(bases) == 1 else currencies.pop() + EACH


def turned_list(series: Sequence[ComparedSeries]) -> Pair | None:
    """The --pair to read a list again with, if most of it is upside down: its direction is one fact."""
    flips = [own.verdict.is_flipped for own in series if own.verdict.by]
    has_home = min(len({own.pair[side] for own in series}) for side in (0, 1)) == 1
    is_tables = all(own.grounds.certainty != Certainty.CODE for own in series)
    if not (has_home and is_tables and sum(flips) >= max(3, 0.75 * len(flips))):
        return None
    flag = _flipped_flag(series)
    return Pair(flag[:3], flag[3:])


def _without_rivals(series: Sequence[ComparedSeries]) -> list[ComparedSeries]:
    """In a price list, 10 rand per yen is upside down, or for 100. The other rates may tell."""

    def is_open(own: ComparedSeries) -> bool:
        is_asked = own.grounds.is_users or own.grounds.certainty == Certainty.CODE
        return bool(own.verdict.rival_zeros) and is_asked and not own.grounds.has_users_unit

    flips = [own.verdict.is_flipped for own in series if own.verdict.by and not is_open(own)]
    if not flips and (first := next(filter(is_open, series), None)):
        unit = f"{first.pair.base}={10**first.verdict.rival_zeros * first.series.per:g}"
        raise first.refusal("flipped_or_units", flag=_flipped_flag(series), unit=unit)
    return [
        replace(own, verdict=Comparison(False, own.verdict.rival_zeros, own.verdict.by))
        if is_open(own) and not any(flips)
        else own
        for own in series
    ]


def _wrong_directions(series: Sequence[ComparedSeries]) -> Iterator[Refusal]:
    """A direction is not ours to settle if one flag says it all, or anyone has stated it."""
    vouched = [own for own in series if own.verdict.by]
    flipped = [own for own in vouched if own.verdict.is_flipped]
    for first in flipped[:1]:
        is_most = 2 * len(flipped) > len(vouched) + (len(vouched) > 1)
        is_asked = first.grounds.is_users or first.grounds.certainty == Certainty.CODE
        if first.grounds.certainty == Certainty.STATED and len(series) == 1:
            yield first.refusal("header_upside_down")
        if (is_asked and is_most) or (len(series) == 1 and not first.grounds.is_loose):
            yield first.refusal("upside_down", flag=_flipped_flag(series))
    for own in series:
        is_metal = own.pair.base.startswith("X") and own.pair.base not in ("XAF", "XOF", "XPF")
        is_dear = own.pair.currency in _HARD and own.typical > _MAX_HARD_PER_UNIT and not is_metal
        if own.grounds.certainty == Certainty.CODE and is_dear and not (own.verdict.by or flipped):
            yield own.refusal("price_list")


def _wrong_units_and_dates(series: Sequence[ComparedSeries]) -> Iterator[Refusal]:
    for own in series:
        factor = 10.0**own.verdict.zeros
        if own.verdict.zeros == -3:
            yield own.refusal("thousandth")
        if own.verdict.zeros and own.grounds.has_users_unit:
            yield own.refusal("wrong_unit", factor=max(factor, 1 / factor))
        if own.verdict.zeros and len(series) == 1 and not own.verdict.is_exact:
            yield own.refusal("several_units", factor=factor, unit=factor * own.series.per)
        if abs(own.verdict.lag) > 1:
            yield own.refusal("out_of_line", lag=_lag_words(own.verdict))


def _lag_words(verdict: Comparison) -> str:
    quotes = "one quote" if abs(verdict.lag) == 1 else f"{abs(verdict.lag)} quotes"
    return f"{quotes} {'after' if verdict.lag > 0 else 'before'} {verdict.by}"


def _with_the_tables_habit(series: list[ComparedSeries], notes: list[Note]) -> list[ComparedSeries]:
    """What nothing vouches for goes as all the others do; if they differ, it is left out."""
    habits = {(own.verdict.is_flipped, own.verdict.zeros) for own in series if own.verdict.by}
    if habits <= {(False, 0)}:
        return series
    flips, zeros = (set(part) for part in zip(*habits, strict=True))
    kept, names = [], []
    for own in series:
        is_whole = own.verdict.has_usual_size or own.grounds.has_users_unit
        if own.verdict.by or (own.grounds.has_users_unit and len(flips) > 1):
            kept.append(own)
        elif len(flips) == 1 and (is_whole or len(zeros) == 1):
            like = Comparison(min(flips), 0 if is_whole else min(zeros), "the table's other rates")
            kept.append(replace(own, verdict=like))
        else:
            names.append(str(own.pair))
    if names:
        notes.append(note("mixed_habits", names=names, code=names[0][:3]))
    return kept


def remarks_on(series: Sequence[ComparedSeries]) -> list[Note]:
    """One note for each kind of finding, with the pairs that it is of."""
    names: dict[tuple[str, str, str], list[str]] = {}
    for own in series:
        verdict, pair = own.verdict, own.pair
        for is_so, code, detail, name in (
            (verdict.is_flipped, "turned", "", f"{pair} is {pair.currency}{pair.base}"),
            (verdict.zeros, "taken_for_units", f"{10.0**verdict.zeros:,g}", str(pair)),
            (verdict.lag, "lagging", _lag_words(verdict), str(pair)),
            (
                verdict.ratio != 1,
                "far_off" if verdict.by else "unusual_size",
                "",
                f"{pair} ({verdict.ratio:.2g} times)",
            ),
        ):
            if is_so:
                names.setdefault((code, verdict.by, detail), []).append(name)
    return [
        note(code, by=by, detail=detail, names=own) for (code, by, detail), own in names.items()
    ]


def corrected(layout: RatesLayout, series: list[ComparedSeries], notes: list[Note]) -> RatesLayout:
    """A guessed layout, with the directions and units that known rates settle."""
    settled = _without_rivals(series)
    for refusal in (*_wrong_directions(settled), *_wrong_units_and_dates(settled)):
        raise refusal
    settled = _with_the_tables_habit(settled, notes)
    notes += remarks_on(settled)
    new = {own.series: None for own in series} | {own.series: own.corrected() for own in settled}
    dropped = [old.label for old, own in new.items() if old.label and not own]
    kept = tuple(filter(None, (new.get(own, own) for own in layout.series)))
    return layout.changed(series=kept, other_labels=(*layout.other_labels, *dropped))


def hold_to_layout(series: Sequence[ComparedSeries]) -> None:
    """A saved layout is never corrected: the file is refused if known rates contradict it."""
    for own in series:
        if (
            not own.verdict.is_as_read
            or max(own.verdict.ratio, 1 / own.verdict.ratio) > _NO_COLLAPSE
        ):
            raise own.refusal("layout_contradicted")
    for refusal in _wrong_units_and_dates(series):
        raise refusal


def likely_flag(quotes: pd.DataFrame, reference: Reference) -> str | None:
    """The flag that says what a list of single codes is against, if the ECB's rates show it."""
    latest = quotes.sort_values("quote_date").groupby("base").tail(20)
    series = [(str(code), own) for code, own in latest.groupby("base") if code in ecb_codes()][:6]
    votes: dict[str, int] = {}
    for code, own in series:
        for home in set(ecb_codes()) - {code}:
            days, rates = own["quote_date"].to_numpy(), own["rate"].to_numpy()
            verdict = compare(Pair(code, home), days, rates, reference)
            if verdict.is_exact and not verdict.zeros and verdict.misfit < _SAME_FIXING:
                flag = f"--base {home}" if verdict.is_flipped else f"--pair {EACH}{home}"
                votes[flag] = votes.get(flag, 0) + 1
    least = max([len(series) / 2, 2, *votes.values()])
    best = [flag for flag, count in votes.items() if count >= least]
    return best[0] if len(best) == 1 else None
