"""Straight-line code that follows links through a struct's arrays and prefetches where they end."""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple, cast

from numba.core import cgutils, types
from numba.extending import intrinsic
from numpy.typing import NDArray

from inahsim.compiled.hints import emit_prefetch


class Path(NamedTuple):
    """From the record that stands `distance` places on in a list, through links to an array."""

    distance: int
    links: tuple[str, ...]
    array: str


def prefetcher(paths: Sequence[Path]) -> Callable[[Any, NDArray[Any], int], None]:
    """An intrinsic of (struct, records, i). Places beyond either end of the list are that end."""

    def typed(_: Any, struct: Any, records: Any, i: Any) -> Any:
        def generate(context: Any, builder: Any, signature: Any, args: Any) -> None:
            def entry(kind: Any, array: Any, index: Any) -> Any:
                values = context.make_array(kind)(context, builder, array)
                return cgutils.get_item_pointer(context, builder, kind, values, [index])

            def field(name: str) -> tuple[Any, Any]:
                get = context.get_getattr(struct, name)
                return struct.fields[name][1], get(context, builder, struct, args[0], name)

            def read(kind: Any, array: Any, index: Any) -> Any:
                value = builder.load(entry(kind, array, index))
                return context.cast(builder, value, kind.dtype, types.intp)

            length = context.make_array(records)(context, builder, args[1]).nitems
            first, last = cgutils.intp_t(0), builder.sub(length, cgutils.intp_t(1))
            reached: dict[tuple[int, tuple[str, ...]], Any] = {}

            def follow(distance: int, links: tuple[str, ...]) -> Any:
                if (distance, links) in reached:
                    return reached[distance, links]
                if links:
                    record = read(*field(links[-1]), follow(distance, links[:-1]))
                else:
                    at = builder.add(args[2], cgutils.intp_t(distance))
                    at = builder.select(builder.icmp_signed("<", at, first), first, at)
                    at = builder.select(builder.icmp_signed(">", at, last), last, at)
                    record = read(records, args[1], at)
                return reached.setdefault((distance, links), record)

            for path in paths:
                emit_prefetch(builder, entry(*field(path.array), follow(path.distance, path.links)))

        return types.void(struct, records, types.intp), generate

    return cast(Callable[[Any, NDArray[Any], int], None], intrinsic(typed))
