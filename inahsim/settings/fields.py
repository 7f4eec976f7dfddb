"""What the sections of the settings are made of."""

from typing import Annotated, Any, Literal

from pydantic import BaseModel, ConfigDict, Field

from inahsim.settings import kinds

# A number, or a path of years.
Yearly = float | dict[int, float]

Factor = Annotated[Yearly, kinds.path(0, 100)]
Probability = Annotated[Yearly, kinds.path(0, 1)]
Curve = Annotated[dict[int, float], kinds.CURVE]
Factors = Annotated[dict[int, float], kinds.FACTORS]
Flag = Annotated[bool, kinds.FLAG]
File = Annotated[str | None, kinds.optional(kinds.FILE)]
Source = Annotated[str, kinds.SOURCE]

# Where a default comes from. An option is no statement about the world.
Status = Literal["published", "fitted", "assumed", "option"]


class Section(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid", defer_build=True)


def setting(default: object, status: Status, meaning: str) -> Any:
    return Field(default=default, description=meaning, json_schema_extra={"status": status})
