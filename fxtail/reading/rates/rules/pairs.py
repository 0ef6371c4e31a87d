"""Settle each series' pair and direction from its label, the table's titles and the flags."""

from dataclasses import replace
from pathlib import PurePath

from fxtail.quotes.currencies import Pair, current_code
from fxtail.reading.cells.labels import Certainty, Label, best_label
from fxtail.reading.rates.layout import UNKNOWN, Grounds, RateSeries
from fxtail.reading.rates.options import EACH, ReadOptions
from fxtail.reading.refusals import Refusal
from fxtail.reading.table import Table


def _codes(pair: Pair) -> set[str]:
    return {current_code(code) for code in pair if code}


def _filled_in(pair: Pair, code: str) -> Pair:
    return Pair(*(code if side == EACH else side for side in pair))


def label_of_table(table: Table) -> Label | None:
    """The pair that the titles, the sheet's name or the file's name give to unlabelled rates."""
    name = PurePath(table.grid.name).name
    label = best_label([*reversed(table.titles), table.grid.sheet, *reversed(name.split(":"))])
    return label if label and label.certainty > Certainty.CODE else None


def wanted_by(pair: Pair | None, labels: list[Label]) -> list[Label]:
    """The labels that --pair picks: its own, or else the two that it is crossed from."""
    if pair is None or EACH in pair:
        return labels
    wanted = _codes(pair)
    exact = [label for label in labels if _codes(label.pair) == wanted]
    for code in (pair.currency, pair.base):
        exact = exact or [label for label in labels if _codes(label.pair) == {current_code(code)}]
    legs = [label for label in labels if _codes(label.pair) & wanted]
    if not exact and not wanted <= {code for label in legs for code in _codes(label.pair)}:
        names = list(dict.fromkeys(str(label.pair) for label in labels))
        raise Refusal("pair_not_held", pair=pair, names=names)
    return exact or legs


def _of_one_code(
    label: Label, table_base: str | None, options: ReadOptions, questions: list[Refusal]
) -> tuple[Pair, Grounds]:
    code, given = label.currency, options.pair
    if table_base and (given is None or EACH not in given):
        pair, certainty = Pair(table_base, code), Certainty.STATED
    elif given:
        pair, certainty = _filled_in(given, code), Certainty.PAIR
    elif options.base:
        pair, certainty = Pair(options.base, code), Certainty.CODE
    else:
        pair, certainty = Pair(code, UNKNOWN), Certainty.PAIR
        if all(question.code != "which_base" for question in questions):
            questions.append(Refusal("which_base", code=code, hint=""))
    is_of_base = current_code(pair.base) == current_code(code)
    is_users = certainty == Certainty.PAIR
    if label.amount != 1 and not (is_of_base or is_users):
        raise Refusal("price_of_units", amount=label.amount, code=code, home=pair.base)
    return pair, Grounds(certainty, is_users=is_users, is_unit_of_base=is_of_base)


def _of_two_codes(label: Label, given: Pair | None) -> tuple[Pair, Grounds]:
    grounds = Grounds(label.certainty, is_users=False, is_loose=label.is_loose, source=label.source)
    if given and EACH in given and label.certainty == Certainty.PAIR:
        others = _codes(label.pair) - set(given)
        given = _filled_in(given, others.pop()) if len(others) == 1 else None
    if given is None or _codes(given) != _codes(label.pair):
        return label.pair, grounds
    if current_code(given.base) == current_code(label.base):
        return label.pair, replace(grounds, is_users=True)
    if label.certainty == Certainty.STATED:
        raise Refusal("pair_contradicted", pair=given, stated=label.pair)
    return Pair(*label.pair[::-1]), replace(grounds, is_users=True)


def series_of(
    column: str,
    label: Label | None,
    table_base: str | None,
    options: ReadOptions,
    questions: list[Refusal],
) -> RateSeries:
    """The column's series. If its pair cannot be told, it has a stand-in, and a question is added."""
    if label is None:
        pair, grounds = options.pair or Pair(EACH, EACH), Grounds(has_label=False)
        if EACH in pair:
            pair = Pair("USD", UNKNOWN)
            questions.append(Refusal("which_pair"))
    elif label.certainty == Certainty.CODE:
        pair, grounds = _of_one_code(label, table_base, options, questions)
    else:
        pair, grounds = _of_two_codes(label, options.pair)
    unit = {"per" if grounds.is_unit_of_base else "times": label.amount if label else 1.0}
    series = RateSeries.model_construct(column=column, pair=str(pair), grounds=grounds)
    return series.changed(**unit)
