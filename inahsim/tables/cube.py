"""One table of one replicate, as an array with named axes."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from inahsim.rates.step import Floats


@dataclass(frozen=True, eq=False)
class Cube:
    """The axes are `year`, the table's dimensions and `item`, in that order. NaN is undefined."""

    axes: dict[str, tuple[Any, ...]]
    values: Floats

    def __post_init__(self) -> None:
        shape = tuple(len(labels) for labels in self.axes.values())
        if self.values.shape != shape:
            raise ValueError(
                f"The axes {', '.join(self.axes)} have {shape} labels,"
                f" but the values have the shape {self.values.shape}."
            )

    def pick(self, **labels: object) -> Floats:
        """The values at the given labels, over the axes that are not named."""
        index: dict[str, int | slice] = dict.fromkeys(self.axes, slice(None))
        for axis, label in labels.items():
            index[axis] = self.axes[axis].index(label)
        return self.values[tuple(index.values())]


def make_cube(
    years: Sequence[int],
    dimensions: Mapping[str, Sequence[str]],
    items: Mapping[str, NDArray[Any]],
) -> Cube:
    """Join one array an item, each by year and the dimensions."""
    axes = {"year": years, **dimensions, "item": tuple(items)}
    values = np.stack(list(items.values()), axis=-1, dtype=np.float64)
    return Cube({name: tuple(labels) for name, labels in axes.items()}, values)
