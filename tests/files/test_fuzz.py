"""Damaged files give a result or a one-line InputError, and nothing else."""

import os
import random

import numpy as np
import pytest

from inahsim.errors import InputError
from inahsim.files import import_table, read_table
from tests.files.samples import CLEAN, RECORDS, gompertz, write, write_book

pytestmark = pytest.mark.filterwarnings("error", "ignore::inahsim.errors.InputWarning")

ROUNDS = int(os.environ.get("INAHSIM_FUZZ_ROUNDS", "60"))
LIFE = "".join(f"男,{age}-{age + 9},{gompertz(age):.5f}\n" for age in range(0, 90, 10))
SAMPLES = [
    ("population", CLEAN),
    (
        "population",
        "（単位：千人）\n年齢,人口,\n,男,女\n平成22年\n総数,9,9\n0～4歳,4,4\n5歳以上,5,5\n注 x\n",
    ),
    ("mortality", f"性別,年齢,qx\n{LIFE}"),
    ("mortality", f"Table, 2010\nsex age mx\n{LIFE.replace(',', '  ')}男  90+  0.3\n"),
    ("mortality", "sex,age,lx\nf,0-29,1000\nf,30-59,950\nf,60-79,800\nf,80+,400\n"),
    ("fertility", "age;2010;2015\n12-;0;0\n13-29;0,05;0,04\n30+;0,03;0,04\n"),
    ("tfr", "year,measure,unit,value\n2010,tfr,,1.39\n2010,e0,,80\nH27,tfr,,1.45\n"),
    ("marriage", "sex\tage\t初婚率\t再婚率\nm\t20-24\t4%\t-\n\t25+\t9%\t2%\n"),
    ("divorce", "age,rate\n19歳以下,0.1\n20-24,0.05\n"),
    ("migration", "sex,age,net\nm,0-4,△5\nm,5+,7\nf,0+,1\n"),
    ("records", "id,sex,born,level,weight\n01,m,H2.3.4,要介護１,1.5\n2,f,13/02/1950,,2\n"),
]
PIECES = [
    *",;\t\n\r \"'-+.0019%()～…\0\ufeff²٣",
    *("", "1e308", "1e-320", "9" * 30, "125", "130+", "0+", "総数", "不詳", "男", "平成", "2010"),
    *("age", "year", "sex", "value", "area", "heading", "nan", "1,234", "1.234", "\n\n", "  "),
]
OPTIONS = [
    *[{}] * 12,
    *({"sex": "male"}, {"year": "2010"}, {"age": "0-4"}, {"header": "2"}, {"unit": "percent"}),
    *({"decimal": "comma"}, {"delimiter": "space"}, {"encoding": "cp932"}, {"": ""}),
]


def damage(text, chance):
    for _ in range(chance.randint(1, 3)):
        lines, start = text.split("\n"), chance.randrange(len(text) + 1)
        line, action = chance.randrange(len(lines)), chance.random()
        if action < 0.35:
            text = text[:start] + chance.choice(PIECES) + text[start + chance.randint(0, 4) :]
            continue
        if action < 0.7:
            cells = lines[line].split(",")
            cells[chance.randrange(len(cells))] = chance.choice(PIECES)
            lines[line] = ",".join(cells)
        elif action < 0.95:
            lines[line : line + 1] = chance.choice([[], [chance.choice(lines), lines[line]]])
        else:
            lines = [text[:start]]
        text = "\n".join(lines)
    return text


def outcome(kind, path, where):
    try:
        if kind == "records":
            return len(read_table(path, RECORDS, where=where, keep_other=True)) > 0
        table = import_table(kind, path, where=where)
    except InputError as error:
        assert "\n" not in str(error)
        assert path.name in str(error)
        return False
    values = table.drop(columns=["year", "sex", "age"], errors="ignore").to_numpy(float)
    assert len(table)
    assert (np.isfinite(values) & (values >= 0)).all()
    assert not table.duplicated([c for c in ("year", "sex", "age") if c in table]).any()
    return True


@pytest.mark.parametrize("number", range(len(SAMPLES)))
def test_damaged_text(tmp_path, number):
    kind, text = SAMPLES[number]
    assert outcome(kind, write(tmp_path, text), {})
    chance, outcomes = random.Random(number), set()
    for _ in range(ROUNDS):
        encoding = chance.choice(["utf-8", "utf-8", "utf-16", "cp932"])
        path = write(tmp_path, damage(text, chance).encode(encoding, "replace"))
        outcomes.add(outcome(kind, path, chance.choice(OPTIONS)))
    assert outcomes == {True, False}


def test_damaged_workbook(tmp_path):
    data = write_book(tmp_path, {"a": [line.split(",") for line in CLEAN.split()]}).read_bytes()
    chance, outcomes = random.Random(1), set()
    for _ in range(ROUNDS):
        place = chance.randrange(len(data))
        damaged = data[:place] + chance.randbytes(2) + data[place + 2 :]
        outcomes.add(outcome("population", write(tmp_path, damaged, "book.xlsx"), {}))
    assert outcomes == {True, False}
