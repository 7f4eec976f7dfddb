"""The manual's examples run as written."""

import re
import shlex
from pathlib import Path

import pytest

from inahsim.cli.main import main

PAGES = sorted((Path(__file__).parents[2] / "docs" / "care").glob("*.md"))
BLOCK = re.compile(r"(?:Save this as `(\S+)`:\n\n)?```(\w+)\n(.*?)```", re.DOTALL)
# Later options win, so these only make a page's runs small.
SMALL_RUN = ["--persons", "5000", "--until", "2015", "--workers", "1"]


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("pages")


@pytest.fixture(scope="module")
def already_run():
    """Pages repeat each other's first steps."""
    return set()


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.stem)
def test_a_pages_examples_run(page, folder, already_run, monkeypatch, capsys):
    monkeypatch.chdir(folder)
    text = page.read_text(encoding="utf-8")
    blocks = BLOCK.findall(text)
    assert any(kind in ("sh", "console") for _, kind, _ in blocks)
    for name, kind, code in blocks:
        if name:
            Path(name).write_text(code, encoding="utf-8")
        elif kind == "python":
            exec(code, {})
        elif kind == "text":
            assert code in "".join(capsys.readouterr())
        elif kind == "sh":  # console blocks need files that a user downloads
            for line in (line for line in code.splitlines() if line not in already_run):
                program, *arguments = shlex.split(line)
                assert program == "inahsim"
                with pytest.raises(SystemExit) as stop:
                    main(arguments + SMALL_RUN * (arguments[0] == "run"))
                assert stop.value.code == 0, (line, capsys.readouterr().err)
                already_run.add(line)
    for image in re.findall(r"\]\(\.\./images/(\S+)\)", text):
        assert Path(image).is_file(), "the page shows a figure that its commands do not draw"
    for link in re.findall(r"\]\(([^)#]+)", text):
        assert (page.parent / link).is_file()
