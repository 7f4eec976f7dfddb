"""Chooses where a case's starting population comes from."""

from inahsim.builder.from_recipe import RecipePlan
from inahsim.builder.from_snapshot import SnapshotPlan
from inahsim.builder.plan import StartPlan
from inahsim.engine.start import Start
from inahsim.settings import Settings

__all__ = ["Start", "StartPlan", "plan_start"]


def plan_start(settings: Settings, seed: int = 1) -> StartPlan:
    """Read and check the inputs. `seed` counts only where each seed has a population of its own."""
    if settings.initpop.snapshot:
        return SnapshotPlan(settings)
    if settings.initpop.records:
        # It needs scipy.stats, which is slow to import.
        from inahsim.builder.survey.plan import RecordsPlan

        return RecordsPlan(settings, seed)
    return RecipePlan(settings, seed)
