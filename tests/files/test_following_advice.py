"""Each message's advice, followed to the letter, leads to the right table."""

import re
import shlex

import pytest

from inahsim.errors import InputError
from inahsim.files import import_table
from inahsim.project import check_run
from tests.files.samples import ALIVE, BANDS, MEN, QX, WOMEN, expectancy, lines, write

pytestmark = pytest.mark.filterwarnings("ignore::inahsim.errors.InputWarning")

WORD = r"""(?:"[^"]*"|'[^']*'|[^\s,;]+)"""
FIRST_ADVICE = re.compile(rf"(?: --(?:where|column) {WORD})+")
FIRST_SETTINGS = re.compile(rf"""(?: (?=["']?(?:where|columns)\.){WORD})+""")

EDGES = range(0, 105, 5)
DYING = [1 - ALIVE[a + 5] / ALIVE[a] for a in EDGES]
RATES = [
    (ALIVE[a] - ALIVE[a + 5]) / (ALIVE[a : a + 5] + ALIVE[a + 1 : a + 6]).sum() * 2 for a in EDGES
]
PEOPLE = list(zip(BANDS, MEN, WOMEN, strict=True))
BIRTHS = dict(zip(BANDS[3:10], [4, 30, 80, 100, 50, 10, 1], strict=True))
RIGHT = {
    "mortality": (lambda t: expectancy(t.query("sex == 'male'").qx), expectancy(QX)),
    "population": (lambda t: t.population.sum(), sum(MEN) + sum(WOMEN)),
    "fertility": (lambda t: t.births_per_woman.sum(), 1.375),
}


def banded(header, values, scale=1):
    rows = (
        (s, f"{a}-{a + 4}", scale * v) for s in "男女" for a, v in zip(EDGES, values, strict=True)
    )
    return lines(["sex", "age", header], *rows)


CASES = {
    "probabilities without a name": ("mortality", banded("value", DYING)),
    "rates without a name": ("mortality", banded("rate (all causes)", RATES)),
    "rates without a name or unit": ("mortality", banded("rate", RATES, 1e5)),
    "rates per 100,000": ("mortality", banded("mx", RATES, 1e5)),
    "rates per 1,000": ("mortality", banded("mx", RATES, 1e3)),
    "probabilities in percent": ("mortality", banded("qx", DYING, 100)),
    "births per 1,000": ("fertility", lines(["age", "asfr"], *BIRTHS.items())),
    "births in percent": (
        "fertility",
        lines(["age", "asfr"], *((a, r / 10) for a, r in BIRTHS.items())),
    ),
    "points between thousands": (
        "population",
        "年齢;男;女\n" + "".join(f"{a};{m:_};{w:_}\n".replace("_", ".") for a, m, w in PEOPLE),
    ),
    "areas, and dates in one year": (
        "population",
        lines(
            ["地域 (name)", "時間軸（年月日現在）", "年齢", "男", "女"],
            *(
                [area, date, a, m // part, w // part]
                for date, late in (("2020年4月", 1), ("2020年10月", 2))
                for area, part in (("St. A's Town", 3), ("全国", late))
                for a, m, w in PEOPLE
            ),
        ),
    ),
    "only the Japanese, beside their deaths": (
        "population",
        lines(
            ["性別", "年齢", "死亡数", "日本人人口"],
            *(
                [s, a, 9, n]
                for s, p in (("男", MEN), ("女", WOMEN))
                for a, n in zip(BANDS, p, strict=True)
            ),
        ),
    ),
}


@pytest.mark.parametrize("case", CASES)
def test_options(tmp_path, case):
    kind, text = CASES[case]
    path, given = write(tmp_path, text), {"--where": {}, "--column": {}}
    for _ in range(3):
        try:
            table = import_table(kind, path, where=given["--where"], columns=given["--column"])
        except InputError as error:
            words = shlex.split(FIRST_ADVICE.search(str(error))[0])
            for flag, pair in zip(words[::2], words[1::2], strict=True):
                given[flag].update([pair.split("=", 1)])
    figure, right = RIGHT[kind]
    assert given != {"--where": {}, "--column": {}}
    assert figure(table) == pytest.approx(right, rel=0.003)


@pytest.mark.parametrize("case", ["rates without a name or unit", "areas, and dates in one year"])
def test_settings(tmp_path, case):
    kind, text = CASES[case]
    setting = "rates.mortality" if kind == "mortality" else "initpop.ages"
    given = [f"{setting}={write(tmp_path, text.replace('2020', '2010'))}"]
    for _ in range(3):
        if not (check := check_run("fukawa-2012", given, cases=None)).problems:
            break
        given += shlex.split(FIRST_SETTINGS.search(check.problems[0])[0])
    assert len(given) > 1
    assert not check.problems
