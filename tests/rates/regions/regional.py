"""Made-up regions, as files."""

import numpy as np
import pandas as pd

from inahsim.rates.regions.reading import base_moves, read_projection, read_regions
from inahsim.settings import Settings
from inahsim.settings.inputs import TABLE_FILES

NAMES = ("North", "Middle", "South")
SEXES = ("male", "female")
BANDS = (*(f"{age}-{age + 4}" for age in range(0, 85, 5)), "85+")


def counts(regions=3, seed=0):
    """[region, sex, band]: whole people, more in each region than in the last."""
    rng = np.random.default_rng(seed)
    sizes = 10_000 * (1 + np.arange(regions) ** 2)[:, None, None]
    return (sizes * rng.uniform(0.9, 1.1, (regions, 2, len(BANDS)))).round()


def tidy(names=NAMES, bands=BANDS, **columns):
    index = pd.MultiIndex.from_product([names, SEXES, bands], names=["region", "sex", "age"])
    return pd.DataFrame({k: np.ravel(v) for k, v in columns.items()}, index).reset_index()


def pairs(flows, names=NAMES):
    index = pd.MultiIndex.from_product([names, names], names=["from", "to"])
    return pd.DataFrame({"migrants": np.ravel(flows)}, index).reset_index()


def with_nation(people, names=NAMES):
    return tidy((*names, "全国"), population=np.concatenate([people, [people.sum(axis=0)]]))


class Study:
    """A run with these files, each a frame or text; `people` is three regions unless given."""

    def __init__(self, folder, set=None, **files):
        overrides = {"base_year": 2020, "until": 2030}
        for table, content in {"people": tidy(population=counts()), **files}.items():
            if content is not None:
                path = folder / f"{table}.csv"
                text = content if isinstance(content, str) else content.to_csv(index=False)
                path.write_text(text, encoding="utf-8")
                overrides[TABLE_FILES[table]] = str(path)
        self.settings = Settings().changed(overrides | (set or {}))
        self.regions = read_regions(self.settings)
        self.projection = read_projection(self.settings, self.regions)

    @property
    def moves(self):
        return base_moves(self.settings)
