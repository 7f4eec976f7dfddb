"""Two threads against one within a replicate of 44 million people, taking turns."""

import statistics
import time

import numpy as np

from benchmarks.model import Model

PERSONS = 44_000_000
ROUNDS = 3


def main() -> None:
    Model({"persons": 44_000}).run()  # loads the kernels
    model, ratios = Model({"persons": PERSONS}), []
    print("one thread  two threads  ratio  same counts")
    for _ in range(ROUNDS):
        seconds, counts = [], []
        for threads in (1, 2):
            begun = time.perf_counter()
            model.run(threads)
            seconds.append(time.perf_counter() - begun)
            counts.append(model.counts)
        ratios.append(seconds[0] / seconds[1])
        same = all(np.array_equal(counts[0][name], counts[1][name]) for name in counts[0])
        print(f"{seconds[0]:10.1f} {seconds[1]:12.1f} {ratios[-1]:6.2f}  {same}", flush=True)
    print(f"two threads over one: {statistics.median(ratios):.2f}")
