"""Check the portfolio's file against the last one, for the daily run and for `fxtail portfolio`."""

from contextlib import suppress
from dataclasses import replace
from datetime import date
from pathlib import Path

from fxtail.checks.exposures import ExposureProfile, changes_between, renewal
from fxtail.checks.results import PORTFOLIO, Check, watched_name
from fxtail.portfolio.results import PortfolioRisk
from fxtail.reading.positions import Positions
from schemas.settings import Settings
from warehouse.checks import stored_profile
from warehouse.statements import Database


def last_profile(db: Database, path: Path) -> ExposureProfile | None:
    stored = stored_profile(db, PORTFOLIO, watched_name(path.stem))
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
) -> tuple[list[Check], ExposureProfile]:
    """The checks, and the profile to remember."""
    today = settings.as_of or date.today()
    new = _profile(path, positions, old, today)
    checks = [
        *changes_between(old, new, _unit_values(result), settings.checks, settings.portfolio.home),
        renewal(new.unchanged_since or today, today, settings.checks),
    ]
    return [replace(c, reason=c.reason and f"{path.name}: {c.reason}") for c in checks], new
