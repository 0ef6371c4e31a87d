"""The stages that follow the alerts, so that no slow or absent server holds those up."""

from typing import Any

from schemas.settings import Settings
from tasks.copies.updating import destinations, update_copy
from tasks.stage import Outcome, stage


@stage("copy to {0}", is_retried=True)
def _copy_to(destination: str, _after: Outcome[Any], settings: Settings) -> Outcome[None]:
    return update_copy(destination, settings)


def update_copies(after: Outcome[Any], settings: Settings) -> list[Outcome[None]]:
    """Run a task for each copy of the views that the settings name."""
    return [_copy_to(destination, after, settings) for destination in destinations(settings)]
