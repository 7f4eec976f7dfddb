"""What numba does with a function's LLVM code, without the work that kernels do not need.

Numba makes each function callable from Python, optimises it and turns it into machine code, though
most are only ever inlined into others. Here such a function is a *part*, which stays LLVM's
intermediate code. Only an *entry*, which Python calls, is optimised and made executable.
"""

from typing import Any

from llvmlite import binding
from numba.core import codegen


class _Library(codegen.JITCodeLibrary):  # type: ignore[misc]
    def add_ir_module(self, module: Any) -> None:
        if module.name != "cfunc_wrapper":  # for callers in C
            super().add_ir_module(module)

    def _optimize_functions(self, module: Any) -> None:
        """As numba's, which also builds a set of passes for each function that is only named."""
        module.data_layout = self._codegen._data_layout
        for function in module.functions:
            if not function.is_declaration:
                passes, builder = self._codegen._function_pass_manager()
                passes.run(function, builder)


class PartLibrary(_Library):
    """Once finished it is bitcode, which is small, and holds all that the function calls."""

    bitcode = b""

    def restore(self, bitcode: bytes) -> "PartLibrary":
        self.bitcode, self._finalized = bitcode, True
        return self

    def _optimize_final_module(self) -> None:
        pass

    def _finalize_final_module(self) -> None:
        self._finalize_dynamic_globals()
        module = self._final_module
        for function in module.functions:
            # Two parts that call the same third then share it.
            if not function.is_declaration and function.linkage.name == "external":
                function.linkage = "linkonce_odr"
        self.restore(module.as_bitcode())

    def forget_module(self) -> None:
        self._final_module.close()

    def _get_module_for_linking(self) -> Any:
        return binding.parse_bitcode(self.bitcode)


class EntryLibrary(_Library):
    def _optimize_final_module(self) -> None:
        # What is private can be dropped once inlined, and cannot be mistaken for a namesake in
        # code that another process has cached.
        module = self._final_module
        for symbol in (*module.functions, *module.global_variables):
            shared = symbol.name.startswith("NRT_") or symbol.is_declaration
            if symbol.linkage.name == "linkonce_odr" and not shared:
                symbol.linkage = "internal"
        super()._optimize_final_module()
