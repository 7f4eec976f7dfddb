"""The four-level care table, from aggregates (Fukawa)."""

from inahsim.care.derivation.formulas import Derivation, derive

__all__ = ["Derivation", "derive"]
