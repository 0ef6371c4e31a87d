"""Compile kernels on first use, without the GIL, and cache them safely on disk."""

import functools
import hashlib
import re
import threading
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from llvmlite import ir
from numba.core import cgutils, sigutils
from numba.extending import intrinsic

F = TypeVar("F", bound=Callable[..., Any])

_OPTIONS = {"error_model": "numpy", "fastmath": {"contract"}}
_PACKAGE_PARENT = Path(__file__).parents[2]
_FXTAIL_IMPORT = re.compile(r"^from (fxtail\.[\w.]+) import", re.MULTILINE)
_COMPILING = threading.Lock()


@functools.cache
def _digest(path: Path) -> str:
    """Hash a source file and every fxtail module that it imports from."""
    if not path.is_file():
        return ""
    source = path.read_text(encoding="utf-8")
    imported = (name.replace(".", "/") + ".py" for name in _FXTAIL_IMPORT.findall(source))
    text = source + "".join(_digest(_PACKAGE_PARENT / name) for name in imported)
    return hashlib.sha256(text.encode()).hexdigest()[:10]


def _cached(compiler: Callable[..., Any], function: Callable[..., Any]) -> Any:
    # numba names a cache entry after the function and watches only that function's file.
    # With the digest in the name, a change to a callee elsewhere cannot leave old code running.
    function.__qualname__ = f"{function.__name__}_{_digest(Path(function.__code__.co_filename))}"
    try:
        return compiler(cache=True, **_OPTIONS)(function)
    except RuntimeError:  # neither the package nor the home folder is writable
        return compiler(**_OPTIONS)(function)


def awaits_caching(compiled: Any) -> bool:
    """Return whether a kernel has a cache folder on disk, and is not yet in it."""
    folder = compiled.stats.cache_path
    return bool(folder) and not any(Path(folder).glob(f"*{compiled.py_func.__qualname__}*.nbi"))


def kernel(function: F) -> F:
    """Compile a function that Python calls. It releases the GIL, and is cached on disk."""
    return cast(F, _cached(functools.partial(numba.njit, nogil=True), function))


def brief(function: F) -> F:
    """Compile a kernel that runs for microseconds. It keeps the GIL, as releasing it takes longer."""
    return cast(F, _cached(numba.njit, function))


def helper(function: F) -> F:
    """Compile a function that only kernels call. It is cached as part of them."""
    return cast(F, numba.njit(no_cpython_wrapper=True, no_cfunc_wrapper=True, **_OPTIONS)(function))


def folded(function: F) -> F:
    """Compile a helper that has a single caller as part of that caller.

    If it were compiled alone, everything that it calls would be optimised once more.
    """
    return cast(F, numba.njit(inline="always", **_OPTIONS)(function))


def summing(function: F) -> F:
    """Compile a helper whose sums may be reordered, so that they vectorise. Its loops must only read.

    A loop that writes is compiled twice, and where its arrays happen to lie in memory decides
    which version runs. If the two rounded differently, a rerun would change the last digits.
    Keep to a bare sum: other arithmetic gets reordered one way when it has just been compiled, and
    another when it is read from the cache.
    """
    options = _OPTIONS | {"fastmath": {"contract", "reassoc", "nsz"}}
    return cast(F, numba.njit(no_cpython_wrapper=True, no_cfunc_wrapper=True, **options)(function))


def inlined(function: F) -> F:
    """Compile a scalar helper that is always inlined, so that its caller's loop can vectorise."""
    return cast(F, numba.njit(forceinline=True, no_cfunc_wrapper=True, **_OPTIONS)(function))


@functools.cache
def _compile_pointer(function: Callable[..., Any], signature: str) -> Any:
    return _cached(functools.partial(numba.cfunc, signature), function)


def address_of(function: Callable[..., Any], signature: str) -> int:
    """Compile a function and return its address, for a kernel to call through `caller_for`.

    One compiled kernel then serves every function of that signature.
    """
    with _COMPILING:
        return int(_compile_pointer(function, signature).address)


def caller_for(signature: str) -> Callable[[int, tuple[Any, ...]], Any]:
    """Return call(address, arguments), by which a kernel calls a function of this signature.

    numba's own function arguments would do, but add a fifth of a millisecond to every fit.
    """
    argument_types, result_type = sigutils.normalize_signature(signature)

    def declare(_typing_context: Any, address: Any, arguments: Any) -> Any:
        def generate(context: Any, builder: Any, _signature: Any, values: Any) -> Any:
            kinds = [context.get_value_type(kind) for kind in (result_type, *argument_types)]
            pointer = builder.inttoptr(values[0], ir.FunctionType(kinds[0], kinds[1:]).as_pointer())
            return builder.call(pointer, cgutils.unpack_tuple(builder, values[1]))

        is_match = tuple(arguments) == tuple(argument_types)
        return (result_type(address, arguments), generate) if is_match else None

    return cast(Callable[[int, tuple[Any, ...]], Any], intrinsic(declare))
