"""The files of a new project, gathered before any is written."""

import itertools
from dataclasses import dataclass, field
from pathlib import Path, PurePosixPath

from inahsim.builder.recipe import load_recipe, recipe_path
from inahsim.project.rate_tables import rate_tables
from inahsim.project.recipe import recipe_text
from inahsim.rates.care_table import care_path
from inahsim.rates.institution_rule import rule_path
from inahsim.rates.old_age import coresidence_path
from inahsim.settings import Settings, read_toml
from inahsim.settings.inputs import TABLE_FILES
from inahsim.settings.layers import Layer, names_files
from inahsim.settings.problems import Problems
from inahsim.settings.resolving import as_layer, calibrated_path, read_calibrated

# Enough that rounding changes next to no draw in a run.
_NUMBERS = "%.10g"
# Person records can be large or confidential, so a project only points to them.
_COPIED = [key for key in TABLE_FILES.values() if key != "initpop.records"]


@dataclass
class Contents:
    files: dict[str, bytes] = field(default_factory=dict)  # by path within the project
    calibrated: dict[object, Layer] = field(default_factory=dict)  # by `rates.households`
    # Most cases share their inputs, and a grid has hundreds.
    _fitted: dict[object, Layer] = field(default_factory=dict)
    _sound_recipes: set[Path] = field(default_factory=set)

    def adopt(self, settings: Settings) -> Layer:
        """Take in a case's inputs, and give all its settings as they will be in the project."""
        values = as_layer(settings)
        sources = {key: Path(str(values[key])) for key in _COPIED if values[key]} | {
            "rates.care": care_path(settings.rates.care),
            "rates.coresidence": coresidence_path(settings),
        }
        for key, source in sources.items():
            values[key] = self.add(key.replace(".", "/") + source.suffix, source.read_bytes())
        values |= self._add_fitted(settings)
        rule = rule_path(settings.institution.rule)
        values["institution.rule"] = self.add(f"rates/institutions/{rule.name}", rule.read_bytes())
        if not (settings.initpop.records or settings.initpop.snapshot):
            values["initpop.recipe"] = self._add_recipe(settings)
        if settings.rates.households:
            values["rates.households"] = self._add_calibrated(settings.rates.households)
        return values

    def add(self, name: str, content: bytes) -> str:
        """The file's name in the project. Cases that differ in a table get one file each."""
        path = PurePosixPath(name)
        numbered = (str(path.with_stem(f"{path.stem}-{n}")) for n in itertools.count(2))
        while self.files.setdefault(name, content) != content:
            name = next(numbered)
        return name

    def _add_fitted(self, settings: Settings) -> Layer:
        alike = (settings.rates, settings.base_year)
        if alike not in self._fitted:
            names = self._fitted[alike] = {}
            for key, table in rate_tables(settings).items():
                text = table.to_csv(index=False, float_format=_NUMBERS, lineterminator="\n")
                names[key] = self.add(key.replace(".", "/") + ".csv", text.encode())
        return self._fitted[alike]

    def _add_recipe(self, settings: Settings) -> str:
        path = recipe_path(settings.initpop.recipe)
        if path not in self._sound_recipes:
            load_recipe(settings)  # refuses one that is faulty
            self._sound_recipes.add(path)
        table = path.parent / read_toml(path)["targets"]
        targets = PurePosixPath(self.add(f"initpop/{table.name}", table.read_bytes())).name
        return self.add(f"initpop/{path.name}", recipe_text(path, targets).encode())

    def _add_calibrated(self, source: str) -> str:
        layer = read_calibrated(source, Problems())
        # A copy would lose the files that the set names relative to itself.
        if not names_files(layer):
            source = self.add("rates/households.toml", calibrated_path(source).read_bytes())
        self.calibrated[source] = layer
        return source
