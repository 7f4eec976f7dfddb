"""The counting kernels against plain Python, person by person."""

from collections import Counter

import numpy as np

from inahsim.codes import ARRANGEMENTS, FLOW_DESTINATIONS, FLOW_ORIGINS, HOUSEHOLD_TYPES, OLD_AGE
from tests.population import plain


def cells(counts):
    return {tuple(cell): counts[tuple(cell)] for cell in np.argwhere(counts).tolist()}


def kind(home):
    return HOUSEHOLD_TYPES.index(plain.household_type(home)) if home else len(HOUSEHOLD_TYPES)


def test_people(observed):
    for counts, records, _, levels in observed:
        people = [person for person in records if person.alive]
        ways = {
            "people": [(p.marital,) for p in people],
            "care": [(p.care,) for p in people],
            "living": [(ARRANGEMENTS.index(plain.arrangement(p)), levels[p.care]) for p in people],
            "members": [(kind(p.home),) for p in people],
        }
        for name, values in ways.items():
            expected = Counter((p.sex, p.age, *v) for p, v in zip(people, values, strict=True))
            assert cells(counts[name]) == expected, name
        with_parent = Counter((p.sex, p.age) for p in people if p.parents_at_home)
        assert cells(counts["with_parent"]) == with_parent
    assert sum(each[0]["living"] for each in observed).sum(axis=(0, 1, 3)).all()


def test_households(observed):
    for counts, records, *_ in observed:
        homes = plain.households(records)
        with_old = sum(any(member.age >= OLD_AGE for member in home) for home in homes)
        assert counts["households"].tolist() == [len(homes), with_old]
        sizes = Counter((kind(home), min(len(home), 7) - 1) for home in homes)
        assert cells(counts["household_sizes"]) == sizes
        heads = Counter((plain.head(home).sex, plain.head(home).age, kind(home)) for home in homes)
        assert cells(counts["heads"]) == heads
    assert sum(each[0]["household_sizes"] for each in observed).sum(axis=1).all()


def test_flows(observed):
    for counts, records, last_year, _ in observed[1:]:
        before = {person.key: person for person in last_year if person.alive}
        flows = Counter()
        for person in records:
            earlier = before.get(person.key)
            if earlier and earlier.age >= OLD_AGE:
                origin = plain.arrangement(earlier)
            elif person.alive and person.age >= OLD_AGE:
                origin = "turned_65" if earlier else "abroad"
            else:
                continue
            gone = "abroad" if person.abroad else "dead"
            destination = plain.arrangement(person) if person.alive else gone
            flows[FLOW_ORIGINS.index(origin), FLOW_DESTINATIONS.index(destination)] += 1
        assert flows
        assert cells(counts["flows"]) == flows
