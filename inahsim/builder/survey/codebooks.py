"""What the numbers in a survey's columns stand for, by `--where codes=…`."""

import re
from collections.abc import Mapping
from typing import Final

from inahsim.errors import InputError
from inahsim.files.words import key, parse_text, plain, quoted

OPTION: Final = "codes"
IGNORED: Final = "none"
UNKNOWN: Final = "unknown"


def _numbered(words: str, first: int = 1) -> dict[str, str]:
    return {str(number): word for number, word in enumerate(words.split(), first)}


_GRADES: Final = "care_1 care_2 care_3 care_4 care_5"
# By field and then by survey. cslc is the 国民生活基礎調査.
_BOOKS: Final[dict[str, dict[str, dict[str, str]]]] = {
    "relationship": {
        "cslc": _numbered(
            "head spouse child child_in_law grandchild grandchild_in_law parent parent_in_law "
            "grandparent sibling other_relative non_relative"
        ),
        "ipums-usa": _numbered(
            "head spouse child child_in_law parent parent_in_law sibling sibling_in_law "
            "grandchild other_relative non_relative non_relative non_relative"
        ),
        # Its other relatives include parents and grandchildren.
        "ipums-international": _numbered("head spouse child beyond_children non_relative")
        | {"6": "beyond_children", "9": UNKNOWN},
    },
    "marital_status": {
        "cslc": _numbered("married never_married widowed divorced"),
        "ipums-usa": _numbered("married married divorced divorced widowed never_married")
        | {"9": UNKNOWN},
        "ipums-international": _numbered("unknown never_married married divorced widowed", 0)
        | {"9": UNKNOWN},
    },
    "care_level": {
        "cslc": _numbered(f"none support_1 support_2 {_GRADES}", 0),
        "grades": _numbered(f"none {_GRADES}", 0),
        "levels": {},
    },
}
_SURVEYS: Final = tuple(_BOOKS["relationship"])


def code_of(text: str) -> str:
    """A cell as a codebook lists it: 03 is 3."""
    return re.sub("^0+(?=[0-9])", "", key(parse_text(plain(text))))


def advice(field: str) -> str:
    first, *others = _BOOKS[field]
    listed = ",".join(f"{code}:{word}" for code, word in list(_BOOKS[field][first].items())[1:3])
    return (
        f"name the codes with --where {OPTION}.{field}={first} (or {', '.join(others)}, or a list "
        f"such as {listed}; {IGNORED} ignores the column)"
    )


class Codebooks:
    def __init__(self, where: Mapping[str, str]) -> None:
        given = {str(name).strip(): str(value).strip() for name, value in where.items()}
        own = {name: given.pop(name) for name in list(given) if name.partition(".")[0] == OPTION}
        self.other_options = given
        self.books: dict[str, dict[str, str]] = {}
        self.ignored: set[str] = set()
        if (survey := own.pop(OPTION, None)) is not None:
            if survey.casefold() not in _SURVEYS:
                raise InputError(
                    f"--where {OPTION}={survey} names no survey; choose from {', '.join(_SURVEYS)}"
                )
            survey = survey.casefold()
            self.books = {field: each[survey] for field, each in _BOOKS.items() if survey in each}
        for name, value in own.items():
            field = name.partition(".")[2].replace("care_state", "care_level")
            if field not in _BOOKS:
                raise InputError(
                    f"--where {name}={value} names no column with codes; choose from "
                    + ", ".join(f"{OPTION}.{each}" for each in _BOOKS)
                )
            if value.casefold() == IGNORED:
                self.ignored.add(field)
            else:
                self.books[field] = _book(field, value)


def _book(field: str, value: str) -> dict[str, str]:
    if value.casefold() in _BOOKS[field]:
        return _BOOKS[field][value.casefold()]
    pairs = [pair.partition(":") for pair in re.split("[,、]", plain(value))]
    if not all(code.strip() and word.strip() for code, _, word in pairs):
        raise InputError(f"{quoted(value)} gives no codes; {advice(field)}")
    return {code_of(code): word.strip() for code, _, word in pairs}
