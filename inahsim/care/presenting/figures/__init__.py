"""The figures of each method, drawn from the DataFrames that it returns."""

from inahsim.care.presenting.figures.expectancies import borderline, precision, scenarios, sullivan
from inahsim.care.presenting.figures.fits import fit, paths, validation
from inahsim.care.presenting.figures.histories import calendar, deaths, intensities, years
from inahsim.care.presenting.figures.people import (
    ages,
    derivation,
    occupancy,
    shares,
    states,
    stocks,
)

__all__ = [
    "ages",
    "borderline",
    "calendar",
    "deaths",
    "derivation",
    "fit",
    "intensities",
    "occupancy",
    "paths",
    "precision",
    "scenarios",
    "shares",
    "states",
    "stocks",
    "sullivan",
    "validation",
    "years",
]
