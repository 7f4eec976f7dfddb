"""Which source of uncertainty matters most, in a sentence for each headline."""

from typing import Final

from inahsim.export import labels
from inahsim.figures.ranking import HEADLINES, ranked
from inahsim.figures.scales import number
from inahsim.figures.source import Source
from inahsim.figures.words import Words
from inahsim.report.findings import Finding
from inahsim.store.summaries import INDICATORS

# A source with less of the variance than this is not worth a sentence.
_LEAST_SHARE: Final = 0.05


def leading_sources(source: Source, case: str) -> list[Finding]:
    lang = source.words.lang
    words = Words("inahsim.report", lang, source.results.kind)
    year = source.last_years(INDICATORS, [case])[-1]
    found = []
    for item in HEADLINES:
        rows = ranked(source, case, item, year).head(2).to_dict("records")
        if not rows:
            continue
        kinds = ["leads"]
        if len(rows) > 1 and rows[1]["total"] >= _LEAST_SHARE:
            kinds.append("close" if rows[1]["total_high"] >= rows[0]["total_low"] else "follows")
        sentences = (
            words(
                kind,
                year=year,
                source=labels.source_label(row["source"], lang, within_sentence=True),
                share=number(100 * row["total"], 0),
                low=number(100 * row["total_low"], 0),
                high=number(100 * row["total_high"], 0),
            )
            for kind, row in zip(kinds, rows, strict=False)
        )
        found.append(Finding(labels.label(item, lang), words.join(*sentences)))
    return found
