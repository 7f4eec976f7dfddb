"""What a run took for granted: its cases, settings, rates, starting population and limits."""

import json
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any, Final

import pandas as pd

from inahsim.export import labels, paper_sheets
from inahsim.export.sheet import UNDEFINED, Column, Sheet, from_frame
from inahsim.figures.source import Source
from inahsim.figures.words import Words
from inahsim.report.tie import TIE
from inahsim.results.labelling import text_of
from inahsim.results.regional_indicators import REGIONAL_INDICATORS
from inahsim.settings.keys import KEYS
from inahsim.store import kinds

_RATE_DECIMALS: Final = {"tfr": 2, "net_migration": 0}
_OWN_HEADINGS: Final = ("first_marriage_age_male", "first_marriage_age_female", "net_migration")
# A section's settings have no effect unless this one of them is given.
_SWITCHES: Final = {"regions.": "regions.people", "tie.": "tie.projection"}


def _shown(value: object) -> str:
    """A setting much as a run file has it."""
    if isinstance(value, Mapping):
        return "{" + ", ".join(f"{key} = {_shown(item)}" for key, item in value.items()) + "}"
    if value is None:
        return UNDEFINED
    return value if isinstance(value, str) else json.dumps(value, ensure_ascii=False)


def _text_sheet(
    name: str, title: str, headers: Sequence[str], rows: Sequence[Sequence[str]], keys: int
) -> Sheet:
    """Texts as they are, with no lookup of labels: they are the user's own."""
    return Sheet(
        name=name,
        title=title,
        stub_headers=tuple(headers[:keys]),
        stub=tuple(tuple(row[:keys]) for row in rows),
        columns=tuple(
            Column(header=(headers[i],), values=tuple(row[i] for row in rows))
            for i in range(keys, len(headers))
        ),
    )


def _descriptions(source: Source, words: Words) -> Sheet | None:
    """What each case stands for, and its name in the command and the CSV files."""
    rows = [
        (case, source.names[case], text_of(source.results, case, "description", words.lang))
        for case in source.cases
    ]
    if all(label == name and not description for label, name, description in rows):
        return None
    headers = [labels.label("case", words.lang), words("case_name"), words("case_description")]
    return _text_sheet("case_names", words("case_names_title"), headers, rows, keys=1)


def _cases(source: Source, words: Words) -> Sheet | None:
    """How each case differs from the reference."""
    base = source.results.settings(source.reference)
    rows = []
    for case in source.cases:
        own = source.results.settings(case)
        changed = [key for key in base | own if own.get(key) != base.get(key)]
        rows += [(case, key, _shown(own.get(key)), _shown(base.get(key))) for key in changed]
        if not changed and case != source.reference:
            rows.append((case, UNDEFINED, words("same_settings"), ""))
    if not rows:
        return None
    headers = [labels.label("case", words.lang), words("setting"), words("value")]
    headers.append(words("value_in", case=source.reference))
    return _text_sheet("cases", words("cases_title", case=source.reference), headers, rows, keys=2)


def _settings(source: Source, words: Words) -> Sheet:
    def row(key: str, value: Any) -> tuple[str, ...]:
        known = KEYS.get(key)
        usual = known is not None and json.loads(json.dumps(known.default)) == value
        origin = words(f"default_{known.status}" if known and usual else "set_by_run")
        return key, _shown(value), origin, known.meaning if known else ""

    settings = source.results.settings(source.reference)
    unused = tuple(section for section, key in _SWITCHES.items() if settings.get(key) is None)
    rows = [row(key, value) for key, value in settings.items() if not key.startswith(unused)]
    headers = [words(name) for name in ("setting", "value", "origin", "meaning")]
    title = words("settings_title", case=source.reference)
    return _text_sheet("settings", title, headers, rows, keys=1)


def _distinct(frames: Mapping[str, pd.DataFrame]) -> list[str]:
    """The first case, and those whose frame differs from its."""
    first, *others = frames
    return [first, *(case for case in others if not frames[case].equals(frames[first]))]


def _implied(source: Source, words: Words) -> Sheet:
    frames = {case: source.results.implied(case) for case in source.cases}
    shown = _distinct(frames)
    frame = pd.concat(
        frames[case][frames[case]["year"].isin(source.three_years(case))].assign(case=case)
        for case in shown
    )
    note = words("implied_note")
    if len(shown) < len(frames):
        note = words.join(note, words("others_alike", case=shown[0]))
    return from_frame(
        frame,
        name="implied",
        title=words("implied_title"),
        keys=["case", "year"],
        decimals={str(column): _RATE_DECIMALS.get(column, 1) for column in frame.columns},
        note=note,
        lang=words.lang,
        labels={column: words(column) for column in _OWN_HEADINGS},
    )


def _starts(source: Source, words: Words) -> list[Sheet]:
    frames = {case: source.results.initial_population(case) for case in source.cases}
    shown = [case for case in _distinct(frames) if not frames[case].empty]
    sheets = []
    for case in shown:
        tables = ["initial_population"]
        (sheet,) = paper_sheets(source.results, tables=tables, cases=[case], lang=words.lang)
        title = words("start_title", title=sheet.title)
        if len(shown) > 1:
            title = source.words("of_case", title=title, case=case)
        sheets.append(replace(sheet, title=title, note=words.join(sheet.note, words("start_note"))))
    return sheets


def assumption_sheets(source: Source, words: Words, *, region: str | None) -> list[Sheet]:
    """Those of the whole run, as their titles say in the report of one region."""
    sheets = [
        *filter(None, (_descriptions(source, words), _cases(source, words))),
        _implied(source, words),
        *_starts(source, words),
        _settings(source, words),
    ]
    return (
        [replace(s, title=words("of_whole", title=s.title)) for s in sheets] if region else sheets
    )


def limits(source: Source, words: Words, *, with_costs: bool, region: str | None) -> list[str]:
    """What the numbers leave out, as far as it applies to this run."""
    results = source.results
    open_cases = [case for case in source.cases if _has_migrants(source, case)]
    observed = results.settings(source.cases[0]).get("uncertainty.observed_until")
    said = [words("limit_noise", sources=source.covered(source.cases), year=observed)]
    if results.kind != kinds.RESULTS:
        said.append(words("limit_processes"))
    if any(case in results._having(REGIONAL_INDICATORS) for case in source.cases):
        shared = not results.settings(source.cases[0]).get("initpop.per_seed")
        said.append(words("limit_regions", count=len(results.regions)))
        said.append(words.join(words("limit_region_noise"), words("limit_shared_start") * shared))
    if tied := [case for case in source.cases if case in results._having(TIE)]:
        names = labels.phrase("list_joint", words.lang).join(tied)
        some = words("limit_tied_cases", cases=names) * (len(tied) < len(source.cases))
        said.append(words.join(words("limit_tie"), some))
    said.append(words("limit_births"))
    if not open_cases:
        said.append(words("limit_closed"))
    elif len(open_cases) < len(source.cases):
        names = labels.phrase("list_joint", words.lang).join(open_cases)
        said.append(words("limit_partly_closed", cases=names))
    places = {case: results.settings(case).get("institution.places") for case in source.cases}
    if full := [case for case, most in places.items() if most is not None]:
        said.append(words("limit_places", cases=labels.phrase("list_joint", words.lang).join(full)))
    else:
        said.append(words("limit_institutions"))
    if not results.initial_population(source.cases[0]).empty:
        said.append(words("limit_start"))
    if region:
        said.append(words("limit_one_region"))
    elif results.kind != kinds.SENSITIVITY:
        said.append(words("limit_costs" if with_costs else "limit_no_costs"))
    return said


def _has_migrants(source: Source, case: str) -> bool:
    if source.results.kind == kinds.SENSITIVITY:
        settings = source.results.settings(case)
        keys = ("migration.net", "rates.migration", "uncertainty.migration.net")
        return any(settings.get(key) not in (None, "fixed") for key in keys)
    events = source.table("events")
    moving = events["item"].isin(["arrivals", "departures"]) & (events["mean"] > 0)
    return bool((events.loc[moving, "case"] == case).any())
