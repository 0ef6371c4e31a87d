"""--layout and --save-layout, for files of rates and of indicators."""

from collections.abc import Sequence
from pathlib import Path

from flows.console import say
from fxtail.errors import InputError
from fxtail.fundamentals.terms import WORLD_BANK
from fxtail.reading.indicators.layout import IndicatorsLayout
from fxtail.reading.indicators.reader import read_indicators
from fxtail.reading.indicators.rows import IndicatorReading
from fxtail.reading.layout import Layout
from fxtail.reading.layout_files import in_folder, kind_of, save_layouts, saving_draft
from fxtail.reading.notes import Doubt
from fxtail.reading.rates.layout import RatesLayout
from fxtail.reading.rates.result import Reading
from fxtail.sources.names import is_file_source
from schemas.settings import Settings
from schemas.translation import indicator_options
from tasks.rate_files import read_rates


def layout_flag(path: Path | None) -> dict[str, str]:
    """The setting that --layout stands for, which depends on the layout's kind."""
    if path is None:
        return {}
    return {"indicators_layout" if kind_of(path) == IndicatorsLayout.kind else "layout": str(path)}


def guessing_afresh(settings: Settings) -> Settings:
    """Without the settings' layouts, so that --save-layout can replace one that no longer fits."""
    files = [entry.model_copy(update={"layout": None}) for entry in settings.portfolio.files]
    portfolio = settings.portfolio.model_copy(update={"layout": None, "files": files})
    changes = {"layout": None, "indicators_layout": None, "portfolio": portfolio}
    return settings.model_copy(update=changes)


def save(path: Path, layouts: Sequence[Layout], open_points: Sequence[str]) -> None:
    """The open points become comments, since the layout settles each as it was read."""
    save_layouts(path, layouts, [f"Check: {point}" for point in open_points])
    settled = " It settles what is in doubt as it was read here: check it." if open_points else ""
    say(f"Saved the layout {path}. Use it with --layout.{settled}")


def rates_saving_layout(
    files: Sequence[Path], settings: Settings, path: Path | None
) -> list[Reading]:
    """Read the files, and write their layout to `path` if there is one."""
    with saving_draft(path, RatesLayout()):
        readings = [reading for file in files for reading in read_rates(file, settings)]
    if path:
        by_file: dict[Path, list[RatesLayout]] = {}
        for reading in readings:
            assert reading.path
            assert reading.layout
            by_file.setdefault(reading.path, []).append(reading.layout)
        doubts = [note for reading in readings for note in reading.notes if isinstance(note, Doubt)]
        save(path, in_folder(by_file), doubts)
    return readings


def indicators_saving_layout(name: str, settings: Settings, path: Path | None) -> IndicatorReading:
    """Read the file or folder, and write its layout to `path` if there is one."""
    with saving_draft(path, IndicatorsLayout()):
        reading = read_indicators(name, indicator_options(settings))
    if path:
        save(path, reading.layouts, [note for note in reading.notes if isinstance(note, Doubt)])
    return reading


def save_layout_of_run(settings: Settings, path: Path) -> None:
    """That of the run's files of rates; or, if it has none, of its one file of indicators."""
    indicators = [name for name in settings.indicators if name != WORLD_BANK]
    if files := [Path(name) for name in settings.sources if is_file_source(name)]:
        rates_saving_layout(files, settings, path)
    elif len(indicators) == 1:
        indicators_saving_layout(indicators[0], settings, path)
    else:
        raise InputError(
            "--save-layout needs files of rates, or one --indicators file. Give those."
        )
