"""Made-up people whose true rates are known, for examples and checks."""

from inahsim.care.made_up.examples import write_examples, write_made_up_histories
from inahsim.care.made_up.town import (
    PUBLISHED,
    MadeUpHistories,
    made_up_histories,
    true_intensities,
    true_table,
)

__all__ = [
    "PUBLISHED",
    "MadeUpHistories",
    "made_up_histories",
    "true_intensities",
    "true_table",
    "write_examples",
    "write_made_up_histories",
]
