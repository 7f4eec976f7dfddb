"""Finding the results in a folder, of whichever kind they are."""

import warnings
from pathlib import Path

from inahsim.errors import InputError, InputWarning
from inahsim.results.forecast import Forecast
from inahsim.results.opening import Results
from inahsim.results.sensitivity import Sensitivity
from inahsim.store import archive, kinds, paths


def results_of(stored: archive.Archive) -> Results:
    classes = {kinds.RESULTS: Results, kinds.FORECAST: Forecast, kinds.SENSITIVITY: Sensitivity}
    return classes[stored.kind](stored)


def open_results(folder: str | Path) -> Results:
    """Open the results in a run's output folder, given the folder or its `results.h5`.

    Those of `forecast` and `sensitivity` come as a `Forecast` and a `Sensitivity`.
    """
    given = Path(folder).expanduser().absolute()
    path = given if given.is_file() else given / archive.FILE_NAME
    waiting = paths.count_waiting(path.parent)
    if not path.is_file():
        if (given / paths.WORK).is_dir():
            raise InputError(
                f"the run in {folder} has not ended (replicates stored: {waiting}); "
                "wait for it, or repeat its command to finish it"
            )
        raise InputError(
            f"{folder} holds no {archive.FILE_NAME}; give the --out folder of `inahsim run`"
        )
    results = results_of(archive.read_archive(path))
    if waiting:
        warnings.warn(
            f"a run in {path.parent} has not ended, and these results leave out its replicates "
            f"({waiting} so far); wait for it, or repeat its command to finish it",
            InputWarning,
            stacklevel=2,
        )
    return results
