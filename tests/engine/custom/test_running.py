"""Users' events inside whole replicates and runs."""

import dataclasses
import re
import runpy
from pathlib import Path

import numba
import numpy as np
import pytest

import inahsim
from inahsim import Attribute, Event, InputError
from inahsim.builder.start import plan_start
from inahsim.engine.custom import draw
from tests.counting.balances import BALANCES
from tests.engine.making import EVERYTHING, assert_same, run, schedule, settings, start_of
from tests.population.making import random_town, shuffled

pytestmark = pytest.mark.filterwarnings("ignore::inahsim.InputWarning")

ROOT = Path(__file__).parents[3]
OWN = EVERYTHING | {"until": 2020, "custom.rate": 0.02}
MARK = Attribute("mark", ["a", "b", "c"], lambda people: (people.draw("start") * 3).astype(int))


def stir(people):
    """Uses every verb, and goes by position, which must not show the order of storage."""
    rate = people.setting("rate")
    people["mark"] = np.roll(people["mark"], 1)
    people.set_care_state((people.age >= 65) & (people.draw("care") < rate), "2")
    people.die((people.draw("die") < rate) & (people["mark"] == 1))
    people.enter_institution(people.draw("enter") < rate)
    people.move_out((people.age >= 18) & (people.draw("out") < 5 * rate))


EVENTS = [Event(after, stir, [MARK], after) for after in ("marriage", "death", "migration")]


@pytest.fixture(scope="module")
def rates():
    return schedule(OWN)


@pytest.fixture(scope="module")
def start():
    return start_of(random_town(1000, 1), blocks_per_base=2)


@pytest.fixture(scope="module")
def counts(start, rates):
    return run(start, rates, events=EVENTS)


@pytest.mark.parametrize("balance", BALANCES)
def test_the_tables_still_balance(counts, balance):
    balance(counts)
    assert np.array_equal(counts["attribute/mark"].sum(axis=-1), counts["people"].sum(axis=-1))


def test_an_event_that_only_looks_changes_no_other_count(start, rates):
    def look(people):
        people["mark"] = people.arrangement % 3

    counts = run(start, rates, events=[Event("look", look, [MARK], "birth")])
    assert counts.pop("attribute/mark").any()
    assert_same(counts, run(start, rates))


def test_events_run_in_their_place_and_then_in_the_order_given(rates):
    calls = []

    def note(name, after):
        return Event(name, lambda people: calls.append((name, sum(people.age == 0))), after=after)

    events = [note("c", "birth"), note("a", "marriage"), note("b", "marriage")]
    one_year = dataclasses.replace(rates, steps=rates.steps[:1])
    born = run(start_of(random_town(1000, 1)), one_year, events=events)["newborns"].sum()
    assert born > 0
    assert calls == [("a", 0), ("b", 0), ("c", born)]


def test_threads_and_storage_change_nothing(start, rates, counts):
    other = dataclasses.replace(start, bases=(shuffled(start.bases[0], 1),))
    assert_same(run(other, rates, events=EVENTS, threads=2), counts)


def test_resuming_changes_nothing(start, rates, counts, tmp_path):
    calls = iter(range(14))
    options = {"events": EVENTS, "checkpoints": tmp_path, "checkpoint_seconds": 0}
    with pytest.raises(IndexError):
        run(start, rates, progress=lambda _: range(13)[next(calls)], **options)
    assert_same(run(start, rates, **options), counts)


def test_a_snapshot_carries_the_attribute_into_another_run(start, rates, counts, tmp_path):
    path = tmp_path / "2015.h5"
    assert_same(run(start, rates, events=EVENTS, snapshots={2015: path}), counts)
    stored = inahsim.load_population(path).people()["mark"].value_counts(sort=False)
    assert stored.tolist() == counts["attribute/mark"][5].sum(axis=(0, 1)).tolist()

    later = settings(OWN | {"base_year": 2015, "initpop.snapshot": str(path)})
    restart = plan_start(later).build(lambda _: None)
    rates = dataclasses.replace(rates, base=rates.steps[4], steps=rates.steps[5:])
    rest = run(restart, rates, events=EVENTS)
    assert_same({n: v[1:] for n, v in rest.items()}, {n: v[6:] for n, v in counts.items()})
    with pytest.raises(InputError, match="has the categories a, b, c"):
        run(restart, rates, events=[Event("e", stir, [Attribute("mark", ["x", "y"])])])


def test_newborns_and_arrivals_start_as_the_attribute_says(start, rates):
    def origin(people):
        return np.where(people.year == 2010, 0, np.where(people.age == 0, 1, 2))

    def mothers(people):
        return np.where(people.mother >= 0, people["inherited"][people.mother], 0)

    def mark_everyone(people):
        if people.year == 2011:
            people["plain"] = people["inherited"] = 1

    attributes = [
        Attribute("plain", ["first", "second"]),
        Attribute("named", ["first", "second"], "second"),
        Attribute("origin", ["there", "born", "arrived"], origin),
        Attribute("inherited", ["no", "yes"], mothers),
    ]
    rates = dataclasses.replace(rates, steps=rates.steps[:2])
    counts = run(start, rates, events=[Event("e", mark_everyone, attributes)])
    table = {each.name: counts[f"attribute/{each.name}"].sum(axis=1) for each in attributes}
    babies, arrivals = counts["people"][:, :, 0].sum(axis=(1, 2)), counts["arrivals"].sum((1, 2))
    # A newborn who goes abroad is made up for by an arrival of that age.
    arrived_babies = counts["arrivals"][:, :, 0].sum(axis=1)
    babies = babies - arrived_babies
    assert babies.all()
    assert arrivals[1:].all()
    assert table["origin"][1].sum(axis=0)[1:].tolist() == [
        babies[1] + arrived_babies[1],
        arrivals[1] - arrived_babies[1],
    ]
    assert table["plain"][2, :, 0].sum() == babies[2] + arrivals[2]
    assert table["inherited"][2, 0].tolist() == [arrived_babies[2], babies[2]]
    assert not table["named"][..., 0].any()


def small_run(out, events, **options):
    sizes = {"persons": 1000, "until": 2015, "set": {"custom.rate": 0.02}, "seeds": 2}
    options |= {"events": events, "report": False, "progress": False}
    return inahsim.run("fukawa-2012", out, **(sizes | options))


def test_a_folder_is_extended_by_the_same_code_and_refuses_other_code(tmp_path):
    def dying(rate):
        return [Event("flu", lambda people: people.die(people.draw("flu") < rate), [MARK])]

    small_run(tmp_path / "out", dying(0.01), seeds=1)
    extended, whole = small_run(tmp_path / "out", dying(0.01)), small_run(None, dying(0.01))
    assert extended.table("attribute_mark").equals(whole.table("attribute_mark"))
    with pytest.raises(InputError, match="the code of the event 'flu'"):
        small_run(tmp_path / "out", dying(0.02))


def test_a_dask_worker_in_another_process_gives_the_same_tables():
    distributed = pytest.importorskip("distributed")

    @numba.njit
    def change(marks, keys, salt):
        for i in range(len(marks)):
            marks[i] = (marks[i] + (draw(keys[i], salt) < 0.3)) % 3

    mark = Attribute("mark", ["a", "b", "c"])
    events = [Event("e", lambda p: change(p["mark"], p.key, p.salt("change")), [mark])]
    options = {"n_workers": 1, "threads_per_worker": 1, "dashboard_address": "127.0.0.1:0"}
    with distributed.LocalCluster(host="127.0.0.1", **options) as cluster:
        remote = small_run(None, events, scheduler=cluster.scheduler_address)
    table = remote.table("attribute_mark")
    assert table.equals(small_run(None, events).table("attribute_mark"))
    assert table.query("year == 2015 and item == 'c'")["mean"].max() > 10


def test_the_example(tmp_path, capsys):
    runpy.run_path(str(ROOT / "examples" / "family_care.py"))["main"](tmp_path, 4000)
    assert "formerly" in capsys.readouterr().out
    results = inahsim.open_results(tmp_path)
    carers = results.table("attribute_carer").query("year == 2060 and item == 'now'")
    by_age = carers.query("case == 'carers_cope' and sex == 'all'").set_index("age")["mean"]
    assert by_age["10-14"] == 0 < by_age["60-64"]
    inside = results.table("living_arrangements").query(
        "year == 2060 and sex == 'all' and age == 'all' and item == 'institution'"
    )
    cope, give_up = inside["mean"]
    assert give_up > cope + 1


def test_the_tutorials_code_runs_as_written(tmp_path, monkeypatch):
    page = (ROOT / "docs" / "tutorials" / "own-events.md").read_text(encoding="utf-8")
    code = "\n".join(re.findall(r"```python\n(.*?)```", page, re.DOTALL))
    monkeypatch.chdir(tmp_path)
    names = {"__name__": "__main__"}
    exec(code, names)
    tables = [names[each].table("attribute_licence") for each in ("results", "compiled")]
    assert tables[0].equals(tables[1])
    assert tables[0].query("item == 'given_up'")["mean"].max() > 50
