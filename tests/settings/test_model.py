import json
import pickle

import numpy as np
import pydantic
import pytest

from inahsim.errors import InputError
from inahsim.settings import Settings, load_run
from inahsim.settings.keys import KEYS


def test_settings_survive_json_and_pickle(write):
    settings = load_run("fukawa-2012").cases["standard"]
    settings = settings.changed(
        {
            "rates.tfr": write("", "tfr.csv"),
            "where.tfr": {"地域": "秋田県", "a.b": 1},
            "custom.smoking": {2010: 0.2, 2030: 0.1},
            "care.entry": [0.9, 0.1],
            "table_years": [2013],
        }
    )
    assert Settings.model_validate_json(settings.model_dump_json()) == settings
    assert Settings().changed(json.loads(json.dumps(settings.flat()))) == settings
    assert pickle.loads(pickle.dumps(settings)) == settings


def test_every_default_is_allowed_and_in_canonical_form():
    assert list(Settings().flat(outputs=True)) == list(KEYS)
    for key in KEYS.values():
        assert repr(key.kind.check(key.default)) == repr(key.default)


def test_equal_values_are_stored_alike_however_they_are_written():
    one = Settings().changed({"marriage.factor": {"2060": 2, "2010": 1}, "persons": 2e4})
    other = Settings().changed(
        {"marriage": {"factor": {np.int64(2010): np.float32(1), 2060: 2.0}}, "persons": 20_000}
    )
    assert json.dumps(one.flat()) == json.dumps(other.flat())


def test_a_change_leaves_the_original_alone():
    settings = Settings()
    assert settings.changed(["fertility.tfr=2"]).fertility.tfr == 2
    assert settings.fertility.tfr is None
    with pytest.raises(pydantic.ValidationError):
        settings.persons = 5
    with pytest.raises(InputError, match="persons must be"):
        settings.changed({"persons": 5})


def test_a_change_does_not_need_the_files_already_named(write):
    table, fitted = write("", "tfr.csv"), write("marriage.factor = 2", "fitted.toml")
    settings = Settings().changed({"rates.tfr": table, "rates.households": fitted})
    table.unlink()
    fitted.unlink()
    assert settings.changed({"until": 2020}).flat() == settings.flat() | {"until": 2020}


def test_years_of_tables():
    settings = Settings().changed({"base_year": 2012, "until": 2027, "table_years": [2013, 2020]})
    assert settings.years_of_tables() == (2012, 2013, 2015, 2020, 2025, 2027)
