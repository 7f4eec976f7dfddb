"""Which reference figures, and which of its cases, a run is to be scored on."""

import warnings
from pathlib import PurePath

from inahsim.errors import InputError, InputWarning
from inahsim.results import Results
from inahsim.settings import Run, load_run
from inahsim.settings.regions import without_regions
from inahsim.settings.run_file import shipped_runs
from inahsim.settings.uncertainty import PREFIX
from inahsim.validation.reference import ReferenceSet, set_names

_INPUTS_ONLY = "inputs"
# A built population comes near the number asked for, not exactly to it.
_AS_MANY = 0.98
# These change how much is simulated and tabulated, not what is assumed.
_SIZES = ("persons", "until", "table_every", "table_years")


def _shipped(name: str) -> Run | None:
    return load_run(name) if name in shipped_runs() else None


def choose_set(results: Results) -> str:
    """The set named like the run, or else that of the shipped run with the same initial recipe."""
    if results.run_name in set_names():
        return results.run_name
    own = results.settings()
    for name in set_names():
        if run := _shipped(name):
            settings = next(iter(run.cases.values())).flat()
            # The censuses' recipes were named japan-YEAR in version 0.2.0.
            stems = (PurePath(str(each["initpop.recipe"])).stem for each in (own, settings))
            recipes = {stem.replace("japan-", "census-") for stem in stems}
            if len(recipes) == 1 and own["base_year"] == settings["base_year"]:
                return name
    warnings.warn(
        f"{results.run_name} starts like no shipped run, so it is checked against its own inputs "
        f"only; --against takes {', '.join(set_names())}",
        InputWarning,
        stacklevel=3,
    )
    return _INPUTS_ONLY


def scored_cases(results: Results, references: ReferenceSet) -> list[str]:
    """The cases to score where figures name none. A variant never stands in for the first."""
    if references.every_case:
        return results.cases
    run = _shipped(references.name)
    if run is None:
        return results.cases[:1]
    first = next(iter(run.cases))
    if first in results.cases:
        return [first]
    if results.cases[0] in run.cases:
        raise InputError(
            f"{results.folder} lacks the case {first}, which the published figures describe: "
            f"repeat the run with --cases {first}, or give --against {_INPUTS_ONLY}"
        )
    return results.cases[:1]


def caveats(results: Results, references: ReferenceSet, case: str) -> list[str]:
    """How the run differs from the shipped one that the roles and bounds were set for."""
    run = _shipped(references.name)
    if run is None:
        return []
    shipped = run.cases.get(case, next(iter(run.cases.values()))).flat()
    own, notes = without_regions() | results.settings(case), []
    if (persons := results.persons(case)) < _AS_MANY * shipped["persons"]:
        notes.append(
            f"The bounds are meant for {shipped['persons']:,} people and this run has "
            f"{persons:,}, so a miss may be noise."
        )
    assumed = (key for key in shipped if key not in _SIZES and not key.startswith(PREFIX))
    changed = [key for key in assumed if own.get(key) != shipped[key]]
    if changed:
        notes.append(f"The case {case} differs from {run.name} in {', '.join(changed)}.")
    return notes
