import pytest

from inahsim import care
from inahsim.care.reading.headers import years_summed
from inahsim.errors import InputError

GRADES = "要支援1,要支援2,要介護1,要介護2,要介護3,要介護4,要介護5"
# In one open band, life is population / deaths = 20 years, of which a tenth is in care.
CASES = [
    (f"人口,死亡数,{GRADES},認定者数", "8000,400,200,200,200,200,200,200,200,1400"),
    ("人口,死亡数,要介護2,要介護3,要介護4,要介護5,要介護者数", "8000,400,200,200,200,200,1000"),
    ("人口,死亡数,要介護2以上", "8000,400,800"),
    ("人口,死亡数（3年間）,in_care", "8000,1200,800"),
    ("人口（3年間）,死亡数（3年間）,in_care", "24000,1200,800"),
]


def years(tmp_path, header, row, **options):
    path = tmp_path / "town.csv"
    path.write_text(f"年齢,{header}\n65歳以上,{row}\n", encoding="utf-8")
    return care.sullivan_expectancy(care.read_input("sullivan", path, **options)).iloc[0]


@pytest.mark.parametrize(("header", "row"), CASES)
def test_care_is_grades_2_to_5_and_counts_are_of_their_stated_years(tmp_path, header, row):
    found = years(tmp_path, header, row)
    assert (found["life_expectancy"], found["care_years"]) == pytest.approx((20, 2))


def test_all_the_certified_count_only_when_named(tmp_path):
    case = "人口,死亡数,認定者数", "8000,400,1600"
    with pytest.raises(InputError, match="--column in_care=認定者数"):
        years(tmp_path, *case)
    assert years(tmp_path, *case, columns={"in_care": "認定者数"})["care_years"] == pytest.approx(4)


@pytest.mark.parametrize(
    ("header", "span"),
    [
        *(("死亡数(5か年計)", 5), ("deaths (3 years)", 3), ("死亡数（2019～2021年）", 3)),
        *(("死亡数（令和3年）", None), ("死亡数（2020年）", None), ("死亡数（3年間平均）", None)),
    ],
)
def test_years_in_a_header(header, span):
    assert years_summed(header) == span
