"""A plan: which settings to fit, from what start, to which targets."""

from collections.abc import Sequence
from pathlib import Path
from typing import Annotated, Any, Final

import pydantic

from inahsim.errors import InputError
from inahsim.folders import shipped
from inahsim.settings import Settings, read_toml
from inahsim.settings.keys import nearest
from inahsim.settings.resolving import calibrated_path

# Births are sized to the census only this far back.
MOST_HISTORY: Final = 95
_Positive = Annotated[float, pydantic.Field(gt=0)]
_STRICT: Final = pydantic.ConfigDict(extra="forbid", strict=True, allow_inf_nan=False)


class Fit(pydantic.BaseModel):
    """How one setting is fitted. Spreads are standard deviations of the log of a value."""

    model_config = _STRICT

    start: Any = None  # also the middle of the prior; by default the run's value
    at: list[int] | None = None  # the years, ages or places in a list that are free
    together: bool = False  # one factor for all of them
    spread: _Positive | None = None
    smooth: _Positive | None = None  # the spread between neighbouring points
    low: _Positive | None = None
    high: _Positive | None = None
    half_life: _Positive | None = None  # carry a path's last trend on, halving it in so many years
    written: bool = True  # false for what serves the fit alone, such as the migration of the past


class Plan(pydantic.BaseModel):
    model_config = _STRICT

    format: int = 1
    title: str = ""
    targets: str | None = None
    seeds: Annotated[int, pydantic.Field(ge=1)] = 1
    slope_seeds: Annotated[int, pydantic.Field(ge=1)] | None = None  # by default all the seeds
    # So many years of the recipe's history are what each trial repeats, in place of the run.
    history: Annotated[int, pydantic.Field(ge=1, le=MOST_HISTORY)] | None = None
    settings: dict[str, Any] = {}  # for the fit alone, such as an earlier base year
    given: dict[str, Any] = {}  # for the fit, and written into the set as they are
    fit: dict[str, Fit] = {}


def shipped_plans() -> dict[str, Path]:
    return {path.stem: path for path in sorted(shipped("rates").glob("households/plans/*.toml"))}


def find_plan(source: str | Path, folder: Path = Path()) -> Path:
    """A shipped plan by its name, or a file."""
    plans = shipped_plans()
    if isinstance(source, str) and source in plans:
        return plans[source]
    if not (folder / source).is_file():
        raise InputError(f"there is no plan {folder / source}; use {', '.join(plans)} or a path")
    return (folder / source).resolve()


def plan_of(settings: Settings) -> Path | None:
    """The plan by which the run's own calibrated set was made, if it names one."""
    if settings.rates.households is None:
        return None
    path = calibrated_path(settings.rates.households)
    record = read_toml(path).get("fit")
    source = record.get("plan") if isinstance(record, dict) else None
    return find_plan(source, path.parent) if isinstance(source, str) else None


def read_plan(path: Path) -> Plan:
    try:
        return Plan.model_validate(read_toml(path))
    except pydantic.ValidationError as error:
        first = error.errors()[0]
        place, cause = [str(part) for part in first["loc"]], first["msg"].lower()
        if first["type"] == "extra_forbidden":
            known = list((Fit if len(place) > 1 else Plan).model_fields)
            guess = nearest(place[-1], known)
            cause = f"is unknown; did you mean {guess}?" if guess else f"use {', '.join(known)}"
            if len(place) > 1 and "." not in place[1]:
                cause = f'put the setting in quotes, as in [fit."{place[1]}.{place[-1]}"]'
        raise InputError(f"{path.name}: {'.'.join(place)}: {cause}") from None


def read_fits(texts: Sequence[str]) -> dict[str, Fit]:
    """From `KEY` or `KEY@POINT,POINT`, as `--fit` takes them."""
    fits: dict[str, Fit] = {}
    for text in texts:
        key, has_points, points = (part.strip() for part in text.partition("@"))
        listed = [point.strip() for point in points.split(",")]
        if has_points and not all(point.isdecimal() for point in listed):
            raise InputError(
                f"--fit {text}: after @ give whole years or ages, as in leaving_home.factor@2020"
            )
        if key in fits:
            raise InputError(f"--fit names {key} twice; list its points once, as in {key}@20,25")
        fits[key] = Fit(at=[int(point) for point in listed] if has_points else None)
    return fits
