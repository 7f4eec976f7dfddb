import re

import numpy as np
import pytest

from inahsim.errors import InputError, InputWarning
from inahsim.files import import_table
from tests.files.samples import ALIVE, QX, expectancy, write

pytestmark = pytest.mark.filterwarnings("error", "ignore:.*end at age 84")

LIVED = (ALIVE[:-1] + ALIVE[1:]) / 2
STARTS = [0, 1, *range(5, 90, 5)]
BANDS = list(zip(STARTS, [*STARTS[1:], 120], strict=True))


def table(header, values):
    return f"sex,age,{header}\n" + "".join(f"male,{age},{value}\n" for age, value in values)


def banded(value):
    return [(f"{a}+" if b == 120 else f"{a}-{b - 1}", value(a, b)) for a, b in BANDS]


def rate(a, b):
    return (ALIVE[a] - ALIVE[b]) / LIVED[a:b].sum()


LIFE_TABLES = {
    "qx": table("qx", enumerate(QX[:100])),
    "closed by a one": table("qx", enumerate([*QX[:90], 1])),
    "per thousand": table("qx (per 1000)", enumerate(1000 * QX[:100])),
    "mx": table("mx", [(age, rate(age, age + 1)) for age in range(100)]),
    "survivors": table("lx,Lx", [(a, f"{1e5 * ALIVE[a]},{1e5 * LIVED[a]}") for a in range(100)]),
    "abridged qx": table("nqx", banded(lambda a, b: 1 - ALIVE[b] / ALIVE[a])),
    "abridged mx": table("nmx", banded(rate)),
    "counts": table("死亡数,人口", banded(lambda a, b: f"{1e6 * rate(a, b)},1000000")),
    "official layout": "生命表（男）\n年齢,死亡率,生存数,定常人口,\nx,nqx,lx,nLx,Tx\n"
    "0週,0.00001,100000,1,1\n"
    + "".join(f"{a}年,{QX[a]},{1e5 * ALIVE[a]},1,1\n" for a in range(100)),
}


@pytest.mark.parametrize("form", LIFE_TABLES)
def test_every_form_of_life_table_gives_its_life_expectancy(tmp_path, form):
    read = import_table("mortality", write(tmp_path, LIFE_TABLES[form]))
    assert read.columns.tolist() == ["year", "sex", "age", "qx"]
    assert read.year.isna().all()
    assert read.age.tolist() == list(range(120))
    # Abridged probabilities say nothing of the open band, which takes the assumed old-age slope.
    years = 0.1 if form == "abridged qx" else 0.05
    assert expectancy(read.qx) == pytest.approx(expectancy(QX), abs=years)
    assert read.qx[20:90].to_numpy() == pytest.approx(QX[20:90], rel=0.05)


def test_split_probabilities_keep_each_band(tmp_path):
    qx = import_table("mortality", write(tmp_path, LIFE_TABLES["abridged qx"])).qx
    assert np.cumprod([1, *(1 - qx)])[STARTS] == pytest.approx(ALIVE[STARTS], rel=1e-9)


@pytest.mark.parametrize("header", ["rate", "mortality", "value", "死亡率(‰)"])
def test_rate_or_probability_is_asked(tmp_path, header):
    scale = 1000 if "‰" in header else 1
    path = write(tmp_path, table(header, enumerate(scale * QX[:100])))
    with pytest.raises(InputError, match=r"--column .?qx=.*--column .?mx="):
        import_table("mortality", path)
    assert import_table("mortality", path, columns={"qx": header}).qx[90] == pytest.approx(QX[90])
    as_rate = import_table("mortality", path, columns={"mx": header})
    assert as_rate.qx[90] == pytest.approx(QX[90] / (1 + QX[90] / 2))


def test_sexes_as_columns_can_be_named_as_probabilities(tmp_path):
    text = "age,male,female\n" + "".join(f"{a},{q},{q / 2}\n" for a, q in enumerate(QX))
    read = import_table("mortality", write(tmp_path, text), columns={"qx": "value"})
    assert read.qx.to_numpy() == pytest.approx([*QX, *QX / 2])


def test_the_japanese_word_is_read_as_in_life_tables_and_says_so(tmp_path):
    with pytest.warns(InputWarning, match="--column mx=死亡率"):
        read = import_table("mortality", write(tmp_path, table("死亡率", enumerate(QX))))
    assert read.qx.to_numpy() == pytest.approx(QX)


@pytest.mark.parametrize(
    ("kind", "text", "message"),
    [
        ("mortality", table("qx", enumerate(QX[:40])), "must reach age 69"),
        ("mortality", table("qx", enumerate(100 * QX)), "--where unit=percent"),
        ("mortality", table("colour", [(0, 1)]), "columns are missing for qx"),
        ("population", table("population", [("0-4", 1), ("10+", 1)]), "no value for age 5-9"),
        ("population", table("population", [("0-5", 1), ("5+", 1)]), "age 5+ overlaps"),
        ("population", table("pop", [("0-4", 1), ("10-14", 1), ("0-14", 3)]), "for age 5-9"),
        ("population", table("population", [("0+", -1)]), "row 2, column 'population': -1 is"),
        ("population", table("population", [("total", 1)]), "only totals"),
        ("population", table("pop,area", [(0, "1,A"), (1, "1,B")]), "--where area=A"),
        ("divorce", table("rate", [(20, 0.1)]), "by the woman's"),
        ("fertility", "age,asfr\n30,95.1\n", "--where unit=per-1000"),
        ("fertility", "age,asfr\n20-24,0.3\n25-29,0.4\n", "--where bands=mean"),
        ("tfr", "year,tfr\n2010,1.3\n2010,1.4\n", "row 3: year 2010 is already given in row 2"),
        ("weather", "a\n1\n", "choose from mortality"),
    ],
)
def test_faults_are_named(tmp_path, kind, text, message):
    with pytest.raises(InputError, match=re.escape(message)):
        import_table(kind, write(tmp_path, text))


def test_population_keeps_every_band_and_leaves_out_restated_ones(tmp_path):
    bands = banded(lambda a, b: LIVED[a:b].sum())
    text = table("population", [("total", LIVED.sum()), *bands, ("15-64", 48), ("65+", 16)])
    read = import_table("population", write(tmp_path, text))
    assert np.add.reduceat(read.population.to_numpy(), STARTS) == pytest.approx(
        [n for _, n in bands]
    )
    assert read.population[:96].to_numpy() == pytest.approx(LIVED[:96], rel=0.1)
    assert read.attrs["skipped"] == {"bands that overlap finer ones": 2, "totals of all ages": 1}


def test_ages_that_miss_their_total_are_reported(tmp_path):
    with pytest.warns(InputWarning, match="sum to 30, but its total is 20"):
        import_table("population", write(tmp_path, table("pop", [("all", 20), ("0+", 30)])))


@pytest.mark.parametrize("scale", [1, 5])
def test_bands_of_fertility_may_be_means_or_sums(tmp_path, scale):
    rates = {"19歳以下": 5, "20～24": 35, "25～29": 85, "30～34": 95, "35～39": 45, "40歳以上": 9}
    text = "母の年齢,出生率（女性人口千対）\n" + "".join(
        f"{a},{scale * r}\n" for a, r in rates.items()
    )
    read = import_table("fertility", write(tmp_path, text))
    assert read.age.tolist() == list(range(15, 45))
    assert read.births_per_woman.sum() == pytest.approx(1.37)


def test_marriage_and_divorce_keep_the_mean_of_each_band(tmp_path):
    text = "sex,age,first_marriage,remarriage,divorce\nm,20+,0.1,0.2,0.3\n"
    text += "f,20-24,4%,10%,5%\nf,25-29,9%,20%,2%\nf,30+,1%,3%,1%\n"
    women = import_table("marriage", write(tmp_path, text)).query("sex == 'female'")
    assert women.first_marriage[:10].to_numpy().reshape(2, 5).mean(1) == pytest.approx([0.04, 0.09])
    assert set(women.remarriage[10:]) == {0.03}
    divorce = import_table("divorce", write(tmp_path, text))
    assert divorce.columns.tolist() == ["year", "age", "rate"]
    assert divorce.rate[:5].mean() == pytest.approx(0.05)


def test_net_migration_is_split_by_sign(tmp_path):
    text = table("net_migration", [("20-24", 500), ("25-29", "△100")])
    read = import_table("migration", write(tmp_path, text))
    assert (read.arrivals[:5].sum(), read.departures[5:].sum()) == pytest.approx((500, 100))
    assert read.arrivals[5:].sum() == read.departures[:5].sum() == 0


def test_database_of_death_rates_with_holes_at_the_oldest_ages(tmp_path):
    lines = ["Nowhere, Death rates (period 1x1), \tLast modified: 1 Jan 2024", ""]
    lines.append("  Year   Age   Female   Male   Total")
    for age in range(110):
        value = f"{rate(age, age + 1):.8f}"
        lines.append(f"  2000   {age}   {value}   {'.' if age == 104 else value}   {value}")
    read = import_table("mortality", write(tmp_path, "\n".join(lines)))
    years = [expectancy(rows.qx) for _, rows in read.groupby("sex")]
    assert years == pytest.approx([expectancy(QX)] * 2, abs=0.01)


def test_database_files_of_each_sex_can_be_joined(tmp_path):
    text = "".join(
        f"Nowhere, Life tables (period 1x1), {sex}\tLast modified: 1 Jan 2024\n\n  Year  Age  qx\n"
        + "".join(f"  2000  {age}  {qx / ratio}\n" for age, qx in enumerate(QX))
        for sex, ratio in (("Females", 2), ("Males", 1))
    )
    read = import_table("mortality", write(tmp_path, text))
    assert read.qx.to_numpy() == pytest.approx([*QX, *QX / 2])


def test_a_life_table_of_old_age_alone_says_so(tmp_path):
    path = write(tmp_path, table("qx", enumerate(QX[65:], 65)))
    with pytest.warns(InputWarning, match="starts at age 65"):
        assert import_table("mortality", path).age[0] == 65


def test_rates_that_rise_by_band_rise_by_age(tmp_path):
    text = "age,rate\n15-19,0.004\n20-24,0.035\n25-29,0.1\n30-34,0.08\n35-39,0.04\n"
    assert import_table("divorce", write(tmp_path, text)).rate[:12].is_monotonic_increasing


def test_a_short_life_table_is_extended_with_a_warning(tmp_path):
    with pytest.warns(InputWarning, match="end at age 79"):
        read = import_table("mortality", write(tmp_path, table("qx", enumerate(QX[:80]))))
    assert read.qx[79:].is_monotonic_increasing
