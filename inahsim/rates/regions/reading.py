"""From a case's settings to its regions, and to the projection that it is tied to."""

from inahsim.rates.regions.areas import Projection, Regions
from inahsim.settings import Settings


def read_regions(settings: Settings) -> Regions | None:
    """None for a run without regions."""
    raise NotImplementedError


def read_projection(settings: Settings, regions: Regions | None) -> Projection | None:
    """Its years after the base year, up to the run's last. None for a run that is not tied."""
    raise NotImplementedError
