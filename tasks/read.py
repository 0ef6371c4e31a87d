"""Read the sources, a task for each."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from fxtail.alerts.rows import Failure
from fxtail.checks.rates import Arrival
from fxtail.errors import NetworkError, SourceError, TransientSourceError
from fxtail.reading.rates.result import Reading
from fxtail.sources.names import SNAPSHOT, is_file_source
from fxtail.sources.publishers import publisher_named
from fxtail.sources.publishers.gathering import Learnt
from fxtail.sources.snapshot import read_snapshot
from schemas.settings import Settings
from tasks.fetch import fetch_source
from tasks.rate_files import read_rates
from tasks.stage import Outcome, joined, stage


@dataclass(frozen=True)
class Input:
    readings: list[Reading]
    sources: list[str]
    """Every source that was asked for, also one that had nothing new."""
    learnt: Sequence[Learnt] = ()
    unfetched: Sequence[Arrival] = ()


def source_names(settings: Settings) -> list[str]:
    """The sources to read, each once. The ECB's live rates top up the snapshot."""
    names = []
    for name in settings.sources:
        names += [SNAPSHOT, name] if name == "ecb" else [name]
    return list(dict.fromkeys(names))


def read_local(name: str, settings: Settings) -> list[Reading]:
    if name == SNAPSHOT:
        return [read_snapshot()]
    return read_rates(Path(name), settings)


@stage("read {0}", is_retried=True)
def _read_file(name: str, ahead: list[Reading] | None, settings: Settings) -> Outcome[Input]:
    return _outcome(name, ahead or read_local(name, settings))


def _outcome(name: str, readings: list[Reading]) -> Outcome[Input]:
    sources = list(dict.fromkeys(reading.source for reading in readings))
    done = f"Read {sum(len(reading.rows) for reading in readings):,} quotes from {name}."
    notes = dict.fromkeys(note for reading in readings for note in reading.notes)
    return Outcome(Input(readings, sources), done, notes)


@stage("read {0}")
def _read_live(
    name: str, earlier: list[Outcome[Input]], settings: Settings, late_tries: int
) -> Outcome[Input]:
    publisher, subject = publisher_named(name), f"the fetch of {name}"
    installed = [r for part in earlier for r in part.value.readings if not r.may_revise]
    try:
        readings, learnt, notes = fetch_source(publisher, installed, settings, late_tries)
    except SourceError as error:
        advice = "Try again later" if isinstance(error, TransientSourceError) else "Check its name"
        remedy = (
            ""
            if isinstance(error, NetworkError)
            else f" {advice}, or check live.{publisher.setting}."
        )
        failure = Failure(subject, f"Cannot fetch {name}: {error}.{remedy}")
        lost = Arrival(publisher.source, name, publisher.source, failure=failure.text)
        nothing = Input([], [], unfetched=[lost])
        return Outcome(nothing, f"Read nothing from {name}.", (), [failure], [subject])
    readings = [replace(reading, origin=name) for reading in readings]
    done = f"Read {sum(len(reading.rows) for reading in readings):,} quotes from {name}."
    return Outcome(Input(readings, [publisher.source], [learnt]), done, notes, (), [subject])


def read_sources(
    settings: Settings, ahead: Mapping[str, list[Reading]], wait_if_late: bool = False
) -> Outcome[Input]:
    """A task for each. A publisher's failure is recorded and the rest go on; a bad file stops the run."""
    parts: list[Outcome[Input]] = []
    late_tries = settings.schedule.late_tries if wait_if_late else 0
    for name in source_names(settings):
        if name == SNAPSHOT or is_file_source(name):
            parts.append(_read_file(name, ahead.get(name), settings))
        else:
            parts.append(_read_live(name, parts, settings, late_tries))
    sources = list(dict.fromkeys(source for part in parts for source in part.value.sources))
    readings = [reading for part in parts for reading in part.value.readings]
    learnt = [facts for part in parts for facts in part.value.learnt]
    unfetched = [arrival for part in parts for arrival in part.value.unfetched]
    together = joined(Input(readings, sources, learnt, unfetched), parts)
    if not sources:
        raise SourceError(" ".join(failure.text for failure in together.failures))
    return together
