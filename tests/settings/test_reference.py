"""The reference pages say what the code does."""

import re
import tomllib
from pathlib import Path

from inahsim import limits
from inahsim.settings import load_run
from inahsim.settings.inputs import TABLE_FILES
from inahsim.settings.keys import KEYS

PAGES = Path(__file__).parents[2] / "docs" / "reference"
RUN_FILES = (PAGES / "run-files.md").read_text(encoding="utf-8")


def rows(text):
    lines = (line for line in text.splitlines() if line.startswith("| ") and "`" in line)
    return [[cell.strip(" `") for cell in line.split("|")[1:-1]] for line in lines]


def test_every_setting_is_listed_with_its_default_range_and_status():
    section = RUN_FILES.partition("\n## Settings")[2]
    listed = {row[0]: row[1:] for row in rows(section)}
    assert list(listed) == [*KEYS, "where.TABLE", "columns.TABLE", "custom.NAME", "tables.NAME"]
    for name, key in KEYS.items():
        default, allowed, status, _ = listed[name]
        assert key.kind.check(tomllib.loads(f"v = {default}")["v"]) == key.default, name
        assert status == key.status, name
        assert re.findall(r"-?\d+", allowed) in ([], re.findall(r"-?\d+", key.kind.allowed)), name
    assert all(f"`{table}`" in section for table in TABLE_FILES)


def test_the_example_run_files_load(write):
    examples = re.findall(r"```toml\n(.*?)```", RUN_FILES, re.DOTALL)
    names = [list(load_run(write(example)).cases) for example in examples]
    assert names[0] == ["reference", "fewer_marriages"]
    assert f"`{names[1][0]}` to `{names[1][-1]}`" in RUN_FILES


def test_every_limit_is_stated():
    text = (PAGES / "limits.md").read_text(encoding="utf-8")
    stated = {name: int(value.replace(",", "")) for _, value, name in rows(text)}
    public = {name: v for name, v in vars(limits).items() if not name.startswith("_")}
    assert stated == {name: v for name, v in public.items() if type(v) is int}
