"""Layouts and empty counts, for tests to fill in."""

import numpy as np

from inahsim.codes import AGE_LIMIT, AGE_SLOTS, MOVES
from inahsim.rates.step import CareStates
from inahsim.tables.layout import CostBasis, Layout

FOUR_LEVELS = CareStates(("0", "1", "2", "3"), (0, 1, 2, 3), (True, True, False, False))
FLAT = (1.0,) * AGE_SLOTS


def layout_of(years=(2010, 2011), death=0.1, fertility=0.0, **changes):
    probability = np.zeros((len(years), 2, AGE_SLOTS)) + death
    probability[..., AGE_LIMIT] = 1
    probability[..., AGE_LIMIT + 1 :] = 0
    fields = {
        "years": tuple(years),
        "table_years": tuple(years),
        "people": 1e6,
        "households": None,
        "care_states": FOUR_LEVELS,
        "costs": CostBasis(FLAT, FLAT, None, None, None, None),
        "death_probability": probability,
        "births_per_woman": np.zeros((len(years), AGE_SLOTS)) + fertility,
    }
    return Layout(**(fields | changes))


def empty_counts(layout):
    y, t, a = len(layout.years), len(layout.table_years), AGE_SLOTS
    shapes = {
        "people": (y, 2, a, 4),
        "care": (y, 2, a, len(layout.care_states.names)),
        "households": (y, 2),
        "household_changes": (y, 2),
        "births": (y, a, 5),
        "newborns": (y, 2),
        "deaths": (y, 2, a),
        "marriages": (y, 2, a, 2),
        "divorces": (y, a),
        "divorce_durations": (y, a),
        "turned_away": (y, 2, a, 2),
        "arrivals": (y, 2, a),
        "departures": (y, 2, a),
        "moves": (y, len(MOVES)),
        "living": (t, 2, a, 8, 4),
        "with_parent": (t, 2, a),
        "members": (t, 2, a, 7),
        "household_sizes": (t, 6, 7),
        "heads": (t, 2, a, 6),
        "flows": (t, 10, 10),
        "parents": (t, a, 4),
        "kin": (t, 2, a, 8),
    }
    for name, categories in layout.attributes.items():
        shapes[f"attribute/{name}"] = (t, 2, a, len(categories))
    return {name: np.zeros(shape, dtype=np.int64) for name, shape in shapes.items()}


def add_people(counts, row, sex, age, number, *, status=0, arrangement=0, level=0):
    """Add to the stocks of a layout with four levels, whose years are all table years."""
    counts["people"][row, sex, age, status] += number
    counts["care"][row, sex, age, level] += number
    counts["living"][row, sex, age, arrangement, level] += number


def random_counts(layout, seed):
    """Counts with something in every cell. They do not add up to a real population."""
    rng = np.random.default_rng(seed)
    counts = {k: rng.integers(1, 50, v.shape) for k, v in empty_counts(layout).items()}
    counts["deaths"] %= 2
    return counts


def row(cube, **labels):
    """The items at some labels, by name."""
    return dict(zip(cube.axes["item"], cube.pick(**labels).tolist(), strict=True))
