import tomllib
from pathlib import Path
from string import Formatter

import pytest

from inahsim.errors import InputError
from inahsim.export import labels
from inahsim.export.labels import age_label, label, title, value_label
from inahsim.tables.catalogue import TABLES


def test_every_term_has_both_languages_with_the_same_blanks():
    for path in (Path(labels.__file__).parent / "terms").glob("*.toml"):
        for section in tomllib.loads(path.read_text(encoding="utf-8")).values():
            for key, term in section.items():
                en, ja = ({f[1] for f in Formatter().parse(term[k]) if f[1]} for k in ("en", "ja"))
                assert en == ja, key


@pytest.mark.parametrize("table", TABLES)
def test_every_table_dimension_and_item_has_a_japanese_name(table):
    assert not title(table, "ja").isascii()
    for key in (*TABLES[table].dimensions, *TABLES[table].units):
        assert label(key, "ja", table) != key


def test_the_fields_own_terms():
    keys = ("one_person", "couple_only", "with_married_child", "institution")
    assert [label(key, "ja") for key in keys] == [
        "単独世帯",
        "夫婦のみ世帯",
        "子夫婦と同居",
        "施設",
    ]


def test_a_table_can_give_a_key_its_own_meaning():
    assert label("children", "en", "kin") == "Children"
    assert label("children", "en").startswith("Children under 18")


def test_users_names_are_not_translated():
    assert label("my_item", "ja") == "my_item"
    assert value_label("case", "other", "ja") == "other"


def test_ages():
    assert [age_label(age, "ja") for age in ("5-9", "95+", "7")] == ["5～9歳", "95歳以上", "7歳"]
    assert age_label("5-9", "en") == "5–9"


def test_an_unknown_language_is_refused():
    with pytest.raises(InputError, match="en or ja"):
        label("year", "jp")
