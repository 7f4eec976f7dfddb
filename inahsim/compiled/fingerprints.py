"""Hashes of all that decides a kernel's machine code, and of nothing else.

That is its bytecode, the constants and kernels that it names, the types of its arguments, this
package, the compiler and the processor. So an edit recompiles only the kernels that it reaches, and
copies of the product in different folders share their cache.
"""

import dis
import enum
import functools
import hashlib
import sys
from collections.abc import Iterator
from pathlib import Path
from types import CodeType, FunctionType, ModuleType
from typing import Any, Final

import llvmlite
import numba
import numpy as np
from numba.core import types
from numba.core.extending import _Intrinsic
from numba.core.registry import cpu_target

from inahsim import folders

# Their versions stand for their contents.
_LIBRARIES: Final = frozenset({"numpy", "numba", "llvmlite", *sys.stdlib_module_names})
_LOAD_GLOBAL: Final = dis.opmap["LOAD_GLOBAL"]
_OPTIONS: Final = ("BOUNDSCHECK", "OPT", "LOOP_VECTORIZE", "SLP_VECTORIZE", "DEBUGINFO_DEFAULT")


def of_call(kernel: Any, arguments: tuple[Any, ...]) -> str:
    """For a kernel that is compiled for arguments of these types."""
    return _hash(of_tools(), _describe((kernel, *arguments), ()))


def of_tools() -> str:
    """Of what all kernels depend on."""
    versions = [sys.version, *(each.__version__ for each in (numba, llvmlite, np))]
    options = [getattr(numba.config, name) for name in _OPTIONS]
    processor = cpu_target.target_context.codegen().magic_tuple()
    return _hash(versions, options, processor, folders.code_digest(Path(__file__).parent))


@functools.cache
def of_function(function: FunctionType) -> str:
    """With the values that its names have when this is first asked, as a kernel freezes them."""
    return _hash(_describe_function(function, (function,)))


def _hash(*parts: object) -> str:
    return hashlib.sha256(repr(parts).encode()).hexdigest()[:32]


def _describe(value: Any, within: tuple[FunctionType, ...]) -> object:
    """Plain data that differs whenever the value would compile differently."""

    def each(values: Any) -> list[object]:
        return [_describe(one, within) for one in values]

    match value:
        case numba.core.dispatcher.Dispatcher():
            return of_function(value.py_func), sorted(value.targetoptions.items())
        case _Intrinsic():
            return _describe(value._defn, within)
        case FunctionType() if value in within or _is_library(value.__module__):
            return value.__module__, value.__qualname__
        case FunctionType():
            return _describe_function(value, (*within, value))
        case CodeType():
            names = value.co_names, value.co_varnames, value.co_freevars, value.co_cellvars
            steps = value.co_code, value.co_exceptiontable
            return steps, value.co_argcount, value.co_flags, names, each(value.co_consts)
        case ModuleType():
            return value.__name__
        case np.ndarray():
            return value.dtype.descr, value.shape, value.strides, _hash(value.tobytes())
        case enum.EnumType():
            return repr(value), list(value.__members__.items())
        case type() if hasattr(value, "_field_defaults"):
            return repr(value), getattr(value, "_fields", ()), each(value._field_defaults.items())
        case types.BaseTuple():
            return each((getattr(value, "instance_class", None), *value.types))
        case types.Type():
            return repr(type(value)), value.name, repr(value)
        case tuple() | list():
            return each((type(value), *value))
        case dict():
            return each(value.items())
        case set() | frozenset():
            return sorted(map(repr, each(value)))
    return repr(value)


def _describe_function(function: FunctionType, within: tuple[FunctionType, ...]) -> object:
    codes, scope = list(_nested(function.__code__)), function.__globals__
    used = {name: scope[name] for code in codes for name in _globals(code) if name in scope}
    cells = (cell.cell_contents for cell in function.__closure__ or ())
    used |= zip(function.__code__.co_freevars, cells, strict=True)
    # `module.name` may be any of the names, and may be a module in turn.
    reached = list(used.values())
    for module in reached:
        if isinstance(module, ModuleType) and not _is_library(module.__name__):
            for name in (name for code in codes for name in code.co_names):
                if name in vars(module) and (key := f"{module.__name__}.{name}") not in used:
                    used[key] = vars(module)[name]
                    reached.append(used[key])
    parts = function.__code__, function.__defaults__, function.__kwdefaults__, used
    return function.__module__, function.__qualname__, _describe(parts, within)


def _nested(code: CodeType) -> Iterator[CodeType]:
    yield code
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _nested(constant)


def _globals(code: CodeType) -> Iterator[str]:
    """As `dis.get_instructions` would tell, which is too slow for the start of every run."""
    steps, high = code.co_code, 0
    for operation, low in zip(steps[::2], steps[1::2], strict=True):
        if operation == _LOAD_GLOBAL:
            yield code.co_names[(high | low) >> 1]
        high = (high | low) << 8 if operation == dis.EXTENDED_ARG else 0


def _is_library(module: str | None) -> bool:
    return (module or "").partition(".")[0] in _LIBRARIES
