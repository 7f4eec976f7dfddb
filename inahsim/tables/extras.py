"""The tables that a run makes only on request. Asking for them changes no other result."""

from __future__ import annotations

from collections.abc import Collection, Mapping, Sequence
from dataclasses import asdict, dataclass, field
from typing import TYPE_CHECKING, Any, Final

from inahsim.errors import InputError
from inahsim.tables.declared.table import Table

if TYPE_CHECKING:
    from inahsim.settings import Settings

LIFE_COUNTS: Final = ("lives/firsts", "lives/stocks", "lives/deaths")
# Histories travel among a replicate's counts, until the folder puts them in a file of their own.
HISTORY: Final = "history/"


def is_extra(counts_name: str) -> bool:
    return counts_name.startswith(("declared/", "lives/", HISTORY))


@dataclass(frozen=True)
class Extras:
    declared: Mapping[str, Table] = field(default_factory=dict)
    cohort_years: int = 0  # the width of the life-course tables' cohorts; 0 for no such tables

    @property
    def counts_names(self) -> set[str]:
        names = {table.counts_name for table in self.declared.values()}
        return names.union(LIFE_COUNTS) if self.cohort_years else names

    def over(self, earlier: Extras, dropped: Collection[str]) -> Extras:
        """With the earlier tables too, but for those that are replaced or dropped by name."""
        gone = {name.casefold() for name in (*self.declared, *dropped)}
        kept = {name: t for name, t in earlier.declared.items() if name.casefold() not in gone}
        return Extras({**self.declared, **kept}, self.cohort_years or earlier.cohort_years)

    def within(self, counts_names: Collection[str]) -> Extras:
        """Those that can be made from these counts."""
        declared = {name: t for name, t in self.declared.items() if t.counts_name in counts_names}
        return Extras(declared, self.cohort_years * (LIFE_COUNTS[0] in counts_names))

    def stored(self) -> dict[str, Any]:
        declared = {name: asdict(table) for name, table in self.declared.items()}
        return {"declared": declared, "cohort_years": self.cohort_years}

    @classmethod
    def from_stored(cls, stored: Mapping[str, Any]) -> Extras:
        """A layout written by 0.2.0 has neither key."""
        declared = {name: Table.from_stored(t) for name, t in stored.get("declared", {}).items()}
        return cls(declared, stored.get("cohort_years", 0))


def make_extras(
    settings: Settings,
    care_states: Sequence[str],
    attributes: Mapping[str, Sequence[str]],
    regions: Sequence[str] = (),
) -> Extras:
    """Raises InputError for any table that cannot be made."""
    # Reading results does without the settings, which are slow to import.
    from inahsim.tables.declared.resolving import resolve_tables
    from inahsim.tables.declared.vocabulary import Vocabulary

    steps = settings.until - settings.base_year
    if settings.life_course and settings.cohort_years > steps:
        raise InputError(
            f"life_course: in {steps} years no cohort of {settings.cohort_years} birth years "
            f"passes one age together; run for longer, or set cohort_years to {steps}"
        )
    vocabulary = Vocabulary(
        range(settings.base_year, settings.until + 1), care_states, attributes, regions
    )
    declared = resolve_tables(settings.tables, vocabulary, len(settings.years_of_tables()))
    return Extras(declared, settings.cohort_years * settings.life_course)
