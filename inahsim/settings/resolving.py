"""Lays layers over one another to give the settings of a case."""

from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

from inahsim.errors import InputError
from inahsim.folders import shipped
from inahsim.limits import MAX_YEARS
from inahsim.settings import uncertainty
from inahsim.settings.inputs import TABLE_FILES
from inahsim.settings.keys import KEYS, READER_OPTIONS, YEAR_KEYS, kind_of
from inahsim.settings.layers import Layer, laid_over, read_layer
from inahsim.settings.model import Overrides, Schema
from inahsim.settings.overrides import read_overrides
from inahsim.settings.problems import Problems
from inahsim.settings.regions import NEED_REGIONS
from inahsim.settings.toml import read_toml

_HOUSEHOLDS = "rates.households"
_NOT_SETTINGS = ("format", "title", "description", "fit")

# Someone who swaps a table means to use it, not to have it rescaled to what was set for another.
CLEARS = {
    "rates.mortality": ("mortality.e0_male", "mortality.e0_female"),
    "rates.fertility": ("fertility.tfr", "rates.tfr", "where.tfr", "columns.tfr"),
    "rates.tfr": ("fertility.tfr",),
    "rates.migration": ("migration.net",),
    "rates.care": ("care.entry",),
    "initpop.records": ("initpop.snapshot",),
    "initpop.snapshot": ("initpop.records", "where.records", "columns.records"),
}


class Settings(Schema):
    """The settings of one case. Files are absolute paths or shipped names."""

    def changed(self, overrides: Overrides, folder: str | Path | None = None) -> "Settings":
        """A checked copy with other values. Paths count from `folder`, or the working folder."""
        return _change(self, overrides, Path(folder or "."))


def merge(layers: Sequence[Layer]) -> Layer:
    merged: Layer = {}
    for layer in layers:
        for key in list(_cleared(merged, layer)):
            merged.pop(key, None)
        _trim_table_years(merged, layer)
        merged |= uncertainty.fixed_by(layer, merged)
        for key, value in layer.items():
            merged[key] = laid_over(key, merged.get(key), value)
    return merged


def resolve(layers: Sequence[Layer], place: str, problems: Problems) -> Settings:
    """The settings that the layers give, over those of the calibrated set that they name."""
    calibrated = read_calibrated(merge(layers).get(_HOUSEHOLDS), problems)
    values = merge([calibrated, *layers])
    nested: dict[str, Any] = {}
    for key, value in values.items():
        section, dot, name = key.partition(".")
        if not dot:
            nested[key] = value
        elif value or section not in READER_OPTIONS:
            nested.setdefault(section, {})[name] = value
    settings = Settings.model_validate(nested)
    for keys, message in _conflicts(settings):
        if problems.refused.isdisjoint(keys):
            problems.add(place, message)
            problems.refused.update(keys)  # every case would repeat it
    return settings


def _change(settings: Settings, overrides: Overrides, folder: Path) -> Settings:
    problems = Problems()
    layer, _ = read_overrides(overrides, folder, (), problems)
    current = as_layer(settings)
    if layer.get(_HOUSEHOLDS, current[_HOUSEHOLDS]) == current[_HOUSEHOLDS]:
        # The set's values are in place already, and its file may be on another machine.
        layer[_HOUSEHOLDS] = None
        changed = resolve([current, layer], "", problems)
        rates = changed.rates.model_copy(update={"households": settings.rates.households})
        changed = changed.model_copy(update={"rates": rates})
    else:
        changed = resolve([own_values(settings, problems), layer], "", problems)
    problems.raise_first()
    return changed


def as_layer(settings: Settings) -> Layer:
    flat = settings.flat(outputs=True)
    return {key: kind.check(value) for key, value in flat.items() if (kind := kind_of(key))}


def own_values(settings: Settings, problems: Problems) -> Layer:
    """The values that differ from the calibrated set's, or else from the defaults."""
    under = as_layer(Settings()) | read_calibrated(settings.rates.households, problems)
    return {key: value for key, value in as_layer(settings).items() if value != under.get(key)}


def calibrated_path(source: str) -> Path:
    path = Path(source)
    return path if path.is_absolute() else shipped("rates") / "households" / f"{source}.toml"


def read_calibrated(source: object, problems: Problems) -> Layer:
    if not isinstance(source, str):
        return {}
    path = calibrated_path(source)
    try:
        table = read_toml(path)
    except InputError as error:
        problems.add(_HOUSEHOLDS, str(error))
        return {}
    entries = [(key, value) for key, value in table.items() if key not in _NOT_SETTINGS]
    layer = read_layer(entries, path.parent, path.name, problems, _NOT_SETTINGS)
    for key in (*YEAR_KEYS, _HOUSEHOLDS):
        if layer.pop(key, None) is not None:
            problems.add(path.name, f"a calibrated set cannot hold {key}; move it to the run file")
    return layer


def _cleared(merged: Layer, layer: Layer) -> Iterator[str]:
    for key, stale in CLEARS.items():
        if layer.get(key) not in (None, merged.get(key, KEYS[key].default)):
            yield from stale
    if merged.get("regions.people") and layer.get("regions.people", "") is None:
        for name in NEED_REGIONS:
            yield from (f"{section}.{name}" for section in ("regions", *READER_OPTIONS))
    for table, key in TABLE_FILES.items():
        if key in layer and merged.get(key) not in (None, layer[key]):
            yield from (f"{option}.{table}" for option in READER_OPTIONS)


def _trim_table_years(merged: dict[str, Any], layer: dict[str, Any]) -> None:
    """A run that is cut short has no use for the later years that an earlier layer named."""
    if "table_years" in merged:
        merged["table_years"] = tuple(
            year
            for year in merged["table_years"]
            if layer.get("base_year", year) <= year <= layer.get("until", year)
        )


def _conflicts(settings: Settings) -> Iterator[tuple[tuple[str, ...], str]]:
    """What is wrong between settings that are each allowed, with the keys concerned."""
    first, last = settings.base_year, settings.until
    if not first < last <= first + MAX_YEARS:
        allowed = f"from {first + 1} to {first + MAX_YEARS}"
        yield ("base_year", "until"), f"until must be {allowed} (base_year is {first}), not {last}"
    elif outside := [year for year in settings.table_years if not first <= year <= last]:
        yield YEAR_KEYS, f"table_years must be from {first} to {last}, not {outside[0]}"
    if settings.initpop.records and settings.initpop.snapshot:
        keys = ("initpop.records", "initpop.snapshot")
        yield keys, f"{' and '.join(keys)} each give the starting population; keep one"
    regions = settings.regions
    for name in () if regions.people else NEED_REGIONS:
        if getattr(regions, name):
            remedy = "give regions.people too, which names the regions"
            yield ("regions.people", f"regions.{name}"), f"regions.{name} needs regions; {remedy}"
    for key, given in uncertainty.distributions(settings.uncertainty).items():
        kind, name = kind_of(key), uncertainty.PREFIX + key
        assert kind is not None
        for fault in uncertainty.impossible(key, given, kind, settings.flat().get(key)):
            yield (name,), f"{name} {fault}"
    for option in READER_OPTIONS:
        for table in getattr(settings, option):
            section, _, name = (key := TABLE_FILES[table]).partition(".")
            if not Path(getattr(getattr(settings, section), name) or "").is_absolute():
                yield (key,), f"{option}.{table} applies to a file of your own; name one in {key}"
