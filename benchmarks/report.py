"""The report's size, and how soon Chromium shows it, beside a page that only loads the chart library."""

import shutil
import time
from collections.abc import Iterator
from pathlib import Path

import numpy as np
from playwright.sync_api import Browser, sync_playwright
from plotly.offline import get_plotlyjs

from benchmarks.measuring import fxtail
from benchmarks.output import show
from benchmarks.panels import write_wide_panel
from benchmarks.workspace import Workspace, query

_TRIES = 5
_BARE = "<body><script>{}</script><script>document.body.dataset.shown = ''</script>"


def _seconds_until_usable(browser: Browser, page: Path) -> float:
    """Return the time until the first currency's charts are drawn, and its controls answer."""
    tab = browser.new_page(viewport={"width": 1366, "height": 768})
    began = time.perf_counter()
    tab.goto(page.as_uri(), wait_until="commit")
    tab.wait_for_function("() => 'shown' in (document.body?.dataset ?? {})")
    seconds = time.perf_counter() - began
    tab.close()
    return seconds


def _rows(space: Workspace) -> Iterator[dict[str, object]]:
    (wide := space.folder / "wide").mkdir(exist_ok=True)
    fxtail(wide, "run", write_wide_panel(wide), "--trust")
    (bare := wide / "bare.html").write_text(_BARE.format(get_plotlyjs()), encoding="utf-8")
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
        for folder in (space.warehouse("ecb").parent, wide):
            cost, page = fxtail(folder, "report"), folder / "fxtail-report.html"
            tries = [
                [_seconds_until_usable(browser, x) for x in (page, bare)] for _ in range(_TRIES)
            ]
            usable, least = np.median(tries, axis=0)
            yield {
                "Currencies": len(
                    query(folder / "fxtail.duckdb", "FROM series WHERE NOT is_ended")
                ),
                "Writing, s": cost.seconds,
                "MB": page.stat().st_size / 1e6,
                "Usable after, s": usable,
                "The library alone, s": least,
                "Ratio": usable / least,
            }


def measure(space: Workspace) -> None:
    show("The report, each the median of five", _rows(space))
