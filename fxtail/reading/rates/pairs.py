"""Settle each series' pair and direction from its label, the table's titles and the flags."""

from dataclasses import dataclass, replace
from pathlib import PurePath

from fxtail.errors import InputError
from fxtail.quotes.currencies import Pair, current_code
from fxtail.reading.cells.labels import Certainty, Label, best_label, stated_base
from fxtail.reading.rates.layout import Layout
from fxtail.reading.rates.options import EACH, MissingFlagError, ReadOptions

_ANY = "XTS"  # the code that is kept for tests


class UnknownHomeError(MissingFlagError):
    """The table names one currency of each pair."""


@dataclass(frozen=True)
class Settled:
    pair: Pair
    certainty: Certainty
    amount: float = 1.0
    """The table's numbers are for this many units: of the base, or else of the currency."""
    is_amount_of_base: bool = True
    is_users: bool = False
    source: str | None = None
    is_loose: bool = False
    has_users_unit: bool = False


def _codes(pair: Pair) -> set[str]:
    return {current_code(code) for code in pair if code}


def label_of_table(layout: Layout) -> Label | None:
    """The pair that the titles, the sheet's name or the file's name give to unlabelled rates."""
    name = PurePath(layout.grid.name).name
    label = best_label([*reversed(layout.titles), *reversed(name.split(":"))])
    return label if label and label.certainty > Certainty.CODE else None


def wanted_by(pair: Pair | None, labels: list[Label]) -> list[Label]:
    """The labels that --pair picks: its own, or else the two that it is crossed from."""
    if pair is None or EACH in pair:
        return labels
    wanted = _codes(pair)
    exact = [label for label in labels if _codes(label.pair) == wanted]
    singles = [label for label in labels if label.certainty == Certainty.CODE]
    for code in (pair.currency, pair.base):
        exact = exact or [
            label for label in singles if _codes(label.pair) == _codes(Pair("", code))
        ]
    legs = [label for label in labels if _codes(label.pair) & wanted]
    if not exact and not wanted <= {code for label in legs for code in _codes(label.pair)}:
        named = ", ".join(dict.fromkeys(str(label.pair) for label in labels[:8]))
        raise InputError(f"--pair is {pair}, but the table holds {named}. Leave out --pair.")
    return exact or legs


def _settle_single(label: Label, table_base: str | None, options: ReadOptions) -> Settled:
    code, given = label.currency, options.pair
    if table_base and (given is None or EACH not in given):
        pair, certainty = Pair(table_base, code), Certainty.STATED
    elif given:
        pair, certainty = Pair(*(code if one == EACH else one for one in given)), Certainty.PAIR
    elif options.base:
        pair, certainty = Pair(options.base, code), Certainty.CODE
    else:
        raise UnknownHomeError(
            f"The table names {code} but not what it is quoted against. Give --base EUR if the "
            "rates are units per euro, or --pair XXXEUR if they are prices in euros; likewise for "
            "any other currency.",
            {"pair": Pair(EACH, _ANY), "is_trusted": True},
        )
    is_of_base = current_code(pair.base) == current_code(code)
    if label.amount != 1 and not is_of_base and certainty != Certainty.PAIR:
        raise InputError(
            f"A column for {label.amount:g} {code} looks like a price in {pair.base}. "
            f"Give --pair {EACH}{pair.base} if so."
        )
    return Settled(pair, certainty, label.amount, is_of_base, is_users=certainty == Certainty.PAIR)


def settle(label: Label | None, table_base: str | None, options: ReadOptions) -> Settled:
    given = options.pair
    if label is None:
        if given is None or EACH in given:
            raise MissingFlagError(
                "The rates' column names no currency. Give --pair, such as --pair USDTRY for lira "
                "per dollar.",
                {"pair": Pair("USD", _ANY), "is_trusted": True},
            )
        return Settled(given, Certainty.PAIR, is_users=True)
    if label.certainty == Certainty.CODE:
        return _settle_single(label, table_base, options)
    own = Settled(
        label.pair, label.certainty, label.amount, source=label.source, is_loose=label.is_loose
    )
    if given and EACH in given and label.certainty == Certainty.PAIR:
        other = _codes(label.pair) - set(given)
        given = (
            Pair(*(min(other) if one == EACH else one for one in given))
            if len(other) == 1
            else None
        )
    if given is None or _codes(given) != _codes(label.pair):
        return own
    if current_code(given.base) == current_code(label.base):
        return replace(own, is_users=True)
    if label.certainty == Certainty.STATED:
        raise InputError(f"--pair is {given}, but the table says {label.pair}. Leave out --pair.")
    return replace(own, pair=Pair(*label.pair[::-1]), is_users=True)


def base_of_table(layout: Layout, texts: list[str]) -> str | None:
    headers = [cell for cells in layout.headers.values() for cell in cells]
    return stated_base([*layout.titles, *headers, *texts]) or stated_base(layout.footers)
