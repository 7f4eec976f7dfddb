"""Typer's part, which an old version of it gets wrong."""

from typer.testing import CliRunner

from inahsim.cli.main import make_app


def test_a_command_has_help_and_names_a_missing_argument():
    runner, app = CliRunner(), make_app()
    helped, refused = (runner.invoke(app, words) for words in (["run", "--help"], ["run"]))
    assert (helped.exit_code, refused.exit_code) == (0, 2)
    assert "--seeds" in helped.output
    assert "Missing argument" in refused.output
