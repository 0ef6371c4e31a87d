"""What a stage returns. It needs no Prefect, so commands can share a stage's code."""

from collections.abc import Iterable, Sequence
from typing import Any, Generic, TypeVar

from fxtail.alerts.rows import Failure

T_co = TypeVar("T_co", covariant=True)


class Outcome(Generic[T_co]):
    """What a stage made, and what it has to say.

    `done` is its log line, and `notes` are for the user. `tried` names the subjects that it
    attempted, so that an earlier failure of one can be cleared. `may_pass` says that the failures
    may be transient, and are worth a retry.

    It is not a dataclass, which Prefect and Dask would search to the last array for futures.
    """

    def __init__(
        self,
        value: T_co,
        done: str,
        notes: Iterable[str] = (),
        failures: Iterable[Failure] = (),
        tried: Iterable[str] = (),
        may_pass: bool = False,
    ) -> None:
        self.value, self.done, self.may_pass = value, done, may_pass
        self.notes, self.failures, self.tried = tuple(notes), tuple(failures), tuple(tried)
        self.task_run_ids: Sequence[Any] = ()
