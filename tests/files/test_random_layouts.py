"""A known table in any layout is read back right, or refused by cause. None is misread."""

import os
import random
import re

import numpy as np
import pytest

from inahsim.errors import InputError
from inahsim.files import import_table
from tests.files.samples import write
from tests.files.writing import MEASURES, Writer, known_table

pytestmark = pytest.mark.filterwarnings("error", "ignore::inahsim.errors.InputWarning")

ROUNDS = int(os.environ.get("INAHSIM_FUZZ_ROUNDS", "25"))
# A refusal names a row, a column or what is lacking, and then a remedy.
CAUSE = re.compile(r"table\.csv.*(row \d+|column|no rows|only totals).*; \w")


def by_band(known, table):
    """The table in the bands of the known one."""
    found = {}
    sexes = table.sex if "sex" in table else np.full(len(table), "female")
    for (year, sex), rows in table.groupby([table.year, sexes], dropna=False):
        assert rows.age.iloc[0] == known.edges[0]
        values, starts = rows.iloc[:, -1].to_numpy(), np.array(known.edges) - known.edges[0]
        if known.kind == "population":
            bands = np.add.reduceat(values, starts[:-1])
        elif known.kind == "mortality":
            bands = 1 - np.multiply.reduceat(1 - values[: starts[-1]], starts[:-1])
        else:
            bands = np.add.reduceat(values, starts[:-1]) / np.diff(starts)
        found |= {(year, sex, age): v for age, v in zip(known.edges, bands, strict=False)}
    return found


def outcome(kind, seed, folder):
    """The file's text, and the refusal if there was one."""
    chance = random.Random(f"{kind} {seed}")
    known = known_table(kind, chance)
    text, data = Writer(known, chance).write()
    try:
        table = import_table(kind, write(folder, data))
    except InputError as error:
        assert CAUSE.match(str(error)), error
        return text, str(error)
    assert by_band(known, table) == pytest.approx(known.values, rel=1e-6), f"seed {seed}\n{text}"
    return text, None


@pytest.mark.parametrize("kind", MEASURES)
def test_no_layout_is_misread(tmp_path, kind):
    refusals = [outcome(kind, seed, tmp_path)[1] for seed in range(ROUNDS)]
    assert refusals.count(None) >= 0.9 * ROUNDS, set(refusals)
