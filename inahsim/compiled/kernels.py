"""The `kernel` decorator: compiles on first use, and keeps the code in the user's cache."""

import pickle
from collections.abc import Callable
from typing import Any, Final, TypeVar, cast

import numpy as np
from numba.core import serialize, sigutils, types, typing
from numba.core.compiler import CompileResult
from numba.core.compiler_lock import global_compiler_lock
from numba.core.registry import CPUDispatcher
from numba.core.runtime import rtsys

from inahsim import folders
from inahsim.compiled import fingerprints, watching
from inahsim.compiled.libraries import PartLibrary
from inahsim.disk.shelf import Shelf

Function = TypeVar("Function", bound=Callable[..., Any])

# In a kernel `int(x)` keeps the width and sign of x. This gives a plain 64-bit integer.
wide = cast(Callable[[Any], int], np.int64)

_OPTIONS: Final = {
    "nopython": True,
    "nogil": True,
    "error_model": "numpy",
    "no_cfunc_wrapper": True,
}
SHELF: Final = Shelf(folders.cache() / "kernels", most_bytes=300_000_000)


def kernel(function: Function) -> Function:
    """Compile a function on first use. It runs without the interpreter's lock.

    A kernel may call other kernels, but not itself.
    """
    return cast(Function, _Kernel(function, {}, dict(_OPTIONS)))


def inlined_kernel(function: Function) -> Function:
    """A kernel whose code goes into its callers however long it is, so no arguments are copied."""
    return cast(Function, _Kernel(function, {}, {**_OPTIONS, "forceinline": True}))


class _Kernel(CPUDispatcher):  # type: ignore[misc]
    def __init__(self, *arguments: Any) -> None:
        super().__init__(*arguments)
        self._parts: dict[tuple[Any, ...], Any] = {}

    def compile(self, signature: Any) -> Any:
        """Numba asks for this when Python calls the kernel with new types of argument."""
        arguments = tuple(sigutils.normalize_signature(signature)[0])
        with global_compiler_lock:
            if arguments not in self.overloads:
                self.add_overload(self._entry(arguments))
            return self.overloads[arguments].entry_point

    def _entry(self, arguments: tuple[Any, ...]) -> Any:
        name = fingerprints.of_call(self, arguments)
        if entry := self._load(name):
            return entry
        watching.announce_missing()
        with SHELF.turn(name):
            return self._load(name) or self._make(name, arguments)

    def _load(self, name: str) -> Any:
        stored = SHELF.load(name, pickle.load)
        rtsys.initialize(self.targetctx)
        return stored and CompileResult._rebuild(self.targetctx, *stored)

    def _make(self, name: str, arguments: tuple[Any, ...]) -> Any:
        from inahsim.compiled.pipeline import compile_entry  # slow to import

        entry = compile_entry(self, arguments, name)
        if _is_portable(arguments, entry.library.has_dynamic_globals):
            SHELF.save(name, lambda file: file.write(serialize.dumps(entry._reduce())))
        return entry

    def get_call_template(self, given: Any, keywords: Any) -> Any:
        """Numba asks for this when it compiles a call of the kernel."""
        parameters, folded = self.fold_argument_types(given, keywords)
        arguments = tuple(map(_widen, folded))
        with global_compiler_lock:
            if arguments not in self._parts:
                part = self._parts[arguments] = self._part(arguments)
                library = PartLibrary(self.targetctx.codegen(), self.__name__).restore(part.bitcode)
                self.targetctx.insert_user_function(part.descriptor, part.descriptor, [library])
        signatures = [self._parts[arguments].signature]
        template = typing.make_concrete_template(self.__name__, self.__name__, signatures)
        return template, parameters, arguments, {}

    def _part(self, arguments: tuple[Any, ...]) -> Any:
        from inahsim.compiled.pipeline import compile_part

        name = f"part{fingerprints.of_call(self, arguments)}"
        if part := SHELF.load(name, pickle.load):
            return part
        made = compile_part(self, arguments, name)
        if _is_portable(arguments, made.has_addresses):
            # The entry that follows makes room for it.
            SHELF.save(name, lambda file: file.write(serialize.dumps(made)), make_room=False)
        return made

    def get_overload(self, arguments: Any) -> Any:
        """The key under which numba then looks for the code to call."""
        return self._parts[tuple(arguments)].descriptor


def _is_portable(arguments: tuple[Any, ...], has_addresses: bool) -> bool:
    """Addresses, and functions as arguments, mean nothing to another process."""
    return not (has_addresses or any(isinstance(each, types.Dispatcher) for each in arguments))


def _widen(argument: Any) -> Any:
    """One compiled version serves every width of integer, which halves the time spent compiling."""
    argument = types.unliteral(argument)
    narrow = isinstance(argument, types.Integer) and argument.bitwidth < 64
    return types.int64 if narrow else argument
