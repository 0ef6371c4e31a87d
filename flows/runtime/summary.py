"""How a run ends: never Completed if only partly done, and with a summary for a Python caller."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, ParamSpec, cast

from prefect import Flow
from prefect.states import Failed

from fxtail.errors import FxtailError
from tasks.stage import Outcome

P = ParamSpec("P")


@dataclass(frozen=True)
class RunSummary:
    """What the daily flow returns. `failures` is empty unless the run was only partly done."""

    run_id: int
    sources: list[str]
    notes: list[str]
    failures: list[str]


class PartialRunError(FxtailError):
    """Carries the summary out of a failed state."""

    summary: RunSummary | None = None


class _SummarisingFlow(Flow[P, RunSummary]):
    def __call__(self, *arguments: Any, **keywords: Any) -> Any:
        try:
            return super().__call__(*arguments, **keywords)
        except PartialRunError as error:
            if error.summary is None:
                raise
            return error.summary

    def with_options(self, **options: Any) -> "Flow[P, RunSummary]":
        changed = super().with_options(**options)
        changed.__class__ = type(self)  # Prefect makes a plain Flow
        return changed


def summarising_flow(name: str) -> Callable[[Callable[P, RunSummary]], Flow[P, RunSummary]]:
    """Return a decorator like Prefect's `flow`, whose flow returns its summary even if partly done."""
    return lambda function: _SummarisingFlow(function, name=name, persist_result=False)


def concluded(
    run_id: int, sources: list[str], stages: Sequence[Outcome[Any]], is_scheduled: bool
) -> RunSummary:
    """Return what the flow must return: the summary, or a Failed state if any stage has a failure.

    That state carries the summary to the caller, unless the run is scheduled.
    """
    notes = list(dict.fromkeys(note for stage in stages for note in stage.notes))
    failures = list(dict.fromkeys(failure.text for stage in stages for failure in stage.failures))
    summary = RunSummary(run_id, sources, notes, failures)
    if not failures:
        return summary
    error = PartialRunError(" ".join(failures))
    error.summary = None if is_scheduled else summary
    return cast(
        RunSummary, Failed(message=f"Partly done, and the rest is stored. {error}", data=error)
    )
