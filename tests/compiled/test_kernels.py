import gc
from types import ModuleType
from typing import NamedTuple

import numba
import numpy as np
import pytest

from inahsim.compiled import fingerprints, kernels, lanes
from inahsim.compiled.kernels import kernel
from inahsim.compiled.structs import Array, ColumnType, Counter, Struct
from inahsim.compiled.watching import on_compiling
from inahsim.disk.shelf import Shelf

SOURCE = """
@kernel
def inner(x):
    return x * FACTOR + TABLE[1] + other.SHIFT

@kernel
def outer(x):
    return inner(x) + 1
"""


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.setattr(kernels, "SHELF", Shelf(tmp_path / "kernels", 10**8))
    return tmp_path / "kernels"


def define(source=SOURCE, shift=0, **names):
    """`outer`, as a new process would define it."""
    other = ModuleType("other")
    other.SHIFT = shift
    scope = {"__name__": __name__, "kernel": kernel, "other": other}
    scope |= {"FACTOR": 2, "TABLE": np.zeros(2000, int), **names}
    exec(source, scope)
    return scope["outer"]


def call(function):
    """Its result for 10, and whether it had to be compiled."""
    compiled = []
    with on_compiling(lambda: compiled.append(True)):
        return function(10), bool(compiled)


def test_a_kernel_is_compiled_once_and_again_when_its_file_is_damaged(folder):
    assert call(define()) == (21, True)
    assert call(define("# moved down\n" + SOURCE, UNUSED=1)) == (21, False)
    entry, inner = sorted(folder.iterdir())
    for damage in (lambda _: b"", lambda b: b[:-1], lambda b: b[:900] + b"?!" + b[902:]):
        for files in ([entry], [entry, inner]):
            for file in files:
                file.write_bytes(damage(file.read_bytes()))
            assert call(define()) == (21, True)
    assert call(define()) == (21, False)
    assert gc.isenabled()


def test_a_change_in_what_a_kernel_calls_is_never_served_from_the_cache():
    table = np.zeros(2000, int)
    table[1] = 5
    assert define()(10) == 21
    assert define(FACTOR=3)(10) == 31
    assert define(TABLE=table)(10) == 26
    assert define(shift=7)(10) == 28
    assert define(SOURCE.replace("x * FACTOR", "x - FACTOR"))(10) == 9


def test_closures_intrinsics_and_layouts_tell_kernels_apart():
    def closing(value):
        return kernel(lambda: value)

    class Pair(NamedTuple):
        a: int
        b: int

    pairs = [Pair(1, 2), NamedTuple("Pair", [("b", int), ("a", int)])(1, 2)]
    type(pairs[1]).__qualname__ = Pair.__qualname__
    structs = [
        type("S", (Struct,), {name: Counter() for name in names})() for names in ("ab", "ba")
    ]
    values = [1, 1.0, True, (1, 2), lanes.equal, lanes.at_most, np.int8, np.uint8]
    prints = [fingerprints.of_call(closing(value), ()) for value in values]
    prints += [fingerprints.of_call(closing(1), (numba.typeof(x),)) for x in (*pairs, *structs)]
    for kind in (numba.types.Array, ColumnType):
        prints.append(fingerprints.of_call(closing(1), (kind(numba.int8, 1, "C"),)))
    assert len(set(prints)) == len(prints)


def test_a_slice_of_the_wrong_length_is_refused():
    @kernel
    def assign(target, source):
        target[1:] = source

    target = np.zeros(3)
    assign(target, np.ones(2))
    assert target.tolist() == [0, 1, 1]
    with pytest.raises(ValueError, match="another shape"):
        assign(target, np.ones(3))


class Holder(Struct):
    count = Counter()
    values = Array(np.int64)


@kernel
def last(holder):
    return holder.values[len(holder.values) - 1] + holder.count


def test_a_header_that_a_kernel_has_seen_never_gets_another_array():
    holder = Holder()
    holder.count, holder.values = 100, np.arange(3)
    assert last(holder) == 102
    seen, words = holder.header, holder.header.tolist()
    holder.values = np.arange(5)
    assert seen.tolist() == words
    assert last(holder) == 104


def test_a_users_own_numba_code_can_call_a_kernel_and_the_helpers_that_it_compiled(capsys):
    @kernel
    def total(n):
        print("summing")
        return np.full(n, 2, np.int16).sum()

    assert kernel(lambda n: total(n))(3) == 6
    assert capsys.readouterr().out == "summing\n"
    outer = define()
    assert numba.njit(lambda n: np.full(n, 2, np.int16).sum() + outer(n))(10) == 41
