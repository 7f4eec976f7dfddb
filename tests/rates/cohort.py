"""A cohort-component projection by care state, which shares no code with the engine."""

import numpy as np

from inahsim.codes import AGE_SLOTS, FEMALE, OLD_AGE


def aligned_moves(moves, dying):
    """The living destinations [..., from, to] once the death column has become `dying`."""
    living = moves[..., :-1]
    total = living.sum(axis=-1)
    return (
        living * np.divide(1 - dying, total, out=np.zeros_like(total), where=total > 0)[..., None]
    )


def step(people, rates):
    """`people` is [sex, age, state]."""
    aged = np.zeros_like(people)
    aged[:, 1:] = people[:, :-1]
    births = aged[FEMALE].sum(axis=-1) @ rates.birth.per_woman
    aged[:, 0, 0] = births * np.array([rates.birth.boys, 1 - rates.birth.boys])
    death = rates.death
    result = aged * (1 - death.probability[..., None])
    result[:, OLD_AGE] = result[:, OLD_AGE].sum(axis=-1, keepdims=True) * death.entry
    old = np.s_[:, OLD_AGE + 1 :]
    wanted = aged[old].sum(axis=-1) * death.probability[old]
    dying = death.care[old][..., -1]
    # Repeated, since a state's probability stops at 1 and the others must make up for it.
    for _ in range(20):
        mean = (aged[old] * dying).sum(axis=-1)
        ratio = np.divide(wanted, mean, out=np.ones_like(mean), where=mean > 0)
        dying = np.minimum(dying * ratio[..., None], 1)
    moves = aligned_moves(death.care[old], dying)
    result[old] = np.einsum("saf,saft->sat", aged[old], moves)
    return result


def project(by_age, schedule):
    """People by year. The base year's states are those that its own rates would settle at."""
    people = np.zeros((2, AGE_SLOTS, len(schedule.care_states.names)))
    people[..., 0] = by_age
    for _ in range(AGE_SLOTS - OLD_AGE):
        moved = step(people, schedule.base)
        total = moved.sum(axis=-1, keepdims=True)
        people = np.where(total > 0, moved / np.maximum(total, 1e-300) * by_age[..., None], people)
    by_year = {schedule.base.year: people}
    for rates in schedule.steps:
        by_year[rates.year] = people = step(people, rates)
    return by_year
