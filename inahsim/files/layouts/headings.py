"""Headings within a table, which say what the rows below them are of."""

import re
from typing import Final

import numpy as np

from inahsim.files.dates import period_named, year_named
from inahsim.files.header import LONGEST_PROSE
from inahsim.files.spanning import is_label
from inahsim.files.table import Mask, Texts
from inahsim.files.words import bare, key, sex_named

_ASIDE: Final = re.compile(r"(?:年齢.{0,3}別)?(?:再掲|別掲|割合|構成比)(?:単位)?|regrouped|ofwhich")


def find_asides(first: Texts, headings: Mask) -> Mask:
    """The rows under a heading such as 再掲 or 割合, up to the next heading, sex or year."""
    asides = np.zeros(len(first), dtype=bool)
    for row in headings.nonzero()[0]:
        if row and _ASIDE.fullmatch(key(bare(first[row]))):
            asides[row] = True
            for below in range(row + 1, len(first)):
                if headings[below] or is_label(first[below]):
                    break
                asides[below] = True
    return asides


def headings_over(first: Texts, headings: Mask, over: list[str]) -> Texts:
    """For each row the heading over it. A year stays in force under the sexes that follow it.

    `over` is what stands over the first rows: the last line of the title, and the header's corner.
    """
    texts = [""]
    current: dict[str, str] = {}
    for number, text in enumerate([*over, *first[headings]], 1):
        is_year = year_named(text) or period_named(text)
        current["year" if is_year else "sex" if sex_named(text) else "other"] = text[:LONGEST_PROSE]
        texts.append(" / ".join(current.values()))
        if number == len(over) and headings[0]:
            current.pop("other", None)
    return np.asarray(np.array(texts[len(over) :], dtype=object)[headings.cumsum()])
