import io

import pandas as pd
import pytest
from scipy import stats

from inahsim.cli.main import main
from inahsim.errors import InputError, InputWarning
from inahsim.experiment import compare, open_results
from tests.experiment.small import CASES, UNTIL, small_run


def last_year(frame):
    return frame[frame["year"] == UNTIL].set_index("item")


def test_differences_are_the_paired_t_test_of_the_replicates(reference):
    values = last_year(reference.replicates("summary")).loc["pct_65_institution"]
    by_case = values.pivot(index="seed", columns="case", values="value")
    interval = stats.ttest_rel(by_case["independent"], by_case["standard"]).confidence_interval()
    table = last_year(reference["differences"])
    assert table.loc["pct_65_institution", ["low", "high"]].tolist() == pytest.approx(interval)
    assert table.loc["pct_65", ["mean", "sd", "within_noise"]].tolist() == [0, 0, True]
    assert list(table)[-3:] == ["seeds", "within_noise", "seeds_needed"]


def test_any_table_compares_against_any_case(reference):
    frame = compare(reference.folder, table="living_arrangements", reference="independent")
    row = last_year(frame.query("sex == 'all' and age == 'all'")).loc["institution"]
    assert row["case"] == "standard"
    assert row["mean"] == -last_year(reference["differences"])["mean"]["pct_65_institution"]


def test_only_shared_seeds_are_paired_and_one_is_warned_of(folder):
    results = small_run(folder, cases="tfr_1.7")
    with pytest.warns(InputWarning, match=r"one seed .*\(tfr_1\.7\)"):
        frame = compare(results)
    assert frame.groupby("case")["seeds"].max().to_dict() == {"independent": 3, "tfr_1.7": 1}
    assert frame.query("case == 'tfr_1.7'")["within_noise"].isna().all()


def test_the_command_prints_csv_and_a_finer_precision_needs_more_seeds(reference, capsys):
    needed = []
    for precision in ("0.1", "0.01"):
        with pytest.raises(SystemExit, match="0"):
            main(["compare", str(reference.folder), "--precision", precision, "--year", str(UNTIL)])
        printed = pd.read_csv(io.StringIO(capsys.readouterr().out)).set_index("item")
        needed.append(printed["seeds_needed"]["pct_65_institution"])
    assert needed[1] > 10 * needed[0]


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"precision": 0}, "--precision"),
        ({"precision": float("nan")}, "--precision"),
        ({"table": "household"}, "did you mean 'households'"),
        ({"reference": "none"}, CASES.replace(",", ", ")),
        ({"years": [1999]}, "no year 1999"),
    ],
)
def test_mistakes_are_named(reference, options, cause):
    with pytest.raises(InputError, match=cause):
        compare(reference, **options)


def test_there_must_be_something_to_compare(tmp_path):
    with pytest.raises(InputError, match=r"holds no results\.h5"):
        open_results(tmp_path)
    with pytest.raises(InputError, match="--cases all"):
        compare(small_run(tmp_path))
