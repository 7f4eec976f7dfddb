"""Care tables from certification histories (Tanaka and Hasegawa)."""

from inahsim.care.estimation.estimating import Estimate, estimate, estimate_from_counts
from inahsim.care.estimation.yearly import PanelEstimate, estimate_from_panel

__all__ = ["Estimate", "PanelEstimate", "estimate", "estimate_from_counts", "estimate_from_panel"]
