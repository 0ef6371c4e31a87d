"""Take a file through reading, checking and building, as a run does."""

from dataclasses import dataclass
from datetime import date
from pathlib import Path

from fxtail.quotes.series import BuiltSeries, build_series
from fxtail.reading.rates.result import Reading
from schemas.incoming import CheckedQuotes, check_readings
from schemas.settings import Settings
from schemas.translation import series_rules
from tasks.rate_files import read_rates


@dataclass(frozen=True)
class Preview:
    readings: list[Reading]
    checked: list[CheckedQuotes]
    built: list[BuiltSeries]


def preview_of(path: Path, settings: Settings) -> Preview:
    readings = read_rates(path, settings)
    checked = check_readings(readings, date.today())
    built = [build_series(one.source, one.accepted, series_rules(settings)) for one in checked]
    return Preview(readings, checked, built)
