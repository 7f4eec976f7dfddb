import warnings

import pytest

from inahsim.errors import InputError, InputWarning
from inahsim.settings import load_run
from inahsim.settings.problems import Problems
from inahsim.settings.run import read_run
from inahsim.settings.run_file import shipped_runs

NAMES = ["=1+1", "<b>x</b>", "50%_a&b", "高位", "tfr_1.3", "low, late", "a b"]


def test_the_papers_nine_cases_each_change_only_what_the_paper_changes():
    run = load_run("fukawa-2012")
    first = run.cases["standard"].flat()
    assert (first["base_year"], first["until"], first["persons"]) == (2010, 2060, 440_000)
    assert first["fertility.tfr"] == 1.4
    assert (first["mortality.e0_male"]["2060"], first["mortality.e0_female"]["2060"]) == (84, 90)
    changes = {
        name: {key: value for key, value in case.flat().items() if value != first[key]}
        for name, case in run.cases.items()
    }
    assert changes == {
        "standard": {},
        "tfr_1.3": {"fertility.tfr": 1.3},
        "tfr_1.7": {"fertility.tfr": 1.7},
        "independent": {"institution.rule": "independent"},
        "constant_mortality": {"mortality.e0_male": 79.55, "mortality.e0_female": 86.3},
        "more_marriage": {"marriage.factor": 1.2},
        "low_coresidence": {"coresidence.factor": 0.5},
        "high_coresidence": {"coresidence.factor": 1.5},
        "slower_decline": {"care.stay_factor": 1.02},
    }


@pytest.mark.parametrize("name", shipped_runs())
def test_shipped_runs_load_from_any_folder(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    run = load_run(name)
    assert run.name == run.source == name != run.title


def test_later_cases_start_from_the_first(write):
    run = load_run(
        write("""
        marriage.factor = {2010 = 1, 2060 = 2}
        [cases.a]
        fertility.tfr = 2
        [cases.b]
        description = "Later"
        marriage.factor = {2030 = 3}
        [cases.c]
        fertility.tfr = "none"
        """)
    )
    assert [case.fertility.tfr for case in run.cases.values()] == [2, 2, None]
    assert run.cases["b"].marriage.factor == {2030: 3}
    assert run.cases["c"].marriage.factor == {2010: 1, 2060: 2}
    assert run.descriptions == {"a": "", "b": "Later", "c": ""}


@pytest.mark.parametrize("quote", ['"', ""])
def test_a_case_may_have_any_name_with_or_without_quotes(write, quote):
    names = ["v1", *NAMES, "v1.1", "tfr_1.7"]
    text = "".join(f"[cases.{quote}{name}{quote}]\n" for name in names)
    run = load_run(write(f"{text}[cases.{quote}tfr_1.7{quote}.fertility]\ntfr = 1.7"))
    assert list(run.cases) == list(run.select(",".join(names))) == names
    assert run.cases["tfr_1.7"].fertility.tfr == 1.7


def test_selecting_cases():
    run = load_run("fukawa-2012")
    assert list(run.select(None)) == ["standard"]
    assert run.select("all") == run.cases
    assert list(run.select("tfr_1.7, standard,tfr_1.7,")) == ["tfr_1.7", "standard"]
    assert list(run.select(["independent"])) == ["independent"]
    with pytest.raises(InputError, match="did you mean independent"):
        run.select("standard,independant")
    with pytest.raises(InputError, match="it has standard, "):
        run.select("")


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("[cases.a]\n[cases.b]\nuntil = 2050", 'case "b": until is 2050, but 2060 in the first'),
        ("[cases.a]\n[cases.b]\nbase_year = 2015", "base_year is 2015"),
        ("# nothing", "is empty"),
        ("until = 2010", "until must be from 2011 to 2510"),
        ("until = 2511", "until must be from 2011 to 2510"),
        ("table_years = [2205]", "table_years must be from 2010 to 2060"),
        ("[cases.all]", "stands for every case"),
        ('[cases.""]', "one line of text"),
        ("[cases]\nfertility = 1", "write a case as"),
        ("[cases]\ntfr_1.3 = {}", '"tfr_1.3"'),
        ("[[cases]]\nname = 'a'", "[cases.NAME]"),
        ("[cases.a]\n[cases.a]", "set twice"),
        ('fertility.tfr = 1\n"fertility.tfr" = 2', "set twice"),
        ("title = 2012", "title must be text"),
        ("where.mortality.year = 2020", "name one in rates.mortality"),
        ('extends = "study.toml"', "in a circle"),
        ('extends = "fukawa2012"', "did you mean fukawa-2012?"),
    ],
)
def test_a_run_file_that_contradicts_itself_is_refused(refusal, text, cause):
    assert cause in refusal(text)


def test_all_problems_are_collected_once(write, refusal):
    text = "until = 2000\npersons = 1\n[cases.a]\nx = 1\n[cases.b]\nrates.tfr = 'no.csv'\n"
    text += "where.tfr.a = 1"
    problems = Problems()
    read_run(write(text), ["divorce.factor=-1"], problems)
    assert len(problems.messages) == 5
    assert "and 4 more" in refusal(text, ["divorce.factor=-1"])


def test_extending_a_run_keeps_its_cases_unless_others_are_listed(write):
    child = write('extends = "fukawa-2012"\nuntil = 2030\nfertility.tfr = 1.5', "a/child.toml")
    cases = load_run(child).cases
    assert len(cases) == 9
    assert (cases["independent"].fertility.tfr, cases["tfr_1.3"].fertility.tfr) == (1.5, 1.3)
    cases = load_run(write('extends = "a/child.toml"\n[cases.mine]\npersons = 5000')).cases
    assert list(cases) == ["mine"]
    assert (cases["mine"].until, cases["mine"].marriage.trend) == (2030, {2010: 1, 2060: 1.1})


def test_a_folder_stands_for_its_run_file(write):
    path = write("persons = 2000", "run.toml")
    assert load_run(path.parent) == load_run(path)
    assert load_run(path).name == "研究 1"
    with pytest.raises(InputError, match=r"did you mean run\.toml"):
        load_run(path.with_name("rum.toml"))


def test_an_override_reaches_every_case_that_does_not_set_the_key_itself():
    run = load_run("fukawa-2012", ["fertility.tfr=1.5", "cases.tfr_1.7.fertility.tfr=1.8"])
    assert [case.fertility.tfr for case in run.cases.values()] == [1.5, 1.3, 1.8] + [1.5] * 6
    with warnings.catch_warnings(action="error"):
        run.select("standard,tfr_1.7")
    with pytest.warns(InputWarning, match=r"fertility\.tfr .* in tfr_1\.3;"):
        run.select("all")


def test_an_override_beats_the_first_case_and_sizes_beat_every_case(write):
    path = write("""
        table_years = [2013, 2043]
        [cases.a]
        fertility.tfr = 2
        [cases.b]
        persons = 9000
        until = 2060
        """)
    for case in load_run(path, {"fertility.tfr": 1, "persons": 2000, "until": 2030}).cases.values():
        assert (case.fertility.tfr, case.persons, case.table_years) == (1, 2000, (2013,))
