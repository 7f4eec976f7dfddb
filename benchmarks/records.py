"""How well, and how fast, kin are imputed for records that have lost their links."""

import tempfile
import time
import warnings
from pathlib import Path

import pandas as pd

from inahsim import Snapshot, load_population
from inahsim.builder.initpop import build_population

JUDGED = 100_000
TIMED = 1_000_000
BARE = ["id", "household", "sex", "age", "institution"]
LINKS = ["spouse", "mother", "father"]


def _built(path: Path, persons: int) -> Snapshot:
    changes = {"initpop.build_persons": JUDGED}
    build_population("fukawa-2012", path, persons=persons, set=changes, progress=False)
    return load_population(path)


def _survey(snapshot: Snapshot) -> pd.DataFrame:
    people = snapshot.people()
    homes = people.set_index("id")["household"]
    for link in LINKS:
        at_home = people[link].map(homes).eq(people["household"]).fillna(False)
        people[link] = people[link].where(at_home)
    return people[[*BARE, *LINKS, "marital_status", "care_level"]]


def _figures(snapshot: Snapshot) -> dict[str, float]:
    people = snapshot.people().merge(snapshot.count_kin(["parents", "children", "siblings"]))

    def mean(column: str, first: int, last: int) -> float:
        return float(people[column][people["age"].between(first, last)].mean())

    old, types = people[people["age"] >= 65], snapshot.households()["type"]
    return {
        **{f"living parents at {a}-{a + 9}": mean("parents", a, a + 9) for a in (25, 45, 55, 65)},
        "children at 65-84": mean("children", 65, 84),
        "children at 85+": mean("children", 85, 120),
        "childless at 65+, %": 100 * (old["children"] == 0).mean(),
        "siblings at 45-64": mean("siblings", 45, 64),
        "siblings at 65+": mean("siblings", 65, 120),
        "three-generation households, %": 100 * (types == "three_generation").mean(),
        "other households, %": 100 * (types == "other").mean(),
    }


def main() -> None:
    warnings.simplefilter("ignore")
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        records, out = folder / "persons.csv", folder / "own.h5"

        def impute(table: pd.DataFrame) -> float:
            table.to_csv(records, index=False)
            start = time.process_time()
            build_population("fukawa-2012", out, records=records, overwrite=True, progress=False)
            return time.process_time() - start

        truth = _built(folder / "judged.h5", JUDGED)
        survey, figures = _survey(truth), {"built": _figures(truth)}
        for label, table in (("links at home", survey), ("no links", survey[BARE])):
            impute(table)
            figures[label] = _figures(load_population(out))
        print(pd.DataFrame(figures).round(2).to_string())

        seconds = impute(_survey(_built(folder / "timed.h5", TIMED)))
        start = time.process_time()
        pd.read_csv(records, dtype=str)
        ratio = seconds / (time.process_time() - start)
        print(f"\n{TIMED:,} records: {seconds:.1f} s, {ratio:.0f} times pandas reading the text")


if __name__ == "__main__":
    main()
