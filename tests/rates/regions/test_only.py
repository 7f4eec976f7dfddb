"""Some regions against the rest of Japan."""

import numpy as np
import pandas as pd
import pytest

from inahsim.errors import InputError
from tests.rates.regions.regional import NAMES, counts, pairs, tidy, with_nation

PEOPLE = counts()
TOTALS = PEOPLE.sum(axis=(1, 2))
REST = "Rest of Japan"
NORTH = {"regions.only": ["north"]}
# A city's table holds its prefecture too, and not the whole country.
CITIES = with_nation(PEOPLE).query("region != 'South'")


def test_counts_are_summed_and_shares_weighted(study):
    areas = pd.DataFrame(
        {"region": NAMES, "households": [1e5, 3e5, 9e5], "one_person": [20, 30, 50]}
    )
    regions = study(
        set=NORTH,
        areas=areas.assign(immigrants=[1, 2, 7]),
        factors=pd.DataFrame({"region": NAMES, "care": [1.2, 0.8, 1.1]}),
        marital=tidy(bands=["30-34"], married=[40, 40, 50, 50, 60, 60]),
    ).regions
    census = regions.census
    assert regions.names == ("North", REST)
    assert census.people == pytest.approx(np.stack([PEOPLE[0], PEOPLE[1] + PEOPLE[2]]))
    assert census.households == pytest.approx([1e5, 12e5])
    assert census.types[:, 0] == pytest.approx([0.2, 0.45])
    assert regions.immigrants == pytest.approx([0.1, 0.9])
    old = PEOPLE[1:, :, 13:].sum(axis=(1, 2))
    assert regions.factors["care"] == pytest.approx([1.2, np.average([0.8, 1.1], weights=old)])
    married = np.average([0.5, 0.6], weights=PEOPLE[1:, 1, 6])
    assert census.marital[:, 1, 6, 1] == pytest.approx([0.4, married])


@pytest.mark.parametrize("people", [CITIES, tidy(population=PEOPLE)], ids=["nation", "parts"])
def test_the_rest_is_the_nation_less_the_region(study, people):
    made = study(
        set=NORTH,
        people=people,
        areas="region,households,one_person\nJapan,1300000,40\nNorth,100000,28\nElsewhere,5,5",
        factors="region,care\nNorth,1.2",
        moves="region,in_migrants,out_migrants\nNorth,3000,8000\nJapan,27000,27000",
    )
    census = made.regions.census
    assert census.people[1] == pytest.approx(PEOPLE[1] + PEOPLE[2])
    assert census.households == pytest.approx([1e5, 12e5])
    assert census.types[:, 0] == pytest.approx([0.28, 0.41])
    old = census.people[:, :, 13:].sum(axis=(1, 2))
    care = made.regions.factors["care"]
    assert (care[0], np.average(care, weights=old)) == pytest.approx((1.2, 1))
    assert made.moves.ravel() == pytest.approx([0, 8000, 3000, 0])


@pytest.mark.parametrize("seed", range(4))
def test_merging_drops_exactly_the_moves_inside_the_rest(study, seed):
    rng = np.random.default_rng(seed)
    names = [f"R{n}" for n in range(6)]
    flows = rng.uniform(2000, 8000, (6, 6)) * (1 - np.eye(6))
    files = {
        "people": tidy(names, population=counts(6, seed)),
        "moves": pd.DataFrame(
            {"region": names, "in_migrants": flows.sum(0), "out_migrants": flows.sum(1)}
        ),
        "flows": pairs(flows, names),
    }
    kept = sorted(rng.choice(6, 1 + seed, replace=False))
    groups = [*([place] for place in kept), [place for place in range(6) if place not in kept]]
    expected = np.array([[flows[np.ix_(a, b)].sum() * (a != b) for b in groups] for a in groups])
    made = study(set={"regions.only": [names[place] for place in kept]}, **files)
    assert made.moves == pytest.approx(expected, rel=1e-6)


def test_two_cities_need_the_flows_between_them(study):
    flows = np.array([[0, 3000, 5000], [2000, 0, 9000], [1000, 7000, 0]])
    files = {
        "set": {"regions.only": ["Middle", "North"]},
        "people": CITIES,
        "moves": "region,in_migrants,out_migrants\nNorth,3000,8000\nMiddle,10000,11000",
    }
    with pytest.raises(InputError, match=r"give them in regions\.flows"):
        study(**files)
    made = study(**files, flows=pairs(flows, ("North", "Middle", REST)))
    assert made.regions.names == ("North", "Middle", REST)
    assert made.moves == pytest.approx(flows, rel=1e-4)


REFUSED = [
    ({"set": {"regions.only": ["Nort"]}}, "'Nort' is not a region .* did you mean 'North'"),
    ({"set": NORTH, "people": CITIES[:36]}, "add rows for all Japan"),
    ({"set": NORTH, "people": CITIES, "areas": "region,people\nNorth,360000"}, "for all Japan"),
    (
        {"set": NORTH, "people": tidy(("North", "Japan"), population=PEOPLE[1::-1])},
        "leaves nobody",
    ),
]


@pytest.mark.parametrize(("files", "message"), REFUSED, ids=[each[1] for each in REFUSED])
def test_refusals(study, files, message):
    with pytest.raises(InputError, match=message):
        study(**files)
