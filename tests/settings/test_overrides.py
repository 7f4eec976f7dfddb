import pytest

from inahsim.settings import load_run


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("persons=20_000", 20_000),
        ("persons = 2e4", 20_000),
        ("fertility.tfr=１．３", 1.3),
        ("fertility.tfr=none", None),
        ("marriage.factor=.5", 0.5),
        ("marriage.factor={2010=1, 2060=2}", {"2010": 1, "2060": 2}),
        ("mortality.aligned=False", False),
        ("institution.rule=independent", "independent"),
        ('institution.rule="independent"', "independent"),
        ("institution.lone_level_3=child", "child"),
        ("table_years=2013", [2013]),
        ("custom.smoking=0.2", 0.2),
    ],
)
def test_values_on_the_command_line(text, value):
    flat = load_run("fukawa-2012", [text]).cases["standard"].flat()
    assert flat[text.partition("=")[0].strip()] == value


def test_the_last_of_a_repeated_key_counts():
    run = load_run("fukawa-2012", ["persons=2000", "persons=3000"])
    assert run.cases["standard"].persons == 3000


def test_a_case_with_an_equals_sign_in_its_name(write):
    run = load_run(write('[cases.a]\n[cases."=1+1"]'), ["cases.=1+1.fertility.tfr=2"])
    assert [case.fertility.tfr for case in run.cases.values()] == [None, 2]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("persons", "KEY=VALUE"),
        ("persons=", "persons must be"),
        ("persons=440,000", 'not the text "440,000"'),
        ("persons=2000\nuntil=2020", "persons must be"),
        ("fertility.tfr.2060=1.7", "give the whole"),
        ("cases.standrad.persons=2000", "did you mean standard?"),
    ],
)
def test_bad_overrides(refusal, text, cause):
    message = refusal("format = 1", [text])
    assert message.startswith("--set: ")
    assert cause in message
