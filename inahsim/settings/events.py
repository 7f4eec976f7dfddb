"""The settings of each event. Published defaults are those of Fukawa (2013)."""

from typing import Annotated, Literal

from inahsim.codes import AGE_LIMIT, CARE_LEVELS, OLD_AGE
from inahsim.settings import kinds
from inahsim.settings.fields import (
    Curve,
    Factor,
    Factors,
    Flag,
    Probability,
    Section,
    Source,
    Yearly,
    setting,
)

_Expectancy = Annotated[Yearly | None, kinds.optional(kinds.path(20, 110))]
_LevelFactors = Annotated[tuple[float, ...], kinds.numbers(0, 100, CARE_LEVELS)]


class Mortality(Section):
    e0_male: _Expectancy = setting(None, "option", "Men's life expectancy; else the table's own")
    e0_female: _Expectancy = setting(
        None, "option", "Women's life expectancy; else the table's own"
    )
    aligned: Flag = setting(True, "assumed", "Scale the care table's deaths to the life table")


class MaritalMortality(Section):
    never_married_male: Factors = setting(
        {}, "option", "Never-married men's mortality over married men's, by age"
    )
    never_married_female: Factors = setting({}, "option", "The same for women")
    widowed_male: Factors = setting({}, "option", "The same for widowers")
    widowed_female: Factors = setting({}, "option", "The same for widows")
    divorced_male: Factors = setting({}, "option", "The same for divorced men")
    divorced_female: Factors = setting({}, "option", "The same for divorced women")


class Fertility(Section):
    tfr: Annotated[Yearly | None, kinds.optional(kinds.path(0, 10))] = setting(
        None, "option", "Total fertility rate; else the table's own"
    )
    boys_per_100_girls: Annotated[Yearly, kinds.path(50, 200)] = setting(
        105.5, "assumed", "Sex ratio at birth"
    )
    match_birth_order: Flag = setting(True, "assumed", "Meet the shares of births by order")
    after_marriage: Factors = setting(
        {}, "option", "Multiplies the odds of a couple's first birth, by years since the wedding"
    )
    after_birth: Factors = setting(
        {}, "option", "Multiplies the odds of a further birth, by years since the last"
    )


class Marriage(Section):
    factor: Factor = setting(1.0, "option", "Multiplies marriage rates; for cases")
    trend: Factor = setting(1.0, "option", "Multiplies marriage rates; for change over time")
    with_husbands_parents: Probability = setting(
        0.40901, "published", "A new couple lives with the husband's parents"
    )
    with_wifes_parents: Probability = setting(
        0.02373, "published", "A new couple lives with the wife's parents, if she has a brother"
    )
    with_wifes_parents_no_brother: Probability = setting(
        0.17647, "published", "A new couple lives with the wife's parents, if she has no brother"
    )
    remarriage: Factors = setting(
        {}, "option", "Multiplies remarriage by age; the total of marriages stays"
    )
    widowed_ratio: Annotated[float, kinds.number(0.01, 100)] = setting(
        1.0, "assumed", "Remarriage of the widowed over that of the divorced; the total stays"
    )


class Divorce(Section):
    factor: Factor = setting(1.0, "option", "Multiplies divorce rates; for cases")
    trend: Factor = setting(1.0, "option", "Multiplies divorce rates; for change over time")
    husband_returns: Probability = setting(0.43, "published", "The man returns to his parents")
    wife_returns: Probability = setting(0.35, "published", "The woman returns to her parents")
    mother_has_custody: Probability = setting(0.83, "assumed", "Minors stay with their mother")
    by_duration: Factors = setting(
        {}, "option", "Relative risks by years since the wedding; the rate at each age stays"
    )


class Widowhood(Section):
    returns: Probability = setting(0.3, "published", "A widowed person returns to their parents")


class Coresidence(Section):
    factor: Factor = setting(
        1.0, "option", "Multiplies all mergers: at marriage, widowhood and divorce, and in old age"
    )
    at_marriage: Factor = setting(1.0, "option", "Further multiplies mergers at marriage")
    in_old_age: Factor = setting(1.0, "option", "Further multiplies moving in with a child")
    by_age: Factors = setting({}, "option", "Further multiplies moving in with a child, by age")
    married_hosts: Probability = setting(
        1.0, "assumed", "In a given year, married children would take a parent in"
    )
    alone_by_level: _LevelFactors = setting(
        (0.8, 1.0, 1.5, 1.5),
        "published",
        "Multiplies moving in with a child by care level, for people alone (the last is assumed)",
    )
    couple_by_level: _LevelFactors = setting(
        (0.5, 0.5, 0.7, 1.0), "published", "The same for couples, by their higher level"
    )


class Care(Section):
    stay_factor: Factor = setting(1.0, "option", "Multiplies staying in the same care state")
    stay_from_age: Annotated[int, kinds.whole(OLD_AGE, AGE_LIMIT)] = setting(
        80, "published", "The age from which `stay_factor` applies"
    )
    entry: Annotated[tuple[float, ...] | None, kinds.optional(kinds.SHARES)] = setting(
        None, "option", "Shares by care state at 65; else the care table's"
    )


class Institution(Section):
    rule: Source = setting(
        "standard", "published", "Who enters: `standard`, `independent` or a TOML file"
    )
    lone_level_3: Annotated[
        Literal["institution", "child"], kinds.choice("institution", "child")
    ] = setting("institution", "assumed", "Where a person alone at level 3 goes first")
    failed_draw_enters: Flag = setting(
        False, "assumed", "Those who could move in with a child but do not also enter"
    )
    factor: Factor = setting(1.0, "option", "Multiplies the rule's probabilities")
    entry: Annotated[tuple[float, ...], kinds.numbers(0, 1, CARE_LEVELS)] = setting(
        (0.0, 0.0, 0.0, 0.0), "option", "Yearly entry from any household, by care level"
    )
    entry_factor: Factor = setting(1.0, "option", "Multiplies `entry`")
    places: Annotated[Yearly | None, kinds.optional(kinds.path(0, 1e9))] = setting(
        None, "option", "The most real people aged 65+ that institutions can hold; else no limit"
    )


class GroupLiving(Section):
    entry: Curve = setting(
        {}, "option", "An unmarried adult under 65 moves into a dormitory, barracks or hospital"
    )
    exit: Curve = setting({}, "option", "Such a resident leaves to live alone")


class LeavingHome(Section):
    male: Curve = setting(
        {18: 0.08, 25: 0.07, 30: 0.05, 40: 0.03, 50: 0.02, 64: 0.02},
        "assumed",
        "An unmarried man leaves his parents to live alone",
    )
    female: Curve = setting(
        {18: 0.06, 25: 0.06, 30: 0.05, 40: 0.03, 50: 0.02, 64: 0.02},
        "assumed",
        "An unmarried woman leaves her parents to live alone",
    )
    factor: Factor = setting(1.0, "option", "Multiplies both curves")


class ReturningHome(Section):
    male: Curve = setting({}, "option", "An unmarried man who lives alone returns to his parents")
    female: Curve = setting(
        {}, "option", "An unmarried woman who lives alone returns to her parents"
    )
    factor: Factor = setting(1.0, "option", "Multiplies both curves")


class MovingOut(Section):
    rate: Curve = setting({}, "option", "A couple leaves a parent's household, by the wife's age")
    factor: Factor = setting(1.0, "option", "Multiplies the curve")


class LeavingRelatives(Section):
    rate: Curve = setting(
        {}, "option", "An adult or couple leaves others, none of whom is their parent or child"
    )
    factor: Factor = setting(1.0, "option", "Multiplies the curve")


class LivingApart(Section):
    rate: Curve = setting({}, "option", "A husband leaves to live alone, and stays married")
    rejoining: Curve = setting({}, "option", "A husband who lives alone goes back to his wife")


class Migration(Section):
    net: Annotated[Yearly | None, kinds.optional(kinds.path(-1e8, 1e8))] = setting(
        None, "option", "Net real people a year; else those of `rates.migration`, or no migration"
    )
    departures: Annotated[Yearly, kinds.path(0, 1e8)] = setting(
        0.0, "option", "Real people who leave each year, with as many more arrivals"
    )
    immigrants_leave: Curve = setting(
        {}, "option", "An immigrant leaves again, and one more person arrives"
    )
    married_share: Annotated[float, kinds.number(0, 2)] = setting(
        0.5, "assumed", "Arrivals' share married, relative to residents of their sex and age"
    )
