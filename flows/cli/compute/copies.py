"""Publish after a command that has written to the warehouse."""

from flows.console import say
from schemas.settings import Settings
from tasks.copies.updating import destinations, update_copy
from warehouse.publishing.origin import Afresh


def bring_copies_up_to_date(settings: Settings, afresh: Afresh = None) -> int:
    """Say how it went with each copy that the settings name, and return the exit code."""
    has_failed = False
    for destination in destinations(settings):
        outcome = update_copy(destination, settings, afresh)
        say(f"Failed: {outcome.failures[0].text}" if outcome.failures else outcome.done)
        has_failed |= bool(outcome.failures)
    return int(has_failed)
