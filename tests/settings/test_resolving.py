import pytest

from inahsim.settings import Settings, load_run


def test_swapping_a_table_clears_what_steered_the_old_one(write):
    swap = f"rates.mortality={write('', 'life.csv')}"
    for overrides in ([swap, "mortality.e0_male=70"], ["mortality.e0_male=70", swap]):
        case = load_run("fukawa-2012", overrides).cases["standard"]
        assert (case.mortality.e0_male, case.mortality.e0_female) == (70, None)
        assert case.fertility.tfr == 1.4


@pytest.mark.parametrize(
    ("table", "key", "value"),
    [
        ("rates.fertility", "fertility.tfr", 2),
        ("rates.tfr", "fertility.tfr", 2),
        ("rates.migration", "migration.net", 1000),
        ("rates.care", "care.entry", [0.5, 0.5]),
    ],
)
def test_only_another_file_clears(write, table, key, value):
    settings = Settings().changed({table: write("", "a.csv"), key: value})
    assert settings.changed({table: write("", "a.csv")}).flat()[key] == value
    assert settings.changed({table: write("", "b.csv")}).flat()[key] is None


def test_a_swapped_fertility_table_brings_its_own_level(write):
    settings = Settings().changed({"rates.tfr": write("", "tfr.csv"), "where.tfr.area": "a"})
    swapped = settings.changed({"rates.fertility": write("", "births.csv")})
    assert (swapped.rates.tfr, swapped.where) == (None, {})


def test_reader_options_add_up_and_go_with_their_file(write):
    other = write("", "b.csv")
    write("", "a.csv")
    path = write('initpop.ages = "a.csv"\n[where.ages]\nyear = 2020\narea = "東京都"')
    settings = load_run(path, ["where.ages.area=05", "where.ages.No.=1"]).cases["standard"]
    assert settings.where == {"ages": {"year": "2020", "area": "05", "No.": "1"}}
    assert settings.changed({"initpop.ages": other}).where == {}
    assert settings.changed({"where.ages": {}}).where == {}


def test_a_calibrated_set_lies_under_the_run_files_own_values(write):
    write(
        """
        format = 1
        leaving_home.male = {20 = 0.1}
        marriage.factor = 2
        divorce.factor = 2
        [fit]
        anything = {goes = [1, "here"]}
        """,
        "sets/one.toml",
    )
    other = write("marriage.factor = 5\ndivorce.factor = 5", "other.toml")
    run = load_run(
        write("""
        divorce.factor = 3
        rates.households = "sets/one.toml"
        [cases.one]
        [cases.other]
        rates.households = "other.toml"
        [cases.without]
        rates.households = "none"
        """)
    )
    factors = [(case.marriage.factor, case.divorce.factor) for case in run.cases.values()]
    assert factors == [(2, 3), (5, 3), (1, 3)]
    assert run.cases["one"].leaving_home.male == {20: 0.1}
    assert run.cases["one"].changed({"rates.households": other}) == run.cases["other"]
    assert run.cases["one"].changed({"rates.households": None}) == run.cases["without"]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("marriage.factr = 1", "set.toml: marriage.factr is not a setting"),
        ("until = 2030", "cannot hold until"),
        ("format = 2", "upgrade"),
    ],
)
def test_a_faulty_calibrated_set_is_named(write, refusal, text, cause):
    write(text, "set.toml")
    assert cause in refusal('rates.households = "set.toml"')
