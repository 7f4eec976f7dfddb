"""A case's own values, around which its draws vary, each setting as one array of numbers."""

from collections.abc import Mapping
from typing import Any, Final, Protocol

import numpy as np

from inahsim.rates.schedule import Schedule
from inahsim.rates.series import along
from inahsim.rates.step import Floats
from inahsim.settings import Settings
from inahsim.settings.keys import kind_of
from inahsim.settings.kinds import Kind
from inahsim.settings.resolving import as_layer
from inahsim.uncertainty.luck import Luck

MIGRATION: Final = "migration.net"
# Where these are not set a table decides, and the schedule says what that implies.
_IMPLIED: Final = {
    "fertility.tfr": "tfr",
    "mortality.e0_male": "e0_male",
    "mortality.e0_female": "e0_female",
    MIGRATION: "net_migration",
}
# Registers tell these year by year, so they are known up to `uncertainty.observed_until`.
_REGISTERED: Final = (
    *_IMPLIED,
    *("migration.departures", "marriage.factor", "marriage.trend"),
    *("divorce.factor", "divorce.trend"),
)

Values = dict[str, Floats]


class Variation(Protocol):
    """Something that moves settings away from the centre."""

    @property
    def source(self) -> str: ...

    @property
    def keys(self) -> tuple[str, ...]: ...

    def apply(self, values: Values, luck: Luck, people: float) -> None:
        """Change the values of its keys. `people` is the real population of the base year."""


def kind(key: str) -> Kind:
    found = kind_of(key)
    assert found is not None
    return found


class Centre:
    def __init__(self, settings: Settings, schedule: Schedule) -> None:
        self.years = np.arange(settings.base_year, settings.until + 1)
        self.observed_until: int = max(
            settings.base_year, settings.uncertainty.get("observed_until") or 0
        )
        self.is_closed = schedule.base.migration is None
        self._values: dict[str, Any] = as_layer(settings)
        implied = schedule.implied().set_index("year")
        for key, column in _IMPLIED.items():
            if self._values[key] is None:
                self._values[key] = implied[column].to_dict()

    def value(self, key: str) -> Any:
        """As a run file has it, or None for a setting that is off."""
        return self._values.get(key)

    def last_known(self, key: str) -> int:
        return self.observed_until if key in _REGISTERED else int(self.years[0])

    def points(self, key: str) -> list[int]:
        """What the numbers of a setting stand for: years, ages, or places in a list."""
        value = self.value(key)
        if kind(key).by_year:
            return list(self.years.tolist())
        return list(value) if isinstance(value, Mapping) else list(range(np.size(value)))

    def numbers(self, key: str) -> Floats:
        value = self.value(key) or 0.0
        if kind(key).by_year:
            return along(value, self.years)
        numbers = list(value.values()) if isinstance(value, Mapping) else value
        return np.array(numbers, dtype=np.float64, ndmin=1)

    def setting(self, key: str, numbers: Floats) -> object:
        """The value for a run file that these numbers stand for."""
        if kind(key).is_table:
            return dict(zip(self.points(key), numbers.tolist(), strict=True))
        if isinstance(self.value(key), tuple):
            return numbers.tolist()
        return float(numbers[0])

    def allowed(self, key: str, numbers: Floats) -> Floats:
        """Kept within the setting's range, and whole if it must be."""
        limits = kind(key).limits
        assert limits is not None
        numbers = np.clip(numbers, *limits)
        return numbers.round() if isinstance(self.value(key), int) else numbers

    def by_year(self, key: str, numbers: Floats) -> Values:
        """A series for a path, or else one for each number, named as `calibrate` names them."""
        if kind(key).by_year:
            return {key: numbers}
        several = isinstance(self.value(key), Mapping | tuple)
        return {
            f"{key}@{point}" if several else key: np.full(len(self.years), number)
            for point, number in zip(self.points(key), numbers, strict=True)
        }
