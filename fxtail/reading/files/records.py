"""Find the repeated records in any nested document, and lay each kind out as a table."""

from collections import defaultdict
from collections.abc import Iterator
from typing import Any

from fxtail.reading.cells.dates import looks_like_date
from fxtail.reading.cells.labels import read_label
from fxtail.reading.cells.numbers import looks_like_number
from fxtail.reading.cells.words import role_of
from fxtail.reading.grid import Grid, as_cell
from fxtail.reading.limits import check_cells

Record = dict[str, Any]
_MOST_SPREAD = 100
_COLUMN_NAMES = ("columns", "column_names", "fields", "headers", "header")


def _is_scalar(value: Any) -> bool:
    return not isinstance(value, dict | list)


def _as_list(name: str, mapping: Record) -> list[Record] | None:
    """A mapping whose keys are dates or currencies is a list of records."""
    keys = list(mapping)[:20]
    if keys and all(map(looks_like_date, keys)):
        field = "date"
    elif keys and all(read_label(key) and not _is_scalar(mapping[key]) for key in keys):
        is_value = all(isinstance(value, dict) and len(value) == 1 for value in mapping.values())
        if is_value:
            return None
        field = "series"
    else:
        return None
    return [
        {
            field: key,
            **(item if isinstance(item, dict) and not _as_list(name, item) else {name: item}),
        }
        for key, item in mapping.items()
    ]


def _split(record: Record, prefix: str = "") -> tuple[Record, dict[str, list[Any]]]:
    """Split a record into its scalar fields and its lists, looking inside nested mappings."""
    fields: Record = {}
    lists: dict[str, list[Any]] = {}
    for key, value in record.items():
        name = prefix if len(record) == 1 and read_label(prefix) else f"{prefix} {key}".strip()
        if isinstance(value, dict) and (listed := _as_list(key, value)) is None:
            inner, inner_lists = _split(
                value, name if read_label(key) or role_of(key) in ("quote", "mid") else ""
            )
            fields |= {
                f"{key} {k}" if k in fields or k in record else k: v for k, v in inner.items()
            }
            lists |= inner_lists
        elif isinstance(value, dict):
            lists[name] = listed or []
        elif isinstance(value, list):
            lists[name] = value
        else:
            fields[name] = value
    return fields, lists


def _handed_down(fields: Record) -> Record:
    """A count or an id of the whole is no fact of each record, and could pass for a unit."""
    return {
        name: value
        for name, value in fields.items()
        if not looks_like_number(cell := as_cell(value))
        or looks_like_date(cell)
        or role_of(name) in ("amount", "date")
    }


def _leaves(record: Record, path: str, inherited: Record) -> Iterator[tuple[str, Record]]:
    if all(map(_is_scalar, record.values())):
        yield path, inherited | record
        return
    fields, lists = _split(record)
    header = next((lists.pop(name) for name in _COLUMN_NAMES if name in lists), None)
    plain = {name: items for name, items in lists.items() if items and all(map(_is_scalar, items))}
    nested = {name: items for name, items in lists.items() if items and name not in plain}
    shared = inherited | _handed_down(fields)
    size = max(map(len, plain.values()), default=0)
    columns = {name: items for name, items in plain.items() if len(items) == size}
    if len(columns) > 1:
        for row in zip(*columns.values(), strict=True):
            yield f"{path}/columns", shared | dict(zip(columns, row, strict=True))
    elif not nested:
        spread = {
            f"{name} {n}": value
            for name, items in plain.items()
            for n, value in enumerate(items[:_MOST_SPREAD], 1)
        }
        yield path, inherited | fields | spread
    for name, items in nested.items():
        for item in items:
            if isinstance(item, list):
                names = header if header and len(header) == len(item) else range(len(item))
                item = {
                    f"column {n + 1}" if isinstance(n, int) else str(n): v
                    for n, v in zip(names, item, strict=True)
                }
            if isinstance(item, dict):
                yield from _leaves(item, f"{path}/{name}", shared)


def record_grids(name: str, document: Any, remark: str) -> list[Grid]:
    """A grid for each kind of record, with the fields of its parents as further columns."""
    listed = _as_list("rate", document) if isinstance(document, dict) else document
    kinds: dict[str, list[Record]] = defaultdict(list)
    for path, record in _leaves(document if listed is None else {"records": listed}, "", {}):
        kinds[path].append(record)
    grids = []
    for path, records in kinds.items():
        header = list(dict.fromkeys(key for record in records for key in record))
        check_cells(len(records), len(header))
        rows = [[record.get(key) for key in header] for record in records]
        title = name if len(kinds) == 1 else f"{name}:{path.rpartition('/')[2]}"
        grids.append(Grid.from_records(title, header, rows, remark))
    return grids
