"""Expected years in each state of a care table (Tanaka and Hasegawa)."""

from inahsim.care.multistate.life_table import multistate_expectancy, occupancy

__all__ = ["multistate_expectancy", "occupancy"]
