"""The series that `status`, the report and the alerts follow. The rest are experiments."""

import re
from collections.abc import Collection, Iterable
from dataclasses import replace
from pathlib import Path

from fxtail.conventions import SeriesKey
from fxtail.errors import listed
from fxtail.quotes.bases import default_bases
from fxtail.quotes.currencies import Pair
from fxtail.sources.names import SNAPSHOT, is_file_source, source_name_for
from fxtail.sources.publishers import publisher_named
from schemas.settings import Settings
from warehouse.statements import Database
from warehouse.summaries import Scope, stored_series

# Any number in a file's name may be a date or a time, as in rates_21dec2026 or rates_dec_21.
_MONTH = "(?:jan|feb|ma[ry]|apr|ju[nl]|aug|sep|oct|nov|dec)[a-z]*"
_STAMP = re.compile(rf"_?(?:{_MONTH}_?)?\d[\d_]*(?:{_MONTH}[\d_]+)?(?<!_)")


def command_text(sources: Iterable[str], source_name: str | None, base: str | None) -> str:
    """Return what a run asks for, in words that are the same from one day's files to the next."""
    names = (_STAMP.sub("", source_name_for(Path(s))) if is_file_source(s) else s for s in sources)
    steady = sorted({"ecb" if name == SNAPSHOT else name for name in names})
    return " ".join([*steady, f"as {source_name or 'named'}", f"against {base or 'the default'}"])


def command_of(settings: Settings) -> str:
    return command_text(settings.sources, settings.source_name, settings.base)


def named_sources(settings: Settings) -> set[str]:
    """Return the sources under which the settings' publishers and files are stored, if they name any."""
    if "sources" not in settings.model_fields_set:
        return set()
    names = ["ecb" if name == SNAPSHOT else name for name in settings.sources]
    sources = {publisher_named(name).source for name in names if not is_file_source(name)}
    files = {source_name_for(Path(name)) for name in names if is_file_source(name)}
    if files and settings.source_name:
        return {*sources, settings.source_name}
    return sources | files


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


def _asked_for(
    db: Database, settings: Settings, within: Scope, routine: Collection[SeriesKey] = ()
) -> set[SeriesKey]:
    """Return the series of the settings' sources and base. A choice that matches none leaves out none."""
    series = [key for key in stored_series(db) if within.holds(key)]
    sources = named_sources(settings)
    if sources:  # a download may name its own publisher, which only its runs have found out
        sources |= {key.source for key in routine}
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
    """Return the scope of the followed series, among those `within` a scope.

    They are those of the settings' sources and base, and those that daily runs have asked for since
    these were last changed. So a daily command that lives on its flags is followed too.
    """
    within, standing = within or Scope(), settings.standing
    rows = db.run("following.routine_series", standing_command=command_of(standing)).fetchall()
    routine = {key for key in map(SeriesKey._make, rows) if within.holds(key)}
    return replace(within, only=frozenset(routine | _asked_for(db, standing, within, routine)))


def is_experiment(db: Database) -> bool:
    """Whether the last run to read quotes was one."""
    return bool(db.value("following.is_experiment"))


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
