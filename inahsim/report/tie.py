"""How much adjustment it took to hold a run to an official projection."""

from typing import Final

import numpy as np

from inahsim.figures.scales import number
from inahsim.figures.source import Source
from inahsim.figures.words import Words
from inahsim.report.findings import Finding, head_count
from inahsim.tables.groups import ALL

TIE: Final = "tie"
_ITEMS: Final = ("added", "removed", "moved", "fewer_deaths", "pct_adjusted")


def tie_findings(source: Source, words: Words, case: str) -> list[Finding]:
    """One finding if the case is tied, and otherwise none."""
    if case not in source.results._having(TIE):
        return []
    years = source.years(TIE, [case])
    cells = source.cells(TIE, ("item", _ITEMS), ("year", years), case=case, sex=ALL, age=ALL)
    *thousands, spared, shares = np.nan_to_num(cells.mean)
    added, removed, moved = (head_count(words, each.sum() / 1000) for each in thousands)
    period = words("tie_years" if years[1:] else "tie_year", first=years[0], last=years[-1])
    most = int(shares.argmax())
    sentences = (
        words("tie_totals", period=period, added=added, removed=removed),
        words("tie_moved", moved=moved) * bool(thousands[-1].any()),
        words(
            "tie_fewer_deaths" if spared.sum() > 0 else "tie_more_deaths",
            deaths=head_count(words, abs(spared.sum()) / 1000),
        )
        * bool(spared.any()),
        words("tie_share" + "s" * bool(years[1:]), share=number(shares[most], 2), year=years[most]),
    )
    return [Finding(words("tie"), words.join(*sentences))]
