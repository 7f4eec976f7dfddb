"""The sets of published figures in `references/`, with their roles and bounds."""

import tomllib
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import pandas as pd

from inahsim.errors import InputError
from inahsim.validation.views import restate

FOLDER = Path(__file__).parent / "references"
KEYS = ("case", "year", "sex", "age", "from", "group", "category")


@dataclass(frozen=True)
class Figures:
    """Where published figures are, and how to bring them into the shape of a result table."""

    file: str
    where: Mapping[str, Any] = field(default_factory=dict)
    items: Sequence[str] = ()
    column: str = ""
    rename: Mapping[str, str] = field(default_factory=dict)
    at: Mapping[str, Any] = field(default_factory=dict)
    views: Sequence[str] = ()

    def read(self, name: str) -> pd.DataFrame:
        """One row a published cell: its keys, `item`, and the figure under `name`."""
        table = pd.read_csv(FOLDER / self.file, comment="#", encoding="utf-8")
        for key, wanted in self.where.items():
            table = table[table[key].isin(wanted if isinstance(wanted, list) else [wanted])]
        if self.column:
            table = table.set_index("item")[[self.column]].T.rename(columns=self.rename)
        table = table.rename(columns={"item": "category"}).assign(**self.at)
        table = table.set_index([key for key in KEYS if key in table])
        if self.items:
            table = table[list(self.items)]
        return restate(table, self.views, name).dropna(subset=name)


@dataclass(frozen=True)
class Check:
    name: str
    title: str
    source: str
    table: str
    reference: Figures
    paper: Figures | None = None
    views: Sequence[str] = ()
    role: str = "prediction"
    rules: Sequence[Mapping[str, Any]] = ()
    decimals: int = 1
    item_decimals: Mapping[str, int] = field(default_factory=dict)
    closer_than_paper: bool = False


@dataclass(frozen=True)
class ReferenceSet:
    name: str
    title: str
    checks: Sequence[Check] = ()
    every_case: bool = False


def set_names() -> list[str]:
    return sorted(path.stem for path in FOLDER.glob("*.toml"))


def read_set(name: str) -> ReferenceSet:
    if name not in set_names():
        raise InputError(f"there are no figures named {name!r}: choose {', '.join(set_names())}")
    entries = tomllib.loads((FOLDER / f"{name}.toml").read_text(encoding="utf-8"))
    checks = []
    for check in entries.get("checks", []):
        figures = {key: Figures(**check[key]) for key in ("reference", "paper") if key in check}
        checks.append(Check(**(check | figures)))
    return ReferenceSet(name, entries["title"], checks, entries.get("every_case", False))
