"""Hold a table's series against known rates: settle what a guess left open, and refuse what is wrong."""

from collections import Counter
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

    @property
    def is_ambiguous(self) -> bool:
        """Whether a unit that the user has not given would explain its size as well as a flip."""
        could_be_unit = self.verdict.rival_zeros != 0 and not self.grounds.has_users_unit
        return could_be_unit and self.grounds.is_from_flag

    def refusal(self, code: str, /, **fields: object) -> Refusal:
        seen = f"Rates of about {self.typical:.5g} {self.pair.currency} per {self.pair.base}"
        by = self.verdict.by or "its usual size"
        return Refusal(code, seen=seen, by=by, pair=self.pair, **fields)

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
    """Each series that has quotes, with its verdict. One that moves like no currency is refused."""
    results = []
    for number, rows in quotes.groupby("series"):
        series, days, rates = layout.series[int(str(number))], rows["quote_date"], rows["rate"]
        verdict = compare(series.codes, days.to_numpy(), rates.to_numpy(), reference)
        typical = rates[np.isfinite(rates) & (rates > 0)].median()
        results.append(ComparedSeries(series, verdict, typical))
        if not verdict.is_exact and days.is_unique and is_wild(rates):
            raise results[-1].refusal("wild_rates", column=series.column)
    return results


def _flipped_flag(checks: Sequence[ComparedSeries]) -> str:
    """The value of --pair that would turn these series round."""
    bases, currencies = ({check.pair[side] for check in checks} for side in (0, 1))
    if len(checks) == 1 and checks[0].grounds.certainty != Certainty.CODE:
        return currencies.pop() + bases.pop()
    return EACH + bases.pop() if len(bases) == 1 else currencies.pop() + EACH


def turned_list(checks: Sequence[ComparedSeries]) -> Pair | None:
    """The --pair to read a list again with, if most of it is upside down; otherwise None."""
    flips = [check.verdict.is_flipped for check in checks if check.verdict.by]
    has_home = any(len({check.pair[side] for check in checks}) == 1 for side in (0, 1))
    uses_base_flag = any(check.grounds.certainty == Certainty.CODE for check in checks)
    if not has_home or uses_base_flag or sum(flips) < max(3, 0.75 * len(flips)):
        return None
    flag = _flipped_flag(checks)
    return Pair(flag[:3], flag[3:])


def _without_rivals(checks: list[ComparedSeries]) -> list[ComparedSeries]:
    """The checks, with a unit in place of a flip where both fit and no other series is flipped.

    In a price list, 10 rand per yen is either upside down or for 100 yen.
    """
    flips = [c.verdict.is_flipped for c in checks if c.verdict.by and not c.is_ambiguous]
    if any(flips):
        return checks
    settled = []
    for check in checks:
        if check.is_ambiguous:
            zeros = check.verdict.rival_zeros
            if not flips:
                unit = f"{check.pair.base}={10**zeros * check.series.per:g}"
                raise check.refusal("flipped_or_units", flag=_flipped_flag(checks), unit=unit)
            check = replace(check, verdict=Comparison(False, zeros, check.verdict.by))
        settled.append(check)
    return settled


def _refuse_wrong_directions(checks: Sequence[ComparedSeries]) -> None:
    """Refuse a flip that is not ours to make: that of a lone series, or of most of a flag's."""
    vouched = [check for check in checks if check.verdict.by]
    flipped = [check for check in vouched if check.verdict.is_flipped]
    if flipped:
        first, is_alone = flipped[0], len(checks) == 1
        is_most = len(vouched) == 1 or 2 * len(flipped) > len(vouched) + 1
        if is_alone and first.grounds.certainty == Certainty.STATED:
            raise first.refusal("header_upside_down")
        if (first.grounds.is_from_flag and is_most) or (is_alone and not first.grounds.is_loose):
            raise first.refusal("upside_down", flag=_flipped_flag(checks))
        return
    for check in checks:
        base, currency = check.pair
        is_metal = base.startswith("X") and base not in ("XAF", "XOF", "XPF")
        is_dear = currency in _HARD and check.typical > _MAX_HARD_PER_UNIT and not is_metal
        if check.grounds.certainty == Certainty.CODE and is_dear and not check.verdict.by:
            raise check.refusal("price_list")


def _refuse_wrong_units_and_dates(checks: Sequence[ComparedSeries]) -> None:
    for check in checks:
        verdict, factor = check.verdict, 10.0**check.verdict.zeros
        if verdict.zeros == -3:
            raise check.refusal("thousandth")
        if verdict.zeros and check.grounds.has_users_unit:
            raise check.refusal("wrong_unit", factor=max(factor, 1 / factor))
        if verdict.zeros and len(checks) == 1 and not verdict.is_exact:
            raise check.refusal("several_units", factor=factor, unit=factor * check.series.per)
        if abs(verdict.lag) > 1:
            raise check.refusal("out_of_line", lag=_lag_words(verdict))


def _lag_words(verdict: Comparison) -> str:
    quotes = "one quote" if abs(verdict.lag) == 1 else f"{abs(verdict.lag)} quotes"
    return f"{quotes} {'after' if verdict.lag > 0 else 'before'} {verdict.by}"


def _with_the_tables_habit(checks: list[ComparedSeries], notes: list[Note]) -> list[ComparedSeries]:
    """The checks, with each series that nothing vouches for turned and scaled like the others.

    If the others differ among themselves, that series is left out, with a note.
    """
    habits = {(c.verdict.is_flipped, c.verdict.zeros) for c in checks if c.verdict.by}
    if habits <= {(False, 0)}:
        return checks
    flips, zeros = (set(part) for part in zip(*habits, strict=True))
    kept, names = [], []
    for check in checks:
        has_right_unit = check.verdict.has_usual_size or check.grounds.has_users_unit
        if check.verdict.by or (check.grounds.has_users_unit and len(flips) > 1):
            kept.append(check)
        elif len(flips) == 1 and (has_right_unit or len(zeros) == 1):
            like_zeros = 0 if has_right_unit else min(zeros)
            like = Comparison(min(flips), like_zeros, "the table's other rates")
            kept.append(replace(check, verdict=like))
        else:
            names.append(str(check.pair))
    if names:
        notes.append(note("mixed_habits", names=names, code=names[0][:3]))
    return kept


def _findings(verdict: Comparison, pair: Pair) -> Iterator[tuple[str, str, str]]:
    """The code, the detail and the pair's entry in each note that the verdict calls for."""
    if verdict.is_flipped:
        yield "turned", "", f"{pair} is {pair.currency}{pair.base}"
    if verdict.zeros:
        yield "taken_for_units", f"{10.0**verdict.zeros:,g}", str(pair)
    if verdict.lag:
        yield "lagging", _lag_words(verdict), str(pair)
    if verdict.ratio != 1:
        yield "far_off" if verdict.by else "unusual_size", "", f"{pair} ({verdict.ratio:.2g} times)"


def remarks_on(checks: Sequence[ComparedSeries]) -> list[Note]:
    """One note for each kind of finding, which lists the pairs that have it."""
    entries: dict[tuple[str, str, str], list[str]] = {}
    for check in checks:
        for code, detail, entry in _findings(check.verdict, check.pair):
            entries.setdefault((code, check.verdict.by, detail), []).append(entry)
    return [
        note(code, by=by, detail=detail, names=names)
        for (code, by, detail), names in entries.items()
    ]


def corrected(layout: RatesLayout, checks: list[ComparedSeries], notes: list[Note]) -> RatesLayout:
    """A guessed layout, with the directions and units that known rates settle."""
    settled = _without_rivals(checks)
    _refuse_wrong_directions(settled)
    _refuse_wrong_units_and_dates(settled)
    settled = _with_the_tables_habit(settled, notes)
    notes += remarks_on(settled)
    mended = {check.series: check.corrected() for check in settled}
    dropped = dict.fromkeys(check.series for check in checks if check.series not in mended)
    kept = tuple(mended.get(series, series) for series in layout.series if series not in dropped)
    labels = (series.label for series in dropped if series.label)
    return layout.changed(series=kept, other_labels=(*layout.other_labels, *labels))


def hold_to_layout(checks: Sequence[ComparedSeries]) -> None:
    """Refuse the file if known rates contradict its saved layout, which is never corrected."""
    for check in checks:
        ratio = check.verdict.ratio
        if not check.verdict.is_as_read or max(ratio, 1 / ratio) > _NO_COLLAPSE:
            raise check.refusal("layout_contradicted")
    _refuse_wrong_units_and_dates(checks)


def likely_flag(quotes: pd.DataFrame, reference: Reference) -> str | None:
    """The flag that says what a list of single codes is against, if the ECB's rates show it."""
    latest = quotes.sort_values("quote_date").groupby("base").tail(20)
    codes, votes = sorted(set(latest["base"]) & set(ecb_codes()))[:6], Counter[str]()
    for code in codes:
        rows = latest[latest["base"] == code]
        days, rates = rows["quote_date"].to_numpy(), rows["rate"].to_numpy()
        for home in set(ecb_codes()) - {code}:
            verdict = compare(Pair(code, home), days, rates, reference)
            if verdict.is_exact and not verdict.zeros and verdict.misfit < _SAME_FIXING:
                votes[f"--base {home}" if verdict.is_flipped else f"--pair {EACH}{home}"] += 1
    least = max(len(codes) / 2, 2, *votes.values())
    best = [flag for flag, count in votes.items() if count >= least]
    return best[0] if len(best) == 1 else None
