"""All that defines one case."""

from collections.abc import Mapping, Sequence
from typing import Annotated, Any

from pydantic import Field

from inahsim.limits import MAX_HISTORIES, MAX_YEARS
from inahsim.settings import events, inputs, kinds
from inahsim.settings.declarations import DECLARATION
from inahsim.settings.fields import Flag, Section, Yearly, setting
from inahsim.settings.regions import Regions, Tie

# Dotted key -> value, or "KEY=VALUE" texts as `--set` takes them.
Overrides = Mapping[str, object] | Sequence[str]

CUSTOM = kinds.path(-1e15, 1e15)
# These ask for more results, and change none.
_OUTPUTS = frozenset(("life_course", "cohort_years", "histories", "tables"))
_ReaderOptions = dict[str, Annotated[dict[str, str], kinds.OPTIONS]]


class Schema(Section):
    """The fields of `Settings`, from which the keys of a run file are derived."""

    base_year: Annotated[int, kinds.YEAR] = setting(
        2010, "published", "The year of the starting population"
    )
    until: Annotated[int, kinds.YEAR] = setting(2060, "published", "The last year")
    persons: inputs.Persons = setting(440_000, "published", "Simulated people in the base year")
    table_every: Annotated[int, kinds.whole(1, MAX_YEARS)] = setting(
        5, "option", "Tables hold the first and last years, and those divisible by this"
    )
    table_years: Annotated[tuple[int, ...], kinds.YEARS] = setting(
        (), "option", "Further years for the tables"
    )
    life_course: Flag = setting(False, "option", "Whether to make the life-course tables")
    cohort_years: Annotated[int, kinds.whole(1, 20)] = setting(
        5, "option", "Birth years in each cohort of the life-course tables"
    )
    histories: Annotated[int, kinds.whole(0, MAX_HISTORIES)] = setting(
        0, "option", "About how many people of the base year to store the histories of"
    )
    initpop: inputs.Initpop = Field(default_factory=inputs.Initpop)
    rates: inputs.Rates = Field(default_factory=inputs.Rates)
    mortality: events.Mortality = Field(default_factory=events.Mortality)
    marital_mortality: events.MaritalMortality = Field(default_factory=events.MaritalMortality)
    fertility: events.Fertility = Field(default_factory=events.Fertility)
    marriage: events.Marriage = Field(default_factory=events.Marriage)
    divorce: events.Divorce = Field(default_factory=events.Divorce)
    widowhood: events.Widowhood = Field(default_factory=events.Widowhood)
    coresidence: events.Coresidence = Field(default_factory=events.Coresidence)
    care: events.Care = Field(default_factory=events.Care)
    institution: events.Institution = Field(default_factory=events.Institution)
    group_living: events.GroupLiving = Field(default_factory=events.GroupLiving)
    leaving_home: events.LeavingHome = Field(default_factory=events.LeavingHome)
    returning_home: events.ReturningHome = Field(default_factory=events.ReturningHome)
    moving_out: events.MovingOut = Field(default_factory=events.MovingOut)
    leaving_relatives: events.LeavingRelatives = Field(default_factory=events.LeavingRelatives)
    living_apart: events.LivingApart = Field(default_factory=events.LivingApart)
    migration: events.Migration = Field(default_factory=events.Migration)
    regions: Regions = Field(default_factory=Regions)
    tie: Tie = Field(default_factory=Tie)
    where: _ReaderOptions = setting({}, "option", "The rows to read from a table's file")
    columns: _ReaderOptions = setting({}, "option", "The header of each column in a table's file")
    custom: dict[str, Annotated[Yearly, CUSTOM]] = setting(
        {}, "option", "A value for an event of your own"
    )
    uncertainty: dict[str, Any] = setting({}, "option", "What a forecast varies, and how far")
    tables: dict[str, Annotated[dict[str, Any] | None, DECLARATION]] = setting(
        {}, "option", "A table of your own"
    )

    def flat(self, *, outputs: bool = False) -> dict[str, Any]:
        """The settings by dotted key, as JSON values. `outputs` adds those that ask for results."""
        flat: dict[str, Any] = {}
        for name, value in self.model_dump(mode="json").items():
            if name in _OUTPUTS and not outputs:
                continue
            if isinstance(value, dict):
                flat.update({f"{name}.{key}": item for key, item in value.items()})
            else:
                flat[name] = value
        return flat

    def years_of_tables(self) -> tuple[int, ...]:
        """The years that all tables hold."""
        named = {self.base_year, self.until, *self.table_years}
        years = range(self.base_year, self.until + 1)
        return tuple(year for year in years if year in named or year % self.table_every == 0)
