"""XML and JSON, laid out as tables so that the same reader judges their contents."""

import io
import json
import re
from collections import Counter
from collections.abc import Iterator
from typing import Any
from xml.etree.ElementTree import Element

import numpy as np
from defusedxml import DefusedXmlException
from defusedxml.ElementTree import ParseError, fromstring, iterparse

from fxtail.reading.cells.dates import looks_like_date
from fxtail.reading.cells.series_ids import identify
from fxtail.reading.files.records import record_grids
from fxtail.reading.grid import TYPED, Grid
from fxtail.reading.refusals import CutOffError, Refusal

_SHEET = "{urn:schemas-microsoft-com:office:spreadsheet}"


def _xml_rows(text: str) -> Iterator[tuple[str, str, str]]:
    """Date, series id and value from the ECB's cubes and the Federal Reserve's series."""
    day = series = ""
    for event, element in iterparse(io.StringIO(text), ("start", "end"), forbid_dtd=True):
        attributes = element.attrib
        if event == "end":
            element.clear()
        elif "SERIES_NAME" in attributes:
            name = attributes["SERIES_NAME"]
            series = name if "_N.B." in name and identify(name) else ""
        elif "OBS_VALUE" in attributes:
            if series and attributes.get("OBS_STATUS", "A") == "A":
                yield attributes.get("TIME_PERIOD", ""), series, attributes["OBS_VALUE"]
        elif "time" in attributes:
            day = attributes["time"]
        elif "currency" in attributes and "rate" in attributes and element.tag.endswith("Cube"):
            yield day, f"EXR.D.{attributes['currency']}.EUR.SP00.A", attributes["rate"]


def _name(element: Element) -> str:
    return element.tag.rpartition("}")[2]


def _repeated(element: Element, found: set[tuple[str, str]]) -> set[tuple[str, str]]:
    """The names, as (parent, child), of the elements that are repeated anywhere in the document."""
    counts = Counter(map(_name, element))
    found.update((_name(element), name) for name, count in counts.items() if count > 1)
    for child in element:
        _repeated(child, found)
    return found


def _as_record(element: Element, repeated: set[tuple[str, str]]) -> Any:
    text = (element.text or "").strip()
    record: dict[str, Any] = {
        name: value for name, value in element.attrib.items() if not name.startswith("{")
    }
    if not record and not len(element):
        return text
    for child in element:
        value = _as_record(child, repeated)
        if (_name(element), _name(child)) in repeated:
            record.setdefault(f"{_name(child)} ", []).append(value)
        else:
            record[_name(child)] = value
    return record | ({_name(element): text} if text else {})


def _sheets_of_2003(name: str, root: Element) -> Iterator[Grid]:
    """The XML that Excel 2003 saved, and that many systems still export as .xls."""
    for sheet in root.iterfind(f"{_SHEET}Worksheet"):
        rows = []
        for row in sheet.iter(f"{_SHEET}Row"):
            cells: list[str] = []
            for cell in row.iterfind(f"{_SHEET}Cell"):
                index = cell.get(f"{_SHEET}Index", "")
                cells += [""] * (
                    min(int(index), 20_000) - 1 - len(cells) if index.isdecimal() else 0
                )
                data = cell.find(f"{_SHEET}Data")
                is_typed = data is not None and data.get(f"{_SHEET}Type") in ("Number", "DateTime")
                text = "" if data is None else "".join(data.itertext())
                cells.append(TYPED + text if is_typed else text)
            rows.append(cells)
        title = sheet.get(f"{_SHEET}Name", "")
        yield Grid.from_rows(
            f"{name}:{title}", rows, np.arange(len(rows)) + 1, remark=f"sheet {title!r}"
        )


def read_xml(name: str, text: str) -> list[Grid]:
    text = text.lstrip()
    try:
        if rows := list(_xml_rows(text)):
            return [Grid.from_records(name, ("date", "series", "rate"), rows, remark="XML")]
        root = fromstring(text, forbid_dtd=True)
        if root.tag == f"{_SHEET}Workbook":
            return list(_sheets_of_2003(name, root))
        record = _as_record(root, _repeated(root, set()))
        return record_grids(name, record, "XML") if isinstance(record, dict) else []
    except DefusedXmlException:
        raise Refusal("xml_entities") from None
    except (ParseError, RecursionError) as error:
        raise CutOffError("broken", kind="XML", error=error) from None


def _frankfurter_rows(document: dict[str, Any]) -> list[dict[str, Any]]:
    rates = document["rates"]
    is_range = all(
        isinstance(quotes, dict) and looks_like_date(day) for day, quotes in rates.items()
    )
    shared = {"base": document["base"], "amount": document.get("amount", 1)}
    return [
        {"date": day, **shared, "quote": code, "rate": rate}
        for day, quotes in (rates if is_range else {document.get("date"): rates}).items()
        for code, rate in quotes.items()
    ]


def _parsed(text: str) -> Any:
    try:
        return json.loads(text)
    except json.JSONDecodeError as error:
        if error.msg != "Extra data":
            raise
        return [json.loads(line) for line in text.splitlines() if line.strip()]


def read_json(name: str, text: str) -> list[Grid]:
    try:
        document = _parsed(re.sub(r'"\\?/Date\((\d{12,13})[-+\d]*\)\\?/"', r"\1", text))
        if isinstance(document, dict) and "base" in document and _has_rates(document):
            document = _frankfurter_rows(document)
        return record_grids(name, document, "JSON")
    except Refusal:
        raise
    except (ValueError, RecursionError) as error:
        raise CutOffError("broken", kind="JSON", error=error) from None


def _has_rates(document: dict[str, Any]) -> bool:
    rates = document.get("rates")
    is_range = isinstance(rates, dict) and all(map(looks_like_date, rates))
    return isinstance(rates, dict) and (is_range or "date" in document)
