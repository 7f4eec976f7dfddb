"""English and Japanese names of tables, items, dimensions and units, from `terms/*.toml`."""

import functools
import re
import tomllib
from pathlib import Path

from inahsim.errors import InputError
from inahsim.results.regions import BY_REGION, REGION, region_label

LANGUAGES = ("en", "ja")

_TERMS = Path(__file__).parent / "terms"
_AGES = re.compile(r"(\d+)(?:-(\d+)|(\+))?")
_ATTRIBUTE = "attribute_"


@functools.cache
def _sections() -> dict[str, dict[str, dict[str, str]]]:
    sections: dict[str, dict[str, dict[str, str]]] = {}
    for path in sorted(_TERMS.glob("*.toml")):
        for name, terms in tomllib.loads(path.read_text(encoding="utf-8")).items():
            sections.setdefault(name, {}).update(terms)
    return sections


def check_language(lang: str) -> None:
    if lang not in LANGUAGES:
        raise InputError(f"there are no labels in {lang!r}: choose {' or '.join(LANGUAGES)}")


def _find(key: str, lang: str, *sections: str) -> str:
    check_language(lang)
    for section in sections:
        if term := _sections().get(section, {}).get(key):
            return term[lang]
    return key


def label(key: str, lang: str, table: str | None = None) -> str:
    """What to print for an item, dimension, unit or table. An unknown key comes back unchanged.

    `table` picks the meaning where a key has several: `couple_only` is a kind of household in
    `households` and a way of living in `living_arrangements`.
    """
    return _find(key, lang, (table or "").removesuffix(BY_REGION), "words", "titles")


def title(table: str, lang: str) -> str:
    """The title of a result table."""
    if table.startswith(_ATTRIBUTE):
        return phrase("attribute_title", lang, name=table.removeprefix(_ATTRIBUTE))
    if table.endswith(BY_REGION):
        return phrase("by_region", lang, title=title(table.removesuffix(BY_REGION), lang))
    return _find(table, lang, "titles")


def phrase(key: str, lang: str, **values: object) -> str:
    """A sentence or pattern of the `phrases` section, with its blanks filled."""
    return _find(key, lang, "phrases").format(**values)


def source_label(source: str, lang: str, *, within_sentence: bool = False) -> str:
    """A source of uncertainty. The names of users' own are left as they are."""
    name = _find(source, lang, "sources")
    return name.lower() if within_sentence and name != source else name


def age_label(age: str, lang: str) -> str:
    """`5-9` as `5–9` or `5～9歳`, neither of which a spreadsheet takes for a date."""
    ages = _AGES.fullmatch(age)
    if ages is None:
        return label(age, lang, "age")
    first, last, open_ended = ages.groups()
    pattern = "age_band" if last else "age_and_over" if open_ended else "single_age"
    return phrase(pattern, lang, first=first, last=last)


def value_label(dimension: str, value: str, lang: str, table: str | None = None) -> str:
    """What to print for one value of a dimension. Names that users chose are left as they are."""
    if dimension == "age":
        return age_label(value, lang)
    if dimension == "sex":
        return label(value, lang, "sex")
    if dimension == REGION or (dimension == "to" and (table or "").startswith("destinations")):
        return label("all_regions", lang) if value == "all" else region_label(value, lang)
    if dimension in ("case", "area", "id"):
        return value
    return label(value, lang, table)
