"""Starting a project of one's own, and checking its inputs."""

from inahsim.project.checking import Check, check_run
from inahsim.project.creating import new_project

__all__ = ["Check", "check_run", "new_project"]
