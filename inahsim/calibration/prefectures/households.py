"""Factors on marriage and the household moves, by simulating the years since the census before.

The target is each prefecture's change in `measures.MEASURES`, relative to the nation's change.
"""

from collections.abc import Callable, Mapping
from itertools import count
from pathlib import Path
from typing import Final

import numpy as np

from inahsim.calibration.prefectures import measures, sheets
from inahsim.calibration.prefectures.population import CENSUS_EVERY, Origin
from inahsim.calibration.present.rebuilding import run_name
from inahsim.calibration.stages import Projection
from inahsim.rates.step import Floats
from inahsim.settings import load_run

# Each factor, and the assumed spread of its logarithm around the first guess.
FITTED: Final = {
    "marriage": 0.3,
    "leaving_home": 0.6,
    "moving_out": 0.6,
    "moving_in": 0.6,
    "institution": 0.6,
}
# Wide, since these few factors stand for all the ways in which prefectures' households differ.
BOUNDS: Final = (0.2, 5.0)
_PERSONS: Final = 4_400_000
# The seeds of each round. The last decides how much noise the factors keep.
_ROUNDS: Final = (2, 2, 3, 4, 8, 24)
_NUDGE: Final = 0.6
_SLOPE_SEEDS: Final = 2
_CHECKING_SEEDS: Final = range(11, 15)

# Logarithms of the factors [region, factor] and a seed -> misses in logs [region, measure].
Trial = Callable[[Floats, int], Floats]


def slopes(trial: Trial, logs: Floats, people: Floats) -> Floats:
    """[measure, factor]: the mean response of a region, from nudging half of them each way."""
    result = []
    plain = [trial(logs, seed) for seed in range(1, _SLOPE_SEEDS + 1)]
    for factor in np.eye(logs.shape[1]):
        found = []
        for seed, misses in enumerate(plain, 1):
            nudge = np.random.default_rng(seed).permutation(len(logs)) % 2 * 2 * _NUDGE - _NUDGE
            change = misses - trial(logs + np.outer(nudge, factor), seed)
            found.append(np.polyfit(nudge, change, 1, w=np.sqrt(people))[0])
        result.append(np.mean(found, axis=0))
    return np.array(result).T


def solve(trial: Trial, guess: Floats, people: Floats, errors: Floats, spreads: Floats) -> Floats:
    """Gauss-Newton steps, in which a region's factors stay the nearer to `guess` the noisier its
    trials are. `errors` go by measure and `spreads` by factor."""
    logs, seeds, response = guess, count(101), slopes(trial, guess, people)
    for number in _ROUNDS:
        misses = np.array([trial(logs, next(seeds)) for _ in range(number)])
        noise = (misses.var(axis=0, ddof=1) * people[:, None]).mean(axis=0) / people[:, None]
        weighted = response.T / (errors**2 + noise / number)[:, None, :]
        pull = weighted @ misses.mean(axis=0)[..., None] - ((logs - guess) / spreads**2)[..., None]
        logs = logs + np.linalg.solve(weighted @ response + np.diag(spreads**-2), pull)[..., 0]
        logs = (logs - np.average(logs, axis=0, weights=people)).clip(*np.log(BOUNDS))
    return logs


class Window:
    """Trials from the census before an origin's, with the births, deaths and moves between."""

    def __init__(self, origin: Origin, folder: Path) -> None:
        self._origin, self._folder, self._names = origin, folder, count()
        first = origin.year - CENSUS_EVERY
        earlier = Origin(origin.known, first, origin.schedule)
        texts = {
            **{f.__name__: f(earlier) for f in (sheets.people, sheets.areas, sheets.marital)},
            "moves": sheets.moves(earlier, origin.between_censuses(origin.year)),
            "flows": sheets.flows(origin),
            "factors": sheets.factor_table(origin, {}),
        }
        changes = {f"regions.{name}": self._file(text) for name, text in texts.items()}
        size = {"persons": _PERSONS, "until": origin.year, "table_years": []}
        self._settings = load_run(run_name(first)).cases["hindsight"].changed(changes | size)
        self._stage = Projection(self._settings)
        self._stage.prepare(self._settings, print)
        self._years = (first, origin.year)
        self._counted = [measures.counted(origin.known, year) for year in self._years]
        self.people = origin.people(origin.year).sum(axis=(1, 2))

    def _file(self, text: str) -> str:
        path = self._folder / f"{next(self._names)}.csv"
        path.write_text(text, encoding="utf-8")
        return str(path)

    def __call__(self, logs: Floats, seed: int) -> Floats:
        path = self._file(sheets.factor_table(self._origin, _named(logs)))
        tables = self._stage.tables(self._settings.changed({"regions.factors": path}), seed, 1)
        start, end = (measures.simulated(tables, year) for year in self._years)
        misses = np.log(self._counted[1] / (self._counted[0] + end - start))
        return np.asarray(misses - np.average(misses, axis=0, weights=self.people))


def _named(logs: Floats) -> dict[str, Floats]:
    return dict(zip(FITTED, np.exp(logs.T), strict=True))


def fit_households(origin: Origin, folder: Path) -> Mapping[str, Floats]:
    """Marriage starts from the registered numbers, and the others from 1. `folder` is scratch."""
    window = Window(origin, folder)
    guess = np.log([origin.factors.get(name, np.ones_like(window.people)) for name in FITTED]).T
    errors, spreads = (np.array(list(each.values())) for each in (measures.MEASURES, FITTED))
    logs = solve(window, guess, window.people, errors, spreads)
    print(f"Root mean square misses (%) of {', '.join(measures.MEASURES)}")
    for name, each in (("before", guess), ("after", logs)):
        misses = np.mean([window(each, seed) for seed in _CHECKING_SEEDS], axis=0)
        print(name, *(100 * np.sqrt((misses**2).mean(axis=0))).round(1))
    return _named(logs)
