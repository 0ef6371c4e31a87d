"""What makes a function a stage: a named task with edges, a log line, retries and a true state."""

import functools
from collections.abc import Callable, Iterable, Sequence
from typing import Any, ParamSpec, TypeVar

from prefect import Task, get_run_logger, task
from prefect.cache_policies import NO_CACHE
from prefect.client.schemas.objects import State, StateDetails, TaskRun
from prefect.runtime import task_run
from prefect.states import Completed, Failed

from fxtail.errors import MayPassError
from schemas.settings import Settings
from tasks.outcome import Outcome as Outcome

P = ParamSpec("P")
T = TypeVar("T")
T_co = TypeVar("T_co", covariant=True)


class PartlyDoneError(Exception):
    """Turns a task red, and carries what it did make to the flow."""

    def __init__(self, outcome: Outcome[Any]) -> None:
        super().__init__(outcome)
        self.outcome = outcome

    def __str__(self) -> str:
        return " ".join(failure.text for failure in self.outcome.failures)


def reported(outcome: Outcome[T_co]) -> "Outcome[T_co] | State[Any]":
    """Log an outcome, and return it; or, if it has failures, a Failed state that carries it."""
    logger = get_run_logger()
    outcome.task_run_ids = [task_run.id]
    for line in (outcome.done, *outcome.notes):
        logger.info("%s", line)
    for failure in outcome.failures:
        logger.error("%s", failure.text)
    if not outcome.failures:
        return outcome
    error = PartlyDoneError(outcome)
    return Failed(message=str(error), data=error)


def joined(value: T, parts: Sequence[Outcome[Any]]) -> Outcome[T]:
    """Combine the outcomes of several tasks into that of one stage, with `value` as its value."""
    together = Outcome(
        value,
        " ".join(part.done for part in parts),
        (note for part in parts for note in part.notes),
        (failure for part in parts for failure in part.failures),
        (subject for part in parts for subject in part.tried),
    )
    together.task_run_ids = [task_id for part in parts for task_id in part.task_run_ids]
    return together


def edges_from(outcomes: Iterable[Outcome[Any]]) -> list[Any]:
    """Return a state per task behind the outcomes, which `wait_for` turns into edges in Prefect.

    These states hold no results, so they cost nothing to send to a worker.
    """
    ids = dict.fromkeys(task_id for outcome in outcomes for task_id in outcome.task_run_ids)
    return [
        Completed(data=True, state_details=StateDetails(task_run_id=task_id)) for task_id in ids
    ]


def _may_pass(_task: Task[..., Any], _run: TaskRun, state: State[Any]) -> bool:
    error = state.data.data if isinstance(state.data, State) else state.data
    if isinstance(error, PartlyDoneError):
        return error.outcome.may_pass
    return isinstance(error, MayPassError)


def stage(
    name: str, is_retried: bool = False
) -> Callable[[Callable[P, Outcome[T_co]]], Callable[P, Outcome[T_co]]]:
    """Return a decorator that runs a function as a Prefect task, and returns its `Outcome`.

    Each `Outcome` among the arguments becomes an edge, and {0} in `name` is the first argument. A
    retried stage must be given the settings, which hold the delays.
    """

    def decorate(function: Callable[P, Outcome[T_co]]) -> Callable[P, Outcome[T_co]]:
        @functools.wraps(function)
        def run(*arguments: P.args, **keywords: P.kwargs) -> Outcome[T_co]:
            given = (*arguments, *keywords.values())
            waits = [argument.retry_waits for argument in given if isinstance(argument, Settings)]
            delays = waits[0] if is_retried else []

            @task(
                name=name.partition(" {")[0],
                task_run_name=lambda: name.format(*arguments),
                description=function.__doc__,
                cache_policy=NO_CACHE,
                persist_result=False,
                retries=len(delays),
                retry_delay_seconds=delays or 0,
                retry_condition_fn=_may_pass,
            )
            def as_task() -> Any:
                return reported(function(*arguments, **keywords))

            upstream = edges_from(argument for argument in given if isinstance(argument, Outcome))
            try:
                outcome: Outcome[T_co] = as_task(wait_for=upstream, return_state=True).result()
            except PartlyDoneError as error:
                outcome = error.outcome
            return outcome

        return run

    return decorate
