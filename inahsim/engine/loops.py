"""The one loop that applies a rule to a list of people, while fetching for those further on."""

import functools
from collections.abc import Callable
from typing import Any, Literal

from inahsim.compiled.binding import bind
from inahsim.compiled.hints import borrow, prefetch
from inahsim.compiled.kernels import kernel, wide
from inahsim.compiled.structs import column
from inahsim.engine.fetching import about, plan, unbound
from inahsim.engine.lottery import Bytes
from inahsim.events.rule import About
from inahsim.population.arrays import Population, Records
from inahsim.population.lookahead import ahead
from inahsim.population.picking import new_list

Outcome = Literal["answers", "kept", "sum"]

# The parts of the template. The compiler drops the branches that a loop does not take.
_rule = _fetch = _fetch_other = unbound
_LEAD = 0
_PAIRS = _DRAWS = _ANSWERS = _KEPT = _SUM = False


@functools.cache
def loop_for(rule: Any, outcome: Outcome, pairs: bool = False) -> Callable[..., Any]:
    """`_apply`, for this rule."""
    hints = rule.py_func.__annotations__
    if "return" not in hints:
        raise TypeError(f"the rule {rule.__name__} must say what it returns, if only `-> None`")
    person, other, spouse = about(rule)
    own, others = plan(person, spouse), plan(other)
    return bind(
        _apply,
        _rule=rule,
        _fetch=own.fetch,
        _fetch_other=others.fetch,
        _LEAD=max(own.lead, others.lead * pairs),
        _PAIRS=pairs,
        _DRAWS=About.DRAW in person,
        _ANSWERS=outcome == "answers",
        _KEPT=outcome == "kept",
        _SUM=outcome == "sum" and hints["return"] is not None,
    )


@kernel
def _apply(
    pop: Population, people: Records, others: Records, lots: Bytes, given: tuple[Any, ...]
) -> Records | int:
    """The rule's answers, or those for whom it holds, or the sum of its answers.

    `lots` are those that it is likely to read.
    """
    n, terms = 0, borrow(given)
    if _ANSWERS or _KEPT:
        found = new_list(len(people))
    for i in range(-_LEAD if len(people) else 0, len(people)):
        _fetch(pop, people, i)
        if _PAIRS:
            _fetch_other(pop, others, i)
        if i < 0:
            continue
        if _DRAWS:
            prefetch(lots, ahead(people, i, 6))
        person = wide(column(people)[i])
        if _PAIRS:
            answer = _rule(pop, person, wide(column(others)[i]), *terms)
        else:
            answer = _rule(pop, person, *terms)
        if _ANSWERS:
            found[n] = answer
            n += 1
        if _KEPT:
            found[n] = person
            n += answer != 0
        if _SUM:
            n += answer
    if _ANSWERS or _KEPT:
        return found[:n]
    return n


@kernel
def divide(people: Records, answers: Records) -> tuple[Records, Records]:
    """Those whose answer is yes, and the others."""
    yes, no, n = new_list(len(people)), new_list(len(people)), 0
    for i in range(len(people)):
        yes[n] = no[i - n] = column(people)[i]
        n += column(answers)[i] != 0
    return yes[:n], no[: len(people) - n]
