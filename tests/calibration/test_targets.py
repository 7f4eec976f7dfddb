import numpy as np
import pytest

from inahsim.calibration.targets import read_targets
from inahsim.errors import InputError
from inahsim.tables.cube import make_cube

HEADER = "table,year,sex,age,item,without,since,value,tolerance\n"
SHARES = {"alone": [10, 18], "couple_only": [40, 27], "institution": [0, 10]}
TABLES = {
    "living_arrangements": make_cube(
        (2010, 2020),
        {"sex": ["all"], "age": ["all"]},
        {item: np.reshape(shares, (2, 1, 1)) for item, shares in SHARES.items()},
    )
}


def read(folder, rows, header=HEADER):
    (folder / "targets.csv").write_text(header + rows + "\n", encoding="utf-8")
    return read_targets(folder / "targets.csv", 2010)


@pytest.mark.parametrize(
    ("cells", "expected"),
    [
        ("alone,,", 18),
        ("alone + couple_only,,", 45),
        ("alone,institution,", 20),
        ("alone,,2010", 8),
        ("alone+couple_only,institution,2010", 0),
    ],
)
def test_sums_shares_of_the_rest_and_changes(tmp_path, cells, expected):
    (target,) = read(tmp_path, f"living_arrangements,2020,,,{cells},1,")
    assert target.measure(TABLES) == pytest.approx(expected)


def test_four_columns_are_enough(tmp_path):
    rows = "population,2020,households_m,50\nhouseholds,2020,one_person,35"
    rows += "\nhouseholds,2020,mean_size,2"
    targets = read(tmp_path, rows, "table,year,item,value\n")
    assert [target.tolerance for target in targets] == [0.5, 0.5, 0.02]


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ("household,2020,,,one_person,,,1,", "row 2, column table.*did you mean households"),
        ("households,2010,,,one_person,,,1,", "row 2, column year"),
        ("households,2020,,,one_person,,2020,1,", "row 2, column since"),
        ("households,2020,male,,one_person,,,1,", "row 2, column sex"),
        ("households,2020,,,one_person,,,1,0", "row 2, column tolerance"),
        ("population,2020,,,households_m,pct_65,,1,", "row 2, column without"),
        ("households,2020,,,other,,,1,\nhouseholds,2020,,,other,,,2,", "row 3.*row 2"),
        ("living_arrangements,2020,,,lonely,,,1,", "row 2, column item.*alone, couple_only"),
        ("living_arrangements,2020,,60-64,alone,,,1,", "row 2, column age"),
        ("", "targets.csv"),
    ],
)
def test_a_faulty_row_is_named(tmp_path, rows, message):
    with pytest.raises(InputError, match=message):
        read(tmp_path, rows)[0].check(TABLES)
