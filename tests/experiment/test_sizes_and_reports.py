"""What a run says of its size, and the reports that it leaves."""

import pytest

import inahsim
from inahsim.report import write_report
from tests.builder.survey.own import written
from tests.experiment.small import small_run

pytestmark = pytest.mark.filterwarnings("ignore::inahsim.InputWarning")
PERSONS = "id,household,sex,age,attribute_work 1,1,male,50,yes 2,2,female,40,yes 3,3,male,30,no"


def test_a_run_from_records_or_a_snapshot_gives_their_number(tmp_path, capsys):
    file, stored = written(tmp_path, PERSONS), tmp_path / "start.h5"
    inahsim.build_population("fukawa-2012", stored, records=file, progress=False)
    for key, path in (("records", file), ("snapshot", stored)):
        inahsim.run("fukawa-2012", tmp_path / key, until=2011, set={f"initpop.{key}": str(path)})
        assert "Simulating 1 replicate of 3 people" in capsys.readouterr().err
        assert "about 3 simulated" in (tmp_path / key / "report.html").read_text(encoding="utf-8")


def test_categories_from_a_file_are_matched_by_name(tmp_path):
    work = inahsim.Attribute("work", ["retired", "yes", "no"])
    results = small_run(
        None,
        until=2011,
        set={"initpop.records": str(written(tmp_path, PERSONS))},
        events=[inahsim.Event("nothing", lambda people: None, [work])],
        snapshots=[2010],
    )
    people = results.population(2010).people()
    assert dict(zip(people["age"], people["work"], strict=True)) == {50: "yes", 40: "yes", 30: "no"}


def test_the_japanese_report_never_outlasts_its_results(tmp_path):
    page = write_report(small_run(tmp_path, until=2011), lang="ja")
    before = page.read_bytes()
    small_run(tmp_path, until=2011, seeds=2, report=True)
    assert page.read_bytes() != before
    small_run(tmp_path, until=2011, seeds=3)
    assert not list(tmp_path.glob("*.html"))

    page.write_text("my own notes", encoding="utf-8")
    small_run(tmp_path, until=2011, seeds=4, report=True)
    assert page.read_text(encoding="utf-8") == "my own notes"
