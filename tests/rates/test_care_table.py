import numpy as np
import pandas as pd
import pytest

from inahsim.codes import FEMALE, MALE, SEXES
from inahsim.errors import InputError, InputWarning
from tests.rates.making import first_step, schedule, write

HEADER = "sex,age,from,to_well,to_frail,to_ill,to_dead,level,entry"
ROWS = [
    "all,65-79,well,0.9,0.06,0.03,0.01,0,0.9",
    "all,65-79,frail,0.1,0.8,0.05,0.05,1,0.1",
    "all,65-79,ill,0,0.1,0.7,0.2,3,0",
    "all,80+,well,0.8,0.09,0.06,0.05,0,",
    "all,80+,frail,0.1,0.7,0.01,0.19,1,",
    "all,80+,ill,0,0.1,0.6,0.3,3,",
]


def own(folder, rows=ROWS, header=HEADER):
    return {"rates.care": write(folder, "care.csv", header, *rows)}


@pytest.mark.parametrize(
    ("name", "file"), [("fukawa-2013", "fukawa2013"), ("fukawa-2015", "fukawa_base2015")]
)
def test_the_shipped_tables_are_the_papers(shared, name, file):
    care = first_step({"rates.care": name}).death.care
    for row in pd.read_csv(shared / f"published/{file}_care_transitions.csv").itertuples(False):
        start = int(row.age[:2])
        got = care[SEXES.index(row.sex), start + 1, row[2]]
        assert got == pytest.approx(row[3:], abs=0.001)


def test_an_entry_holds_the_row_of_the_age_before():
    care = first_step().death.care
    assert care[MALE, [66, 70, 71, 120], 3, -1] == pytest.approx([0.132, 0.132, 0.152, 0.435])


def test_own_states_with_recovery(tmp_path):
    made = schedule(own(tmp_path))
    assert made.care_states.names == ("well", "frail", "ill")
    assert made.care_states.levels == (0, 1, 3)
    assert made.care_states.independent == (True, True, False)
    assert made.base.death.care[FEMALE, 81, 2] == pytest.approx([0, 0.1, 0.6, 0.3])
    assert made.base.death.entry[MALE] == pytest.approx([0.9, 0.1, 0])


def test_certified_states_need_no_levels(tmp_path):
    names = ["none", "support_1", "support_2", *(f"care_{level}" for level in range(1, 6))]
    header = "sex,age,from," + ",".join(f"to_{name}" for name in [*names, "dead"])
    rows = [f"all,65+,{name}," + ",".join(["0.111"] * 9) for name in reversed(names)]
    with pytest.warns(InputWarning, match="no column entry"):
        made = schedule(own(tmp_path, rows, header))
    assert made.care_states.levels == (0, 1, 1, 2, 2, 2, 3, 3)
    assert made.care_states.independent == (True,) * 4 + (False,) * 4
    assert made.base.death.care[:, 66:121] == pytest.approx(1 / 9)
    assert made.base.death.entry[0, :3] == pytest.approx([0.95, 0.014, 0.014])


def test_staying_is_taken_from_worse_states_only(tmp_path):
    plain = first_step(own(tmp_path)).death.care
    care = first_step({**own(tmp_path), "care.stay_factor": 1.02}).death.care
    assert np.array_equal(care[:, :81], plain[:, :81])
    well, frail, ill = care[MALE, 81]
    assert well == pytest.approx([0.816, 0.09 - 0.6 * 0.016, 0.06 - 0.4 * 0.016, 0.05])
    assert frail == pytest.approx([0.1, 0.71, 0, 0.19])
    assert ill == pytest.approx([0, 0.1, 0.6, 0.3])


def test_the_setting_replaces_the_shares_at_65():
    assert first_step({"care.entry": [0.5, 0.5, 0, 0]}).death.entry[1].tolist() == [0.5, 0.5, 0, 0]
    with pytest.raises(InputError, match="has 2 shares"):
        schedule({"care.entry": [0.5, 0.5]})


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("0.8,0.09", "0.7,0.09", "row 5: .* sum to 0.9,"),
        ("0.8,0.09", "80,9", "row 5, column to_well: 80 is above 1"),
        ("80+,frail", "85+,frail", "row 6, column age: ages 80-84 are missing"),
        ("80+,frail", "75+,frail", "row 6, column age: 75\\+ overlaps 65-79"),
        ("65-79", "70-79", "ages from 65 to 69 are missing"),
        (ROWS[-1], "", "row 4, column age: ages above 79 are missing"),
        ("0.3,3,", "0.3,2,", "row 7, column level: differs from row 4"),
        ("0.3,3,", "0.3,4,", "row 7, column level: 4 is not a level"),
        ("0.01,0,0.9", "0.01,0,0.5", "shares sum to 0.6"),
        ("all,", "male,", "no female rows"),
    ],
)
def test_a_wrong_table_is_named_by_row(tmp_path, old, new, message):
    with pytest.raises(InputError, match=message):
        schedule(own(tmp_path, [row.replace(old, new) for row in ROWS]))


def test_an_unknown_state_needs_a_level(tmp_path):
    rows = [row.rsplit(",", 2)[0] for row in ROWS]
    with pytest.raises(InputError, match="row 2, column from: well is not a known state"):
        schedule(own(tmp_path, rows, HEADER.rsplit(",", 2)[0]))
