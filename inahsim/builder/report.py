"""Target against result for each step, and what could not be met."""

from collections.abc import Iterator, Sequence
from typing import Final

import numpy as np
import pandas as pd

from inahsim.builder.target_counts import Cells, Floats
from inahsim.builder.targets import Target

# A gap is put down to the number of people if chance could give it within so many deviations.
_DEVIATIONS: Final = 3
_NAMED: Final = 6
# A run of fewer people is a trial.
_TRIAL: Final = 50_000


def make_report(targets: Sequence[Target], shares: Sequence[Floats]) -> pd.DataFrame:
    """Percentages: the target, and the result after each of the three steps."""
    frame = pd.DataFrame([target.label for target in targets], columns=["group", "item"])
    frame["target"] = [target.percent for target in targets]
    return frame.assign(**{f"step_{step}": each for step, each in enumerate(shares, start=1)})


def misses(cells: Cells, counts: Floats, result: Floats, persons: int) -> Iterator[str]:
    """One sentence for a trial. Otherwise one for the gaps that chance explains, one for others."""
    bases = (cells.wholes * counts).sum(axis=1)
    gaps: dict[str, float] = {}
    too_few: list[str] = []
    others: list[str] = []
    for target, share, base in zip(cells.targets, result, bases, strict=True):
        gap = abs(share - target.percent)
        if not gap <= target.tolerance:
            chance = _DEVIATIONS * np.sqrt(target.percent * (100 - target.percent) / max(base, 1))
            found = "nobody" if np.isnan(share) else f"{share:.2f}"
            text = f"{' '.join(target.label)} ({found} for {target.percent:.2f})"
            gaps[text] = float(np.nan_to_num(gap))
            (others if gap > max(chance, 100 / max(base, 1)) else too_few).append(text)
    if gaps and persons < _TRIAL:
        # So few people also leave too few moves to choose from, so no gap proves anything.
        yield (
            f"{persons:,} people are too few to meet every target: {len(gaps)} of "
            f"{len(cells.targets)} missed, most of all {max(gaps, key=gaps.__getitem__)}; "
            "use more for real results"
        )
        return
    if too_few:
        yield f"{persons:,} people are too few to meet {_listed(too_few)}; the run goes on"
    if others:
        yield (
            f"the starting population misses {_listed(others)}: no move was found that brings "
            "them nearer without harm to others; if more people do not meet them either, they "
            "conflict with other targets or with the kin of the history"
        )


def _listed(texts: list[str]) -> str:
    more = f", and {len(texts) - _NAMED} more" if len(texts) > _NAMED else ""
    noun = "target" if len(texts) == 1 else "targets"
    return f"{len(texts)} {noun}: {', '.join(texts[:_NAMED])}{more}"


def contradictions(cells: Cells) -> Iterator[str]:
    """Targets that cannot all hold in any population: shares of one whole that add up wrongly."""
    families: dict[tuple[str, str, str], list[int]] = {}
    for number, target in enumerate(cells.targets):
        if target.group != "age" and target.item != "with_parent":
            families.setdefault((target.group, target.sex, target.age), []).append(number)
    for numbers in families.values():
        covered = cells.parts[numbers].sum(axis=0)
        total = sum(cells.targets[number].percent for number in numbers)
        slack = max(cells.targets[number].tolerance for number in numbers)
        complete = (covered > 0)[cells.wholes[numbers[0]]].all()
        if covered.max() == 1 and (total > 100 + slack or (complete and total < 100 - slack)):
            names = ", ".join(" ".join(cells.targets[number].label) for number in numbers)
            yield f"the targets {names} contradict each other: they add up to {total:.1f}%"
