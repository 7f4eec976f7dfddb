"""The shipped recipe, copied and changed."""

import warnings

from inahsim.builder.start import plan_start
from inahsim.folders import shipped
from tests.engine.making import settings


def recipe(folder, *, toml=(), csv=()):
    """`toml` and `csv` are pairs of old and new text. Returns the new recipe's path."""
    folder.mkdir(exist_ok=True)
    for suffix, changes in ((".toml", toml), (".csv", csv)):
        text = (shipped("initpop") / f"fukawa-2010{suffix}").read_text(encoding="utf-8")
        for old, new in changes:
            assert old in text
            text = text.replace(old, new, 1)
        (folder / f"fukawa-2010{suffix}").write_text(text, encoding="utf-8")
    return str(folder / "fukawa-2010.toml")


def plan(overrides=None, seed=1, case="standard"):
    return plan_start(settings({"persons": 1000, **(overrides or {})}, case), seed)


def build(plan):
    """The start, what the builder said, and what it warned of."""
    said = []
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        start = plan.build(said.append)
    return start, said, [str(each.message) for each in caught]
