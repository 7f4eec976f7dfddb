"""The numbers that stand for sexes, ages and states in every array, and their names."""

from typing import Final

MALE: Final = 0
FEMALE: Final = 1
SEXES: Final = ("male", "female")

ADULT_AGE: Final = 18
OLD_AGE: Final = 65
# Nobody reaches this age.
AGE_LIMIT: Final = 120
# Arrays by age have this many slots. The last two mark records that take part in nothing.
AGE_SLOTS: Final = 128
ABROAD: Final = 126
DEAD: Final = 127

NEVER_MARRIED: Final = 0
MARRIED: Final = 1
WIDOWED: Final = 2
DIVORCED: Final = 3
MARITAL_STATUSES: Final = ("never_married", "married", "widowed", "divorced")

# Birth orders 1 to 4, and 5 or more; likewise parities 0 to 3, and 4 or more.
BIRTH_ORDERS: Final = 5
CARE_LEVELS: Final = 4
# From this level on a person is certified as needing care.
CERTIFIED: Final = 2

ONE_PERSON: Final = 0
COUPLE_ONLY: Final = 1
COUPLE_AND_CHILDREN: Final = 2
SINGLE_PARENT: Final = 3
THREE_GENERATION: Final = 4
OTHER_HOUSEHOLD: Final = 5
HOUSEHOLD_TYPES: Final = (
    "one_person",
    "couple_only",
    "couple_and_children",
    "single_parent",
    "three_generation",
    "other",
)

ALONE: Final = 0
WITH_SPOUSE_ONLY: Final = 1
COUPLE_WITH_MARRIED_CHILD: Final = 2
SINGLE_WITH_MARRIED_CHILD: Final = 3
COUPLE_WITH_UNMARRIED_CHILD: Final = 4
SINGLE_WITH_UNMARRIED_CHILD: Final = 5
WITH_OTHERS: Final = 6
IN_INSTITUTION: Final = 7
ARRANGEMENTS: Final = (
    "alone",
    "couple_only",
    "couple_with_married_child",
    "single_with_married_child",
    "couple_with_unmarried_child",
    "single_with_unmarried_child",
    "other",
    "institution",
)

FLOW_ORIGINS: Final = (*ARRANGEMENTS, "turned_65", "abroad")
FLOW_DESTINATIONS: Final = (*ARRANGEMENTS, "dead", "abroad")

# Household moves that are counted each year, in people.
MOVES: Final = (
    "left_home",
    "returned_home",
    "moved_in_with_child",
    "entered_institution",
    "moved_out_married",
)

# Who finds no place in an institution: those whom the rule of need sends, and others who apply.
TURNED_AWAY: Final = ("in_need", "other_applicants")
# What it takes to meet an official projection.
TIE_ADJUSTMENTS: Final = ("added", "removed", "moved")
# Where the nearest living child of an old person is.
CHILD_DISTANCES: Final = ("with_child", "in_region", "elsewhere", "no_child")
# The first ages of the bands in which regions are counted. Every table's bands are sums of them.
REGIONAL_AGES: Final = (0, 5, 10, 15, ADULT_AGE, *range(20, 101, 5))
# Divorces are counted by whole years since the wedding, and in this slot if that is not known.
UNKNOWN_DURATION: Final = AGE_SLOTS - 1

# Shares of a parent are summed in whole units of this size, so that the sums are exact.
PARENT_UNIT: Final = 1_441_440
