"""The columns of each kind of input."""

from typing import Final

from inahsim.care.common.states import CERTIFIED_STATES, IN_CARE
from inahsim.files import Field
from inahsim.files.fields import Kind


def numbers(
    *names: str, required: bool = True, counts: bool = False, blanks: bool = False
) -> tuple[Field, ...]:
    return tuple(Field(name, "number", required, blanks=blanks, counts=counts) for name in names)


def _optional(name: str, kind: Kind, aliases: str = "") -> Field:
    return Field(name, kind, required=False, aliases=aliases.split(), blanks=True)


ANY_SEX: Final = Field("sex", "sex", required=False)
ANY_AGE: Final = Field("age", "age", required=False)
FROM: Final = Field("from", "care_state")
_AGE: Final = Field("age", "age")
_SEX: Final = Field("sex", "sex")
_ANY_YEAR: Final = Field("year", "year", required=False)
_PLACES: Final = (Field("area", "text", required=False), _ANY_YEAR, ANY_SEX, _AGE)
_TOTAL: Final = Field("population", "number", required=False, aliases=("total",))
_STATE: Final = Field("state", "care_state")
# Blank cells in histories, and among many areas, are for the method to refuse or to leave out.
_ID: Final = Field("id", "text", blanks=True)

FIELDS: Final[dict[str, tuple[Field, ...]]] = {
    "recipients": (
        *(_ANY_YEAR, _SEX, _AGE, _TOTAL),
        *numbers("deaths", "level_2", "level_3", *CERTIFIED_STATES[3:], required=False),
    ),
    "overrides": (_SEX, _AGE, FROM, Field("to", "care_state"), *numbers("value")),
    "register": (
        _ID,
        Field("birth", "date", blanks=True),
        Field("sex", "sex", blanks=True),
        Field("entry", "date", blanks=True),
        _optional("exit", "date"),
        _optional("death", "date"),
        _optional(
            "exit_reason", "text", "資格喪失事由 資格喪失理由 資格喪失事由名 資格喪失事由名称"
        ),
        _optional(
            "exit_reason_code", "text", "資格喪失事由コード 喪失事由コード 喪失事由 喪失理由"
        ),
    ),
    "records": (
        _ID,
        Field(
            "date",
            "date",
            aliases=(
                "認定有効期間開始日",
                "認定有効期間開始年月日",
                "有効期間開始日",
                "認定有効開始日",
            ),
            blanks=True,
        ),
        _optional("level", "care_state"),
        _optional("level_code", "care_state", "要介護状態区分コード 要介護度コード 介護度コード"),
        _optional(
            "expires",
            "date",
            "expiry expiry_date valid_until 認定有効期間終了日 認定有効期間終了年月日 "
            "有効期間終了日 認定有効終了日 認定終了日 有効期限",
        ),
    ),
    "panel": (
        *(_ID, Field("year", "year"), _SEX, _AGE),
        Field("care_state", "care_state", blanks=True),
        Field("status", "text", required=False, blanks=True),
    ),
    "person-years": (ANY_SEX, ANY_AGE, _STATE, *numbers("person_years")),
    "stocks": (Field("year", "year"), ANY_SEX, _AGE, _TOTAL),
    "costs": (ANY_SEX, _STATE, *numbers("cost")),
    "sullivan": (
        *_PLACES,
        *numbers("population", blanks=True),
        *numbers("deaths", "prevalence", "surveyed", "ax", *IN_CARE, required=False, blanks=True),
        _optional("in_care", "number", "要介護2-5 要介護2以上 要介護2-5認定者数"),
    ),
    "nation": (_ANY_YEAR, ANY_SEX, _AGE, *numbers("population", "deaths")),
    "deaths": (_ANY_YEAR, ANY_SEX, _AGE, *numbers("deaths")),
    "borderline": (
        *_PLACES,
        *numbers("death_rate", "progression_rate", blanks=True),
        *numbers("life_expectancy", required=False, blanks=True),
    ),
}
