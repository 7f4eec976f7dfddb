"""The `kernel` decorator: numba's options, and a cache that is never out of date.

Numba renews a cached kernel only when that kernel's own file changes, though it holds the code of
all that it calls. So each module's kernels are cached in a folder named after the source of the
module and of all it imports. The folder is the user's, since the install folder may be read-only.
"""

import contextlib
import functools
import hashlib
import re
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numba.core import caching, types
from numba.core.runtime import rtsys

from inahsim import folders

Function = TypeVar("Function", bound=Callable[..., Any])

# In a kernel `int(x)` keeps the width and sign of x. This gives a plain 64-bit integer.
wide = cast(Callable[[Any], int], np.int64)

_ROOT = Path(__file__).parents[2]
_IMPORT = re.compile(r"^from (inahsim[\w.]*) import ([\w, ]*)", re.MULTILINE)


@functools.cache
def source_digest(module: str) -> str:
    """A hash of one of the product's modules, and of those that it imports at its top."""
    path = _ROOT.joinpath(*module.split(".")).with_suffix(".py")
    if not path.is_file():
        return ""
    source = path.read_text(encoding="utf-8")
    digest = hashlib.sha256(source.encode())
    for package, names in _IMPORT.findall(source):
        for imported in (package, *(f"{package}.{name.strip()}" for name in names.split(","))):
            digest.update(source_digest(imported).encode())
    return digest.hexdigest()


class _Cache(caching.FunctionCache):  # type: ignore[misc]
    def load_overload(self, signature: Any, context: Any) -> Any:
        """Numba would first import all of its compiler, which a cached kernel does not need."""
        rtsys.initialize(context)
        with self._guard_against_spurious_io_errors():
            return self._load_overload(signature, context)


def _widen(argument: Any) -> Any:
    argument = types.unliteral(argument)
    narrow = isinstance(argument, types.Integer) and argument.bitwidth < 64
    return types.int64 if narrow else argument


def kernel(function: Function) -> Function:
    """Compile a function on first use. It runs without the interpreter's lock."""
    compiled = numba.njit(nogil=True, error_model="numpy", no_cfunc_wrapper=True)(function)

    # One compiled version serves every width of integer, which halves the time spent compiling.
    resolve = compiled.get_call_template
    compiled.get_call_template = lambda args, kws: resolve(tuple(map(_widen, args)), kws)

    digest = source_digest(function.__module__)[:16] + ("-checked" * bool(numba.config.BOUNDSCHECK))
    before = numba.config.CACHE_DIR
    numba.config.CACHE_DIR = str(folders.cache() / "kernels" / digest)
    # With no writable folder at all, the kernel is compiled anew in each process.
    with contextlib.suppress(RuntimeError):
        compiled._cache = _Cache(function)
    numba.config.CACHE_DIR = before
    return cast(Function, compiled)
