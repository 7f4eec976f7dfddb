"""The settings of a run with regions, and of one that is tied to an official projection."""

from typing import Annotated, Any

from inahsim.settings import kinds
from inahsim.settings.fields import Factor, File, Section, setting

# The settings under [regions] that are a mistake without regions.people.
NEED_REGIONS = ("areas", "marital", "factors", "moves", "flows", "only")


class Regions(Section):
    people: File = setting(None, "option", "People by region, sex and age; this makes the regions")
    areas: File = setting(None, "option", "Each region's totals, households and immigrants")
    marital: File = setting(None, "option", "Marital status by region, sex and age")
    factors: File = setting(None, "option", "Each region's factors on the national rates")
    moves: File = setting(None, "option", "A year's moves into and out of each region")
    flows: File = setting(None, "option", "Moves by origin and destination, for their pattern")
    only: Annotated[tuple[str, ...], kinds.NAMES] = setting(
        (), "option", "The regions to keep; all others become one, the Rest of Japan"
    )
    mobility: Factor = setting(1.0, "option", "Multiplies the moves between regions; for cases")
    marry_elsewhere: Annotated[float, kinds.number(0, 10)] = setting(
        1.5,
        "assumed",
        "Brides marry into another region so many times as often as women move",
    )
    years_apart: Annotated[float, kinds.number(1, 100)] = setting(
        35.0, "fitted", "At the start, parents and children are as far apart as after so many years"
    )


class Tie(Section):
    projection: File = setting(
        None, "option", "People by year, sex, age and perhaps region, which the run must meet"
    )


def without_regions() -> dict[str, Any]:
    """These settings at their defaults, as stored. Results of earlier versions lack them."""
    sections = {"regions": Regions(), "tie": Tie()}
    return {
        f"{name}.{key}": value
        for name, section in sections.items()
        for key, value in section.model_dump(mode="json").items()
    }
