import re
from pathlib import Path

import pytest

from inahsim.project import new_project
from inahsim.settings import load_run

UNIFORM = '{ distribution = "uniform", low = 1.0, high = 1.6 }'
PAGE = Path(__file__).parents[2] / "docs/reference/forecasts.md"


@pytest.mark.parametrize(
    ("key", "entries", "said"),
    [
        ("divorce.wife_returns", '"normal", mean = 0.5, sd = 0.2', "-0.7, but it must be from 0"),
        ("fertility.tfr", '"uniform", low = -1, high = 2', "can make fertility.tfr -1"),
        ("divorce.wife_returns", '"uniform", low = 1, high = 4, as = "factor"', "1.4, but"),
        ("leaving_home.male", '"choice", values = [0, -0.03], as = "shift"', "-0.01, but"),
        ("marriage.factor", '"lognormal", median = 1, sd = 1', "403.4, but"),
        ("leaving_home.male", '"uniform", low = 0, high = 1', 'add as = "factor"'),
        ("care.stay_from_age", '"choice", values = [75], by = 2030', "same in all years"),
        ("fertility.tfr", '"normal", mean = 1', "needs sd"),
        ("fertility.tfr", '"normal", mean = 1, sd = -1', "sd must be"),
        ("fertility.tfr", '"normal", mean = 1, sd = nan', "sd must be"),
        ("fertility.tfr", '"normal", mean = 1, sd = 0.1, mode = 1', 'has "mode"'),
        ("fertility.tfr", '"gauss"', '"normal" or'),
        ("fertility.tfr", '"uniform", low = 2, high = 1', "swap"),
        ("fertility.tfr", '"triangular", low = 1, mode = 3, high = 2', "mode = 3"),
        ("divorce.wife_returns", '"beta", mean = 0.5, sd = 0.5', "less than 0.5"),
        ("fertility.tfr", '"choice", values = [1, 2], weights = [1]', "a weight for each"),
        ("fertility.tfr", '"choice", values = [1], correlation = 0.5', "needs a group"),
        ("persons", '"choice", values = [5000]', "only the numbers of events"),
        ("initpop.people", '"choice", values = [5000]', "only the numbers of events"),
        ("fertility.tfrr", '"choice", values = [1]', "did you mean uncertainty.fertility.tfr?"),
    ],
)
def test_a_wrong_distribution_is_refused_by_name(refusal, key, entries, said):
    message = refusal(f"[uncertainty]\n{key} = {{ distribution = {entries} }}")
    assert f"uncertainty.{key}" in message
    assert said in message


def test_a_spread_without_its_prefix_gets_advice(refusal):
    assert "uncertainty.spread.fertility" in refusal("[uncertainty]\nfertility = 0")


def test_a_factor_is_checked_against_each_cases_own_value(refusal):
    text = """
        uncertainty.divorce.wife_returns = { distribution = "choice", values = [2], as = "factor" }
        cases.usual = {}
        cases.most = { divorce.wife_returns = 0.9 }
    """
    assert 'case "most": uncertainty.divorce.wife_returns can make' in refusal(text)


def test_a_later_value_fixes_what_was_drawn_as_a_value(write):
    path = write(f"""
        fertility.tfr = 1.3
        uncertainty.fertility.tfr = {UNIFORM}
        cases.drawn = {{}}
        cases.set = {{ fertility.tfr = 1.3 }}
    """)
    cases = load_run(path).cases
    assert cases["drawn"].uncertainty["fertility.tfr"]["low"] == 1
    assert cases["set"].uncertainty == {"fertility.tfr": "fixed"}
    overridden = load_run(path, ["fertility.tfr=1.5", "uncertainty.spread.all=0"]).cases["drawn"]
    assert overridden.uncertainty == {"fertility.tfr": "fixed", "spread.all": 0}


def test_a_new_project_keeps_the_manuals_example(write, tmp_path):
    (example,) = re.findall(r"```toml\n(.*?)```", PAGE.read_text(encoding="utf-8"), re.DOTALL)
    source = write(example)
    new_project(tmp_path / "copy", source=source)
    copied, original = (load_run(path).cases for path in (tmp_path / "copy", source))
    assert original["known_mortality"].uncertainty["spread.mortality"] == 0
    for name, settings in original.items():
        assert copied[name].uncertainty == settings.uncertainty
