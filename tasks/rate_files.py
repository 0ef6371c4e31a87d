"""Read a file or folder of rates with the warehouse's help, for a run and for `fxtail read`."""

from dataclasses import replace
from pathlib import Path

from fxtail.reading.rates.result import Reading
from fxtail.sources.local import read_path, source_name_for
from schemas.settings import Settings
from schemas.translation import read_options
from warehouse.quotes import had_line_break, stored_reference


def read_rates(path: Path, settings: Settings) -> list[Reading]:
    options = replace(
        read_options(settings, stored_reference(settings.warehouse)),
        expects_line_break=had_line_break(settings.warehouse, source_name_for(path)),
    )
    readings = read_path(path, options, settings.source_name)
    return [replace(reading, origin=str(path.absolute())) for reading in readings]
