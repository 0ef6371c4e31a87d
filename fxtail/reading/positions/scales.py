"""What an amount counts: thousands, millions, pence, or another currency."""

import re

import numpy as np
import pandas as pd
from babel.numbers import get_currency_precision

from fxtail.arrays import Floats
from fxtail.errors import InputError
from fxtail.reading.cells.labels import codes_in
from fxtail.reading.cells.names import with_codes
from fxtail.reading.cells.words import words_in
from fxtail.reading.grid import TYPED, shown
from fxtail.reading.positions.legs import foreign_code
from fxtail.reading.positions.table import Table
from fxtail.reading.positions.vocabulary import (
    minor_unit,
    period_of,
    says,
    says_only,
    scales_in,
    side_of,
    spaced,
)

_MOST_UNITS = 10
_NAMES = {1e3: "thousands", 1e6: "millions", 1e9: "billions"}
_GIVE_UNIT = "Give --unit 1 if the amounts are plain, --unit 1000 if in thousands, and so on."
_POWER = r"10*(?:\.0+)?|1(?:[ ,.']000)+|0\.0*1"
_SIGN_USERS = {"€": r"EUR", "£": r"..P", "$": r"..D|MXN|ARS|CLP|COP|BRL|UYU|DOP|MOP|NIO|CVE"}


def _has_unknown_aside(header: str) -> bool:
    known = (
        "amount",
        "currency",
        "net",
        "total",
        "tax",
        "own",
        "home",
        "plain",
        "harmless",
        "minor",
    )
    return any(
        not (says_only(word, *known) or side_of(word) or period_of(word) or codes_in(word))
        for aside in re.findall(r"[(\[]([^)\]]*)", with_codes(spaced(header)))
        for word in words_in(aside)
    )


def column_scale(table: Table, column: int, remarks: list[str]) -> float:
    """From its header, or else from the titles, the other headers and the remarks."""
    header = table.header[column]
    if table.options.unit:
        size = table.options.unit
    else:
        around = [*table.titles, *remarks, table.grid.sheet]
        around += [
            table.header[c]
            for c in table.header
            if table.distinct(c) == [] or says(table.header[c], "currency")
        ]
        texts = [header] if scales_in(header) else [text for text in around if scales_in(text)]
        sizes = {size for text in texts for size in scales_in(text)}
        if len(sizes) > 1 or (not scales_in(header) and _has_unknown_aside(header)):
            words = shown(texts[-1] if len(sizes) > 1 else header, 80)
            table.questions.append(f"{words!r} may give a unit that is not clear. {_GIVE_UNIT}")
        size = min(sizes, default=1.0)
    table.said += [f"in {_NAMES.get(size, f'units of {size:g}')}"] * (size != 1)
    return size


def _size(cell: str) -> float:
    """NaN if it is no unit."""
    text = cell.lstrip(TYPED)
    if re.fullmatch(_POWER, text):
        return float(text if text[0] == "0" else re.sub(r"\D", "", re.sub(r"\.0{1,2}$", "", text)))
    if text.lower() in ("", "unit", "units", "ones", "actual", "absolute"):
        return 1.0
    sizes = scales_in(text) if len(words_in(text)) <= 2 else set()
    return sizes.pop() if len(sizes) == 1 else np.nan


def unit_columns(table: Table) -> dict[int, Floats]:
    """Those that hold only 1s and 1,000s, or such words."""
    found = {}
    for column in table.unused:
        cells = table.body[column]
        sizes = {cell: _size(cell) for cell in cells.unique()[:_MOST_UNITS]}
        values = cells.map(sizes).to_numpy(dtype=float)
        header = table.header[column]
        is_code = says(header, "home", "currency") and not says(header, "scale")
        if not (np.isnan(values).any() or is_code or says(header, "harmless", "amount")):
            found[column] = values
    return {column: values for column, values in found.items() if (values != 1).any()}


def row_scales(table: Table) -> Floats:
    scales, options = np.ones(len(table.body)), table.options
    for column, values in unit_columns(table).items() if not options.unit else ():
        is_spelled = any(scales_in(cell) and len(cell) > 2 for cell in table.distinct(column))
        table.used.add(column)
        is_users = options.unit_column and table.column_named(options.unit_column) == column
        if is_users or is_spelled or says(table.header[column], "scale"):
            scales *= values
            table.said.append(f"times {table.name(column)}")
        else:
            table.questions.append(
                f"The column {table.name(column)} may give each row's unit. Give --unit-column "
                f"{table.argument(column)} if it multiplies the amounts, or else --ignore-column."
            )
    return scales


def currency_scales(table: Table, column: int) -> Floats:
    """From cells such as GBp and "JPY '000"."""
    sizes = {}
    for cell in table.body[column].unique():
        found = {0.01} if minor_unit(cell) else scales_in(cell) or {1.0}
        if len(found) > 1 or (found == {1.0} and re.search(r"\b10+\b", cell)):
            raise InputError(
                f"The currency {shown(cell)!r} has a unit that is not clear. Write its code."
            )
        sizes[cell] = found.pop()
        if sizes[cell] != 1:
            table.said.append(f"{shown(cell)!r} as {sizes[cell]:g} units")
            table.steady[table.said[-1]] = ""
    return table.body[column].map(sizes).to_numpy(dtype=float)


def minor_scales(table: Table, column: int, codes: "pd.Series[str]") -> Floats | float:
    """A yen has no cents, and a dinar a thousand."""
    if table.options.unit or not says(table.header[column], "minor"):
        return 1.0
    table.said.append("in each currency's smallest unit")
    return np.array([10.0 ** -get_currency_precision(code) for code in codes])


def _other_money(
    table: Table, column: int, codes: "pd.Series[str]", remarks: list[str]
) -> tuple[str, str] | None:
    """The words that show the amounts not to be in each row's currency, and the code they name."""
    header = table.header[column]
    if code := foreign_code(header):
        return (header, code) if set(codes) != {code} else None
    if says(header, "home"):
        return header, "EUR"
    for sign, users in _SIGN_USERS.items():
        is_odd = table.body[column].str.contains(sign, regex=False) & ~codes.str.fullmatch(users)
        if is_odd.any():
            return table.body[column][is_odd].iloc[0], with_codes(sign).replace("$", "USD")
    for text in () if says(header, "own") else (*table.titles, *remarks):
        named = codes_in(spaced(text))
        is_stated = (
            scales_in(text) or {"in", "en", "em"} & set(words_in(text)) or says(text, "home")
        )
        if len(named) == 1 and (is_stated or "(" in text) and set(codes) != named:
            return text, named.pop()
    return None


def ask_of_other_money(
    table: Table, column: int, codes: "pd.Series[str]", remarks: list[str]
) -> None:
    if not table.options.amounts_in and (found := _other_money(table, column, codes, remarks)):
        table.questions.append(
            f"{shown(found[0], 80)!r} suggests amounts that are not in each row's currency. Give "
            f"--amounts-in with the code that they are in, such as --amounts-in {found[1]}, or "
            "--amounts-in own if they are."
        )
