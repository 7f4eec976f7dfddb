"""The methods' input files, as the DataFrames that they take."""

from inahsim.care.reading.inputs import read_input
from inahsim.care.reading.report import read_report

__all__ = ["read_input", "read_report"]
