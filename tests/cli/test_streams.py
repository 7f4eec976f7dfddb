"""The streams that Japanese Windows gives a redirected command, imitated on any system."""

import errno
import io
import subprocess
import sys

import pytest

from inahsim import shell
from inahsim.cli.main import main

AREAS = "area,age,population,deaths,in_care\n{0},65-74,9000,90,300\n{0},75+,6000,400,1500\n"


@pytest.fixture
def redirected(monkeypatch):
    """Runs a command, and gives its status and the bytes of its output and errors."""
    monkeypatch.setattr(shell, "on_windows", lambda: True)

    def run(*words, encoding="cp932", output=None):
        output, errors = output or io.BytesIO(), io.BytesIO()
        with monkeypatch.context() as patch:
            for name, buffer in (("stdout", output), ("stderr", errors)):
                stream = io.TextIOWrapper(buffer, encoding, newline="\r\n", write_through=True)
                patch.setattr(sys, name, stream)
            status = 0
            try:
                main([str(word) for word in words])
            except SystemExit as stop:
                status = stop.code
            return status, output.getvalue(), errors.getvalue()

    return run


def sullivan(folder, area):
    (path := folder / "areas.csv").write_text(AREAS.format(area), encoding="utf-8")
    return "expectancy", "sullivan", path


@pytest.mark.parametrize("lang", ["en", "ja"])
@pytest.mark.parametrize("format", ["csv", "markdown", "latex"])
def test_tables_in_cp932_say_what_they_say_in_utf_8(redirected, tmp_path, format, lang):
    words = (*sullivan(tmp_path, "髙島町"), "--format", format, "--lang", lang)
    status, output, errors = redirected(*words)
    expected = redirected(*words, encoding="utf-8")[1].decode("utf-8-sig")
    assert status == 0
    assert "髙島町" in expected
    assert output == expected.replace("–", "-").encode("cp932")
    assert b"\r\r" not in output
    assert b"printed as codes" not in errors


def test_a_character_that_cp932_lacks_is_not_lost_and_the_advice_prints_it(redirected, tmp_path):
    status, output, errors = redirected(*sullivan(tmp_path, "𠮷田町"))
    assert status == 0
    assert "\\U00020bb7田町" in output.decode("cp932")
    encoding = errors.decode("cp932").strip().rpartition("set PYTHONIOENCODING=")[2]
    assert "𠮷田町" in redirected(*sullivan(tmp_path, "𠮷田町"), encoding=encoding)[1].decode()


def test_an_error_is_printed_whatever_it_quotes(redirected):
    status, _, errors = redirected("import", "tfr", "1990–2020𠮷.csv")
    assert status == 2
    assert "error: 1990-2020\\U00020bb7.csv: there is no such file" in errors.decode("cp932")


def test_single_quotes_that_cmd_leaves_are_taken_off(redirected, tmp_path):
    assert redirected(*sullivan(tmp_path, "町"), "--where", "'area=町'")[0] == 0


@pytest.mark.parametrize(("code", "status"), [(errno.EINVAL, 0), (errno.EPIPE, 0), (errno.EIO, 1)])
def test_only_a_closed_pipe_ends_the_output_quietly(redirected, tmp_path, code, status):
    class Failing(io.BytesIO):
        def write(self, content):
            raise OSError(code, "refused")

    found, _, errors = redirected(*sullivan(tmp_path, "町"), output=Failing())
    assert (found, b"refused" in errors) == (status, bool(status))


def test_a_real_closed_pipe_leaves_no_complaint():
    command = [sys.executable, "-m", "inahsim", "--help"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as child:
        child.stdout.close()
        assert (child.stderr.read(), child.wait()) == (b"", 0)
