"""A hash of a user's code and of all that it uses, so that results of other code are not mixed in.

A pickle would not do: it holds file names and line numbers, orders sets differently in each
process, and stands for an importable function by its name alone.
"""

import copyreg
import dis
import functools
import hashlib
import importlib
import importlib.util
import inspect
import random
import site
import sys
import sysconfig
from collections.abc import Iterator
from pathlib import Path
from types import CodeType, FunctionType, MethodType, ModuleType
from typing import Any, Final

import numpy as np
import pandas as pd

_PLAIN: Final = (type(None), bool, int, float, complex, str, bytes, range)
_GENERATORS: Final = (random.Random, np.random.RandomState, np.random.Generator)
_LIBRARIES: Final = tuple(
    Path(folder).resolve()
    for folder in (
        *(sysconfig.get_path("stdlib"), *site.getsitepackages(), site.getusersitepackages()),
        str(Path(__file__).parents[2]),
    )
)


def digest_of(*values: object) -> str:
    """Libraries count by name, apart from the packages that `values` themselves come from."""
    packages = {_package(value) for value in values if isinstance(value, FunctionType)}
    return _Hasher(packages).of(values)


@functools.cache
def is_library_file(name: str) -> bool:
    path = Path(name).resolve()
    return name.startswith("<frozen") or any(map(path.is_relative_to, _LIBRARIES))


def _package(value: Any) -> str:
    name = value.__name__ if isinstance(value, ModuleType) else value.__module__
    return str(name).partition(".")[0]


class _Hasher:
    def __init__(self, own_packages: set[str]) -> None:
        self._own_packages = own_packages | {"__main__"}
        self._open: list[int] = []  # what is being hashed, outermost first

    def of(self, value: object) -> str:
        if type(value) in _PLAIN:
            text = repr(value)
        elif id(value) in self._open:
            text = f"itself, {self._open[::-1].index(id(value))} up"
        else:
            self._open.append(id(value))
            text = " ".join([type(value).__name__, *map(self.of, self._parts(value))])
            self._open.pop()
        return hashlib.sha256(text.encode(errors="backslashreplace")).hexdigest()

    def _is_own(self, value: Any) -> bool:
        if _package(value) in self._own_packages:
            return True
        module = value if isinstance(value, ModuleType) else sys.modules.get(value.__module__)
        if module is None:
            return True
        file = getattr(module, "__file__", None) or next(iter(getattr(module, "__path__", ())), "")
        return bool(file) and not is_library_file(file)

    def _parts(self, value: Any) -> list[Any]:
        if type(value) in (tuple, list):
            return list(value)
        if type(value) is dict:
            return list(value.items())
        if isinstance(value, set | frozenset):
            return sorted(map(self.of, value))
        if isinstance(value, np.ndarray | np.generic):
            content = value.tolist() if value.dtype.hasobject else value.tobytes()
            return [str(value.dtype), value.shape, content]
        if isinstance(value, pd.DataFrame | pd.Series | pd.Index):
            return [value.to_numpy(), *(axis.to_numpy() for axis in getattr(value, "axes", ()))]
        if isinstance(value, Path):
            return [value.read_bytes() if value.is_file() else None]
        if isinstance(value, CodeType):
            steps = [(each.opname, each.argval) for each in dis.get_instructions(value)]
            return [steps, value.co_varnames, value.co_exceptiontable]
        if isinstance(value, FunctionType):
            return self._function(value)
        if isinstance(value, MethodType):
            return [value.__func__, value.__self__]
        if isinstance(value, ModuleType):
            return [value.__name__]
        if isinstance(value, type):
            return self._class(value)
        if isinstance(value, property | functools.cached_property):
            return [value.fget if isinstance(value, property) else value.func]
        # Such as numba's functions, whose pickles differ in each process.
        if callable(wrapped := inspect.getattr_static(value, "__wrapped__", None)):
            return [wrapped, getattr(value, "targetoptions", None)]
        if isinstance(value, staticmethod | classmethod):
            return [value.__func__]
        return [type(value), _state(value)]

    def _function(self, function: FunctionType) -> list[Any]:
        code = function.__code__
        closure = [_held(cell) for cell in function.__closure__ or ()]
        if not self._is_own(function):
            # A library's decorator holds the user's function in its closure.
            return [function.__qualname__, [each for each in closure if inspect.isfunction(each)]]
        steps = list(_instructions(code))
        loaded = {step.argval for step in steps if step.opname in ("LOAD_GLOBAL", "LOAD_NAME")}
        loaded -= {"__file__", "__name__"}
        used = [function.__globals__.get(name) for name in sorted(loaded)]
        imported = [self._imported(step.argval) for step in steps if step.opname == "IMPORT_NAME"]
        names = sorted({step.argval for step in steps if step.opcode in dis.hasname})
        held = [self._members(each, names, ()) for each in (*closure, *used, *imported)]
        return [code, function.__defaults__, function.__kwdefaults__, held]

    def _members(self, value: Any, names: list[str], outer: tuple[ModuleType, ...]) -> Any:
        """Of one of the user's modules, only what the code names."""
        if not isinstance(value, ModuleType) or value in outer or not self._is_own(value):
            return value
        found = [name for name in names if name in vars(value) and not name.startswith("__")]
        return {name: self._members(vars(value)[name], names, (*outer, value)) for name in found}

    def _imported(self, name: str) -> ModuleType | None:
        """One of the user's modules that a function imports when it runs."""
        top = name.partition(".")[0]
        spec = importlib.util.find_spec(top) if top and top != "__main__" else None
        if spec and spec.has_location and not is_library_file(str(spec.origin)):
            return importlib.import_module(name)
        return None

    def _class(self, kind: type) -> list[Any]:
        if not self._is_own(kind):
            return [kind.__qualname__]
        members = {
            name: member
            for name, member in vars(kind).items()
            if inspect.isfunction(member) or not name.startswith("__")
        }
        return [kind.__name__, kind.__bases__, members]


def _instructions(code: CodeType) -> Iterator[dis.Instruction]:
    """Those of its lambdas, comprehensions and inner functions too."""
    for step in dis.get_instructions(code):
        yield step
        if isinstance(step.argval, CodeType):
            yield from _instructions(step.argval)


def _held(cell: Any) -> Any:
    try:
        return cell.cell_contents
    except ValueError:
        return None


def _state(value: Any) -> Any:
    """What pickle would store of any other object."""
    # scipy's distributions hold numpy's shared generator, which differs in each process.
    if isinstance(value, _GENERATORS):
        return None
    reduce = copyreg.dispatch_table.get(type(value))
    try:
        parts = reduce(value) if reduce else value.__reduce_ex__(4)
    except Exception:  # A lock or an open file, say: it counts by its type alone.
        return None
    if isinstance(parts, str):
        return parts
    return [list(part) if isinstance(part, Iterator) else part for part in parts]
