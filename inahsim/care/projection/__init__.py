"""People by care state in future years (Tanaka and Hasegawa)."""

from inahsim.care.projection.projecting import Projection, project

__all__ = ["Projection", "project"]
