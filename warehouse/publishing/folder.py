"""Keep the views in a folder as Parquet: a subfolder each, with a file per year if it is large.

A file keeps its name, so a tool that reads a whole subfolder never sees a row twice. New files
are all written out of sight first, then moved into place, and the manifest comes last.
"""

import json
import shutil
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import asdict
from datetime import datetime
from pathlib import Path
from typing import Any, NamedTuple

from filelock import FileLock, Timeout

from fxtail import __version__
from fxtail.errors import PublishError, TransientPublishError, listed
from schemas.tables import PUBLISHED, Relation
from warehouse.publishing import changes
from warehouse.publishing.origin import Afresh, Origin, Publication, origin_of, refuse_a_rival
from warehouse.statements import Database, sql_text, utc_now
from warehouse.swapping import sync

MANIFEST = "manifest.json"
_STAGING, _LOCK, _CLAIM = ".fxtail-staging", ".fxtail-lock", ".fxtail-claim"
_DAYS = ("target_date", "as_of", "quote_date", "month")
_WHOLE = "all"

Files = dict[str, dict[str, Any]]
"""By path within the folder: each file's rows, and the mark by which a change in them shows."""


class _Part(NamedTuple):
    """The rows of one file."""

    view: Relation
    path: str
    condition: str
    rows: int
    mark: str


def _parts(db: Database, view: Relation) -> Iterator[_Part]:
    """Yield a view's files. An empty view has one too, which gives its columns."""
    has_run_ids = bool(changes.tables_beneath(view))
    day = next((name for name in _DAYS if name in view.columns), None)
    part = f"year({day})" if day and has_run_ids and view.key and not view.latest_by else "0"
    mark = "max(run_id)" if has_run_ids else "bit_xor(hash(one_row))"
    names = {"view": view.name, "part": part, "mark": mark}
    for year, rows, value in db.run("publishing.parts", names).fetchall() or [(0, 0, "")]:
        path = f"{view.name}/{year or _WHOLE}.parquet"
        condition = f"{part} = {year}" if rows else "false"
        yield _Part(view, path, condition, rows, f"{changes.definition_of(view)} {value}")


def _last_publication(folder: Path) -> tuple[Origin | None, Files]:
    """Return the manifest's origin and files. Raise PublishError if fxtail did not write it."""
    try:
        manifest = json.loads((folder / MANIFEST).read_text(encoding="utf-8"))
        started_at = datetime.fromisoformat(manifest["started_at"]).replace(tzinfo=None)
        origin = Origin(manifest["host"], manifest["warehouse"], manifest["run_id"], started_at)
        files = {
            file["path"]: file for view in manifest["views"].values() for file in view["files"]
        }
    except FileNotFoundError:
        return None, {}
    except (ValueError, LookupError, TypeError, AttributeError):
        raise PublishError(
            f"{folder / MANIFEST} is not one that fxtail wrote. Move it away, or set publish.folder "
            "to another."
        ) from None
    return origin, files


def _claim(folder: Path) -> None:
    """Mark the folder as fxtail's before its first manifest, unless a view's name is taken there."""
    if not (folder / _CLAIM).exists():
        if taken := [view.name for view in PUBLISHED if (folder / view.name).exists()]:
            raise PublishError(
                f"{folder} has {listed(taken)}, which fxtail did not create, and will not touch. "
                "Move that away, or set publish.folder to another."
            )
        (folder / _CLAIM).touch()


def _stamp(file: Path) -> dict[str, int]:
    with suppress(FileNotFoundError):
        return {"bytes": file.stat().st_size}
    return {}


def _entry(part: _Part, file: Path) -> dict[str, Any]:
    return {"path": part.path, "rows": part.rows, **_stamp(file), "mark": part.mark}


def _write(db: Database, part: _Part, file: Path) -> None:
    file.parent.mkdir(parents=True, exist_ok=True)
    names = {"view": part.view.name, "condition": part.condition}
    db.run("publishing.write_part", names | {"file": sql_text(str(file))})
    sync(file)


def _manifest(origin: Origin, parts: list[_Part], folder: Path) -> str:
    views: dict[str, dict[str, Any]] = {}
    for part in parts:
        view = views.setdefault(part.view.name, {"rows": 0, "files": []})
        view["rows"] += part.rows
        view["files"].append(_entry(part, folder / part.path))
    times = {"started_at": origin.started_at, "published_at": utc_now()}
    in_utc = {name: f"{time.isoformat()}Z" for name, time in times.items()}
    return json.dumps(
        {**asdict(origin), **in_utc, "version": __version__, "views": views}, indent=1
    )


def _left_over(folder: Path, parts: list[_Part]) -> Iterator[Path]:
    """Yield the files with names of fxtail's that no view has rows for any more."""
    wanted = {folder / part.path for part in parts}
    for view in PUBLISHED:
        for file in (folder / view.name).glob("*.parquet"):
            if (file.stem.isdigit() or file.stem == _WHOLE) and file not in wanted:
                yield file


def _publish(db: Database, ours: Origin, folder: Path, afresh: Afresh) -> Publication:
    last, files = _last_publication(folder)
    if last and afresh != "taking over":
        refuse_a_rival(db, ours, last, f"The folder {folder}")
    if not last:
        _claim(folder)
    was_replaced = bool(last and not last.is_in(db))
    staging, parts = folder / _STAGING, [part for view in PUBLISHED for part in _parts(db, view)]
    if afresh or was_replaced:
        files = {}
    due = [part for part in parts if files.get(part.path) != _entry(part, folder / part.path)]

    shutil.rmtree(staging, ignore_errors=True)
    staging.mkdir(exist_ok=True)
    for part in due:
        _write(db, part, staging / f"{part.path}.part")
    for part in due:
        (folder / part.view.name).mkdir(exist_ok=True)
        (staging / f"{part.path}.part").replace(folder / part.path)
    for file in list(_left_over(folder, parts)):
        file.unlink()
    (staging / "manifest.part").write_text(_manifest(ours, parts, folder), encoding="utf-8")
    sync(staging / "manifest.part")
    (staging / "manifest.part").replace(folder / MANIFEST)
    shutil.rmtree(staging, ignore_errors=True)
    work = f"{len(due):,} of {len(parts):,} files written"
    return Publication(ours.run_id, work, was_replaced and not afresh)


def publish_to_folder(
    warehouse: Path, folder: Path, wait_seconds: float, afresh: Afresh = None
) -> Publication:
    """Write the files whose rows have changed. Raise PublishError if that fails."""
    folder = folder.absolute()
    try:
        folder.mkdir(parents=True, exist_ok=True)
        with FileLock(folder / _LOCK, timeout=wait_seconds), changes.streaming(warehouse) as db:
            return _publish(db, origin_of(db, warehouse), folder, afresh)
    except Timeout:
        raise TransientPublishError("Another run is writing there. Wait for it.") from None
    except OSError as error:
        raise TransientPublishError(
            f"{error.strerror}. Check that the folder can be written and has room, and close any program "
            "that has its files open."
        ) from None
