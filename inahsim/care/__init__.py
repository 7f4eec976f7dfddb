"""Four methods for care need: DataFrames in, DataFrames out. See docs/care/."""

from inahsim.care.borderline import borderline_expectancy, borderline_gains
from inahsim.care.calibration import Calibration, calibrate
from inahsim.care.common.splitting import split_ages
from inahsim.care.derivation import Derivation, derive
from inahsim.care.estimation import (
    Estimate,
    PanelEstimate,
    estimate,
    estimate_from_counts,
    estimate_from_panel,
)
from inahsim.care.made_up import (
    MadeUpHistories,
    made_up_histories,
    write_examples,
    write_made_up_histories,
)
from inahsim.care.multistate import multistate_expectancy, occupancy
from inahsim.care.projection import Projection, project
from inahsim.care.reading import read_input, read_report
from inahsim.care.sullivan import sullivan_expectancy, sullivan_precision, sullivan_scenarios

__all__ = [
    "Calibration",
    "Derivation",
    "Estimate",
    "MadeUpHistories",
    "PanelEstimate",
    "Projection",
    "borderline_expectancy",
    "borderline_gains",
    "calibrate",
    "derive",
    "estimate",
    "estimate_from_counts",
    "estimate_from_panel",
    "made_up_histories",
    "multistate_expectancy",
    "occupancy",
    "project",
    "read_input",
    "read_report",
    "split_ages",
    "sullivan_expectancy",
    "sullivan_precision",
    "sullivan_scenarios",
    "write_examples",
    "write_made_up_histories",
]
