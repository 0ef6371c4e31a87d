"""Bring each copy that the settings name up to date. A failure costs nothing but that copy's delay."""

from fxtail.alerts.rows import Failure
from fxtail.errors import OWN_FAULTS, MayPassError, PublishError
from schemas.settings import Settings
from tasks.outcome import Outcome
from warehouse.publishing.origin import Afresh, Publication

POSTGRES, FOLDER = "PostgreSQL", "the folder"


def destinations(settings: Settings) -> list[str]:
    """Return those of `POSTGRES` and `FOLDER` that the settings name."""
    options = settings.publish
    if not options.enabled:
        return []
    return [
        name for name, is_set in ((POSTGRES, options.postgres), (FOLDER, options.folder)) if is_set
    ]


def _to_postgres(settings: Settings, afresh: Afresh) -> Publication:
    try:
        import psycopg  # noqa: F401
    except ImportError:
        raise PublishError('It needs psycopg: pip install "fxtail[postgres]".') from None
    from warehouse.publishing.postgres import publish_to_postgres

    options = settings.publish
    assert options.postgres
    url, wait = options.postgres.get_secret_value(), settings.lock_wait_seconds
    return publish_to_postgres(settings.warehouse, url, options.schema_name, wait, afresh)


def _to_folder(settings: Settings, afresh: Afresh) -> Publication:
    from warehouse.publishing.folder import publish_to_folder

    assert settings.publish.folder
    wait = settings.lock_wait_seconds
    return publish_to_folder(settings.warehouse, settings.publish.folder, wait, afresh)


def update_copy(destination: str, settings: Settings, afresh: Afresh = None) -> Outcome[None]:
    """Bring one of the `destinations` up to the warehouse's last run, or say in a failure why not."""
    if destination == POSTGRES:
        publish, place = _to_postgres, f"PostgreSQL's schema {settings.publish.schema_name}"
    else:
        publish, place = _to_folder, f"the folder {settings.publish.folder}"
    try:
        publication = publish(settings, afresh)
    except OWN_FAULTS as error:
        text = f"Could not publish to {place}: {error} The results are stored. Once that is fixed, "
        text += "the next run or `fxtail publish` catches up."
        failures, may_pass = [Failure(place, text)], isinstance(error, MayPassError)
        return Outcome(None, f"Published nothing to {place}.", failures=failures, may_pass=may_pass)
    done = f"Published run {publication.run_id} to {place}: {publication.work}."
    if publication.was_replaced:
        done += " The warehouse has been replaced or restored, so all of it was loaded afresh."
    return Outcome(None, done, [done])
