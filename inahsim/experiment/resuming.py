"""Setting a run against what its folder already holds."""

import warnings
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Final

from inahsim.errors import InputError, InputWarning
from inahsim.experiment.cases import Case, prepare
from inahsim.experiment.changes import changes
from inahsim.settings import Settings
from inahsim.store import paths
from inahsim.store.folder import Folder
from inahsim.store.histories import sample_size

_SHOWN: Final = 5


@dataclass(frozen=True)
class Missing:
    """A replicate to simulate: it is not stored, or a table, snapshot or history of it is not."""

    case: Case
    seed: int
    snapshots: tuple[int, ...]


def check_folder(
    folder: Folder, defined: Mapping[str, Settings], cases: Sequence[Case]
) -> list[Case]:
    """Refuse to add `cases` to replicates from other inputs. `defined` is all the run's cases.

    Returns those of them that are stored but not asked for now.
    """
    stored = folder.cases
    if stored and not stored.keys() & defined.keys():
        raise InputError(
            f"{folder.path} holds the results of another run, with the cases {_listed([*stored])}; "
            "choose another --out"
        )
    # The stored cases that are not asked for count too: differences from them would otherwise mix
    # the effect of a case with that of a changed setting.
    chosen, others = {case.name: case for case in cases}, []
    for name in (name for name in defined if name in stored):
        events, kind = cases[0].events, folder.kind
        case = chosen.get(name) or prepare(name, defined[name], events, named=True, kind=kind)
        others += [case] * (name not in chosen)
        if found := _changes(folder, case):
            raise InputError(
                f"{folder.path} holds case {name!r} from other inputs: {_listed(found)}; "
                "choose another --out, or delete that folder to start again"
            )
    if dropped := [name for name in stored if name not in defined]:
        warnings.warn(
            f"{folder.path} also holds cases that the run no longer has ({_listed(dropped)}); "
            "they stay in the tables",
            InputWarning,
            stacklevel=3,
        )
    for case in cases:
        if case.name not in stored and folder.record(case.name) and _changes(folder, case):
            folder.forget(case.name)
    for case in (*cases, *others):
        off = [name for name, table in case.settings.tables.items() if table is None]
        folder.ask_for(case.name, case.extras, off)
    return others


def find_missing(
    folder: Folder,
    cases: Sequence[Case],
    seeds: int,
    snapshots: Sequence[int],
    others: Sequence[Case] = (),
) -> list[Missing]:
    """Seed by seed, so that a run that is cut short has whole pairs.

    A new table is due for every stored replicate, those of the `others` too.
    """
    stored = {case.name: folder.seeds(case.name) for case in cases}
    lacking = {case.name: folder.lacking(case.name) for case in (*cases, *others)}
    missing = []
    for seed in range(1, max(case.replicates(seeds) for case in cases) + 1):
        for case in (case for case in cases if seed <= case.replicates(seeds)):
            record = folder.record(case.name)
            years = tuple(
                year
                for year in snapshots
                if not (record and paths.snapshot(folder.path, record.key, seed, year).is_file())
            )
            if years or seed not in stored[case.name] or _lacks_histories(folder, case, seed):
                missing.append(Missing(case, seed, years))
                lacking[case.name].discard(seed)
    again = (Missing(case, seed, ()) for case in (*cases, *others) for seed in lacking[case.name])
    return sorted([*missing, *again], key=lambda each: each.seed)


def _lacks_histories(folder: Folder, case: Case, seed: int) -> bool:
    record, wanted = folder.record(case.name), case.settings.histories
    assert record is not None
    return wanted > 0 and sample_size(paths.histories(folder.path, record.key, seed)) < wanted


def _changes(folder: Folder, case: Case) -> list[str]:
    record = folder.record(case.name)
    assert record is not None
    return changes(
        record.inputs, case.inputs, lambda: (folder.rates(case.name), case.schedule.arrays())
    )


def _listed(texts: Sequence[str]) -> str:
    more = f" and {len(texts) - _SHOWN} more" if len(texts) > _SHOWN else ""
    return ", ".join(texts[:_SHOWN]) + more
