"""Kernels that take other kernels, and are still cached on disk.

Numba cannot cache a closure over a kernel, nor inline one that is passed as an argument. So a
template names its parts as globals, and `bind` copies it with other values for those.
"""

from collections.abc import Callable
from types import FunctionType
from typing import Any, TypeVar, cast

from inahsim.compiled.kernels import kernel

Function = TypeVar("Function", bound=Callable[..., Any])


def bind(template: Function, **parts: object) -> Function:
    """A copy of a kernel in which these globals have other values. Keep it: each loads anew."""
    source = cast(Any, template).py_func
    if unknown := parts.keys() - source.__code__.co_names:
        raise NameError(f"{source.__name__} does not use {min(unknown)}")
    copy = FunctionType(source.__code__, source.__globals__ | parts, source.__name__)
    return cast(Function, kernel(copy))
