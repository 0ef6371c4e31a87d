"""Check a portfolio's file against its last day, for the daily run and for `fxtail portfolio`."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from datetime import date
from pathlib import Path

from fxtail.checks.exposures import ExposureProfile, changes_between, renewal
from fxtail.checks.results import PORTFOLIO, Check, watched_name
from fxtail.portfolio.results import PortfolioRisk
from fxtail.reading.positions import Positions
from fxtail.reading.positions.several import PositionsFile
from schemas.settings import Settings
from warehouse.checks import stored_profile
from warehouse.statements import Database


def input_names(files: Sequence[PositionsFile]) -> list[str]:
    """Return the name under which each file is checked. The first has the portfolio's own."""
    first = watched_name(files[0].path.stem)
    return [first, *(f"{first}/{watched_name(file.label)}" for file in files[1:])]


def last_profile(db: Database, name: str) -> ExposureProfile | None:
    stored = stored_profile(db, PORTFOLIO, name)
    return ExposureProfile.model_validate_json(stored.json) if stored else None


def _profile(
    path: Path, positions: Positions, old: ExposureProfile | None, today: date
) -> ExposureProfile:
    since, written_at = today, None
    with suppress(OSError, ValueError, OverflowError):
        written_at = path.stat().st_mtime
        since = min(since, date.fromtimestamp(written_at))
    if old and old.unchanged_since and old.digest == positions.digest:
        since = min(since, old.unchanged_since)
    sizes = positions.sizes.set_index("currency")
    return ExposureProfile.model_validate(
        {
            "net": positions.rows.groupby("currency")["amount"].sum().to_dict(),
            "gross": sizes["amount"].to_dict(),
            "counts": sizes["count"].to_dict(),
            "rows": positions.row_count,
            "has_totals": positions.has_totals,
            "written_at": written_at,
            "columns": positions.columns,
            "reading": positions.reading,
            "digest": positions.digest,
            "unchanged_since": since,
        }
    )


def _unit_values(result: PortfolioRisk | None) -> dict[str, float]:
    """What one unit of each currency that could be valued is worth at home."""
    if result is None:
        return {}
    valued = result.positions.dropna(subset="value").query("amount != 0")
    return dict(zip(valued["currency"], valued["value"] / valued["amount"], strict=True))


def check_exposures(
    path: Path,
    positions: Positions,
    result: PortfolioRisk | None,
    old: ExposureProfile | None,
    settings: Settings,
    label: str = "",
) -> tuple[list[Check], ExposureProfile]:
    """The checks, and the profile to remember."""
    today = settings.as_of or date.today()
    new = _profile(path, positions, old, today)
    checks = [
        *changes_between(old, new, _unit_values(result), settings.checks, settings.portfolio.home),
        renewal(new.unchanged_since or today, today, settings.checks),
    ]
    return [
        replace(c, reason=c.reason and f"{label or path.name}: {c.reason}") for c in checks
    ], new
