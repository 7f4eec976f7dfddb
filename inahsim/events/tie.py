"""Meeting an official projection, which the paper lacks.

Our choice: in each of the projection's years, after all other events, households move from regions
with too many of their members' sexes and ages to regions with too few. Then those who are still too
many are taken out, as if they had gone abroad or, from 60, had died: whole households first, then
minors and unmarried adults, and the married last. Immigrants tend to go before others.
`tie_additions` adds those who are missing, and `tie_deaths` sees to it that few of them are old.
"""

from typing import Final, NamedTuple

import numpy as np

from inahsim.codes import ABROAD, ADULT_AGE, AGE_LIMIT, AGE_SLOTS, DEAD, MARRIED, TIE_ADJUSTMENTS
from inahsim.compiled.kernels import kernel, wide
from inahsim.events.family import rehouse_minors
from inahsim.events.relocation import give_back, in_turn, take_quota
from inahsim.events.rule import About, rule
from inahsim.events.step import Step, Tally
from inahsim.events.tie_additions import add_missing
from inahsim.events.tie_deaths import FIRST_AGE
from inahsim.population.arrays import NO_COUPLE, NOBODY, Population, Records
from inahsim.population.draws import count_up_to, draw, draw_all, make_salt, nth_key
from inahsim.population.kin import is_alive
from inahsim.population.regions import first_of_party, relocate
from inahsim.population.verbs import remove
from inahsim.rates.step import TieRates

_ADDED, _REMOVED, _MOVED = range(len(TIE_ADJUSTMENTS))
# Assumed: mostly it is in migration that projections differ at working ages.
_IMMIGRANTS_FIRST: Final = 100.0
_ALONE_IF_UNMARRIED: Final = False
_ALONE_IN_ANY_CASE: Final = True


class _Gaps(NamedTuple):
    group: Tally  # [sex, age]: sex * bands + band
    too_many: Tally  # [group, region or the nation]
    too_few: Tally


def tie(pop: Population, step: Step) -> None:
    rates = step.rates.tie
    if rates is None or not rates.is_due:
        return
    wanted, log = _whole_records(pop, step, rates), step.log["tie"]
    if len(wanted) > 1:
        gaps, before = _gaps(pop, rates, wanted), _in_bands(pop.moved_in, rates)
        step.each(_move, pop, _too_many(pop, step, gaps), gaps, step.salt("tied to region"))
        log[..., _MOVED] += _in_bands(pop.moved_in, rates) - before

    gaps, before = _gaps(pop, rates, wanted), _residents(pop, rates)
    people = _too_many(pop, step, gaps, _IMMIGRANTS_FIRST)
    step.each(_remove_household, pop, people, gaps)
    for who in (_ALONE_IF_UNMARRIED, _ALONE_IN_ANY_CASE):
        step.each(_remove_person, pop, people, gaps, who)
    log[..., _REMOVED] += before - _residents(pop, rates)

    missing, before = _gaps(pop, rates, wanted).too_few, _residents(pop, rates)
    add_missing(pop, step, missing.T.reshape(wanted.shape), rates.starts)
    log[..., _ADDED] += _residents(pop, rates) - before


def _whole_records(pop: Population, step: Step, rates: TieRates) -> Tally:
    """Rounded along the ages, so that any run of bands is right to within one record."""
    salt, shape = make_salt(step.salt("tie"), pop.stamp), (len(rates.people), 2, 1)
    keys = np.array([nth_key(salt, n) for n in range(2 * len(rates.people))], np.uint64)
    sums = (rates.people * step.records_per_person).cumsum(axis=-1)
    whole = (sums + draw_all(keys, salt).reshape(shape)).astype(np.int64)
    return np.asarray(np.diff(whole, axis=-1, prepend=0))


def _in_bands(people: Tally, rates: TieRates) -> Tally:
    return np.add.reduceat(people, rates.starts, axis=-1)


def _residents(pop: Population, rates: TieRates) -> Tally:
    """[region, sex, band], without the effect of this step's moves between regions."""
    if not pop.regions:
        return _in_bands(pop.by_marital.sum(axis=0)[None], rates)
    return _in_bands(pop.by_region + pop.moved_out - pop.moved_in, rates)


def _gaps(pop: Population, rates: TieRates, wanted: Tally) -> _Gaps:
    people = pop.by_region if len(wanted) > 1 else pop.by_marital.sum(axis=0)[None]
    over = np.ascontiguousarray((_in_bands(people, rates) - wanted).reshape(len(wanted), -1).T)
    band = np.searchsorted(rates.starts, np.arange(AGE_SLOTS), side="right") - 1
    groups = np.stack([band, band + len(rates.starts)])
    return _Gaps(groups, np.maximum(over, 0), np.maximum(-over, 0))


def _too_many(pop: Population, step: Step, gaps: _Gaps, immigrants: float = 1) -> Records:
    """All in the groups that have too many. Each household is as likely to come early; one of
    `immigrants` is so many times as likely."""
    where = np.zeros((max(pop.regions, 1), 2, AGE_SLOTS), np.bool_)
    where[..., :AGE_LIMIT] = gaps.too_many.T[:, gaps.group[:, :AGE_LIMIT]] > 0
    people = step.everyone(pop, where, pop.region)
    members = np.maximum(pop.size[pop.household[people]], 1)
    readiness = np.where(pop.parents[people] == NO_COUPLE, immigrants, 1) / members
    return people[in_turn(pop, step, people, readiness, "tied")]


@kernel
def _area(pop: Population, person: int, gaps: _Gaps) -> int:
    return wide(pop.region[person]) if gaps.too_many.shape[1] > 1 else 0


@kernel
def _is_one_too_many(pop: Population, person: int, gaps: _Gaps) -> bool:
    group = gaps.group[pop.sex[person], pop.age[person]]
    return is_alive(pop, person) and gaps.too_many[group, _area(pop, person, gaps)] > 0


@rule(About.REGION | About.KEY)
def _move(pop: Population, person: int, gaps: _Gaps, salt: int) -> None:
    if pop.age[person] < ADULT_AGE or not _is_one_too_many(pop, person, gaps):
        return
    room = gaps.too_few[gaps.group[pop.sex[person], pop.age[person]]].cumsum()
    if room[-1] == 0:
        return
    here, there = pop.region[person], count_up_to(room, draw(pop.key[person], salt) * room[-1])
    if take_quota(pop, person, gaps.group, gaps.too_many, wide(here)):
        if take_quota(pop, person, gaps.group, gaps.too_few, there):
            relocate(pop, person, there)
        else:
            give_back(pop, person, gaps.group, gaps.too_many, wide(here))


@rule(About.REGION)
def _remove_household(pop: Population, person: int, gaps: _Gaps) -> None:
    if pop.age[person] < ADULT_AGE or not _is_one_too_many(pop, person, gaps):
        return
    if _leaves_a_spouse(pop, person):
        return
    if take_quota(pop, person, gaps.group, gaps.too_many, _area(pop, person, gaps)):
        member = first_of_party(pop, person)
        while member != NOBODY:
            following = wide(pop.next_member[member])
            _take_out(pop, member)
            member = following


@kernel
def _take_out(pop: Population, person: int) -> None:
    remove(pop, person, DEAD if pop.age[person] >= FIRST_AGE else ABROAD)


@kernel
def _leaves_a_spouse(pop: Population, person: int) -> bool:
    """Whether anyone in this person's party is married to somebody outside it."""
    member = first_of_party(pop, person)
    while member != NOBODY:
        partner = wide(pop.spouse[member])
        if partner != NOBODY and first_of_party(pop, partner) != first_of_party(pop, person):
            return True
        member = wide(pop.next_member[member])
    return False


@rule(About.REGION)
def _remove_person(pop: Population, person: int, gaps: _Gaps, in_any_case: bool) -> None:
    if not _is_one_too_many(pop, person, gaps):
        return
    home = pop.household[person]
    has_family = pop.marital[person] == MARRIED or pop.minors[home] > 0
    if in_any_case or pop.age[person] < ADULT_AGE or not has_family:
        gaps.too_many[gaps.group[pop.sex[person], pop.age[person]], _area(pop, person, gaps)] -= 1
        _take_out(pop, person)
        rehouse_minors(pop, home)
