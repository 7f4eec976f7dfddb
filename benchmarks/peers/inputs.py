"""The people and rates that the peers start from: those of the full model."""

import numpy as np
import pandas as pd

from benchmarks.model import Model
from inahsim.codes import AGE_LIMIT


def people(model: Model) -> pd.DataFrame:
    """The living, by id: `sex`, `age`, `marital` and the `spouse`'s id, or 0."""
    pop = model.start.block(0)
    ids = np.flatnonzero(pop.age[: pop.n_people] <= AGE_LIMIT)
    columns = {name: getattr(pop, name)[ids] for name in ("sex", "age", "marital")}
    return pd.DataFrame(columns | {"spouse": pop.spouse[ids].astype(np.int64)}, index=ids)
