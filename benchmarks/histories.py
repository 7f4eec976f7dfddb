"""How the time to estimate a care table grows with the number of certification records."""

import tempfile
import time
import warnings
from pathlib import Path

from inahsim import care

# The made-up town has about 0.64 records a person, so the last size has a million records.
PEOPLE = (200_000, 400_000, 800_000, 1_600_000)


def main() -> None:
    warnings.simplefilter("ignore")
    small = care.made_up_histories(5_000)
    care.estimate(small.register, small.records)  # Leaves imports out of the timings.
    print("   records     people  read s  estimate s  µs a record  against the first")
    first = None
    for people in PEOPLE:
        with tempfile.TemporaryDirectory() as folder:
            care.write_made_up_histories(folder, people)
            start = time.perf_counter()
            register, records = (
                care.read_input(kind, Path(folder) / f"made_up_{kind}.csv")
                for kind in ("register", "records")
            )
            read = time.perf_counter()
            care.estimate(register, records)
            done = time.perf_counter()
        each = 1e6 * (done - start) / len(records)
        first = first or each
        print(
            f"{len(records):10,} {people:10,} {read - start:7.2f} {done - read:11.2f} "
            f"{each:12.1f} {each / first:18.2f}"
        )


if __name__ == "__main__":
    main()
