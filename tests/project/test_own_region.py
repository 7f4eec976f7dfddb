"""A region's own data, from the tutorial's commands to the results."""

import contextlib
import io
import re
import shlex
import shutil
from pathlib import Path

import pandas as pd
import pytest

import inahsim
from inahsim.builder.targets import TOLERANCES
from inahsim.cli.main import main
from tests.builder.recipes import recipe
from tests.experiment.small import small_run

PAGE = Path(__file__).parents[2] / "docs/tutorials/own-region.md"


def type_in(line):
    command, _, file = line.partition(" > ")
    with contextlib.ExitStack() as stack:
        if file:
            target = stack.enter_context(Path(file).open("w", encoding="utf-8"))
            stack.enter_context(contextlib.redirect_stdout(target))
        with pytest.raises(SystemExit, match=r"^0$"):
            main(shlex.split(command)[1:])


def write_cities():
    """A stand-in for the census by city: Sapporo as a third of Hokkaido, beside it and Japan."""
    rows = pd.read_csv("census.csv", encoding="cp932")
    rows = rows[rows["西暦（年）"] == 2015]
    rows = rows.set_index(["都道府県名", "年齢5歳階級"])[["人口（男）", "人口（女）"]].astype(int)
    north, nation = rows.loc["北海道"], rows.groupby(level=1, sort=False).sum()
    areas = {"全国": nation, "北海道": north, "札幌市": north // 3}
    pd.concat(areas, names=["地域"]).to_csv("cities.csv")


def test_the_tutorial_projects_akita(shared, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    shutil.copy(shared / "user-files/estat_census_prefectures.csv", "census.csv")
    shutil.copy(shared / "user-files/estat_migration_prefectures.csv", "moves.csv")
    write_cities()
    page, printed = PAGE.read_text(encoding="utf-8"), []
    for kind, block in re.findall(r"(?s)```(\w+)\n(.*?)```", page):
        if kind != "sh":
            Path(block.split()[1]).write_text(block, encoding="utf-8")
        for line in block.splitlines() if kind == "sh" else ():
            if line.startswith("inahsim run"):
                line += " --persons 200000 --until 2021 --workers 1 --no-report"
            type_in(line)
            printed += [capsys.readouterr().out] * line.startswith("inahsim check")

    akita, sapporo = (pd.read_csv(io.StringIO(text)).iloc[0] for text in printed)
    read = akita[["people", "in_migrants", "out_migrants"]].tolist()
    assert read == [1_023_119, 11_999, 16_473]
    assert all(f"{number:,.0f}" in page for number in read)
    assert sapporo["region"] == "札幌市"
    assert sapporo["in_migrants"] > sapporo["out_migrants"] > 50_000
    assert all(
        Path("results/tables", name).is_file() for name in re.findall(r"\w+_by_region.csv", page)
    )

    table = inahsim.open_results("results")["population_by_region"].query("region == '秋田県'")
    millions = table.set_index(["item", "case", "year"])["mean"]
    assert millions["population_m", "standard", 2015] == pytest.approx(1.023, rel=0.01)
    assert millions["households_m", "standard", 2015] == pytest.approx(0.387, rel=0.03)
    assert millions["population_m", "standard", 2021] < millions["population_m", "no_moves", 2021]
    shipped = inahsim.open_results("shipped")["population_by_region"]
    assert shipped["region"].unique().tolist() == ["Akita", "Rest of Japan"]
    ages = pd.read_csv("ages.csv").groupby("sex")["population"].sum()
    assert ages.round().to_dict() == {"male": 508_687, "female": 575_457}


def test_a_region_on_its_own_starts_with_its_ages(shared):
    own = {
        "initpop.ages": str(shared / "user-files/estat_census_prefectures.csv"),
        "where.ages": {"都道府県名": "秋田県", "year": "2010"},
        "initpop.people": 1_085_997,
    }
    results = small_run(None, persons=40_000, until=2011, set=own)
    ages = results.initial_population().query("group == 'age'")
    assert (ages["step_3"] - ages["target"]).abs().max() <= TOLERANCES["age"]
    pyramid = results["pyramid"].query("year == 2010 and item == 'total' and sex == 'female'")
    thousands = pyramid.set_index("age")["mean"]
    assert thousands[["85-89", "90-94", "95-99", "100+"]].sum() == pytest.approx(33.463, rel=0.03)
    assert results["costs"]["mean"].isna().all()


def test_a_region_with_a_recipe_of_its_own_gets_no_national_costs(tmp_path):
    sizes = [("128_057_000", "1_280_570"), ("51_842_307", "518_423")]
    region = small_run(None, until=2011, set={"initpop.recipe": recipe(tmp_path, toml=sizes)})
    assert region["costs"]["mean"].isna().all()
    nation = small_run(None, until=2011)["costs"].query("year == 2010 and item == 'medical'")
    assert nation["mean"].item() == pytest.approx(37.4)


def test_a_run_realises_the_life_expectancy_of_a_users_life_table(shared):
    table = f"rates.mortality={shared / 'official/life_tables.csv'}"
    events = inahsim.run("fukawa-2012", until=2030, set=[table], progress=False)["events"]
    # The last table, of 2020, holds from then on. One year alone has an error of about 0.2.
    realised = events.query("year > 2020").groupby("item")["mean"].mean()
    assert realised[["e0_male", "e0_female"]].tolist() == pytest.approx([81.56, 87.71], abs=0.3)
