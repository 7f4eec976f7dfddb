"""Questions about kin on a snapshot, against reading its people and against pandas joins."""

import tempfile
import time
import warnings
from collections.abc import Callable
from pathlib import Path

import pandas as pd

from inahsim import Snapshot, load_population
from inahsim.builder.initpop import build_population

PERSONS = 2_000_000
BUILT = 100_000


def _seconds(work: Callable[[], object]) -> float:
    start = time.process_time()
    work()
    return time.process_time() - start


def _cousins_by_joins(snapshot: Snapshot) -> pd.DataFrame:
    """What a user would write. It leaves out the children of half-siblings."""
    people = snapshot.people(dead=True).set_index("id")
    living = people[people["vital_status"] == "living"]
    lines = living[["mother", "father"]].melt(ignore_index=False, value_name="parent").dropna()
    lines = lines.assign(line=lines["parent"].map(people["parents_couple"])).dropna().reset_index()
    pairs = lines[["id", "parent", "line"]].merge(lines[["id", "parent", "line"]], on="line")
    return pairs[pairs["parent_x"] != pairs["parent_y"]][["id_x", "id_y"]].drop_duplicates()


def main() -> None:
    warnings.simplefilter("ignore")
    with tempfile.TemporaryDirectory() as folder:
        path, changes = Path(folder) / "people.h5", {"initpop.build_persons": BUILT}
        build_population("fukawa-2012", path, persons=PERSONS, set=changes, progress=False)
        snapshot = load_population(path)
        snapshot.blocks()[0].people()  # compiles
        questions = {
            "people()": snapshot.people,
            'kin("siblings")': lambda: snapshot.kin("siblings"),
            'kin("cousins")': lambda: snapshot.kin("cousins"),
            "cousins by pandas joins": lambda: _cousins_by_joins(snapshot),
            "count_kin(), all relations": snapshot.count_kin,
        }
        seconds = {name: _seconds(work) for name, work in questions.items()}
    print(f"{f'{PERSONS:,} people':<28} {'seconds':>8} {'times people()':>15}")
    for name, each in seconds.items():
        print(f"{name:<28} {each:>8.2f} {each / seconds['people()']:>15.1f}")


if __name__ == "__main__":
    main()
