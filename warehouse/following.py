"""The series that `status`, the report and the alerts follow. The rest are experiments."""

from collections.abc import Collection, Iterable
from dataclasses import replace
from pathlib import Path

from fxtail.conventions import SeriesKey
from fxtail.errors import listed
from fxtail.quotes.bases import default_bases
from fxtail.quotes.currencies import Pair
from fxtail.sources.names import SNAPSHOT, is_file_source, source_name_for, split_input_name
from fxtail.sources.publishers import publisher_named
from schemas.settings import Settings
from warehouse.statements import Database
from warehouse.summaries import Scope, stored_series


def named_sources(db: Database, settings: Settings) -> set[str]:
    """Return the sources under which the settings' publishers and files are stored, if they name any."""
    if "sources" not in settings.model_fields_set:
        return set()
    names = ["ecb" if name == SNAPSHOT else name for name in settings.sources]
    sources = {publisher_named(name).source for name in names if not is_file_source(name)}
    files = {source_name_for(Path(name)) for name in names if is_file_source(name)}
    if files and settings.source_name:
        return {*sources, settings.source_name}
    # A download may name its own publisher, which only its checks record.
    inputs = (split_input_name(name) for (name,) in db.run("following.inputs").fetchall())
    return sources | files | {source for file, source in inputs if file in files}


def _on_default_bases(db: Database, series: list[SeriesKey]) -> list[SeriesKey]:
    chosen = []
    for source in {key.source for key in series}:
        of_source = [key for key in series if key.source == source]
        bases = {key.base for key in of_source}
        if len(bases) > 1:
            pairs = db.run("following.published_pairs", source=source).fetchall()
            bases = bases & set(default_bases(Pair(*pair) for pair in pairs)) or bases
        chosen += [key for key in of_source if key.base in bases]
    return chosen


def _asked_for(db: Database, settings: Settings, within: Scope) -> set[SeriesKey]:
    """Return the series of the settings' sources and base. A choice that matches none leaves out none."""
    series = [key for key in stored_series(db) if within.holds(key)]
    sources = named_sources(db, settings)
    series = [key for key in series if key.source in sources] or series
    extra = [key for key in series if key.base + key.currency in settings.extra_pairs]
    if settings.base:
        return {*([key for key in series if key.base == settings.base] or series), *extra}
    return {*_on_default_bases(db, series), *extra}


def asked_scope(db: Database, settings: Settings, sources: Collection[str]) -> Scope:
    """Return the scope of the series that a run has asked for, given the sources that it read."""
    by_source = (_asked_for(db, settings, Scope(source)) for source in sources)
    return Scope(only=frozenset[SeriesKey]().union(*by_source))


def followed_scope(db: Database, settings: Settings, within: Scope | None = None) -> Scope:
    """Return the scope of the series that the settings follow, among those `within` a scope.

    What a run's flags ask for besides is an experiment, until it is run on a second day or on a
    schedule. So a daily command that lives on its flags is never silenced.
    """
    within = within or Scope()
    series = _asked_for(db, settings.standing, within)
    if settings.standing is not settings and (more := _asked_for(db, settings, within) - series):
        if not settings.is_scheduled:
            more &= {SeriesKey(*row) for row in db.run("following.routine").fetchall()}
        series |= more
    return replace(within, only=frozenset(series))


def experimental_series(
    db: Database, settings: Settings, sources: Collection[str]
) -> tuple[list[SeriesKey], bool]:
    """Return those of a run's series that are not followed, and whether it is a mere experiment.

    It is one if none of its series is followed, apart from the extra pairs that every run builds.
    """
    followed, asked = followed_scope(db, settings), asked_scope(db, settings, sources).only or ()
    series = [key for key in asked if not followed.holds(key)]
    rest = [key for key in asked if key.base + key.currency not in settings.extra_pairs]
    return series, bool(series) and not any(map(followed.holds, rest))


def unfollowed(db: Database, scope: Scope) -> list[tuple[str, str]]:
    """Return the source and base of the series that the scope's flags allow, but it does not follow."""
    allowed = (key for key in stored_series(db) if replace(scope, only=None).holds(key))
    return sorted({(key.source, key.base) for key in allowed if not scope.holds(key)})


def panel_names(series: Iterable[tuple[str, ...]]) -> str:
    """Return each source and base among the series once, as in "ecb against EUR"."""
    return listed(sorted({f"{source} against {base}" for source, base, *_ in series}))


def unfollowed_words(panels: Collection[tuple[str, str]]) -> str:
    """Return a sentence on the `unfollowed` series, without its full stop, or "" if there are none."""
    return f"Also stored, but not followed by the settings: {panel_names(panels)}" if panels else ""
