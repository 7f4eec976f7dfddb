"""Results under the labels that a run file gives its cases, for whatever goes into print."""

import dataclasses
from typing import TypeVar

from inahsim.results.opening import Results

Kind = TypeVar("Kind", bound=Results)


def labelled(results: Kind, lang: str) -> tuple[Kind, dict[str, str]]:
    """The same results with labels in place of the cases' names, and the label of each name."""
    stored = results._archive
    labels = {case: text_of(results, case, "label", lang) or case for case in stored.cases}
    # A case that has left the run file keeps its name, which may since have become a label.
    if len(set(labels.values())) < len(labels):
        labels = {case: case for case in stored.cases}
    own = {case: labels[case] for case in results.cases}
    title = (lang == "ja" and stored.run.title_ja) or results.title
    if list(labels.values()) == list(labels) and title == results.title:
        return results, own
    texts = {
        labels[case]: {"description": text_of(results, case, "description", lang)}
        for case in labels
    }
    run = dataclasses.replace(stored.run, title=title, title_ja="", texts=texts)
    cases = {labels[case]: each for case, each in stored.cases.items()}
    stored = dataclasses.replace(stored, run=run, cases=cases)
    return type(results)(stored, results.region_name), own


def text_of(results: Results, case: str, key: str, lang: str) -> str:
    """A case's `label` or `description`, if it has one. The plain key serves every language."""
    texts = results._archive.run.texts.get(case, {})
    return texts.get(f"{key}_{lang}") or texts.get(key, "")
