"""Every code in the source has a template with its fields, and every template is used."""

import ast
import re
from pathlib import Path
from string import Formatter

import fxtail
from fxtail.reading.messages import templates

ROOT = Path(fxtail.__file__).parents[1]
SOURCES = [
    path.read_text("utf-8") for name in ("fxtail", "tasks") for path in (ROOT / name).rglob("*.py")
]
REFUSALS = ("Refusal", "NoTableError", "NotDailyError", "CutOffError")
NOTES = {
    code: text for name in ("note", "caution", "doubt") for code, text in templates()[name].items()
}


def fields_of(template):
    text = " ".join(template) if isinstance(template, list) else template
    return {re.match(r"\w+", name)[0] for _, name, _, _ in Formatter().parse(text) if name}


def test_each_call_gives_the_fields_that_its_template_needs():
    calls = [
        node
        for source in SOURCES
        for node in ast.walk(ast.parse(source))
        if isinstance(node, ast.Call)
        and getattr(node.func, "id", "") in (*REFUSALS, "note")
        and node.args
        and isinstance(node.args[0], ast.Constant)
    ]
    assert len(calls) > 100
    for call in calls:
        template = (NOTES if call.func.id == "note" else templates()["refusal"])[call.args[0].value]
        given = {keyword.arg for keyword in call.keywords}
        assert None in given or fields_of(template) <= given, call.args[0].value


def test_no_template_is_left_over():
    source = "".join(SOURCES)
    assert [code for code in (*templates()["refusal"], *NOTES) if f'"{code}"' not in source] == []
