"""Schedules and small files for the tests."""

from inahsim.rates.schedule import make_schedule
from inahsim.settings import Settings


def schedule(overrides=None, first_year=None):
    return make_schedule(Settings().changed({"until": 2012, **(overrides or {})}), first_year)


def first_step(overrides=None):
    return schedule(overrides).steps[0]


def write(folder, name, *lines):
    path = folder / name
    path.write_text("\n".join(lines) + "\n", encoding="utf-8")
    return str(path)
