"""A replicate's counts do not depend on how it was run."""

import dataclasses

import numpy as np
import pytest

from inahsim import load_population
from inahsim.builder.start import plan_start
from inahsim.codes import ARRANGEMENTS
from tests.engine.making import (
    EVERYTHING,
    FURTHER_MOVES,
    MIGRATION,
    assert_same,
    japan,
    nine_state_file,
    run,
    schedule,
    settings,
    start_of,
)
from tests.population.making import random_town, shuffled

UNTIL = 2022
DEMOGRAPHY = ("people", "care", "births", "newborns", "deaths", "marriages", "divorces")


class InterruptedRun(Exception):
    pass


@pytest.fixture(scope="module")
def rates():
    return schedule(EVERYTHING | {"until": UNTIL})


@pytest.fixture(scope="module")
def start():
    return start_of(random_town(1500, 1), blocks_per_base=3, copies_per_block=2)


@pytest.fixture(scope="module")
def counts(start, rates):
    return run(start, rates)


def stopping_after(calls):
    left = iter(range(calls - 1))

    def progress(_):
        if next(left, None) is None:
            raise InterruptedRun

    return progress


def test_the_same_seed_gives_the_same_counts_and_another_does_not(start, rates, counts):
    assert_same(run(start, rates), counts)
    assert not np.array_equal(run(start, rates, seed=2)["deaths"], counts["deaths"])


@pytest.mark.parametrize("threads", [2, 5])
def test_threads_change_nothing(start, rates, counts, threads):
    fractions = []
    assert_same(run(start, rates, threads=threads, progress=fractions.append), counts)
    assert sum(fractions) == pytest.approx(1)


def test_blocks_and_copies_have_luck_of_their_own(start, rates):
    one = dataclasses.replace(start, blocks_per_base=1, copies_per_block=1)
    for more in ({"blocks_per_base": 2}, {"copies_per_block": 2}):
        double = run(dataclasses.replace(one, **more), rates)
        assert np.array_equal(double["people"][0], 2 * run(one, rates)["people"][0])
        assert (double["deaths"] % 2).any()
        assert (double["arrivals"] % 2).any()


def test_the_order_of_records_changes_no_count(rates):
    pop = japan().block(0)
    assert_same(run(start_of(shuffled(pop, 1)), rates), run(start_of(pop), rates))


def test_the_choice_of_table_years_changes_no_count(start, rates, counts):
    sparse = run(start, rates, table_years=[2015, UNTIL])
    rows = [2015 - 2010, UNTIL - 2010]
    assert_same(sparse, {n: v if len(sparse[n]) > 2 else v[rows] for n, v in counts.items()})


@pytest.mark.parametrize(("calls", "threads"), [(1, 1), (12, 1), (20, 2), (36, 1)])
def test_a_resumed_run_does_only_the_rest_and_gives_the_same_counts(
    start, rates, counts, tmp_path, calls, threads
):
    options = {"checkpoints": tmp_path, "checkpoint_seconds": 0, "threads": threads}
    with pytest.raises(InterruptedRun):
        run(start, rates, progress=stopping_after(calls), **options)
    fractions = []
    options["checkpoint_seconds"] = 1e9
    assert_same(run(start, rates, progress=fractions.append, **options), counts)
    assert len(fractions) <= 36 - calls + start.blocks
    assert sum(fractions) == pytest.approx(1)


def test_a_checkpoint_that_is_damaged_or_of_another_seed_is_passed_over(
    start, rates, counts, tmp_path
):
    options = {"checkpoints": tmp_path, "checkpoint_seconds": 0}
    with pytest.raises(InterruptedRun):
        run(start, rates, seed=2, progress=stopping_after(14), **options)
    assert_same(run(start, rates, checkpoints=tmp_path), counts)
    with pytest.raises(InterruptedRun):
        run(start, rates, progress=stopping_after(14), **options)
    for path in tmp_path.iterdir():
        path.write_bytes(path.read_bytes()[:3000])
    assert_same(run(start, rates, checkpoints=tmp_path), counts)


def test_a_run_from_a_snapshot_goes_on_as_the_run_that_made_it(start, rates, counts, tmp_path):
    path = tmp_path / "2015.h5"
    assert_same(run(start, rates, snapshots={2015: path}), counts)
    assert list(tmp_path.iterdir()) == [path]
    later = EVERYTHING | {"until": UNTIL, "base_year": 2015, "initpop.snapshot": str(path)}
    restart = plan_start(settings(later)).build(lambda _: None)
    rest = run(restart, dataclasses.replace(rates, base=rates.steps[4], steps=rates.steps[5:]))
    assert np.array_equal(rest["living"][0], counts["living"][5])
    assert_same({n: v[1:] for n, v in rest.items()}, {n: v[6:] for n, v in counts.items()})


def test_a_snapshot_from_before_an_interruption_is_still_written(start, rates, tmp_path):
    whole, resumed = tmp_path / "whole.h5", tmp_path / "resumed.h5"
    run(start, rates, snapshots={2012: whole})
    options = {"checkpoints": tmp_path / "work", "snapshots": {2012: resumed}}
    with pytest.raises(InterruptedRun):
        run(start, rates, progress=stopping_after(17), checkpoint_seconds=0, **options)
    assert not resumed.exists()
    run(start, rates, **options)
    assert load_population(resumed).people().equals(load_population(whole).people())


@pytest.mark.parametrize("kind", ["paper", "further moves", "migration"])
def test_both_institution_rules_give_the_same_people_births_and_deaths(kind):
    overrides = {"further moves": FURTHER_MOVES, "migration": MIGRATION}.get(kind)
    standard, independent = (
        run(japan(), schedule(overrides, case), table_years=[2060])
        for case in ("standard", "independent")
    )
    assert_same(*({name: each[name] for name in DEMOGRAPHY} for each in (standard, independent)))
    inside = np.s_[..., ARRANGEMENTS.index("institution"), :]
    assert independent["living"][inside].sum() < standard["living"][inside].sum()


def test_both_rules_give_the_same_people_where_the_old_emigrate_and_recover(tmp_path):
    path = tmp_path / "migrants.csv"
    rows = (f"{sex},{age},0,20000" for sex in ("male", "female") for age in range(60, 100))
    path.write_text("\n".join(["sex,age,arrivals,departures", *rows]), encoding="utf-8")
    own = {"until": 2025, "rates.migration": str(path), "rates.care": nine_state_file(tmp_path)}
    start = start_of(random_town(5000, 1, states=8))
    both = [run(start, schedule(own, case)) for case in ("standard", "independent")]
    assert both[0]["departures"].sum() > 100
    assert_same(*({name: each[name] for name in (*DEMOGRAPHY, "departures")} for each in both))
