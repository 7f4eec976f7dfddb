"""The settings that say where the starting population and the rate tables come from."""

from typing import Annotated

from inahsim.limits import MAX_PERSONS, MIN_PERSONS
from inahsim.settings import kinds
from inahsim.settings.fields import File, Flag, Section, Source, setting

Persons = Annotated[int, kinds.whole(MIN_PERSONS, MAX_PERSONS)]
_Total = Annotated[float | None, kinds.optional(kinds.number(1, 1e11))]


class Initpop(Section):
    recipe: Source = setting("fukawa-2010", "option", "The builder's recipe, with its targets")
    records: File = setting(None, "option", "Persons to start from, in place of building")
    snapshot: File = setting(None, "option", "A stored population to start from")
    ages: File = setting(None, "option", "People by sex and age, in place of the recipe's targets")
    people: _Total = setting(
        None, "option", "Real people in the base year; else the sum of `ages`, or the recipe's"
    )
    households: _Total = setting(
        None, "option", "Real households in the base year; else the recipe's"
    )
    seed: Annotated[int, kinds.whole(0, 2**32 - 1)] = setting(1, "option", "The builder's seed")
    per_seed: Flag = setting(False, "option", "Build a starting population for each seed")
    build_persons: Persons = setting(500_000, "option", "The most people that are built at once")
    market_persons: Persons = setting(
        500_000, "option", "People in each block of a large run; a block is one marriage market"
    )


class Rates(Section):
    set: Source = setting("japan", "fitted", "The rate set")
    last_year: Annotated[int | None, kinds.optional(kinds.YEAR)] = setting(
        None, "option", "Ignore the rate set's data after this year"
    )
    households: Annotated[str | None, kinds.optional(kinds.SOURCE)] = setting(
        None, "option", "Calibrated settings, laid under the run file's own"
    )
    mortality: File = setting(None, "option", "Life tables, in place of the set's")
    fertility: File = setting(None, "option", "Births per woman by age, in place of the set's")
    tfr: File = setting(None, "option", "Total fertility by year, in place of the set's")
    marriage: File = setting(None, "option", "Marriage rates, in place of the set's")
    divorce: File = setting(None, "option", "Divorce rates by wife's age, in place of the set's")
    coresidence: File = setting(
        None, "option", "Probabilities of moving in with a child, in place of the paper's"
    )
    migration: File = setting(None, "option", "Arrivals and departures by sex and age")
    costs: File = setting(None, "option", "Costs per head by age, in place of the set's")
    care: Source = setting("fukawa-2013", "published", "The care table: a shipped name or a file")


# For each table that `where` and `columns` can name, the setting that holds its file.
TABLE_FILES = {
    "mortality": "rates.mortality",
    "fertility": "rates.fertility",
    "tfr": "rates.tfr",
    "marriage": "rates.marriage",
    "divorce": "rates.divorce",
    "coresidence": "rates.coresidence",
    "migration": "rates.migration",
    "costs": "rates.costs",
    "care": "rates.care",
    "ages": "initpop.ages",
    "records": "initpop.records",
    **{
        table: f"regions.{table}"
        for table in ("people", "areas", "marital", "factors", "moves", "flows")
    },
    "projection": "tie.projection",
}
