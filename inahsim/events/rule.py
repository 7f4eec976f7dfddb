"""`@rule` marks a function that says what happens to one person, or to two."""

import enum
from collections.abc import Callable
from typing import Any, TypeVar

from inahsim.compiled.kernels import inlined_kernel

Function = TypeVar("Function", bound=Callable[..., Any])


class About(enum.Flag):
    """What a rule looks at. It may look at anything else too: no result depends on these."""

    NOTHING = 0
    AGE = enum.auto()
    CARE = enum.auto()  # with sex and age
    STATUS = enum.auto()  # marital status and parity, with sex, age and spouse
    REGION = enum.auto()  # with sex and age
    KEY = enum.auto()  # for `draw`
    DRAW = enum.auto()  # for `happens`
    MARRIAGE = enum.auto()  # their latest couple, and its latest child
    HOME = enum.auto()  # their household, and its size
    LEAVING = enum.auto()  # they move out of it
    HOSTING = enum.auto()  # somebody moves into it
    HOUSEMATES = enum.auto()  # who else lives there
    PARENTS = enum.auto()  # where their parents live
    PARENTS_IN_LAW = enum.auto()
    PARENTAL_HOME = enum.auto()  # they may move there
    SIBLINGS = enum.auto()
    ANCESTORS = enum.auto()  # back to the grandparents


def rule(
    person: About = About.NOTHING, other: About = About.NOTHING, *, spouse: About = About.NOTHING
) -> Callable[[Function], Function]:
    """Compile a rule, given what it is about: for the person, for the other of a pair, and for
    the first person's spouse. Other rules may call it."""

    def compile_rule(function: Function) -> Function:
        compiled: Any = inlined_kernel(function)
        compiled.about = person, other, spouse
        return compiled  # type: ignore[no-any-return]

    return compile_rule
