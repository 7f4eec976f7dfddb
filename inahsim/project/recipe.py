"""A recipe's copy, which must still find the files that it names."""

import json
from pathlib import Path

import tomli_w

from inahsim.settings import read_toml
from inahsim.settings.kinds import NONE
from inahsim.settings.layers import names_files, read_layer
from inahsim.settings.problems import Problems
from inahsim.settings.toml import read_text


def recipe_text(path: Path, targets: str) -> str:
    """The recipe at `path`, for another folder in which its targets are named `targets`."""
    recipe = read_toml(path)
    problems = Problems()
    history = read_layer(recipe.get("history", {}).items(), path.parent, path.name, problems)
    problems.raise_first()
    if recipe["targets"] == targets and not names_files(history):
        return read_text(path)  # with its comments
    stored = {key: NONE if value is None else value for key, value in history.items()}
    # JSON makes text of the years and ages, as TOML's keys must be.
    return tomli_w.dumps(recipe | {"targets": targets, "history": json.loads(json.dumps(stored))})
