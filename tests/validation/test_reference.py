import pytest

from inahsim.validation.reference import FOLDER, read_set, set_names
from tests.validation.headlines import derive


def test_the_headline_figures_follow_from_the_official_tables(shared):
    shipped = {p.name: p.read_text(encoding="utf-8") for p in (FOLDER / "official").iterdir()}
    assert shipped == derive(shared / "official")


def test_the_papers_figures_are_as_published(shared):
    paths = [p for p in (FOLDER / "fukawa2013").iterdir() if p.stem != "parents_per_person"]
    assert len(paths) == 7
    for path in paths:
        credit, *rows = path.read_text(encoding="utf-8").splitlines()
        published = shared / "published" / f"fukawa2013_{path.name}"
        assert "Fukawa T. (2013)" in credit
        assert rows == published.read_text(encoding="utf-8").splitlines()


@pytest.mark.parametrize("name", set_names())
def test_every_rule_names_cells_that_exist(name):
    for check in read_set(name).checks:
        cells = check.reference.read("reference")
        assert len(cells), check.name
        for rule in check.rules:
            for key in rule.keys() - {"role", "within", "within_percent", "from_year"}:
                assert set(rule[key]) <= set(cells[key]), check.name
