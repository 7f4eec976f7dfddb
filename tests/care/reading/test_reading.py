import pytest

from inahsim import care
from inahsim.care.common.states import column_of
from inahsim.care.reading.inputs import read_input
from inahsim.errors import InputError, InputWarning

STOCKS = "year,sex,age,none,care_1\n2020,male,65+,12,3\n"


@pytest.mark.parametrize(
    ("title", "where"), [("（単位：千人）\n", {}), ("", {"unit": "thousands"})]
)
def test_a_tables_unit_is_for_every_state(tmp_path, title, where):
    path = tmp_path / "stocks.csv"
    path.write_text(title + STOCKS, encoding="utf-8")
    stocks = care.read_input("stocks", path, where=where)
    assert stocks[["none", "care_1"]].to_numpy().tolist() == [[12_000, 3_000]]


def test_totals_are_left_out_with_a_count(tmp_path):
    path = tmp_path / "stocks.csv"
    path.write_text(STOCKS + "2020,male,total,12,3\n", encoding="utf-8")
    with pytest.warns(InputWarning, match=r"left out 1 totals over ages \(row 3\)"):
        assert len(care.read_input("stocks", path)) == 1


def test_a_destination_without_rows_is_not_lost(tmp_path):
    path = tmp_path / "table.csv"
    path.write_text("from,to_well,to_ill,to_dead\nwell,0.89,0.01,0.1\n", encoding="utf-8")
    with pytest.raises(InputError, match="no row for the state ill"):
        care.multistate_expectancy(care.read_input("table", path))


@pytest.mark.parametrize("states", [("0", "3"), ("none", "care_5"), ("well", "frail")])
@pytest.mark.parametrize(
    ("title", "where"), [("(in thousands)\n", {}), ("", {"unit": "thousands"})]
)
def test_a_tables_unit_scales_every_state(tmp_path, states, title, where):
    columns = [column_of(state) for state in states]
    path = tmp_path / "stocks.csv"
    path.write_text(f"{title}year,age,{','.join(columns)}\n2010,65,7,2\n", encoding="utf-8")
    frame = read_input("stocks", path, where=where, states=states)
    assert frame[columns].iloc[0].tolist() == [7000, 2000]
