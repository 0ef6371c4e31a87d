"""Find the series in a table: across its columns if it is wide, down its rows if it is long."""

import re
from dataclasses import dataclass, field

import numpy as np

from fxtail.quotes.currencies import Pair
from fxtail.reading.cells.labels import Certainty, Label, stated_base
from fxtail.reading.cells.numbers import guess_decimal, is_missing
from fxtail.reading.cells.series_ids import is_ecb_header
from fxtail.reading.layout import Findings
from fxtail.reading.notes import Note, note
from fxtail.reading.rates.rules.clues import RateClues
from fxtail.reading.rates.rules.pairs import label_of_table, series_of, wanted_by
from fxtail.reading.rates.rules.rate_column import likely_columns
from fxtail.reading.rates.rules.row_labels import RowLabels, find_row_labels, is_bis
from fxtail.reading.rates.rules.units import is_unit_column
from fxtail.reading.refusals import NoTableError, Refusal, unknown
from fxtail.reading.table import plain

_BIS_HOME_AREA = re.compile(r"D:(?:XM:EUR|(\w\w):\1\w):[AE]")
_ROWS_CONSULTED = 1000


@dataclass
class _Search:
    """What is found of the series, before their pairs are settled."""

    base: str | None
    """The base that the table states for labels that name only one currency."""
    source: str | None = None
    series: list[tuple[str, str | None, Label | None]] = field(default_factory=list)
    """Each one's column, the label of its rows, and what it is of."""
    label_columns: tuple[str, ...] = ()
    other_labels: list[str] = field(default_factory=list)
    ignore: list[str] = field(default_factory=list)
    questions: list[Refusal] = field(default_factory=list)
    notes: list[Note] = field(default_factory=list)


def _base_of_table(clues: RateClues, texts: list[str]) -> str | None:
    headers = [cell for cells in clues.table.headers.values() for cell in cells]
    return stated_base([*clues.table.titles, *headers, *texts]) or stated_base(clues.opened.footers)


def _asked_columns(clues: RateClues, name: str) -> list[str]:
    """The columns that --column names. It may be a word that several headers share, as "sell" is."""
    table, part = clues.table, plain(name)
    columns = table.named(name) or [c for c in clues.numeric if part in plain(c) and clues.label(c)]
    if len(columns) > 1 and len({clues.label(column) for column in columns}) == len(columns):
        return columns
    if table.named(name) or not columns:
        return [table.find(name, is_typed=True)]
    if len(columns) > 1:
        raise unknown("column", name, table.columns)
    return columns


def _rate_columns(clues: RateClues, columns: list[str], pair: Pair | None) -> list[str]:
    rates = [column for column in columns if not is_unit_column(clues, column)] or columns
    return likely_columns(clues, rates, pair)


def _only_column(clues: RateClues, pair: Pair | None, code: str, search: _Search) -> str:
    if clues.asked_column:
        return clues.table.find(clues.asked_column, is_typed=True)
    if not clues.numeric:
        raise NoTableError("no_numbers")
    likely = _rate_columns(clues, clues.numeric, pair)
    if len(likely) != 1:
        search.questions.append(Refusal(code, columns=likely or clues.numeric))
    return (likely or clues.numeric)[0]


def _long(clues: RateClues, named: RowLabels) -> _Search:
    texts = sorted({cell for column in clues.texts for cell in clues.table.sample(column)})
    search = _Search("USD", "bis") if is_bis(clues.table) else _Search(_base_of_table(clues, texts))
    labels = {text: label for text, label in named.labels.items() if label}
    pair = next(iter(labels.values())).pair if len(named.labels) == len(labels) == 1 else None
    column = _only_column(clues, pair, "which_column", search)
    wanted = wanted_by(clues.options.pair, list(labels.values()))
    chosen = [text for text in labels if labels[text] in wanted and text not in named.restated]
    search.series = [(column, text, labels[text]) for text in chosen]
    search.label_columns = named.columns
    search.other_labels = [text for text in labels if text not in chosen]
    return search


def _unlabelled(clues: RateClues) -> _Search:
    # The user's word outranks a file's name, which may be anything.
    search, label = _Search(None), None if clues.options.pair else label_of_table(clues.table)
    pair = label.pair if label else clues.options.pair
    code = "which_column" if pair else "which_column_and_pair"
    search.series = [(_only_column(clues, pair or Pair("", ""), code, search), None, label)]
    if label:
        search.notes.append(note("pair_from_title", pair=label.pair))
    return search


def _labels_of_columns(clues: RateClues, columns: list[str]) -> dict[str, Label]:
    labels = {column: label for column in columns if (label := clues.label(column))}
    if any(label.source for label in labels.values()):  # beside series ids, a bare code is a unit
        labels = {c: label for c, label in labels.items() if label.certainty > Certainty.CODE}
    # In "kiwi/US$" or "kiwi to USD" beside other such pairs, the dollar is not the one meant.
    paired = [set(label.pair) for label in labels.values() if label.base]
    shared = set.intersection(*paired) if paired else set()
    doubtful = [c for c, label in labels.items() if not label.base and label.currency in shared]
    halves = [c for c in doubtful if re.search(r"(?i)/|[ _](?:to|per)[ _]", clues.table.header(c))]
    return {column: label for column, label in labels.items() if column not in halves}


def _of_one_pair(clues: RateClues, group: list[str], pair: Pair) -> tuple[list[str], bool]:
    """The column with the pair's rates, or all that take turns; and whether that could be told."""
    table = clues.table
    for column in group:
        if clues.asked_column or any(map(_BIS_HOME_AREA.fullmatch, table.headers[column])):
            return [column], True
    if len(likely := _rate_columns(clues, group, pair)) == 1:
        return likely, True
    filled_per_row = np.sum([~table.rows_where(column, is_missing) for column in group], axis=0)
    return (group, True) if filled_per_row.max() <= 1 else (likely or group, False)


def _choose_columns(clues: RateClues, labels: dict[str, Label], search: _Search) -> None:
    """Add each wanted pair's column to the search. A pair with several likely ones is left out."""
    table, wanted = clues.table, wanted_by(clues.options.pair, list(labels.values()))
    groups, doubled = dict[frozenset[str], list[str]](), []
    for column, label in labels.items():
        if label in wanted:
            groups.setdefault(frozenset(label.pair), []).append(column)
    for group in groups.values():
        chosen, is_clear = _of_one_pair(clues, group, labels[group[0]].pair)
        if is_clear:
            search.series += [(column, None, labels[column]) for column in chosen]
            twins = [c for c in group if table.role(c) in (None, *map(table.role, chosen))]
            search.ignore += [column for column in twins if column not in chosen]
        else:
            search.ignore += group
            search.notes.append(note("doubled_pair", pair=labels[chosen[0]].pair, columns=chosen))
            doubled.append(chosen)
    if doubled and not search.series:
        search.series = [(doubled[0][0], None, labels[doubled[0][0]])]
        search.questions.append(Refusal("which_column", columns=doubled[0]))
        search.ignore = []  # or a draft would hide the other pairs


def _wide(clues: RateClues, base: str | None) -> _Search:
    table, search = clues.table, _Search(base)
    columns = [column for column in clues.numeric if table.role(column) != "other"]
    columns = _asked_columns(clues, clues.asked_column) if clues.asked_column else columns
    if not columns and any(map(clues.label, clues.numeric)):
        raise NoTableError("no_spot_rates")
    labels = _labels_of_columns(clues, columns)
    bases = {label.base for label in labels.values() if label.certainty == Certainty.STATED}
    if len(bases) == 1 and len(labels) > 2:  # the BIS lists the dollar against itself
        search.ignore += [column for column, label in labels.items() if label.pair == ("", *bases)]
        labels = {column: label for column, label in labels.items() if column not in search.ignore}
    if not labels:
        return _unlabelled(clues)
    if is_ecb_header([cells[0].upper() for cells in table.headers.values() if cells]):
        search.base, search.source = base or "EUR", "ecb"
    first, titled = next(iter(labels.values())), label_of_table(table)
    is_one_code = set(labels.values()) == {first} and not first.base
    if is_one_code and titled and first.currency in titled.pair:
        labels = dict.fromkeys(labels, titled)
    _choose_columns(clues, labels, search)
    return search


def _search(clues: RateClues) -> _Search:
    if (named := find_row_labels(clues)) is None:
        return _wide(clues, _base_of_table(clues, []))
    if len(set(map(clues.label, clues.numeric)) - {None}) <= 1:
        return _long(clues, named)
    if len(bases := {label.currency for label in named.labels.values() if label}) > 1:
        raise Refusal("rows_and_columns")
    return _wide(clues, bases.pop())


def series_and_pairs(clues: RateClues) -> Findings:
    """Which numbers are rates, and of which pair. A currency against itself is left out."""
    search, kept = _search(clues), []
    for column, text, label in search.series:
        series = series_of(column, label, search.base, clues.options, search.questions)
        if series.codes.base != series.codes.currency:
            kept.append(series.changed(label=text))
        elif text:
            search.other_labels.append(text)
        else:
            search.ignore.append(column)
    sources = {search.source or series.grounds.source for series in kept}
    yield {
        "series": tuple(kept),
        "source": sources.pop() if len(sources) == 1 else None,
        "label_columns": search.label_columns,
        "other_labels": tuple(search.other_labels),
        "ignore": (*clues.layout.ignore, *search.ignore),
    }
    asks_both = any(question.code == "which_column_and_pair" for question in search.questions)
    yield from (q for q in search.questions if not (asks_both and q.code == "which_pair"))
    yield from search.notes


def decimal_marks(clues: RateClues) -> Findings:
    """Each column's decimal mark. The layout's is that of the first column that needs one."""
    body, marks = clues.table.body, {}
    given, usual = clues.options.decimal, clues.grid.usual_decimal
    for column in dict.fromkeys(series.column for series in clues.layout.series):
        others = (body[other].head(_ROWS_CONSULTED) for other in clues.numeric if other != column)
        try:
            marks[column] = given or guess_decimal(body[column], others, usual, are_rates=True)
        except Refusal as question:
            yield question
    decimal = next(filter(None, marks.values()), usual)
    exceptions = {column: mark for column, mark in marks.items() if mark != decimal}
    series = (s.changed(decimal=exceptions.get(s.column)) for s in clues.layout.series)
    yield {"decimal": decimal, "series": tuple(series)}
