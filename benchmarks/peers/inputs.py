"""The people and rates that the peers start from: those of the full model."""

import numpy as np
import pandas as pd

from benchmarks.model import Model
from inahsim.codes import AGE_LIMIT, MARRIED


def people(model: Model) -> pd.DataFrame:
    """The living, by id: `sex`, `age`, `marital` and the `spouse`'s id, or 0."""
    pop = model.start.block(0)
    ids = np.flatnonzero(pop.age[: pop.n_people] <= AGE_LIMIT)
    couple = pop.couple[ids] * (pop.marital[ids] == MARRIED)
    spouse = np.where(pop.husband[couple] == ids, pop.wife[couple], pop.husband[couple])
    columns = {name: getattr(pop, name)[ids] for name in ("sex", "age", "marital")}
    return pd.DataFrame(columns | {"spouse": spouse.astype(np.int64)}, index=ids)
