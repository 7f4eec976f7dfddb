"""Comparing the cases of a run."""

import math
import warnings
from collections.abc import Sequence
from pathlib import Path

import pandas as pd

from inahsim.errors import InputError, InputWarning
from inahsim.results.finding import open_results
from inahsim.results.opening import Results
from inahsim.store.kinds import RESULTS
from inahsim.store.summaries import INDICATORS


def compare(
    results: Results | str | Path,
    *,
    precision: float | None = None,
    table: str = INDICATORS,
    reference: str | None = None,
    years: Sequence[int] | None = None,
) -> pd.DataFrame:
    """Each case minus the reference (the first by default), paired by seed.

    After the usual columns come `within_noise` (the 95% interval includes 0), `seeds_needed` to
    narrow that interval to plus or minus `precision`, the `precision` used, and `variance_ratio`:
    the variance of the paired difference over what independent seeds would give. `precision` is in
    the item's own unit; by default it is 0.1 for `pct_` items and 1% of the reference otherwise.

    A forecast's differences have its quantiles instead, and `probability_positive`.
    """
    if precision is not None and not (math.isfinite(precision) and precision > 0):
        raise InputError(f"--precision must be a number above 0, such as 0.1, not {precision}")
    if not isinstance(results, Results):
        results = open_results(results)
    if len(results.cases) < 2:
        raise InputError(
            f"{results.folder} holds only the case {results.cases[0]!r}, so there is nothing to "
            "compare; add cases by repeating the run with --cases all"
        )
    reference = results.cases[0] if reference is None else reference
    frame = results._differences(table, reference, precision)
    if years is not None:
        known = frame["year"].unique().tolist()
        if missing := [year for year in years if year not in known]:
            raise InputError(
                f"the table {table!r} has no year {missing[0]}; it has {', '.join(map(str, known))}"
            )
        frame = frame[frame["year"].isin(years)].reset_index(drop=True)
    base = set(results.seeds[reference])
    few = [case for case in frame["case"].unique() if len(base & set(results.seeds[case])) < 2]
    if few and results.kind == RESULTS:
        warnings.warn(
            f"one seed cannot tell an effect from noise ({', '.join(few)}); "
            "repeat the run with --seeds 10 or more to get intervals",
            InputWarning,
            stacklevel=2,
        )
    return frame
