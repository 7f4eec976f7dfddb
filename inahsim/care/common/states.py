"""The states of care need and what is known of each from its name."""

from typing import Final

DEAD: Final = "dead"

# The living states of long-term care insurance, lightest first.
CERTIFIED_STATES: Final = (
    "none",
    "support_1",
    "support_2",
    "care_1",
    "care_2",
    "care_3",
    "care_4",
    "care_5",
)
FOUR_LEVELS: Final = ("0", "1", "2", "3")

# The level that the household rules use.
LEVELS: Final = dict(zip(CERTIFIED_STATES, (0, 1, 1, 2, 2, 2, 3, 3), strict=True)) | {
    name: int(name) for name in FOUR_LEVELS
}
# Care starts at 要介護 2, or at level 2 where there are only four levels.
INDEPENDENT: Final = frozenset({*CERTIFIED_STATES[:4], *FOUR_LEVELS[:2]})
IN_CARE: Final = CERTIFIED_STATES[4:]
FIRST_DEPENDENT_LEVEL: Final = 2

# Tanaka and Hasegawa's groups.
GROUPS: Final = {
    "healthy": CERTIFIED_STATES[:1],
    "nearly_healthy": CERTIFIED_STATES[:3],
    "heavy_care": CERTIFIED_STATES[5:],
}


def column_of(state: str) -> str:
    """The header of a state's people. A bare number there would be taken for an age."""
    return f"level_{state}" if state.isdigit() else state
