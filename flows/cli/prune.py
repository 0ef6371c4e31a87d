"""fxtail prune"""

from typing import Annotated

from cyclopts import Parameter, validators

from flows.cli import options


def prune(
    *,
    older_than: Annotated[
        int,
        Parameter(
            help="Drop rows that were retired over so many days ago. Default: 90.",
            validator=validators.Number(gte=0, lte=100_000),
        ),
    ] = 90,
    superseded: Annotated[
        bool,
        Parameter(help="Also drop backtests and diagnostics that a later day's replaced by then."),
    ] = False,
    dry_run: Annotated[bool, Parameter(help="Count them, and change nothing.")] = False,
    warehouse: options.Warehouse = None,
    config: options.Config = None,
) -> int:
    """Drop old retired rows, and shrink the file. No view changes.

    Example: `fxtail prune --older-than 30 --dry-run`

    A revised quote, a changed setting or an upgrade retires rows. They record what was once
    published, and cannot be got back.
    """
    from datetime import timedelta

    from flows.cli.compute.copies import bring_copies_up_to_date
    from flows.console import say
    from fxtail.errors import counted
    from schemas.loading import load_settings
    from warehouse.drafts import drafting
    from warehouse.opening import read_only
    from warehouse.pruning import drop_retired, retired_rows, superseded_rows
    from warehouse.statements import utc_now

    settings = load_settings(config, warehouse=warehouse)
    path, before = settings.warehouse, utc_now() - timedelta(days=older_than)
    with read_only(path) as db:
        old, newer = retired_rows(db, before)
        replaced, _ = superseded_rows(db, before)
    old += replaced if superseded else 0
    state = "retired or superseded" if superseded else "retired"
    which = f"{state} over {counted(older_than, 'day')} ago"
    size = f"{path.stat().st_size / 1e6:,.0f} MB"
    if dry_run or not old:
        print(f"{counted(old, 'row was', 'rows were')} {which}. Nothing is dropped.")
    else:
        with drafting(path, None, settings.lock_wait_seconds, say) as draft:
            draft.begin_run(f"prune {older_than} days", settings.model_dump_json())
            words = f"Dropped {counted(drop_retired(draft, before, superseded), 'row')} {which}."
            draft.finish_run([], [words])
        print(f"{words} {path} went from {size} to {path.stat().st_size / 1e6:,.0f} MB.")
    if newer:
        print(f"{counted(newer, 'was', 'were')} retired since. `--older-than 0` drops those too.")
    if replaced and not superseded:
        print(f"`--superseded` also drops {replaced:,} rows of old backtests and diagnostics.")
    return bring_copies_up_to_date(settings) if old and not dry_run else 0
