"""The signatures of the names in docs/reference/python.md.

After adding to them, renew the record with `python -m tests.public_api`. Remove nothing from it.
"""

import importlib
import inspect
import re
from pathlib import Path

PAGE = Path(__file__).parents[1] / "docs/reference/python.md"
RECORD = Path(__file__).with_suffix(".txt")
# Users are given these, and do not make them.
GIVEN = ("Results", "Forecast", "Sensitivity", "Snapshot", "People")


def names():
    return re.findall(r"^\| `(inahsim[\w.]+)`", PAGE.read_text(encoding="utf-8"), re.MULTILINE)


def _line(name, function):
    parameters = [
        each.replace(annotation=each.empty)
        for each in inspect.signature(function).parameters.values()
    ]
    return f"{name}{inspect.Signature(parameters)}"


def signatures():
    for name in names():
        module, _, last = name.rpartition(".")
        thing = getattr(importlib.import_module(module), last)
        if last in GIVEN:
            for member, value in inspect.getmembers(thing):
                if not member.startswith("_"):
                    full = f"{name}.{member}"
                    yield _line(full, value) if inspect.isfunction(value) else full
        elif inspect.isclass(thing) and issubclass(thing, Exception):
            yield name
        else:
            yield _line(name, thing)


if __name__ == "__main__":
    RECORD.write_text("".join(f"{line}\n" for line in signatures()), encoding="utf-8")
