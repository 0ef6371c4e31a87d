"""Take a file through reading, checking and building, as a run does."""

from dataclasses import dataclass
from datetime import date
from pathlib import Path

from flows.cli.compute.layouts import rates_saving_layout
from fxtail.quotes.series import BuiltSeries, build_series
from fxtail.reading.rates.result import Reading
from schemas.incoming import CheckedQuotes, check_readings
from schemas.settings import Settings
from schemas.translation import series_rules


@dataclass(frozen=True)
class Preview:
    readings: list[Reading]
    checked: list[CheckedQuotes]
    built: list[BuiltSeries]


def preview_of(path: Path, settings: Settings, save_layout: Path | None = None) -> Preview:
    """The file's quotes as a run would store them. Nothing is stored."""
    readings = rates_saving_layout([path], settings, save_layout)
    checked = check_readings(readings, date.today())
    built = [build_series(part.source, part.accepted, series_rules(settings)) for part in checked]
    return Preview(readings, checked, built)
