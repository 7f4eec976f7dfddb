"""Checks a question about kin, and answers it for one block."""

import difflib
from collections.abc import Iterable, Sequence

import numpy as np
import pandas as pd

from inahsim.errors import InputError
from inahsim.population.frames import Block, Ints, nullable
from inahsim.population.kinship import RELATIONS, Kinship

Ids = int | Iterable[int] | None


def relation_named(name: str) -> str:
    plain = str(name).strip().lower().replace("-", "_").replace(" ", "_")
    if plain not in RELATIONS:
        near = difflib.get_close_matches(plain, RELATIONS, 1)
        remedy = f"did you mean {near[0]}?" if near else f"choose from {', '.join(RELATIONS)}"
        raise InputError(f"{name!r} is not a relation; {remedy}")
    return plain


def checked_ids(ids: Ids, first: int, last: int) -> Ints | None:
    """The distinct ids, in order."""
    if ids is None:
        return None
    if not isinstance(ids, pd.Series | pd.Index | np.ndarray):
        ids = list(ids) if isinstance(ids, Iterable) else [ids]
    given = pd.Series(ids)
    whole = given.dtype.kind in "iuf" and not given.isna().any() and (given % 1 == 0).all()
    if len(given) and not whole:
        raise InputError("ids must be whole numbers from the column `id`, with none missing")
    if len(outside := given[(given < first) | (given > last)]):
        raise InputError(f"nobody has the id {outside.iloc[0]}; ids run from {first} to {last}")
    return np.unique(given.to_numpy(np.int64))


def _records(block: Block, ids: Ints | None) -> Ints:
    if ids is None:
        return np.flatnonzero(block.living)
    records = ids - block.before.people
    return records[(records > 0) & (records < block.pop.n_people)]


def pairs(block: Block, relation: str, ids: Ints | None, *, dead: bool) -> pd.DataFrame:
    records = _records(block, ids)
    found = Kinship(block).find(relation, records)
    found.sort_indices()
    own, kin = np.repeat(records, np.diff(found.indptr)), found.indices.astype(np.int64)
    wanted = slice(None) if dead else block.living[kin]
    before = block.before.people
    return pd.DataFrame({"id": own[wanted] + before, "relative": kin[wanted] + before}, copy=False)


def counts(
    block: Block, relations: Sequence[str], ids: Ints | None, *, partial: bool
) -> pd.DataFrame:
    records, kinship = _records(block, ids), Kinship(block)
    living = block.living.astype(np.int32)
    columns = {
        name: nullable(kinship.find(name, records) @ living, kinship.known(name)[records] | partial)
        for name in relations
    }
    return pd.DataFrame({"id": records + block.before.people, **columns}, copy=False)
