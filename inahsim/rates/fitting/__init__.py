"""Fit a rate set to statistics."""

from inahsim.rates.fitting.folder import fit_rates

__all__ = ["fit_rates"]
