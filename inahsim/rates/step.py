"""Everything that the engine needs to know for one yearly step.

A step runs from 1 October to 1 October. Arrays by age have `AGE_SLOTS` entries and go by the age
that a person has reached at the *end* of the step, so entry 0 is the newborns. Entries above
`AGE_LIMIT` are 0. Arrays by sex have the sex first. All factors and trends are already applied.
"""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]


@dataclass(frozen=True)
class MarriageRates:
    first: Floats  # [sex, age]: probability for the never married; 0 below ADULT_AGE
    again: Floats  # [sex, age]: probability for the widowed and divorced
    age_gap: Floats  # [bride's age, groom's age]: weights; positive for all pairs of adults
    with_husbands_parents: float
    with_wifes_parents: float  # if she has a living brother
    with_wifes_parents_no_brother: float
    widowed_ratio: float = 1.0  # their remarriage over that of the divorced
    remarriage: Floats | None = None  # [age]: factors on `again`, at the cost of all marriages


@dataclass(frozen=True)
class BirthRates:
    per_woman: Floats  # [age]: births per woman of any marital status; sums to the TFR
    order_shares: Floats  # [BIRTH_ORDERS]: sums to 1, or all 0 where the order is left free
    boys: float  # share of births
    # Factors on the odds, [the wedding or the couple's last birth, whole years since then].
    spacing: Floats | None = None


@dataclass(frozen=True)
class CareStates:
    names: tuple[str, ...]  # living states; everyone under 65 is in the first
    levels: tuple[int, ...]  # the care level, 0 to 3, of each
    independent: tuple[bool, ...]  # whether years in each count as independent life


@dataclass(frozen=True)
class DeathRates:
    # [sex, age]: 1 - L(age) / L(age - 1); 1 - L(0) / l(0) for newborns; 1 at AGE_LIMIT.
    probability: Floats
    # [sex, age, from, to]: the care table, whose last destination is death; rows sum to 1. It is
    # used above OLD_AGE, where entry `age` holds the table's row for people who start at age - 1.
    care: Floats
    entry: Floats  # [sex, state]: the shares among those who reach OLD_AGE
    aligned: bool  # whether the table's death column is scaled to `probability`
    # Life-table mortality now over that of the base year, [sex, age]: what scales the death column
    # when it is not aligned.
    decline: Floats
    widowed_return: float
    by_marital: Floats | None = None  # [status, sex, age]: mortality over that of the married


@dataclass(frozen=True)
class DivorceRates:
    probability: Floats  # [wife's age]
    husband_returns: float
    wife_returns: float
    mother_has_custody: float
    by_duration: Floats | None = None  # [whole years since the wedding]: relative risks


@dataclass(frozen=True)
class InstitutionRule:
    """Arrays by care level. Couples go by [own level, spouse's level]."""

    alone_child_first: NDArray[np.bool_]  # the rule holds only if no child can take the person in
    alone_probability: Floats
    couple_child_first: NDArray[np.bool_]  # symmetric
    couple_probability: Floats  # that this spouse enters; one draw serves both
    failed_draw_enters: bool  # "child first" also lets in those who could move but did not
    from_any_household: Floats  # [level]: a further yearly probability, beyond the rule


@dataclass(frozen=True)
class OldAgeRates:
    alone: Floats  # [sex, age, level]: probability of moving in with a child; 0 up to OLD_AGE
    couple: Floats  # [mean age rounded down, higher level]
    rule: InstitutionRule
    married_hosts: float = 1.0  # the probability that married children would take a parent in
    places: float | None = None  # in institutions, for real people aged 65 and over


@dataclass(frozen=True)
class HomeRates:
    leaving: Floats  # [sex, age]: for unmarried adults who live with a parent
    returning: Floats  # [sex, age]: for unmarried adults under 65 who live alone
    moving_out: Floats  # [wife's age]: for couples who live with a parent of either spouse
    leaving_relatives: Floats  # [age]: for adults who live with others, but with no parent or child
    group_entry: Floats | None = None  # [age]: for unmarried adults under 65
    group_exit: Floats | None = None  # [age]: for those of them outside private households
    parting: Floats | None = None  # [husband's age]: for couples who live together
    rejoining: Floats | None = None  # [age]: for husbands who live alone


@dataclass(frozen=True)
class MigrationRates:
    arrivals: Floats  # [sex, age]: real people, not records; 0 for newborns
    departures: Floats
    married_share: float  # arrivals' share married, relative to residents of the same sex and age
    immigrants_leave: Floats | None = None  # [age]: a probability, on top of `departures`


@dataclass(frozen=True)
class RegionalRates:
    """The arrays are those of `regions.areas`."""

    factors: Mapping[str, Floats]
    mortality: Floats
    immigrants: Floats
    leaving: Floats
    destinations: Floats
    people: Floats  # [region]: those of the base year, for whom `destinations` hold
    mobility: float  # multiplies `leaving`
    marry_elsewhere: float


@dataclass(frozen=True)
class TieRates:
    starts: NDArray[np.int64]  # the first age of each band
    people: Floats  # [region or the nation, sex, band]: real people; all 0 after the last year
    years_left: int = 0  # from the end of this step to the year of `people`

    @property
    def is_due(self) -> bool:
        return self.years_left == 0 and bool(self.people.any())


@dataclass(frozen=True)
class StepRates:
    year: int  # in which the step ends
    marriage: MarriageRates
    birth: BirthRates
    death: DeathRates
    divorce: DivorceRates
    old_age: OldAgeRates
    home: HomeRates
    migration: MigrationRates | None
    custom: Mapping[str, float]  # this year's values of the settings for users' own events
    regions: RegionalRates | None = None
    tie: TieRates | None = None
