"""Tables that are added to a case whose replicates are stored already."""

import dataclasses
import functools
import warnings
from collections.abc import Collection

import numpy as np

from inahsim.errors import InputWarning
from inahsim.store.counts import decompress
from inahsim.store.metadata import CaseRecord
from inahsim.store.replicate import Replicate
from inahsim.tables.extras import Extras, is_extra
from inahsim.tables.layout import Layout

read_layout = functools.lru_cache(maxsize=4)(Layout.from_json)


def extras_of(record: CaseRecord) -> Extras:
    return read_layout(record.layout).extras


def with_extras(record: CaseRecord, extras: Extras) -> CaseRecord:
    layout = read_layout(record.layout)
    if list(layout.extras.declared) == list(extras.declared) and layout.extras == extras:
        return record
    return dataclasses.replace(record, layout=dataclasses.replace(layout, extras=extras).to_json())


def joined(stored: Replicate, again: Replicate, what: str) -> Replicate:
    """A stored replicate with the counts that a second simulation of it has added."""
    common = (name for name in stored.chunks if name in again.chunks)
    pairs = ((decompress(stored.chunks[name]), decompress(again.chunks[name])) for name in common)
    if not all(np.array_equal(*pair) for pair in pairs):
        warnings.warn(
            f"{what} came out differently when it was simulated again, so the added tables "
            "describe other people than the stored ones; an event of your own should draw its "
            "random numbers by `people.draw`",
            InputWarning,
            stacklevel=1,
        )
    return Replicate(again.chunks | stored.chunks)


def keeping(replicate: Replicate, wanted: Collection[str], *, values: bool) -> Replicate:
    """Without the counts that no table needs. `values` tells if its own are of these tables."""
    chunks = {n: chunk for n, chunk in replicate.chunks.items() if n in wanted or not is_extra(n)}
    return Replicate(chunks, replicate.values if values else None)
