import importlib
import re

import pytest
import typer.main

from inahsim.cli.main import make_app
from tests.public_api import PAGE, RECORD, names, signatures

PACKAGES = ("care", "calibration", "export", "figures", "project", "report", "validation")


def test_the_public_signatures_are_as_recorded():
    assert list(signatures()) == RECORD.read_text(encoding="utf-8").splitlines()


@pytest.mark.parametrize("package", ["inahsim", *(f"inahsim.{name}" for name in PACKAGES)])
def test_the_page_has_all_that_a_public_package_offers(package):
    offered = {f"{package}.{name}" for name in importlib.import_module(package).__all__}
    assert offered - {"inahsim.__version__"} <= set(names())


def test_the_page_of_commands_has_each_with_a_page_that_exists():
    commands = set()
    for name, command in typer.main.get_command(make_app()).commands.items():
        commands |= {f"{name} {each}" for each in getattr(command, "commands", ())} or {name}
    text = PAGE.with_name("commands.md").read_text(encoding="utf-8")
    rows = dict(re.findall(r"^\| `([a-z -]+)` \|.*\]\((.*)\) \|$", text, re.MULTILINE))
    assert rows.keys() == commands
    assert all((PAGE.parent / page).is_file() for page in rows.values())


def test_the_import_paths_of_the_first_manual_still_work():
    import inahsim.experiment

    for name in ("ReplicateError", "Results", "compare", "open_results", "run"):
        assert getattr(inahsim.experiment, name) is getattr(inahsim, name)
