"""Which charts a user asked for, and the name of each."""

import re
import unicodedata
import warnings
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Final, NamedTuple

from inahsim.errors import InputError, InputWarning
from inahsim.export.selection import Names, choose_names
from inahsim.figures.catalogue import (
    OF_ALL_CASES,
    further_charts,
    make_chart,
    names_for,
    with_region,
)
from inahsim.figures.chart import Chart
from inahsim.figures.regional import asked_charts, regional_charts
from inahsim.figures.source import Source
from inahsim.results import Results

_LONGEST_CASE_PART: Final = 40


class Chosen(NamedTuple):
    stem: str
    figure: str
    case: str  # Empty when the chart compares cases.
    chart: Chart


def case_parts(cases: Sequence[str]) -> dict[str, str]:
    """A part of a file name for each case, safe and distinct on any file system and in LaTeX."""
    parts, taken = {}, set()
    for case in cases:
        plain = re.sub(r"\W+", "_", unicodedata.normalize("NFKC", case))
        part = base = plain[:_LONGEST_CASE_PART].strip("_") or "case"
        count = 1
        while part.casefold() in taken:
            count += 1
            part = f"{base}_{count}"
        taken.add(part.casefold())
        parts[case] = part
    return parts


def region_part(results: Results) -> str:
    """The region of these results, as part of a file name."""
    return case_parts(results._whole().regions)[results.region_name] if results.region_name else ""


def choose(
    source: Source, figures: Names, maps: Names = None, where: Mapping[str, str] | None = None
) -> list[Chosen]:
    """A chart with no numbers is an error if it was named, and is otherwise left out."""
    if where and not maps:
        raise InputError("--where picks the part of a table that --map draws; give both or neither")
    asked = asked_charts(source, [maps] if isinstance(maps, str) else maps or (), where or {})
    further = regional_charts(source) | further_charts(source) | asked
    known = [*names_for(source.results), *further]
    names = choose_names("figure", figures, known) if figures or not asked else []
    names = list(dict.fromkeys([*names, *asked]))
    parts = case_parts(list(source.names.values()))
    stems = case_parts(known)  # a fan may bear the name of a user's table
    chosen, region = [], region_part(source.results)
    for name in names:
        own = further.get(name)
        compares = not own.of_one_case if own else name in OF_ALL_CASES
        for case in [""] if compares else source.portrayed:
            chart = own.make(case) if own else make_chart(source, name, case)
            if not chart.panels:
                _explain_empty(source, name, case, named=len(names) < len(known))
                continue
            if case:
                chart = replace(chart, title=source.words("of_case", title=chart.title, case=case))
            chart = with_region(source, chart, case or source.cases[0])
            whose = source.names.get(case, "")
            stem = "-".join(filter(None, [stems[name], region, parts.get(whose)]))
            chosen.append(Chosen(stem, name, whose, chart))
    return chosen


def _explain_empty(source: Source, name: str, case: str, *, named: bool) -> None:
    if name == "differences" and source.cases == [source.reference]:
        if named:
            raise InputError(
                f"the figure differences needs a case besides {source.reference!r}; "
                "run or choose another with --cases"
            )
        return
    whose = f" of case {case!r}" if case else ""
    problem = f"the run has no numbers for the figure {name}{whose}"
    if named:
        raise InputError(f"{problem}; choose other figures, cases or years")
    warnings.warn(f"{problem}, which is left out", InputWarning, stacklevel=4)
