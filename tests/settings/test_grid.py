import pytest

from inahsim.settings import load_run


def test_a_grid_names_every_combination(write):
    path = write("""
        [grid]
        "fertility.tfr" = [1.3, 1.7]
        institution.rule = ["standard", "independent"]
        """)
    found = {n: (c.fertility.tfr, c.institution.rule) for n, c in load_run(path).cases.items()}
    assert list(found.items()) == [
        ("tfr_1.3+rule_standard", (1.3, "standard")),
        ("tfr_1.3+rule_independent", (1.3, "independent")),
        ("tfr_1.7+rule_standard", (1.7, "standard")),
        ("tfr_1.7+rule_independent", (1.7, "independent")),
    ]


def test_grid_cases_follow_the_listed_ones_and_start_from_the_first(write):
    path = write("""
        [cases.base]
        divorce.factor = 2
        [grid]
        fertility.tfr = {low = 1.2, rising = {2010 = 1.4, 2060 = 2}}
        marriage.factor = [1, {2010 = 1, 2020 = 2}]
        """)
    cases = load_run(path).cases
    assert list(cases)[:3] == ["base", "low+marriage_factor_1", "low+marriage_factor_no2"]
    last = cases["rising+marriage_factor_no2"]
    assert (last.fertility.tfr, last.divorce.factor) == ({2010: 1.4, 2060: 2}, 2)


def test_a_grid_over_files_and_their_rows(write):
    write("", "a.csv")
    write("", "b.csv")
    path = write("""
        [grid]
        fertility.tfr = [1.5]
        where.fertility.area = ["秋田県"]
        where.fertility.year = [2020]
        rates.fertility = ["a.csv", "b.csv"]
        """)
    case = load_run(path).cases["tfr_1.5+area_秋田県+year_2020+fertility_b"]
    assert case.where == {"fertility": {"area": "秋田県", "year": "2020"}}
    assert case.fertility.tfr == 1.5


@pytest.mark.parametrize(
    ("lines", "cause"),
    [
        ("fertility.tfr = 1.3", "must be a list"),
        ("fertility.tfr = []", "must be a list"),
        ("fertility.tfr = {2010 = 1.3}", "must be a list"),
        ("fertility.tfr = [1.3, 13]", "not 13"),
        ("fertility.tfr = [1.3, 1.3]", "two cases are named"),
        ("fertility.trf = [1.3]", "did you mean fertility.tfr"),
        ("until = [2030, 2040]", "year by year"),
        ("\n".join(f"custom.x{i} = [1, 2, 3]" for i in range(20)), "3,486,784,401 cases"),
    ],
)
def test_bad_grids(refusal, lines, cause):
    assert cause in refusal(f"[grid]\n{lines}")
