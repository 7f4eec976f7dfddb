"""The result tables, made from one replicate's counts."""

from inahsim.tables.cube import Cube
from inahsim.tables.layout import Layout, make_layout
from inahsim.tables.tabulation import tabulate

__all__ = ["Cube", "Layout", "make_layout", "tabulate"]
