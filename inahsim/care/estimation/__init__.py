"""Care tables from certification histories (Tanaka and Hasegawa)."""

from inahsim.care.estimation.estimating import Estimate, estimate, estimate_from_counts

__all__ = ["Estimate", "estimate", "estimate_from_counts"]
