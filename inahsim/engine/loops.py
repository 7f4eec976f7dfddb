"""The one loop that applies a rule to a list of people, while fetching for those further on."""

import functools
from collections.abc import Callable
from typing import Any

import numpy as np

from inahsim.compiled.binding import bind
from inahsim.compiled.hints import borrow, prefetch
from inahsim.compiled.kernels import kernel
from inahsim.compiled.structs import column
from inahsim.engine.fetching import about, plan, unbound
from inahsim.engine.lottery import Bytes
from inahsim.events.rule import About
from inahsim.population.arrays import Population, Records
from inahsim.population.lookahead import ahead
from inahsim.population.picking import new_list

# The parts of the template. The compiler drops the branches that a loop does not take.
_rule = _fetch = _fetch_other = unbound
_LEAD = 0
_PAIRS = _ANSWERS = _DRAWS = False


@functools.cache
def loop_for(rule: Any, pairs: bool) -> Callable[..., Records]:
    """`_apply`, for this rule."""
    person, other, spouse = about(rule)
    own, others = plan(person, spouse), plan(other)
    return bind(
        _apply,
        _rule=rule,
        _fetch=own.fetch,
        _fetch_other=others.fetch,
        _LEAD=max(own.lead, others.lead * pairs),
        _PAIRS=pairs,
        _ANSWERS=_has_answer(rule),
        _DRAWS=About.DRAW in person,
    )


def _has_answer(rule: Any) -> bool:
    hints = rule.py_func.__annotations__
    if "return" not in hints:
        raise TypeError(f"the rule {rule.__name__} must say what it returns, if only `-> None`")
    return hints["return"] is not None


@kernel
def _apply(
    pop: Population, people: Records, others: Records, lots: Bytes, given: tuple[Any, ...]
) -> Records:
    """The rule's answer for each, if it gives any. `lots` are those that it is likely to read."""
    answers, terms = np.empty(len(people) * _ANSWERS, np.uint32), borrow(given)
    for i in range(-_LEAD if len(people) else 0, len(people)):
        _fetch(pop, people, i)
        if _PAIRS:
            _fetch_other(pop, others, i)
        if i < 0:
            continue
        if _DRAWS:
            prefetch(lots, ahead(people, i, 6))
        person = np.int64(column(people)[i])
        if _PAIRS:
            answer = _rule(pop, person, np.int64(column(others)[i]), *terms)
        else:
            answer = _rule(pop, person, *terms)
        if _ANSWERS:
            column(answers)[i] = answer
    return answers


@kernel
def divide(people: Records, answers: Records) -> tuple[Records, Records]:
    """Those whose answer is yes, and the others."""
    yes, no, n = new_list(len(people)), new_list(len(people)), 0
    for i in range(len(people)):
        yes[n] = no[i - n] = people[i]
        n += answers[i] != 0
    return yes[:n], no[: len(people) - n]
