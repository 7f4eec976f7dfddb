"""Score a run against a set of reference figures."""

from pathlib import Path

import numpy as np
import pandas as pd

from inahsim.errors import InputError
from inahsim.export.stamp import save, stamped
from inahsim.results import Results, open_results
from inahsim.store import kinds
from inahsim.validation.document import document
from inahsim.validation.lineage import caveats, choose_set, scored_cases
from inahsim.validation.realised import realised_cells
from inahsim.validation.reference import read_set
from inahsim.validation.side_by_side import check_cells
from inahsim.validation.summary import MISS, NOT_RUN, PASS

_COLUMNS = (
    *("check", "case", "year", "group", "item", "ours", "reference", "gap", "gap_percent"),
    *("bound", "bound_percent", "verdict", "role", "noise", "paper", "source"),
)
# A gap of exactly the bound passes, whatever binary fractions make of it.
_ROUNDING = 1e-9


def validate(
    results: Results | str | Path,
    *,
    against: str | None = None,
    markdown: str | Path | None = None,
    overwrite: bool = False,
) -> pd.DataFrame:
    """A run's figures beside published ones, one row a cell, with gap, bound, verdict and role.

    `against` names the reference figures; by default they follow from the run. `markdown` is a
    file to write the comparison to as well.
    """
    if isinstance(results, str | Path):
        results = open_results(results)
    if results.kind != kinds.RESULTS:
        raise InputError(
            f"{results.folder} holds draws, not seeds; validate a folder of `inahsim run`"
        )
    references = read_set(choose_set(results) if against is None else against)
    cases = scored_cases(results, references)
    frames = [check_cells(results, check, cases) for check in references.checks]
    cells = pd.concat([*frames, realised_cells(results)], ignore_index=True)
    cells = cells.reindex(columns=list(_COLUMNS))
    cells["gap"] = cells["ours"] - cells["reference"]
    cells["gap_percent"] = 100 * cells["gap"] / cells["reference"].abs().replace(0, np.nan)
    cells["verdict"] = np.select(
        [
            cells["gap"].isna(),
            cells["bound"].isna(),
            cells["gap"].abs() <= cells["bound"] + _ROUNDING,
        ],
        [NOT_RUN, "", PASS],
        MISS,
    )
    cells.attrs = {
        "against": references.title,
        "caveats": caveats(results, references, cases[0]),
    }
    if markdown is not None:
        text = document(cells, results, references)
        save({Path(markdown).expanduser(): stamped(text, ".md")}, overwrite=overwrite)
    return cells
