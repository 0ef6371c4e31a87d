"""The manual says what the code does."""

import re
import shlex
from collections import Counter
from pathlib import Path

import pytest

from flows.cli import app
from schemas.loading import load_settings
from schemas.models import check_models
from schemas.reference import pages

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


@pytest.mark.parametrize(("name", "text"), pages().items(), ids=list(pages()))
def test_reference_pages_are_current(name, text):
    assert (ROOT / "docs" / name).read_text(encoding="utf-8") == text, "run `make docs`"


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere_and_commands_parse(page):
    text = page.read_text(encoding="utf-8")
    for target in re.findall(r"\]\((?!https?:|#)([^)#]+)", text):
        assert (page.parent / target).exists(), target
    for block in re.findall(r"```sh\n(.*?)```", text, re.DOTALL):
        for line in re.findall(r"^fxtail (.*)", block, re.MULTILINE):
            assert app.parse_args(shlex.split(line, comments=True), exit_on_error=False)


def anchors(text):
    """The anchors that GitHub gives a page's headings. A repeated one gets a number."""
    prose, counts = re.sub(r"```.*?```", "", text, flags=re.DOTALL), Counter()
    for heading in re.findall(r"^#+ (.*)", prose, re.MULTILINE):
        words = re.sub(r"\]\([^)]*\)", "", heading).strip().lower()
        anchor = re.sub(r"[^\w\- ]", "", words).replace(" ", "-")
        yield f"{anchor}-{counts[anchor]}" if counts[anchor] else anchor
        counts[anchor] += 1


def test_anchors_are_made_as_github_makes_them():
    page = "# Deals, policy\n## `[channel.NAME]`\n```sh\n# a comment\n```\n## Deals, policy\n"
    assert list(anchors(page)) == ["deals-policy", "channelname", "deals-policy-1"]


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_to_sections_lead_to_a_heading(page):
    links = re.findall(r"\]\((?!https?:)([^)#]*)#([^)]*)\)", page.read_text(encoding="utf-8"))
    broken = [
        f"{target}#{anchor}"
        for target, anchor in links
        if anchor not in anchors((page.parent / (target or page.name)).read_text(encoding="utf-8"))
    ]
    assert not broken


def test_the_python_page_runs():
    page, names = (ROOT / "docs/python.md").read_text(encoding="utf-8"), {}
    for block in re.findall(r"```python\n(.*?)```", page, re.DOTALL):
        exec(block, names)
    assert names["tested"]["days"] > 1000


def test_init_writes_settings_that_are_valid_with_their_comments_switched_on(fxtail):
    fxtail.ok("init")
    text = Path("fxtail.toml").read_text(encoding="utf-8")
    assert load_settings().sources == ["snapshot"]
    assert "exists, and is left as it is" in fxtail("init").refusal()
    assert load_settings(ROOT / "examples/fxtail.toml").portfolio.file.exists()
    Path("fxtail.toml").write_text(
        re.sub(r"^# (?=\[|\w+ = )", "", text, flags=re.MULTILINE), encoding="utf-8"
    )
    settings = load_settings()
    check_models(settings)
    assert (settings.redenomination[0].factor, settings.channel["desk"].level) == (1000, "warning")


@pytest.mark.parametrize("command", [name for name in app if not name.startswith("-")])
def test_help_has_an_example(fxtail, command):
    assert f"Example: fxtail {command}" in " ".join(fxtail.ok(command, "--help").out.split())
