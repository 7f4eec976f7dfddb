"""Runs numba's compiler on a kernel, as a part or as an entry (see `libraries`)."""

import contextlib
import gc
import itertools
import secrets
from collections.abc import Iterator
from typing import Any, NamedTuple
from unittest import mock

from numba.core import bytecode, compiler, event, targetconfig
from numba.extending import overload
from numba.np import arrayobj

from inahsim.compiled.libraries import EntryLibrary, PartLibrary

# Numba tells its own helpers apart by counting them, and parts from several processes get linked.
bytecode.FunctionIdentity._unique_ids = itertools.count(secrets.randbits(48))


class Part(NamedTuple):
    bitcode: bytes
    descriptor: Any
    signature: Any
    environments: list[Any]  # where `print` finds its constants
    has_addresses: bool


def compile_part(kernel: Any, arguments: tuple[Any, ...], fingerprint: str) -> Part:
    result = _compile(kernel, arguments, fingerprint, PartLibrary)
    library, environments = result.library, result._find_referenced_environments()
    library.forget_module()
    return Part(
        library.bitcode, result.fndesc, result.signature, environments, library.has_dynamic_globals
    )


def compile_entry(kernel: Any, arguments: tuple[Any, ...], fingerprint: str) -> Any:
    result = _compile(kernel, arguments, fingerprint, EntryLibrary)
    for environment in result._find_referenced_environments():
        result.codegen.set_env(environment.env_name, environment)
    return result


def _compile(kernel: Any, arguments: tuple[Any, ...], fingerprint: str, kind: type) -> Any:
    class Named(compiler.Compiler):  # type: ignore[misc]
        def define_pipelines(self) -> Any:
            # The same code has the same symbol in every process.
            self.state.func_id.unique_id = fingerprint
            return super().define_pipelines()

    flags = kernel.targetdescr.options.parse_as_flags(compiler.Flags(), kernel.targetoptions)
    flags.no_compile = flags.no_cpython_wrapper = kind is PartLibrary
    codegen = kernel.targetctx.codegen()
    library = kind(codegen, kernel.py_func.__qualname__)
    library.enable_object_caching()
    details = {"dispatcher": kernel, "args": arguments, "return_type": None}
    with event.trigger_event("numba:compile", data=details), _economies(codegen):
        result = compiler.compile_extra(
            *(kernel.typingctx, kernel.targetctx, kernel.py_func, arguments, None, flags, {}),
            library=library,
            pipeline_class=Named,
        )
        library._ensure_finalized()
    # These hold every intermediate form of the function.
    result.fndesc.typemap = result.fndesc.calltypes = None
    return result._replace(type_annotation=None, metadata=None, call_helper=None)


def _refuse_shapes(source: Any, target: Any) -> None:
    raise ValueError("cannot assign a slice from an array of another shape")


overload(_refuse_shapes, strict=False)(lambda source, target: _refuse_shapes)


@contextlib.contextmanager
def _economies(codegen: Any) -> Iterator[None]:
    """The caller holds numba's lock, so no other compiling sees these changes."""
    usual = type(codegen)

    def create_library(name: str) -> Any:
        """Numba's own helpers, such as that of `np.zeros`, are parts too."""
        if targetconfig.ConfigStack().top().no_cpython_wrapper:
            return PartLibrary(codegen, name)
        return usual.create_library(codegen, name)

    def set_env(name: str, environment: Any) -> None:
        if codegen._engine.is_symbol_defined(name):  # which a part's is not
            usual.set_env(codegen, name, environment)

    with contextlib.ExitStack() as stack:
        # The compiler makes millions of objects, and the collector would keep going through them.
        if gc.isenabled():
            gc.disable()
            stack.callback(gc.enable)
        stack.enter_context(
            mock.patch.multiple(codegen, create_library=create_library, set_env=set_env)
        )
        # To name the shapes in this one message, numba would compile its whole library of strings.
        stack.enter_context(mock.patch.object(arrayobj, "raise_with_shape_context", _refuse_shapes))
        yield
