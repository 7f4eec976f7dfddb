import pytest

from inahsim.codes import ARRANGEMENTS, HOUSEHOLD_TYPES
from inahsim.population import verbs
from inahsim.population.arrays import INSTITUTION
from inahsim.population.households import classify_all
from tests.population import plain
from tests.population.making import Town

# Members of one family, the household's type, and the grandmother's living arrangement.
CASES = [
    ("grandmother", "one_person", "alone"),
    ("grandmother grandfather", "couple_only", "couple_only"),
    ("grandmother grandfather aunt", "couple_and_children", "couple_with_unmarried_child"),
    ("grandmother aunt", "single_parent", "couple_with_unmarried_child"),
    ("grandmother divorced_uncle", "single_parent", "couple_with_unmarried_child"),
    ("grandmother grandfather father mother", "other", "couple_with_married_child"),
    ("grandmother aunt father mother", "other", "couple_with_married_child"),
    ("grandmother father mother son", "three_generation", "couple_with_married_child"),
    ("grandmother divorced_uncle cousin", "three_generation", "couple_with_unmarried_child"),
    ("grandmother son", "other", "other"),
    ("grandmother grandfather son", "other", "other"),
    ("grandmother aunt stranger", "other", "couple_with_unmarried_child"),
    ("grandmother aunt son", "other", "couple_with_unmarried_child"),
]


def family():
    town, named = Town(), {}
    named["grandfather"], named["grandmother"], elders = town.couple(80, 82)
    named["father"], named["mother"], couple = town.couple(50, 50, his=elders)
    named["divorced_uncle"], former, past = town.couple(52, 50, his=elders)
    verbs.divorce(town.pop, named["divorced_uncle"], former)
    named["aunt"], named["stranger"] = town.woman(48, parents=elders), town.man(40)
    named["son"], named["cousin"] = town.man(20, parents=couple), town.man(20, parents=past)
    return town, named


def classified(town, person):
    classify_all(town.pop)
    pop = town.pop
    return HOUSEHOLD_TYPES[pop.kind[town.home(person)]], ARRANGEMENTS[pop.arrangement[person]]


@pytest.mark.parametrize(("members", "kind", "arrangement"), CASES)
def test_types_and_arrangements(members, kind, arrangement):
    town, named = family()
    first, *others = (named[name] for name in members.split())
    town.leave(first)
    for other in others:
        town.join(other, first)
    assert classified(town, first) == (kind, arrangement)
    # The same table vouches for the plain classifier, which other tests rely on.
    person = plain.records(town.pop)[first - 1]
    assert (plain.household_type(person.home), plain.arrangement(person)) == (kind, arrangement)


def test_the_death_of_a_spouse_in_an_institution_changes_the_arrangement_at_home():
    town, named = family()
    town.join(named["aunt"], named["grandmother"])
    verbs.move_to(town.pop, named["grandfather"], INSTITUTION)
    assert classified(town, named["grandmother"])[1] == "couple_with_unmarried_child"
    town.kill(named["grandfather"])
    assert classified(town, named["grandmother"])[1] == "single_with_unmarried_child"


def test_a_stepchild_counts_as_a_child():
    town, named = family()
    town.leave(named["divorced_uncle"])
    wife = town.woman(66, beside=named["divorced_uncle"])
    town.marry(named["divorced_uncle"], wife)
    town.join(named["cousin"], wife)
    assert classified(town, wife) == ("couple_and_children", "couple_with_unmarried_child")


def test_the_head_is_the_eldest_or_her_husband():
    town, named = family()
    for person in named.values():
        town.join(person, named["grandmother"])
    for gone, head in (("stranger", "grandfather"), ("grandfather", "grandmother")):
        town.kill(named[gone])
        classify_all(town.pop)
        assert town.pop.head[town.home(named[head])] == named[head]
