"""Publishing the snapshot to PostgreSQL beside a bare COPY of the same rows, and to a folder."""

import json
import shutil
import statistics
import sys
import time
from pathlib import Path

import duckdb
import psycopg

from benchmarks.measuring import Cost, cost_of, fxtail
from benchmarks.output import show
from benchmarks.postgres_server import programs_folder, running_postgres
from benchmarks.workspace import Workspace
from schemas.columns import COLUMNS
from schemas.loading import load_settings
from schemas.tables import PUBLISHED
from tasks.copies.updating import destinations, update_copy
from warehouse.publishing.postgres_copying import BATCH_ROWS, as_csv

_ROUNDS = 3
_TYPES = {"VARCHAR": "text", "DOUBLE": "double precision"}


def _bare_copy(warehouse: str, url: str) -> None:
    """The peer: every view as CSV into plain tables, with no key, index, comment or ledger."""
    with duckdb.connect(warehouse, read_only=True) as db, psycopg.connect(url) as server:
        for view in PUBLISHED:
            types = {name: COLUMNS[name].sql_type for name in view.columns}
            columns = ", ".join(
                f'"{name}" {_TYPES.get(kind, kind)}' for name, kind in types.items()
            )
            server.execute(f"CREATE TABLE {view.name} ({columns})")
            names = ", ".join(f'"{name}"' for name in view.columns)
            with server.cursor().copy(f"COPY {view.name} FROM STDIN (FORMAT csv)") as copy:
                batches = db.sql(f"SELECT {names} FROM {view.name}").to_arrow_reader(BATCH_ROWS)
                for text in as_csv(batches):
                    copy.write(text)


def _publish(warehouse: str, options: dict[str, str]) -> None:
    """What a run's task does."""
    settings = load_settings(warehouse=warehouse, publish=options)
    outcome = update_copy(destinations(settings)[0], settings)
    if outcome.failures:
        raise SystemExit(outcome.failures[0].text)


def _cost(folder: Path, kind: str, place: str) -> Cost:
    """Time the work in a process of its own, without its imports, and take that process's memory."""
    command = [sys.executable, "-m", "benchmarks.publishing", kind, place]
    whole = cost_of(command, folder, PYTHONPATH=str(Path(__file__).parents[1]))
    return Cost(json.loads((folder / "seconds").read_text(encoding="utf-8")), whole.gigabytes)


def _two_days(space: Workspace) -> tuple[Path, list[Path]]:
    """Return a folder, and copies of its warehouse on the snapshot's last two days."""
    folder = space.folder / "publishing"
    days = [folder / "first.duckdb", folder / "next.duckdb"]
    if not days[-1].exists():
        eve = space.query("ecb", "SELECT DISTINCT quote_date FROM quotes ORDER BY 1 DESC").iloc[
            1, 0
        ]
        for day, flags in zip(days, (["--as-of", str(eve)[:10]], []), strict=True):
            fxtail(folder, "run", *flags)
            shutil.copyfile(folder / "fxtail.duckdb", day)
    return folder, days


def measure(space: Workspace) -> None:
    if not (programs := programs_folder()):
        raise SystemExit("PostgreSQL is absent. Install it, as with: apt-get install postgresql")
    folder, days = _two_days(space)
    costs: dict[str, list[Cost]] = {}

    def take(name: str, day: Path, kind: str, place: str) -> None:
        (folder / "fxtail.duckdb").unlink()
        shutil.copyfile(day, folder / "fxtail.duckdb")
        costs.setdefault(name, []).append(_cost(folder, kind, place))

    for _ in range(_ROUNDS):
        with running_postgres(programs) as server:
            take("A bare COPY", days[0], "bare", server.url())
        with running_postgres(programs) as server:
            take("PostgreSQL, the first load", days[0], "postgres", server.url())
            take("PostgreSQL, one more day", days[1], "postgres", server.url())
        shutil.rmtree(folder / "out", ignore_errors=True)
        take("A folder, the first load", days[0], "folder", "out")
        take("A folder, one more day", days[1], "folder", "out")

    seconds = {name: [cost.seconds for cost in rounds] for name, rounds in costs.items()}
    peer = statistics.median(seconds["A bare COPY"])
    with duckdb.connect(days[0], read_only=True) as db:
        rows = sum(
            db.sql(f"SELECT count(*) FROM {view.name}").fetchall()[0][0] for view in PUBLISHED
        )
    show(
        f"Publishing {rows:,} rows: the median of {_ROUNDS} rounds",
        (
            {
                "Work": name,
                "Seconds": statistics.median(seconds[name]),
                "Range": f"{min(seconds[name]):.3g} to {max(seconds[name]):.3g}",
                "Ratio to the bare COPY": statistics.median(seconds[name]) / peer,
                "Peak MB": 1000 * max(cost.gigabytes for cost in rounds),
            }
            for name, rounds in costs.items()
        ),
    )


if __name__ == "__main__":
    import warehouse.publishing.postgres  # noqa: F401

    kind, place = sys.argv[1:]
    began = time.perf_counter()
    if kind == "bare":
        _bare_copy("fxtail.duckdb", place)
    else:
        _publish("fxtail.duckdb", {kind: place})
    Path("seconds").write_text(json.dumps(time.perf_counter() - began), encoding="utf-8")
