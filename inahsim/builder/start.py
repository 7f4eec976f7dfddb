"""Chooses where a case's starting population comes from."""

from inahsim.builder.from_recipe import RecipePlan
from inahsim.builder.from_snapshot import SnapshotPlan
from inahsim.builder.plan import StartPlan
from inahsim.builder.regions.plan import RegionalPlan
from inahsim.engine.start import Start
from inahsim.errors import InputError
from inahsim.rates.regions.reading import check_projection, read_regions
from inahsim.settings import Settings

__all__ = ["Start", "StartPlan", "plan_start"]


def plan_start(settings: Settings, seed: int = 1) -> StartPlan:
    """Read and check the inputs. `seed` counts only where each seed has a population of its own."""
    nation, regions = _national_plan(settings, seed), read_regions(settings)
    if regions is None and nation.people:
        check_projection(settings, nation.people)
    if regions is None or regions.names == nation.regions:
        return nation
    if nation.regions:
        odd = [name for name in nation.regions if name not in regions.names]
        odd += [name for name in regions.names if name not in nation.regions]
        cause = f"only one of them has {odd[0]!r}" if odd else "their order differs"
        raise InputError(
            f"initpop.snapshot and regions.people have different regions: {cause}; "
            "use the regions of the run that stored the snapshot"
        )
    return RegionalPlan(nation, settings, regions)


def _national_plan(settings: Settings, seed: int) -> StartPlan:
    if settings.initpop.snapshot:
        return SnapshotPlan(settings)
    if settings.initpop.records:
        # It needs scipy.stats, which is slow to import.
        from inahsim.builder.survey.plan import RecordsPlan

        return RecordsPlan(settings, seed)
    return RecipePlan(settings, seed)
