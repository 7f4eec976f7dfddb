"""What declared tables, life-course tables and histories add to a replicate of 440,000 people."""

import statistics
import time
from collections.abc import Callable

from benchmarks.model import Model
from inahsim.engine.replicate import simulate
from inahsim.observers.choosing import Observers
from inahsim.tables import make_layout, tabulate

ROUNDS = 11
TYPICAL = {
    "tables.old_without_children": {
        "where": {"age": "65+", "children": 0},
        "by": ["sex", "arrangement"],
    },
    "tables.alone_in_care": {
        "where": {"age": "75+", "arrangement": "alone"},
        "by": ["sex", "age", "needs_care"],
        "shares": {"no_child": {"children": 0}},
        "means": ["siblings"],
    },
    "tables.old_couples": {
        "count": "couples",
        "where": {"wife.age": "65+"},
        "by": ["wife.care_level", "husband.care_level"],
    },
}
ASKED = {
    "nothing asked for": {},
    "three typical tables": TYPICAL,
    "everyone, by three traits": {"tables.a": {"by": ["sex", "age", "household.type"]}},
    "deaths, by three traits": {
        "tables.a": {"count": "deaths", "by": ["sex", "age", "marital_status"]}
    },
    "life-course tables": {"life_course": True},
    "1,000 histories": {"histories": 1000},
}


def _replicate(model: Model, asked: dict[str, object] | None) -> Callable[[], object]:
    settings, start = model.settings.changed(asked or {}), model.start
    layout = make_layout(settings, model.schedule, start.people, start.households)
    observers = None if asked is None else Observers(layout, settings.histories, settings.persons)
    options = {"table_years": layout.table_years, "observers": observers}
    return lambda: tabulate(simulate(start, model.schedule, 1, **options), layout)


def main() -> None:
    model = Model()
    runs = {
        name: _replicate(model, asked) for name, asked in {"no observers": None, **ASKED}.items()
    }
    seconds: dict[str, list[float]] = {name: [] for name in runs}
    # Taking turns, so that a machine that slows down slows all alike. The first round compiles.
    for _ in range(1 + ROUNDS):
        for name, run in runs.items():
            begun = time.process_time()
            run()
            seconds[name].append(time.process_time() - begun)
    print(f"{f'median of {ROUNDS}':28}{'CPU seconds':>12}{'added':>8}")
    for name, own in seconds.items():
        ratios = [a / b for a, b in zip(own[1:], seconds["no observers"][1:], strict=True)]
        print(f"{name:28}{statistics.median(own[1:]):12.3f}{statistics.median(ratios) - 1:8.0%}")


if __name__ == "__main__":
    main()
