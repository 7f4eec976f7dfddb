"""The methods' input files, as the DataFrames that they take."""

from inahsim.care.reading.inputs import read_input

__all__ = ["read_input"]
