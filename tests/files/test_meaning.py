"""What a table says of itself, and what it implies."""

import re

import numpy as np
import pytest

from inahsim.errors import InputError, InputWarning
from inahsim.files import import_table
from inahsim.files.meaning import years_counted
from inahsim.project import check_run
from tests.files.samples import ALIVE, BANDS, MEN, QX, WOMEN, expectancy, lines, write

pytestmark = pytest.mark.filterwarnings("error")

PEOPLE = list(zip(BANDS, MEN, WOMEN, strict=True))
BIRTHS = list(zip(BANDS[3:10], [0.004, 0.03, 0.08, 0.1, 0.05, 0.01, 0.001], strict=True))
MARRIAGES = [("女", a, 1.2 * r, 2 * r) for a, r in BIRTHS]
LIFE = [("男", age, QX[age]) for age in range(105)]


def changed(rows, place, *row):
    return [*rows[:place], row, *rows[place + 1 :]]


@pytest.mark.parametrize(
    ("kind", "head", "rows", "cause"),
    [
        (
            "population",
            "Nowhere, Deaths (period 5x1)\nAge,Male,Female",
            PEOPLE,
            "numbers of deaths",
        ),
        ("population", "年齢別人口割合\n年齢,男,女", PEOPLE, "are shares"),
        (
            "population",
            "表章項目,年齢,男,女",
            [("死亡数", *p) for p in PEOPLE],
            "numbers of deaths",
        ),
        ("population", "年,年齢,男,女", [("2015-2020", *p) for p in PEOPLE], "is a period"),
        ("population", "age,m,f", [(5 * i, 9, 9) for i in range(18) if i != 4], "for age 20-24"),
        ("population", "年齢,日本人(男),日本人(女)", PEOPLE, "which of '日本人' to read"),
        ("migration", "年齢別転出者数\n年齢,男,女", PEOPLE, "are departures"),
        ("mortality", "平均余命\n年齢,男,女", PEOPLE, "are life expectancies"),
        ("mortality", "年齢,男,女", PEOPLE, "neither probabilities"),
        ("mortality", "年齢,死亡数(男),死亡数(女)", PEOPLE, "no column has the population"),
        ("mortality", "A, Life tables (cohort 1x1)\nsex,age,qx", LIFE, "by birth cohort"),
        ("mortality", "sex,age,qx", LIFE[::5], "for one year each"),
        ("fertility", "年齢,出生率(有配偶女性人口千対)", BIRTHS, "per married woman"),
        ("fertility", "有配偶出生率\n年齢,2020", BIRTHS, "per married woman"),
        ("fertility", "age,births", [(a, 1000 * r) for a, r in BIRTHS], "not counts"),
        ("tfr", "平均初婚年齢\n名前,2010,2015", [("A", 1.2, 1.3)], "are marriages"),
        ("marriage", "性別,年齢,初婚率(人口千対),再婚率(人口千対)", MARRIAGES, "per head"),
        ("marriage", "初婚率・再婚率(人口千対)\n性別,年齢,初婚率,再婚率", MARRIAGES, "per head"),
        ("divorce", "age,divorce rate per 1000 population", BIRTHS, "per married woman"),
    ],
)
def test_another_thing_is_refused(tmp_path, kind, head, rows, cause):
    with pytest.raises(InputError, match=cause):
        import_table(kind, write(tmp_path, f"{head}\n{lines(*rows)}"))


@pytest.mark.parametrize(
    ("kind", "head", "rows"),
    [
        ("population", "Zero migration variant\nAge,Male,Female", PEOPLE),
        ("population", "人口及び世帯数\n年齢,男,女", PEOPLE),
        (
            "fertility",
            "出生率及び有配偶出生率\n年齢,出生率,有配偶出生率",
            [(*b, 0.3) for b in BIRTHS],
        ),
        ("marriage", "未婚者に対する初婚率\n性別,年齢,初婚率,再婚率", MARRIAGES),
        ("divorce", "年齢,有配偶離婚率(人口千対)", [(a, 100 * r) for a, r in BIRTHS]),
    ],
)
def test_words_about_something_beside_the_values_stop_nothing(tmp_path, kind, head, rows):
    assert len(import_table(kind, write(tmp_path, f"{head}\n{lines(*rows)}")))


def test_a_central_rate_cannot_be_called_a_probability(tmp_path):
    header = "死亡率(人口10万対)"
    path = write(tmp_path, lines(["性別", "年齢", header], *((s, a, 1e5 * q) for s, a, q in LIFE)))
    assert import_table("mortality", path).qx[90] == pytest.approx(QX[90] / (1 + QX[90] / 2))
    with pytest.raises(InputError, match="is a central death rate, not a probability"):
        import_table("mortality", path, columns={"qx": header})


@pytest.mark.parametrize(
    ("header", "years"),
    [
        ("死亡数（３年間）", 3),
        ("deaths (2018-2022)", 5),
        ("死亡数（3年間の平均）", 1),
        ("deaths 0-4 years", 1),
        ("deaths (5-year age groups)", 1),
    ],
)
def test_the_years_over_which_deaths_are_counted(header, years):
    assert years_counted(header) == years


def test_the_users_choice_outweighs_a_title_but_is_questioned(tmp_path):
    path = write(tmp_path, "死亡数\n" + lines(["年齢", "男", "女"], *PEOPLE))
    with pytest.warns(InputWarning, match="seems to mean numbers of deaths"):
        import_table("population", path, columns={"population": "value"})


@pytest.mark.parametrize(
    ("kind", "head", "rows", "warning"),
    [
        ("mortality", "sex,age,qx", [(s, a, q / 6) for s, a, q in LIFE], "years at birth, which"),
        ("mortality", "sex,age,qx", [(s, a, q / 9) for s, a, q in LIFE[65:]], "years at 65, which"),
        ("mortality", "sex,age,qx", changed(LIFE, 60, "男", 60, QX[60] / 10), "at age 60, between"),
        ("mortality", "sex,age,qx,ex", [(*row, 81.5) for row in LIFE], "but the file prints 81.5"),
        ("mortality", "sex,age,qx,lx", [(s, a, q, ALIVE[a] ** 2) for s, a, q in LIFE], "survivors"),
        ("mortality", "age,qx male,qx female", [(a, q / 2, q) for _, a, q in LIFE], "swapped"),
        ("fertility", "age,asfr", [(a, r / 5) for a, r in BIRTHS], "a TFR of 0.275, which"),
        ("fertility", "age,asfr", [(a, 0.04) for a in range(25, 60)], "42.5 years old"),
        ("fertility", "age,asfr", [*BIRTHS, ("total", 1.8)], "but the file prints 1.8"),
        ("fertility", "age,asfr", [*BIRTHS, *((f"{a}-49", 0.01) for a in (15, 20, 25))], "3 of 10"),
        ("tfr", "year,tfr", [(2010, 1.39), (2011, 0.139)], "0.139 in 2011 is not plausible"),
        ("tfr", "year,tfr", [(2010, 1.39), (2011, 3.19)], "to 3.19 a year later"),
        ("population", "age,male,female", changed(PEOPLE, 6, BANDS[6], 330_000, 33_000), "30-34"),
        ("population", "age,male,female", [*PEOPLE, ("計", 650_000, sum(WOMEN))], "total is 650"),
        ("population", "age,male,female", [*PEOPLE, ("0-14", 80_000, 89_160)], "own row has 80"),
        ("population", "age,male,female", [(a, m + w, w) for a, m, w in PEOPLE], "of the sexes"),
        ("population", "age,male,female", [(a, 2.7, 2.86) for a in BANDS], "look like shares"),
        ("population", "age,male,female", [*PEOPLE, ("不詳", 30, 20)], "30 male and 20 female"),
        ("population", "age,male,female", [*PEOPLE, *[("# 0-4", 1, 1)] * 9], "a large share"),
        ("population", "age,m,f", [(f"{a}+", 99 - a, 99 - a) for a in range(99)], "overlap those"),
        ("migration", "age,male,female", PEOPLE, "and not a population"),
        ("migration", "sex,age,arrivals,departures,net", [("m", "0+", 9, 4, -5)], "prints -5"),
        (
            "marriage",
            "sex,age,初婚,再婚",
            [(s, a, f / 3, r) for s, a, f, r in MARRIAGES],
            "only 42%",
        ),
        (
            "marriage",
            "sex,age,初婚,再婚",
            [(s, a, f, r / 50) for s, a, f, r in MARRIAGES],
            "remarry",
        ),
        ("divorce", "age,rate", [(a, r / 1000) for a, r in BIRTHS], "check the unit"),
    ],
)
def test_what_is_implausible_or_unlike_the_printed_figures_is_told(
    tmp_path, kind, head, rows, warning
):
    with pytest.warns(InputWarning) as caught:
        import_table(kind, write(tmp_path, f"{head}\n{lines(*rows)}"))
    assert any(warning in str(each.message) for each in caught), [str(c.message) for c in caught]


def test_the_noise_of_a_small_town_is_no_slip(tmp_path):
    chance = np.random.default_rng(1)
    people = np.maximum(300 * ALIVE[:100], 5).round()
    deaths = chance.poisson(people * QX[:100])
    rows = zip("男" * 100, range(100), people, deaths, strict=True)
    table = import_table(
        "mortality", write(tmp_path, lines(["性別", "年齢", "人口", "死亡数"], *rows))
    )
    assert expectancy(table.qx) == pytest.approx(expectancy(QX), abs=1.5)


def test_a_runs_check_warns_too(tmp_path):
    rows = [(sex, a, q / 6) for sex in "男女" for _, a, q in LIFE]
    path = write(tmp_path, lines(["sex", "age", "qx"], *rows))
    with pytest.warns(InputWarning, match="not plausible"):
        check_run("fukawa-2012", [f"rates.mortality={path}"], cases=None)


DATED = "date,tfr\n2024年10月1日,1.1\n2025年1月1日,1.2\n2025年4月1日,1.3\n".replace("date", "年次")


@pytest.mark.parametrize(
    ("given", "tfr"), [("2024", [1.1]), ("2025年4月", [1.3]), ("2024-10-01,2025-01", [1.1, 1.2])]
)
def test_a_date_selects_the_rows_within_it(tmp_path, given, tfr):
    assert import_table("tfr", write(tmp_path, DATED), where={"year": given}).tfr.tolist() == tfr


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ("2025年10月", "no row has '2025年10月'"),
        ("2025年1月2日", "no row has"),
        ("2024,2023", "no row has '2023'"),
        ("2025", "mix the dates '2025年1月1日', '2025年4月1日'"),
    ],
)
def test_all_of_a_value_must_match(tmp_path, given, message):
    with pytest.raises(InputError, match=re.escape(message)):
        import_table("tfr", write(tmp_path, DATED), where={"year": given})
