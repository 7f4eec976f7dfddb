"""What a declared table can count, and the traits by which it can choose and sort.

Every trait is one of a person. A household is counted as its head, and a couple as its wife.
"""

import difflib
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Final, NamedTuple

from inahsim import codes
from inahsim.errors import InputError

ATTRIBUTE_PREFIX: Final = "attribute_"
NO_YES: Final = ("no", "yes")
# Larger numbers of kin or members count as this many.
MOST: Final = 255
LINKS: Final = ("spouse", "mother", "father", "head")
_MOST_LINKS: Final = 3


class Counted(NamedTuple):
    unit: str  # people, couples or households: whose traits it has
    is_event: bool = False
    has_rate: bool = False  # whether those at risk of it are counted too
    of_newborns: bool = False  # whether it can befall those born in the same year


COUNTED: Final = {
    "people": Counted("people"),
    "couples": Counted("couples"),
    "households": Counted("households"),
    "births": Counted("people", True, True),
    "deaths": Counted("people", True, True, True),
    "marriages": Counted("couples", True),
    "divorces": Counted("couples", True, True),
    "widowings": Counted("people", True, True),
    "care_onsets": Counted("people", True, True),
    "institution_entries": Counted("people", True, True),
    "arrivals": Counted("people", True),
    "departures": Counted("people", True, True, True),
}


@dataclass(frozen=True)
class Trait:
    """Its values are the whole numbers from `low` to `high`, for which `labels` may stand."""

    labels: tuple[str, ...] = ()
    low: int = 0
    high: int = MOST
    cuts: Sequence[int] = (1, 2, 3)  # where its usual bands begin, after the first
    may_be_absent: bool = False  # there is no such relative or household
    may_be_unknown: bool = False  # as an immigrant's kin are
    path: str = ""  # the links that lead to it from the person counted, and its name
    of_husband: bool = False


def _categories(labels: Sequence[str]) -> Trait:
    return Trait(tuple(labels), high=len(labels) - 1, cuts=range(1, len(labels)))


_FLAG: Final = _categories(NO_YES)
_KIN: Final = Trait(may_be_unknown=True)
_OF_HOUSEHOLDS: Final = {
    "type": _categories(codes.HOUSEHOLD_TYPES),
    "members": Trait(low=1, cuts=range(2, 8)),
    **dict.fromkeys(("members_under_18", "members_65_plus", "members_in_care"), Trait()),
}
_OF_PEOPLE: Final = {
    "sex": _categories(codes.SEXES),
    "age": Trait(high=codes.AGE_LIMIT, cuts=range(5, 101, 5)),
    "marital_status": _categories(codes.MARITAL_STATUSES),
    "parity": Trait(high=codes.BIRTH_ORDERS - 1, cuts=range(1, 5), may_be_absent=True),
    "years_married": Trait(
        high=codes.AGE_LIMIT, cuts=range(5, 51, 5), may_be_absent=True, may_be_unknown=True
    ),
    "care_level": Trait(high=codes.CARE_LEVELS - 1),
    "arrangement": _categories(codes.ARRANGEMENTS),
    **dict.fromkeys(("needs_care", "independent", "institution", "is_head"), _FLAG),
    **dict.fromkeys(("with_spouse", "with_parent", "with_child"), _FLAG),
    **dict.fromkeys(("parents", "parents_in_care", "children", "sons", "daughters"), _KIN),
    **dict.fromkeys(("children_under_6", "children_under_18"), Trait()),
    "youngest_child_age": Trait(high=codes.AGE_LIMIT, cuts=(3, 6, 12, 18), may_be_absent=True),
    "children_with_spouse": Trait(may_be_absent=True),
    **dict.fromkeys(("siblings", "full_siblings", "half_siblings", "grandchildren"), _KIN),
    **dict.fromkeys(("grandparents", "aunts_and_uncles", "nephews_and_nieces", "cousins"), _KIN),
    **dict.fromkeys(("parents_in_law", "children_in_law", "siblings_in_law", "in_laws"), _KIN),
    "has_third_degree_kin": replace(_FLAG, may_be_unknown=True),
    **{
        f"household.{name}": replace(trait, may_be_absent=True)
        for name, trait in _OF_HOUSEHOLDS.items()
    },
}
# An event's traits are those of a year before. A newborn has these, and some of its own.
OWN_AT_BIRTH: Final = ("sex", "birth_year", "region")
AT_BIRTH: Final = {
    **dict.fromkeys(("age", "care_state", "care_level", "needs_care", "institution"), 0),
    "marital_status": codes.NEVER_MARRIED,
    "arrangement": codes.WITH_OTHERS,
}
# The traits of a couple as such, by the trait of the wife that gives each.
_OF_COUPLES: Final = {
    "together": "with_spouse",
    "children": "children_with_spouse",
    "years_married": "years_married",
}


class Vocabulary:
    """The traits of one case, whose care states, years and own attributes are among them."""

    def __init__(
        self,
        years: range,
        care_states: Sequence[str],
        attributes: Mapping[str, Sequence[str]],
        regions: Sequence[str] = (),
    ) -> None:
        first = years[0] - codes.AGE_LIMIT
        decades = range(first // 10 * 10 + 10, years[-1] + 1, 10)
        self._traits = _OF_PEOPLE | {
            "birth_year": Trait(low=first, high=years[-1], cuts=decades),
            "care_state": _categories(care_states),
        }
        if regions:
            self._traits |= {"region": _categories(regions), "children_in_region": _KIN}
        self._attributes = {name for name in attributes if name not in (*self._traits, *LINKS)}
        for name, labels in attributes.items():
            self._traits[ATTRIBUTE_PREFIX + name] = _categories(labels)

    def trait(self, name: str, count: str) -> Trait:
        """The trait that a table which counts `count` means by `name`."""
        if found := self._find(name, count):
            if COUNTED[count].of_newborns and found.path not in (*AT_BIRTH, *OWN_AT_BIRTH):
                return replace(found, may_be_unknown=True)
            return found
        if name.endswith("region") and "region" not in self._traits:
            raise InputError(f"{name!r} needs a run with regions, which regions.people gives")
        names = list(self._names(count))
        close = difflib.get_close_matches(name.lower(), names, n=1, cutoff=0.7)
        close = close or [each for each in names if each.endswith(f".{name}")][:2]
        plain = ", ".join(each for each in names if "." not in each)
        linked = ", ".join(dict.fromkeys(f"{n.partition('.')[0]}.…" for n in names if "." in n))
        hint = f"did you mean {' or '.join(close)}?" if close else f"use {plain}, {linked}"
        raise InputError(f"{count} have no trait {name!r}; {hint}")

    def _find(self, name: str, count: str) -> Trait | None:
        unit, (first, _, rest) = COUNTED[count].unit, name.partition(".")
        if unit == "people":
            return self._of_person(name)
        if name == "region" and unit != "people" and count != "marriages":
            return self._traits.get(name) and self._of_person(name)
        if unit == "households":
            own = name.removeprefix("household.")
            if own in _OF_HOUSEHOLDS:
                return replace(_OF_HOUSEHOLDS[own], path=f"household.{own}")
            return self._of_person(rest) if first == "head" else None
        if first in ("wife", "husband"):
            found = self._of_person(rest)
            return found and replace(found, of_husband=first == "husband")
        if count == "marriages":
            return None  # A year before, they were no couple.
        if name in _OF_COUPLES:
            return replace(_OF_PEOPLE[_OF_COUPLES[name]], path=_OF_COUPLES[name])
        return self._of_person(name) if first == "household" else None

    def _of_person(self, name: str) -> Trait | None:
        parts = name.split(".")
        links: list[str] = []
        while len(parts) > 1 and parts[0] in LINKS and len(links) < _MOST_LINKS:
            links.append(parts.pop(0))
        own = ".".join(parts)
        own = ATTRIBUTE_PREFIX + own if own in self._attributes else own
        if (trait := self._traits.get(own)) is None:
            return None
        return replace(
            trait,
            path=".".join([*links, own]),
            may_be_absent=trait.may_be_absent or bool(links),
            may_be_unknown=trait.may_be_unknown or bool({"mother", "father"} & set(links)),
        )

    def _names(self, count: str) -> Iterable[str]:
        own = [*self._traits, *sorted(self._attributes)]
        prefixes = ("", *(f"{link}." for link in (*LINKS, "wife", "husband")))
        names = [*(p + name for p in prefixes for name in own), *_OF_HOUSEHOLDS, *_OF_COUPLES]
        return (name for name in dict.fromkeys(names) if self._find(name, count))
