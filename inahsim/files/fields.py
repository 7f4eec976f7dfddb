"""What a caller wants from a table, and the headers under which it is usually found."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache, lru_cache
from typing import Final, Literal

from inahsim.files.words import LABELS_KEPT, care_state_named, key, keys

Kind = Literal["text", "number", "integer", "year", "sex", "age", "date", "care_state"]

# Fields that count people.
COUNTS: Final = frozenset(
    {"population", "deaths", "births", "in_care", "arrivals", "departures", "net", "person_years"}
    | {"all_levels", "support_1", "support_2", "care_1", "care_2", "care_3", "care_4", "care_5"}
    | {"none", "dead", "level_0", "level_1", "level_2", "level_3"}
)


@dataclass(frozen=True)
class Field:
    """One column of the result.

    It is found under its name, its `aliases`, or the usual English and Japanese words for that
    name. `blanks` allows cells without a value. `counts` says that it counts people, so that
    "in thousands" in a title scales it. The usual names for counts need not say so. `power`
    is the unit in which it is wanted, and in which bare numbers are: -2 for percent.
    """

    name: str
    kind: Kind
    required: bool = True
    aliases: Sequence[str] = ()
    blanks: bool = False
    counts: bool = False
    power: int = 0

    def __post_init__(self) -> None:
        object.__setattr__(self, "aliases", tuple(self.aliases))
        object.__setattr__(self, "counts", self.counts or self.name in COUNTS)

    @property
    def is_region(self) -> bool:
        """Whether it says which region each row is of, or which two."""
        return self.name in ("region", "from", "to") and self.kind == "text" and not self.blanks


class Printed(Field):
    """A figure that a table may print, such as life expectancy, to check the reading against.

    Nothing that is wrong with it stops the reading.
    """


_BIRTH: Final = "birth_date date_of_birth birth born dob birthday 生年月日 誕生日 出生日 出生年月日"
_DEATH: Final = "death_date date_of_death death died 死亡日 死亡年月日"
_ENTRY: Final = (
    "entry_date entry entered start start_date 資格取得日 資格取得年月日 開始日 観察開始日 転入日"
)
_EXIT: Final = "exit_date exit left end end_date 資格喪失日 資格喪失年月日 終了日 観察終了日 転出日"
_LEVEL: Final = (
    "level care_level care_state state 要介護度 介護度 要介護状態区分 要介護区分 要介護状態 "
    "認定区分 認定結果 二次判定 状態"
)
_RATE_OF_DEATH: Final = "mx nmx death_rate central_death_rate 中央死亡率"
_USUAL_NAMES: Final = {
    "year": "yr time period time_period calendar_year fiscal_year 年 年次 年度 西暦 西暦年 暦年 "
    "調査年 時間軸 和暦 調査年月日 基準日 基準年月日 年月 reference_date",
    "sex": "gender 性 性別 男女 男女別",
    "age": "ages age_group age_band age_class age_grp age_years x 年齢 年令 歳 満年齢 "
    "年齢階級 年齢区分 年齢階層 年齢層 age_start age_from single_year_ages single_year_ages_code "
    "five_year_age_groups ten_year_age_groups",
    "area": "area_name region prefecture municipality city country location geo 地域 地域名 "
    "都道府県 都道府県名 市区町村 市区町村名 市町村 市町村名 自治体 自治体名 保険者 保険者名 "
    "全国・都道府県 地方公共団体名 町丁名 町丁目 町丁字名 地区名 country_name "
    "region_subregion_country_or_area",
    "population": "pop persons people exposure 人口 人口数 総人口 人数 推計人口",
    "deaths": "death number_of_deaths 死亡 死亡数 死亡者数",
    "births": "live_births number_of_births 出生数",
    "id": "person person_id pid individual_id 個人id 個人番号 番号 整理番号 被保険者番号 宛名番号",
    "household": "household_id household_number hh hh_id hid 世帯 世帯id 世帯番号",
    "spouse": "spouse_id partner partner_id 配偶者 配偶者id 配偶者番号",
    "mother": "mother_id 母 母親 母id 母親id 母番号 母親番号",
    "father": "father_id 父 父親 父id 父親id 父番号 父親番号",
    "weight": "weights wt sample_weight 重み ウェイト ウエイト 乗率 集計用乗率 拡大乗数",
    "marital_status": "marital 配偶関係 婚姻状況",
    "date": "certification_date certified certified_on 日付 年月日 認定日 認定年月日 認定開始日",
    "qx": "nqx q death_probability probability_of_death probability_of_dying 死亡確率",
    "mx": _RATE_OF_DEATH,
    "death_rate": f"{_RATE_OF_DEATH} 死亡率",
    "lx": "survivors number_of_survivors number_surviving 生存数",
    "ex": "life_expectancy expectation_of_life 平均余命",
    "ax": "nax",
    "tfr": "total_fertility_rate total_fertility 合計特殊出生率 合計出生率",
    "births_per_woman": "asfr fx fertility fertility_rate age_specific_fertility_rate birth_rate "
    "出生率 年齢別出生率",
    "first_marriage": "first_marriage_rate 初婚率 初婚",
    "remarriage": "remarriage_rate 再婚率 再婚",
    "arrivals": "immigrants immigration in_migrants inflow 入国者数 入国者 転入者数 転入数 転入",
    "departures": "emigrants emigration out_migrants outflow 出国者数 出国者 転出者数 転出数 転出",
    "in_migrants": "arrivals inflow moves_in 転入者数 転入数 転入",
    "out_migrants": "departures outflow moves_out 転出者数 転出数 転出",
    "net": "net_migration net_migrants 純移動 純移動数 入国超過数 転入超過数 社会増減 社会増減数",
    "in_care": "要介護者数",
    "prevalence": "要介護割合 要介護率 有病率",
    "surveyed": "sample_size 調査数 調査対象者数",
    "progression_rate": "移行率 悪化率 重度化率",
    "person_years": "人年 観察人年",
    **dict.fromkeys(("level", "care_level", "care_state", "care", "state"), _LEVEL),
    **dict.fromkeys(("birth", "birth_date", "born"), _BIRTH),
    **dict.fromkeys(("death", "death_date", "died"), _DEATH),
    **dict.fromkeys(("entry_date", "entered"), _ENTRY),
    **dict.fromkeys(("exit", "exit_date"), _EXIT),
}
_USUAL_NAMES["region"] = f"{_USUAL_NAMES['area']} area pref pref_name region_name"
# e-Stat adds the banding, the census year or whose age it is.
_USUAL_PATTERNS: Final = {
    "age": re.compile(
        r"(?:[母妻]の)?年齢(?:各歳|[0-9]+歳階級|[0-9]区分|階級){0,2}別?(?:時系列)?[0-9]*"
    ),
    "sex": re.compile(r"男女別?(?:性比|時系列)?[0-9]*"),
    **dict.fromkeys(("arrivals", "in_migrants"), re.compile(r".*からの転入者数")),
    **dict.fromkeys(("departures", "out_migrants"), re.compile(r".*への転出者数")),
    **dict.fromkeys(
        ("area", "region"), re.compile(r"(?:地域|全国都道府県).{0,20}(?<!コード)(?<!code)")
    ),
    "from": re.compile(r"移動前の?住所地.{0,12}(?<!コード)"),
    "to": re.compile(r"移動後の?住所地.{0,12}(?<!コード)"),
}

# Recognised even where they are not asked for.
AREA: Final = Field("area", "text")
USUAL_FIELDS: Final = (Field("year", "year"), Field("sex", "sex"), Field("age", "age"))

# Fields that are shares or rates. A unit stated for the whole table applies either to these or
# to counts.
EVENT_RATES: Final = frozenset({"births_per_woman", "first_marriage", "remarriage", "rate"})
RATES: Final = EVENT_RATES | {
    "qx",
    "mx",
    "mortality",
    "death_rate",
    "progression_rate",
    "prevalence",
}
MEASURE_NAMES: Final = keys(
    "measure indicator indicator_name variable item type series 表章項目 表章事項 項目 指標"
)
UNIT_NAMES: Final = keys("unit units 単位")
# Headers that say nothing of what the numbers are.
VALUE_NAMES: Final = keys("value values obs_value count number n 値 数値")


def are_records(fields: Sequence[Field]) -> bool:
    """Whether rows are people, none of whom may be left out or filled in."""
    return any(wanted.name == "id" or wanted.kind == "date" for wanted in fields)


@cache
def _usual_keys(name: str, kind: Kind) -> frozenset[str]:
    if name == "entry" and kind == "date":
        return keys(_ENTRY)
    return keys(_USUAL_NAMES.get(name, ""))


@lru_cache(maxsize=LABELS_KEPT)
def closeness(field: Field, name: str) -> int | None:
    """0 if `name` (a key) is the field's own, 1 if an alias, 2 if a usual word for it."""
    if not name:
        return None
    if name == key(field.name):
        return 0
    if any(name == key(alias) for alias in field.aliases):
        return 1
    pattern = _USUAL_PATTERNS.get(field.name)
    usual = name in _usual_keys(field.name, field.kind) or (pattern and pattern.fullmatch(name))
    return 2 if usual or care_state_named(name) == field.name else None
