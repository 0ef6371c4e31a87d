"""A reader's notes as events. Each is told once, however many runs repeat it."""

import hashlib

from fxtail.alerts.events import Event, Kind, Topic
from fxtail.alerts.policy import Listener
from fxtail.alerts.rows import Present
from fxtail.conventions import NORMAL
from fxtail.reading.notes import Caution, Description


def new_notes(present: Present, listener: Listener) -> tuple[list[Event], list[Event]]:
    """Those to tell, and those only to record: whoever first loads a file reads how it was read."""
    told: dict[str, Event] = {}
    recorded: dict[str, Event] = {}
    for subject, notes in present.notes.items() if listener.wants_faults else ():
        is_first = not any(key.startswith(f"{Kind.NOTE} {subject} ") for key in listener.told)
        for note in notes:
            digest = hashlib.sha256(note.gist.encode(errors="replace")).hexdigest()[:12]
            topic = Topic(subject, "", "", Kind.NOTE)
            event = Event(Kind.NOTE, topic, present.today, NORMAL, str(note), grade=digest)
            if event.key not in listener.told:
                is_routine = isinstance(note, Description) or (
                    is_first and not isinstance(note, Caution)
                )
                (recorded if is_routine else told)[event.key] = event
    return list(told.values()), list(recorded.values())
