"""What to fetch ahead for a rule, from what it is about. It changes nothing but speed.

A record that is not in the cache takes as long as some hundred instructions, but many can be on
their way at once. Each link of a path is asked for some people before the next is read from it.
"""

from collections.abc import Callable
from typing import Any, Final, NamedTuple

from inahsim.compiled.paths import Path, prefetcher
from inahsim.events.rule import About
from inahsim.population.arrays import LAYOUT, Population, Records


def _chain(first: str, link: str, length: int, columns: str) -> str:
    """Some columns of each of the first few people in a chain."""
    people = (first + f".{link}" * n for n in range(length))
    return " ".join(f"{person}.{column}" for person in people for column in columns.split())


# "mother.household" is `pop.household[pop.mother[person]]`.
_PATHS: Final = {
    About.AGE: "age",
    About.CARE: "sex age care",
    About.STATUS: "sex age marital parity spouse household",
    About.REGION: "region sex age",
    About.KEY: "key",
    About.DRAW: "",  # the loop fetches the lot
    About.MARRIAGE: "couple.wife couple.first_child",
    About.HOME: "household.size",
    About.LEAVING: "age household.size next_member.next_member previous_member.next_member",
    About.HOSTING: "household.first_member.next_member",
    About.HOUSEMATES: _chain("household.first_member", "next_member", 4, "father age marital"),
    About.PARENTS: "household father.household mother.household",
    About.PARENTS_IN_LAW: "spouse.father.household spouse.mother.household",
    About.PARENTAL_HOME: "household father.household mother.household.size",
    About.SIBLINGS: _chain("mother.couple.first_child", "next_sibling", 2, "sex age"),
    About.ANCESTORS: "parents father.father father.parents mother.father mother.parents",
}
# Columns that lie side by side come together.
_LINE_OF: Final = {name: group[0] for kind in LAYOUT.values() for group in kind for name in group}
# About so many requests are made between one link of a path and the next.
_REQUESTS_BETWEEN: Final = 128
_NEAREST: Final = 6


class Plan(NamedTuple):
    fetch: Callable[[Population, Records, int], None]  # for the people after `people[i]`
    lead: int  # how many places ahead it starts


def about(rule: object) -> tuple[About, About, About]:
    """Nothing, for a plain kernel."""
    return getattr(rule, "about", (About.NOTHING,) * 3)


def plan(own: About, spouse: About = About.NOTHING) -> Plan:
    paths = [path.split(".") for each in own for path in _PATHS[each].split()]
    paths += [["spouse", *path.split(".")] for each in spouse for path in _PATHS[each].split()]
    requests = {(tuple(p[:n]), _LINE_OF[p[n]]) for p in paths for n in range(len(p))}
    depth = 1 + max((len(links) for links, _ in requests), default=0)
    gap = max(_REQUESTS_BETWEEN // max(len(requests), 2), _NEAREST)
    ordered = [Path((depth - len(links)) * gap, links, last) for links, last in sorted(requests)]
    return Plan(prefetcher(ordered), depth * gap)


def unbound(*_: Any) -> Any:
    """Stands for a part of a template, until `bind` gives it."""
    raise NotImplementedError
