"""Hold plain arguments to their annotations, so that a slip is named where it was made."""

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
    problems = error.errors()
    wishes = dict.fromkeys(one["msg"].removeprefix("Input should be ") for one in problems)
    return InputError(f"{name} is {problems[0]['input']!r:.60}. Expected: {'; or '.join(wishes)}.")


@functools.cache
def _adapter(annotation: Any) -> TypeAdapter[Any]:
    return TypeAdapter(annotation)


def checked(function: Callable[P, R]) -> Callable[P, R]:
    """The first argument is the data, which the function checks itself. 1000.0 becomes 1000."""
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
        placed: Any = (*map(converted, names, args), *args[len(names) :])
        named: Any = {name: converted(name, value) for name, value in kwargs.items()}
        return function(*placed, **named)

    return wrapper
