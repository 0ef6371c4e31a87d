"""Check plain arguments against their annotations, so that a mistake is named where it was made."""

import functools
import inspect
from collections.abc import Callable, Iterator
from typing import Any, ParamSpec, TypeVar

from numpy.typing import ArrayLike
from pydantic import TypeAdapter, ValidationError

from fxtail.errors import InputError

P = ParamSpec("P")
R = TypeVar("R")


def refusal(name: str, error: ValidationError) -> InputError:
    """Return pydantic's error for the argument `name` as an InputError that says what was expected."""
    problems = error.errors()
    expected = dict.fromkeys(
        problem["msg"].removeprefix("Input should be ") for problem in problems
    )
    return InputError(
        f"{name} is {problems[0]['input']!r:.60}. Expected: {'; or '.join(expected)}."
    )


@functools.cache
def _adapter(annotation: Any) -> TypeAdapter[Any]:
    return TypeAdapter(annotation)


def checked(function: Callable[P, R]) -> Callable[P, R]:
    """Decorate a function so that its arguments are validated and converted: 1000.0 becomes 1000.

    The first argument and any arrays are data, which the function checks itself.
    """
    names, annotations = list(inspect.signature(function).parameters), function.__annotations__
    arrays = (ArrayLike, ArrayLike | None)
    plain = {name for name in names[1:] if annotations.get(name, ArrayLike) not in arrays}

    def converted(name: str, value: Any) -> Any:
        if name not in plain:
            return value
        try:
            valid = _adapter(annotations[name]).validate_python(value)
            return list(valid) if isinstance(valid, Iterator) else valid  # or it is checked later
        except ValidationError as error:
            raise refusal(name, error) from None

    @functools.wraps(function)
    def wrapper(*args: P.args, **kwargs: P.kwargs) -> R:
        positional: Any = (*map(converted, names, args), *args[len(names) :])
        keywords: Any = {name: converted(name, value) for name, value in kwargs.items()}
        return function(*positional, **keywords)

    return wrapper
