"""What official tables list among their ages, sexes and years, though it is none of them."""

import re
from itertools import pairwise
from typing import Final

import numpy as np
import pandas as pd

from inahsim.files.ages import UNKNOWN_AGE, age_bounds, age_label, age_named
from inahsim.files.fields import Field
from inahsim.files.table import Table, each
from inahsim.files.words import SUMMARY, is_total, is_unknown, plain

# Japanese life tables give the first year in weeks and months before they give it whole.
_PART_OF_INFANCY: Final = re.compile(r"[0-9]{1,2} ?(?:日|週|[かヶカ]?月|days?|weeks?|months?)")
# How R, pandas and CDC WONDER write an unknown age or sex.
_NOT_STATED: Final = frozenset({"na", "n/a", "<na>", "nan", "ns"})
_RUNS_ON: Final = re.compile(r"([0-9]{1,3}) ?[歳才]? ?[-~]")
_SHARE_THAT_TOUCH: Final = 0.8
_LARGE_SHARE: Final = 0.25
_FEW_ROWS: Final = 5


def _drop_unknown(table: Table, wanted: Field, place: int) -> None:
    texts = table.texts[place]
    unknown = each(texts, lambda t: is_unknown(t) or t.casefold() in _NOT_STATED, bool)
    if unknown.any() and wanted.kind == "age" and table.options.one_series:
        # They are left out once it is known how many people they hold.
        table.texts[place] = np.where(unknown, UNKNOWN_AGE, texts)
    elif unknown.any():
        table.warnings.append(
            f"{table.grid.source}: left out {len(set(table.rows[unknown])):,} row(s) of "
            f"unknown {wanted.kind}, from row {table.rows[unknown.argmax()]}"
        )
        table.drop(unknown, f"unknown {wanted.kind}")


def _drop_infancy(table: Table, place: int) -> None:
    parts = each(table.texts[place], lambda t: bool(_PART_OF_INFANCY.fullmatch(plain(t))), bool)
    if parts.any() and (each(table.texts[place], age_named) == "0").any():
        table.drop(parts, "weeks and months of the first year")


def _read_intervals(table: Table, place: int) -> None:
    """In 0-1, 1-2 or 0-5, 5-10 each band ends where the next begins, and so without that age."""
    usual = {text: age_named(text) or "" for text in pd.unique(table.texts[place])}
    bands = {
        text: age_bounds(label)
        for text, label in usual.items()
        if label[-1:] == "+" or "-" in label
    }
    closed = {text: (first, last) for text, (first, last) in bands.items() if last is not None}
    starts = {first for first, _ in bands.values()}
    touching = sum(last in starts for _, last in closed.values())
    if touching >= max(2, _SHARE_THAT_TOUCH * (len(closed) - 1)):
        # "Under 5" is already 0-4, and touches nothing.
        labels = {
            text: age_label(first, last - 1)
            for text, (first, last) in closed.items()
            if last in starts or last + 1 not in starts
        }
        table.texts[place] = each(table.texts[place], lambda text: labels.get(text, text))
        text, label = next(iter(labels.items()))
        table.remarks.append(f"each age band ends where the next begins, so {text} is {label}")


def _read_run_ons(table: Table, place: int) -> None:
    """In 0歳～, 5歳～, 10歳～ each band runs on until the next, and only the last is open."""
    found = {text: _RUNS_ON.fullmatch(plain(text)) for text in pd.unique(table.texts[place])}
    starts = {text: int(age[1]) for text, age in found.items() if age}
    ages = sorted(set(starts.values()))
    # Beside other ages, 65～ and 75～ are the sums of all who are older.
    if len(ages) > 2 and 2 * len(starts) > len(found):
        lasts = {first: end - 1 for first, end in pairwise(ages)}
        labels = {text: age_label(age, lasts.get(age)) for text, age in starts.items()}
        table.texts[place] = each(table.texts[place], lambda text: labels.get(text, text))
        text, label = next(iter(labels.items()))
        table.remarks.append(f"each age band runs on until the next, so {text} is {label}")


def keep_proper_rows(table: Table) -> None:
    for wanted in table.fields:
        places = table.places(wanted)
        if table.holds_records or not places or wanted.blanks:
            continue
        place = places[0]
        if wanted.kind == "year":
            table.drop(each(table.texts[place], is_total, bool), "totals")
            # The Human Mortality Database gives a year of changed borders as 1973- and 1973+.
            before = each(table.texts[place], lambda t: t[4:] == "-" and t[:4].isdigit(), bool)
            table.drop(before, "counts before a change of territory")
        if wanted.kind in ("age", "sex"):
            summary = each(table.texts[place], lambda t: bool(SUMMARY.search(plain(t))), bool)
            table.drop(summary, "restated or summary figures" if wanted.kind == "age" else "ratios")
            _drop_unknown(table, wanted, place)
        if wanted.kind == "age":
            _drop_infancy(table, place)
            _read_run_ons(table, place)
            _read_intervals(table, place)


def warn_of_losses(table: Table) -> None:
    """Rows with numbers that were left out unasked, where they are a large share of the table."""
    lost = {
        "notes": table.commented,
        **{why: table.skipped[why] for why in ("totals", "restated or summary figures")},
    }
    count = sum(lost.values())
    if count >= _FEW_ROWS and count > _LARGE_SHARE * table.size:
        reasons = "; ".join(f"{why}: {rows:,}" for why, rows in lost.items() if rows)
        table.warnings.append(
            f"{table.grid.source}: a large share of the rows is left out ({reasons}); see that "
            "they are not data"
        )
