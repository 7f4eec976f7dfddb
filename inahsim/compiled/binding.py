"""Kernels that take other kernels, and are still cached on disk.

Numba cannot cache a closure over a kernel, nor inline one that is passed as an argument. So a
template names its parts as globals, and `bind` copies it with other values for those.
"""

import hashlib
from collections.abc import Callable
from types import FunctionType
from typing import Any, TypeVar, cast

from inahsim.compiled.kernels import kernel, source_digest

Function = TypeVar("Function", bound=Callable[..., Any])


def bind(template: Function, **parts: object) -> Function:
    """A copy of a kernel in which these globals have other values. Keep it: each is loaded anew.

    A part is a kernel, or else its `repr` must tell all that the compiled code depends on.
    """
    source = cast(Any, template).py_func
    if unknown := parts.keys() - source.__code__.co_names:
        raise NameError(f"{source.__name__} does not use {min(unknown)}")
    copy = FunctionType(source.__code__, source.__globals__ | parts, source.__name__)
    identity = repr([(name, _identify(part)) for name, part in sorted(parts.items())])
    # The name keeps the copies' cache files, and their symbols, apart.
    copy.__qualname__ = f"{source.__name__}_{hashlib.sha256(identity.encode()).hexdigest()[:16]}"
    return cast(Function, kernel(copy))


def _identify(part: object) -> object:
    function = getattr(part, "py_func", None)
    if function is None:
        return part
    return function.__module__, function.__qualname__, source_digest(function.__module__)
