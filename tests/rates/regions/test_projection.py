"""The projection to which a run is tied."""

import numpy as np
import pandas as pd
import pytest

from inahsim.errors import InputError, InputWarning
from tests.rates.regions.regional import NAMES, counts, tidy

PEOPLE = counts()


def projected(factor=1.0, years=(2020, 2025, 2030, 2035), names=NAMES, people=PEOPLE):
    each = (
        tidy(names, population=people * factor * 0.99 ** (year - 2020)).assign(year=year)
        for year in years
    )
    return pd.concat(each)


NATIONAL = projected(names=["Japan"], people=PEOPLE.sum(axis=0)).drop(columns="region")


def test_a_regional_projection_keeps_the_runs_years_and_order(study):
    projection = study(projection=projected()[::-1]).projection
    assert projection.starts == tuple(range(0, 86, 5))
    assert list(projection.people) == [2025, 2030]
    assert projection.people[2030] == pytest.approx(PEOPLE * 0.99**10)


@pytest.mark.parametrize("files", [{}, {"people": None}], ids=["regions", "none"])
def test_a_national_projection_has_one_region(study, files):
    people = study(projection=NATIONAL, **files).projection.people[2025]
    assert people == pytest.approx(PEOPLE.sum(axis=0, keepdims=True) * 0.99**5)


def test_years_with_other_bands_share_the_coarser(study):
    broad = np.add.reduceat(PEOPLE, [0, 3, 13], axis=2)
    later = tidy(bands=["0-14", "15-64", "65+"], population=broad).assign(year=2030)
    projection = study(projection=pd.concat([projected(years=[2025]), later])).projection
    assert projection.starts == (0, 15, 65)
    assert projection.people[2025] == pytest.approx(broad * 0.99**5)


def test_it_is_merged_as_the_regions_are(study):
    people = study(projection=projected(), set={"regions.only": ["Middle"]}).projection.people
    assert people[2025] == pytest.approx(np.stack([PEOPLE[1], PEOPLE[0] + PEOPLE[2]]) * 0.99**5)


def test_one_that_is_far_from_the_base_year_is_doubted(study):
    with pytest.warns(InputWarning, match="see that it is of the same area"):
        study(projection=projected(1.25))


REFUSED = [
    ({"projection": projected(years=(2020, 2035))}, "no year from 2021 to 2030"),
    ({"projection": projected(0.001)}, "if it is in thousands"),
    ({"projection": projected(names=NAMES[::-1])}, "in 2025 for '(North|South)', which has"),
    ({"projection": projected(), "people": None}, "is by region, but the run has none"),
    ({"projection": projected().query("region != 'South' or year < 2030")}, "2030.*for 'South'"),
    ({"projection": pd.concat([NATIONAL.assign(variant=v) for v in "ab"])}, "'variant' mixes"),
]


@pytest.mark.parametrize(("files", "message"), REFUSED, ids=[each[1] for each in REFUSED])
def test_refusals(study, files, message):
    with pytest.raises(InputError, match=rf"^projection\.csv.*{message}"):
        study(**files)
