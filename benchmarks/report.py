"""What the report adds to a run, against one replicate of the paper's size."""

import subprocess
import sys
import tempfile
import time
from pathlib import Path

from inahsim.experiment import run

RUN = "fukawa-2012"
SEEDS = 5
# In a new process, so that imports count, and with the tables made, as they are at a run's end.
REPORT = """
import sys, time
from inahsim.experiment import open_results, run
results = open_results(sys.argv[1])
for name in results.table_names:
    results.table(name)
start = time.process_time()
from inahsim.report import write_report
write_report(results, lang=sys.argv[2])
print(time.process_time() - start)
"""


def _report_seconds(folder: Path, lang: str) -> float:
    command = [sys.executable, "-c", REPORT, str(folder), lang]
    return float(subprocess.run(command, check=True, capture_output=True).stdout)


def main() -> None:
    quiet = {"workers": 1, "progress": False, "report": False}
    with tempfile.TemporaryDirectory() as scratch:
        one, nine = Path(scratch, "one"), Path(scratch, "nine")
        run(RUN, one, **quiet)
        start = time.process_time()
        run(RUN, one, seeds=1 + SEEDS, **quiet)
        replicate = (time.process_time() - start) / SEEDS
        run(RUN, nine, cases="all", seeds=2, persons=20_000, **quiet)

        print(f"{'':32}{'CPU seconds':>12}{'replicates':>12}")
        print(f"{'one replicate, stored':32}{replicate:12.2f}{1:12.1f}")
        for name, folder, lang in (
            ("report, 1 case", one, "en"),
            ("report, 9 cases", nine, "en"),
            ("report, 9 cases, Japanese", nine, "ja"),
        ):
            seconds = _report_seconds(folder, lang)
            print(f"{name:32}{seconds:12.2f}{seconds / replicate:12.1f}")


if __name__ == "__main__":
    main()
