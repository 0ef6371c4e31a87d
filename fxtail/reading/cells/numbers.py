"""Read columns of numbers. The decimal mark is decided from the whole column."""

import re
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
import pandas as pd

from fxtail.arrays import Bools, Floats
from fxtail.errors import InputError
from fxtail.reading.grid import TYPED, matches, shown
from fxtail.reading.rates.options import MissingFlagError

_MISSING = (
    r"(?i)\x01?(?:[-.:*_—–]*|n\.?/?[adce]\.?|#n/?[av]\b.*|nan|null|none|nil|-9999(?:[.,]0*)?"  # noqa: RUF001
    r"|(?:bank |public )?holiday|closed|no data|s/[cd]|\\n)"
)
_ORNAMENT = "[\\s\xa0\u202f\u2009'’$€£¥₺₹₽₩₦]"  # noqa: RUF001
_GROUPED = r"[1-9]\d{{0,2}}(?:{0}\d{{2,3}})*{0}\d{{3}}"
_AMBIGUOUS = r"[-+]?[1-9][0-9]{0,2}[.,][0-9]{3}"
_INFINITE = r"(?i)[-+]?(?:inf|infinity|∞)"
_ROWS_GLANCED_AT = 50
_MARK_NAMES = {".": "decimal point", ",": "decimal comma"}


def _grammar(decimal: str) -> str:
    mark, group = re.escape(decimal), re.escape("," if decimal == "." else ".")
    whole = rf"(?:\d+|{_GROUPED.format(group)})"
    number = rf"[-+]?(?:{whole}(?:{mark}\d*)?|{mark}\d+)(?:[eE][-+]?\d+)?"
    return number.replace(r"\d", "[0-9]")  # other scripts' digits would not convert


_ANY_NUMBER = re.compile(f"{_grammar('.')}|{_grammar(',')}|{_INFINITE[4:]}", re.IGNORECASE)


def is_missing(cell: str) -> bool:
    return not cell[:1].isdigit() and re.fullmatch(_MISSING, cell) is not None


def looks_like_number(cell: str) -> bool:
    if cell.replace(".", "", 1).isdecimal():
        return True
    bare = re.sub(_ORNAMENT, "", cell.lstrip(TYPED)).replace("\u2212", "-").strip("()%")
    return _ANY_NUMBER.fullmatch(bare.removesuffix("-")) is not None


def _bare(cells: "pd.Series[str]") -> "pd.Series[str]":
    """Without spaces and symbols, and with (1,000) and 1,000- as -1,000."""
    if matches(cells, r"[\x01\w.,/#]*").all():
        return cells
    bare = (
        cells.str.normalize("NFKC")
        .str.replace(_ORNAMENT, "", regex=True)
        .str.replace("\u2212", "-")
    )
    bare = bare.str.replace(r"^\((.+)\)$", r"-\1", regex=True)
    return bare.str.replace(r"^([\d.,]+)-$", r"-\1", regex=True)


@dataclass(frozen=True)
class NumberColumn:
    values: Floats
    """NaN where a cell is missing or no number."""
    is_missing: Bools
    remark: str


def _votes(bare: "pd.Series[str]") -> tuple[Bools, Bools]:
    """The cells that are numbers only with a decimal point, and only with a decimal comma."""
    by_point, by_comma = matches(bare, _grammar(".")), matches(bare, _grammar(","))
    return by_point & ~by_comma, by_comma & ~by_point


def _by_neighbours(bare: "pd.Series[str]", is_ambiguous: Bools, mark: str) -> str | None:
    """Rates that pass from 998 to 1,002 have a thousands mark; from 1 to 1,002, a decimal one."""
    whole = bare[matches(bare, r"[1-9][0-9]{0,17}")].astype(float)
    if whole.empty:
        return None
    as_thousands = pd.to_numeric(bare[is_ambiguous].str.replace(mark, "")).abs().median()
    is_decimal = as_thousands / whole.median() > np.sqrt(1000)
    return mark if is_decimal else "," if mark == "." else "."


def _decimal_mark(
    bare: "pd.Series[str]", others: Iterable["pd.Series[str]"], usual: str | None, are_rates: bool
) -> str:
    for_point, for_comma = _votes(bare)
    fewer, more = sorted([for_point.sum(), for_comma.sum()])
    if fewer > max(0.05 * more, 1) or fewer == more > 0:
        raise InputError(
            f"The numbers have two decimal marks: {shown(bare[for_point].iloc[0])} and "
            f"{shown(bare[for_comma].iloc[0])}. Write them one way, or give --decimal to set the "
            "others aside."
        )
    if more:
        return "." if for_point.sum() > for_comma.sum() else ","
    is_ambiguous = matches(bare, _AMBIGUOUS)
    if not is_ambiguous.any():
        return "."
    example = bare[is_ambiguous].iloc[0]
    mark = example[-4]
    if are_rates and (decided := _by_neighbours(bare, is_ambiguous, mark)):
        return decided
    siblings = [_bare(column).str.rstrip("%") for column in others]
    votes = np.sum([[0, 0], *([one.sum() for one in _votes(cells)] for cells in siblings)], axis=0)
    if votes.min() == 0 < votes.max():
        theirs = "." if votes[0] else ","
        # Beside 261.500, a column with 259,880 was converted alone: it is not 259880.
        is_odd_one = any(
            matches(cells, _AMBIGUOUS.replace(".,", theirs)).any() for cells in siblings
        )
        if theirs == mark or not is_odd_one:
            return theirs
    # Rates often have three decimals, and amounts of money hardly ever.
    if usual and (usual == mark) == are_rates:
        return usual
    raise MissingFlagError(
        f"{shown(example)} could be {example.replace(mark, '.')} or {example.replace(mark, '')}, "
        "and no other number settles it. Give --decimal . or --decimal , for the decimal mark.",
        {"decimal": mark, "is_trusted": True},
    )


def _as_floats(plain: "pd.Series[str]") -> Floats:
    return np.array(plain.astype("float64[pyarrow]").to_numpy(na_value=np.nan), dtype=np.float64)


def _is_plain(cells: "pd.Series[str]") -> bool:
    """Whether all are like 12.3456 or empty, as in most files. They then need none of the rules."""
    first = cells.head(_ROWS_GLANCED_AT).tolist()
    has_point = any("." in cell and not re.fullmatch(_AMBIGUOUS, cell) for cell in first)
    return has_point and bool(matches(cells, r"(?:[0-9]+(?:\.[0-9]+)?)?").all())


def read_numbers(
    cells: "pd.Series[str]",
    decimal: str | None,
    others: Iterable["pd.Series[str]"] = (),
    usual: str | None = ".",
    are_rates: bool = True,
) -> NumberColumn:
    """`others` are the table's other numbers, and `usual` the mark that its format suggests.

    They are consulted only if every cell could be read either way, as 1,234 can.
    """
    if decimal != "," and _is_plain(cells):
        is_empty = (cells == "").to_numpy(dtype=bool)
        plain = cells.mask(is_empty) if is_empty.any() else cells
        return NumberColumn(_as_floats(plain), is_empty, _MARK_NAMES["."])
    missing = matches(cells, _MISSING if are_rates else "")
    bare = _bare(cells.where(~missing, ""))
    mark = decimal or _decimal_mark(bare, others, usual, are_rates)
    is_typed = matches(bare, rf"\x01(?:{_grammar('.')}|-?inf)")
    is_text = matches(bare, _grammar(mark))
    plain = bare.str.replace("," if mark == "." else ".", "").str.replace(mark, ".")
    plain = plain.where(is_text, bare.str.lstrip(TYPED).where(is_typed, "nan"))
    values = _as_floats(plain)
    values[matches(bare, _INFINITE)] = np.inf
    return NumberColumn(values, missing, _MARK_NAMES[mark] if is_text.any() else "")
