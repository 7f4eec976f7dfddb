import importlib
import os
import subprocess
import sys

import pytest

SOURCE = """
import dataclasses
import functools
from pathlib import Path

import numba
import numpy as np
import pandas as pd
from scipy import stats

import digest_rates
import inahsim

UNUSED = 1
RATE = 0.1
NAMES = {"a", "b", "c", "d"}
TABLE = np.array([1.0, 2.0])
FRAME = pd.DataFrame({"age": [65, 70], "sex": ["male", "female"]})
FILE = Path(__file__).with_name("rates.txt")
SHAPE = stats.gamma(2.5)


@dataclasses.dataclass
class Curve:
    slope: float

    def at(self, age):
        return self.slope * age + 7


CURVE = Curve(0.01)


@numba.njit
def compiled(age):
    return age * 11


@functools.cache
def recursive(n):
    return recursive(n - 1) if n else 13


def make(limit):
    def action(people, scale=3):
        # A comment.
        import digest_late

        used = RATE, NAMES, TABLE, FRAME, FILE, SHAPE, digest_rates.RATE, digest_late.RATE
        return [CURVE.at(x) + compiled(x) + recursive(x) + limit for x in used if x in {"p", "q"}]

    return action


FLAG = inahsim.Attribute("flag", ["no", "yes"], lambda people: people.age > 19)
EVENT = inahsim.Event("event", functools.partial(make(17), scale=23), [FLAG], after="death")
"""
FILES = {
    "digest_event.py": SOURCE,
    "digest_rates.py": "RATE = 0.31\nOTHER = 0.37\n",
    "digest_late.py": "RATE = 0.41\n",
    "rates.txt": "0.43\n",
}


def write(folder, old="", new=""):
    folder.mkdir()
    assert not old or sum(text.count(old) for text in FILES.values()) == 1
    for name, text in FILES.items():
        (folder / name).write_text(text.replace(old, new), encoding="utf-8")
    return folder


def digest(folder):
    with pytest.MonkeyPatch.context() as patch:
        patch.syspath_prepend(folder)
        try:
            return importlib.import_module("digest_event").EVENT.digest
        finally:
            for name in FILES:
                sys.modules.pop(name.removesuffix(".py"), None)


@pytest.fixture(scope="module")
def original(tmp_path_factory):
    return digest(write(tmp_path_factory.mktemp("digest") / "original"))


def test_it_is_the_same_in_another_process_and_folder_and_as_a_script(original, tmp_path):
    folder = write(tmp_path / "別の 場所", 'after="death")', 'after="death")\nprint(EVENT.digest)')
    environment = os.environ | {"PYTHONHASHSEED": "12345"}
    command = [sys.executable, folder / "digest_event.py"]
    done = subprocess.run(command, env=environment, capture_output=True, text=True, check=True)
    assert done.stdout.strip() == original


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("# A comment.", "# Another,\n\n        # and longer."),
        ("# A comment.", '"""A docstring."""'),
        ("UNUSED = 1", "\n\nUNUSED = 2"),
        ("OTHER = 0.37", "OTHER = 0.38"),
    ],
)
def test_it_ignores_what_cannot_change_a_result(original, tmp_path, old, new):
    assert digest(write(tmp_path / "other", old, new)) == original


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("+ limit", "- limit"),
        ("RATE = 0.1", "RATE = 0.2"),
        ('"d"}', '"e"}'),
        ('"q"}', '"r"}'),
        ("2.0]", "2.5]"),
        ("65, 70", "65, 75"),
        ('"sex"', '"gender"'),
        ("gamma(2.5)", "gamma(3.5)"),
        ("Curve(0.01)", "Curve(0.02)"),
        ("age + 7", "age + 8"),
        ("age * 11", "age * 12"),
        ("else 13", "else 14"),
        ("make(17)", "make(18)"),
        ("scale=3", "scale=4"),
        ("scale=23", "scale=24"),
        ("> 19", "> 20"),
        ('"yes"', '"maybe"'),
        ('"death"', '"birth"'),
        ("0.31", "0.32"),
        ("0.41", "0.42"),
        ("0.43", "0.44"),
    ],
)
def test_it_changes_with_the_code_and_all_that_the_code_uses(original, tmp_path, old, new):
    assert digest(write(tmp_path / "other", old, new)) != original
