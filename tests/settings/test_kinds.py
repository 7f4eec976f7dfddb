import math
import random

import pytest

from inahsim.errors import InputError
from inahsim.settings import Settings
from inahsim.settings.keys import KEYS


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("fertility.tfr = -1", ["fertility.tfr", "from 0 to 10", "not -1"]),
        ("fertility.tfr = nan", ["not NaN"]),
        ("fertility.tfr = inf", ["not Infinity"]),
        ("fertility.tfr = true", ["not true"]),
        ('fertility.tfr = "1.4"', ['not the text "1.4"']),
        ("fertility.tfr = {}", ["not {}"]),
        ("fertility.tfr = {2010 = 1, 2020 = 14}", ["not 14 at 2020"]),
        ("fertility.tfr = {22 = 1}", ['the year "22"', "from 1800 to 3000"]),
        ("fertility.tfr = {2010 = 1, 02010 = 2}", ["twice"]),
        ("leaving_home.male = {18 = 5}", ["from 0 to 1", "not 5 at 18"]),
        ("leaving_home.male = {18-24 = 0.1}", ['the age "18-24"']),
        ("leaving_home.male = 0.1", ["a curve"]),
        ("persons = 999", ["from 1000 to 2,000,000,000"]),
        ("persons = 1000.5", ["whole number"]),
        ("until = 2060-10-01", ["until", "2060-10-01"]),
        ("mortality.aligned = 1", ["true or false"]),
        ("institution.entry = [0, 0, 0]", ["4 numbers", "a list of 3"]),
        ('institution.lone_level_3 = "home"', ['"institution" or "child"']),
        ("care.entry = [0.5, 0.4]", ["sum to 0.9"]),
        ("custom.rate = [1]", ["custom.rate"]),
        ("rates.mortality = 5", ["a file's path"]),
    ],
)
def test_a_refusal_names_the_key_the_range_and_the_value(refusal, line, words):
    message = refusal(line)
    assert message.startswith("study.toml: ")
    assert all(word in message for word in words), message


def test_any_value_for_any_key_is_taken_or_refused_in_one_line():
    draw = random.Random(1)
    atoms = [0, 1, -1, 0.5, 2030, 10**400, math.nan, True, None, "", "none", "a\nb", "x" * 999]
    taken = 0
    for key in [*KEYS, "where.tfr", "custom.a"]:
        lists = [draw.choices(atoms, k=4), []]
        tables = [{draw.choice([2020, 20, "x", "²"]): draw.choice(atoms)} for _ in range(4)]
        for value in [*draw.sample(atoms, 7), *lists, *tables]:
            try:
                settings = Settings().changed({key: value})
            except InputError as error:
                assert len(str(error).splitlines()) == 1
                assert key.partition(".")[0] in str(error) or "until" in str(error)
            else:
                assert Settings.model_validate_json(settings.model_dump_json()) == settings
                taken += 1
    assert taken > 50
