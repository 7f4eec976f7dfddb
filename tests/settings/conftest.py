import pytest

from inahsim.errors import InputError
from inahsim.settings import load_run


@pytest.fixture
def write(tmp_path):
    """Write a file into a folder that is not the working folder."""

    def write(text, name="study.toml"):
        path = tmp_path / "研究 1" / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(text, encoding="utf-8")
        return path

    return write


@pytest.fixture
def refusal(write):
    """The one-line message with which a run file is refused."""

    def refusal(text, overrides=()):
        with pytest.raises(InputError) as caught:
            load_run(write(text), overrides)
        assert len(str(caught.value).splitlines()) == 1
        return str(caught.value)

    return refusal
