"""`fxtail status` as one JSON object, for outside monitors. docs/operations.md lists its keys."""

from dataclasses import asdict
from datetime import UTC, date, datetime
from typing import Any

from flows.cli.compute.status import Status
from flows.cli.show.formats import print_json
from fxtail.conventions import SeriesKey


def _iso(value: date) -> str:
    """The warehouse's times are in UTC, which a monitor's parser must be told."""
    if isinstance(value, datetime):
        return value.replace(tzinfo=UTC).isoformat(timespec="seconds")
    return value.isoformat()


def show_status_json(status: Status) -> None:
    document: dict[str, Any] = {
        "is_healthy": status.is_healthy,
        "checked_at": datetime.now(UTC),
        "run": {name: value for name, value in status.run.items() if name != "settings"},
        "sources": [asdict(state) | {"is_overdue": state.is_overdue} for state in status.sources],
        "risk": status.risk,
        "faults": status.faults,
        "input_faults": status.problems.inputs,
        "passed_limits": status.problems.limits,
        "undelivered": status.undelivered,
        "left_out": [{name: row[name] for name in SeriesKey._fields} for row in status.left_out],
        "not_followed": [{"source": source, "base": base} for source, base in status.unfollowed],
    }
    print_json(document, _iso)
