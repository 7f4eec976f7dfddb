import pytest
import typer
from typer.testing import CliRunner

from inahsim.cli import importing
from inahsim.errors import InputError
from tests.files.samples import write

TEXT = "Births\n地域,年,合計特殊出生率\nA,令和元年,1.36\nA,平成22年,1.39\nB,平成22年,1.5\n"


def run(*arguments):
    app = typer.Typer()
    importing.register(app)
    return CliRunner().invoke(
        app, [str(argument) for argument in arguments], catch_exceptions=False
    )


def test_data_goes_to_standard_output_and_the_account_to_standard_error(tmp_path):
    result = run("tfr", write(tmp_path, TEXT), "--where", "地域=A")
    assert result.stdout == "year,tfr\n2010,1.39\n2019,1.36\n"
    assert "tfr from 合計特殊出生率" in result.stderr
    assert "not 地域=A: 1" in result.stderr


@pytest.mark.parametrize(
    ("options", "message"),
    [(["--where", "A"], "NAME=VALUE"), (["--where", "a=1", "--where", "a=2"], "twice")],
)
def test_malformed_options(tmp_path, options, message):
    with pytest.raises(InputError, match=message):
        run("tfr", write(tmp_path, TEXT), *options)
