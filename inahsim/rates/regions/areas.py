"""All that the files of a run say of its regions.

Arrays have the region first. A *band* is one of `BAND_STARTS`. Arrays by age have `AGE_SLOTS`
entries, and go by the age at the end of a step. NaN is "not given".
"""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Final

from inahsim.rates.step import Floats

BAND_STARTS: Final = tuple(range(0, 86, 5))
# The census's types of household. Three generations are among the others.
CENSUS_TYPES: Final = ("one_person", "couple_only", "couple_and_children", "single_parent", "other")
# The rates that one factor for each region multiplies.
FACTORS: Final = (
    *("fertility", "marriage", "divorce", "care"),
    *("leaving_home", "moving_out", "moving_in", "institution"),
)


@dataclass(frozen=True)
class Census:
    """The base year. Only the differences between regions count: the start gives the totals."""

    people: Floats  # [region, sex, band]: real people; never NaN
    households: Floats  # [region]: real private households
    types: Floats  # [region, CENSUS_TYPES]: shares of those, which sum to 1
    old_alone: Floats  # [region]: the share of those aged 65 and over who live alone
    institution: Floats  # [region]: the share of all people who are outside private households
    marital: Floats  # [region, sex, band, status]: shares of the people of that sex and band


@dataclass(frozen=True)
class Moves:
    """A year's moves between regions. With none, `leaving` is 0."""

    leaving: Floats  # [region, sex, age]: moves to other regions for each resident
    # [sex, band, origin, destination]: where they go. Rows sum to 1, and the diagonal is 0.
    destinations: Floats


@dataclass(frozen=True)
class Regions:
    names: tuple[str, ...]
    census: Census
    moves: Moves
    # Only the ratios between regions count: the national rates hold for all of them together.
    factors: Mapping[str, Floats]  # each of FACTORS -> [region]; 1 where not given
    mortality: Floats  # [region, sex, age]: such factors on the odds of dying
    immigrants: Floats  # [region]: the shares of those who arrive from abroad, which sum to 1


@dataclass(frozen=True)
class Projection:
    """An official projection, to which a run is tied."""

    starts: tuple[int, ...]  # the first age of each of its bands, from 0
    # Year -> [region, sex, its band]: real people. A national projection has one "region".
    people: Mapping[int, Floats]
