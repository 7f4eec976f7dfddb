"""Numba's compiler, without the work that kernels do not need.

Numba makes each function callable from Python, optimises it and turns it into machine code, though
most are only ever inlined into others. Here such a function is a *part*, which stays LLVM's
intermediate code. Only an *entry*, which Python calls, is optimised and made executable.
"""

import contextlib
import gc
from collections.abc import Iterator
from typing import Any

from numba.core import codegen, compiler, event
from numba.extending import overload
from numba.np import arrayobj


class _Library(codegen.JITCodeLibrary):  # type: ignore[misc]
    def _optimize_functions(self, module: Any) -> None:
        """As numba's, which also builds a set of passes for each function that is only named."""
        module.data_layout = self._codegen._data_layout
        for function in module.functions:
            if not function.is_declaration:
                passes, builder = self._codegen._function_pass_manager()
                passes.run(function, builder)


class _Part(_Library):
    def _optimize_final_module(self) -> None:
        pass

    def _finalize_final_module(self) -> None:
        self._finalized = True


class _Entry(_Library):
    def _optimize_final_module(self) -> None:
        # What is private can be dropped once inlined, and cannot be mistaken for a namesake in
        # code that another process has cached.
        module = self._final_module
        for symbol in (*module.functions, *module.global_variables):
            shared = symbol.name.startswith("NRT_") or symbol.is_declaration
            if symbol.linkage.name == "linkonce_odr" and not shared:
                symbol.linkage = "internal"
        super()._optimize_final_module()


def compile_part(kernel: Any, arguments: tuple[Any, ...]) -> Any:
    return _compile(kernel, arguments, _Part, compiler.Compiler)


def compile_entry(kernel: Any, arguments: tuple[Any, ...], fingerprint: str) -> Any:
    class Named(compiler.Compiler):  # type: ignore[misc]
        def define_pipelines(self) -> Any:
            # Numba numbers symbols in the order of compiling, which differs between processes.
            self.state.func_id.unique_id = fingerprint
            return super().define_pipelines()

    result = _compile(kernel, arguments, _Entry, Named)
    # `print` in a part finds its constants through these.
    for environment in result._find_referenced_environments():
        result.codegen.set_env(environment.env_name, environment)
    return result


def _compile(kernel: Any, arguments: tuple[Any, ...], kind: type[_Library], pipeline: type) -> Any:
    flags = kernel.targetdescr.options.parse_as_flags(compiler.Flags(), kernel.targetoptions)
    flags.no_compile = flags.no_cpython_wrapper = kind is _Part
    library = kind(kernel.targetctx.codegen(), kernel.py_func.__qualname__)
    library.enable_object_caching()
    details = {"dispatcher": kernel, "args": arguments, "return_type": None}
    with event.trigger_event("numba:compile", data=details), _economies():
        result = compiler.compile_extra(
            *(kernel.typingctx, kernel.targetctx, kernel.py_func, arguments, None, flags, {}),
            library=library,
            pipeline_class=pipeline,
        )
        library._ensure_finalized()
    # These hold every intermediate form of the function.
    result.fndesc.typemap = result.fndesc.calltypes = None
    return result._replace(type_annotation=None, metadata=None, call_helper=None)


def _refuse_shapes(source: Any, target: Any) -> None:
    raise ValueError("cannot assign a slice from an array of another shape")


overload(_refuse_shapes, strict=False)(lambda source, target: _refuse_shapes)


@contextlib.contextmanager
def _economies() -> Iterator[None]:
    """The caller holds numba's lock, so no other compiling sees these changes."""
    collecting, refuse = gc.isenabled(), arrayobj.raise_with_shape_context
    # The compiler makes millions of objects, and the collector would keep going through them.
    gc.disable()
    # To name the shapes in this one message, numba would compile its whole library of strings.
    arrayobj.raise_with_shape_context = _refuse_shapes
    try:
        yield
    finally:
        arrayobj.raise_with_shape_context = refuse
        if collecting:
            gc.enable()
