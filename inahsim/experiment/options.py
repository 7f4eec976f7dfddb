"""Checks on the arguments of `run`."""

from collections.abc import Iterable, Mapping, Sequence
from numbers import Integral

from inahsim.errors import InputError
from inahsim.experiment.provenance import setting_text

Overrides = Mapping[str, object] | Sequence[str]


def whole(option: str, value: object, most: int) -> int:
    if isinstance(value, bool) or not isinstance(value, Integral) or not 1 <= int(value) <= most:
        raise InputError(f"{option} must be a whole number from 1 to {most:,}, not {value!r}")
    return int(value)


def snapshot_years(years: int | Iterable[int]) -> list[int]:
    listed = [*years] if isinstance(years, Iterable) and not isinstance(years, str) else [years]
    found: list[int] = []
    for year in listed:
        if not isinstance(year, Integral):
            raise InputError(f"--snapshot must be a year, such as 2030, not {year!r}")
        found.append(int(year))
    return sorted(set(found))


def overrides(
    given: Overrides | None, tables: Mapping[str, object] | None = None, **shortcuts: int | None
) -> Overrides:
    """`set` together with the options that stand for a setting, such as `persons`."""
    if not isinstance(tables, Mapping | None):
        raise InputError('tables must be a dict by name, such as {"by_sex": {"by": ["sex"]}}')
    named: dict[str, object] = {key: value for key, value in shortcuts.items() if value is not None}
    named |= {f"tables.{name}": table for name, table in (tables or {}).items()}
    if isinstance(given, Mapping) or (tables and not given):
        return {**dict(given or {}), **named}  # type: ignore[arg-type]
    texts = [given] if isinstance(given, str) else list(given or ())
    return [*texts, *(f"{key}={setting_text(value)}" for key, value in named.items())]
