"""One sampled person's family, out of the panel with relatives."""

import numpy as np
import pandas as pd

from inahsim.errors import InputError


def most_eventful(panel: pd.DataFrame) -> int:
    """The sampled person with the most kinds of relative, and then of state."""
    sample = panel[panel["sampled"] > 0]
    if sample.empty:
        raise InputError("nobody is in the sample; repeat the run with a larger --histories")
    living = panel[panel["status"] == "living"]
    seen = sample.groupby("id")
    relatives = (
        (seen["spouse"].count() > 0).astype(int)
        + seen["mother"].first().isin(living["id"])
        + (seen["children"].max().fillna(0) > 0)
    )
    states = seen[["marital_status", "arrangement", "care_level", "status"]].nunique().sum(axis=1)
    return int(states.index[int(np.argmax(100 * relatives + states))])


def family(panel: pd.DataFrame, person: int) -> pd.DataFrame:
    """The rows of a person's parents, their own, and those of their spouses and children."""
    own = panel[(panel["id"] == person) & (panel["sampled"] > 0)]
    if own.empty:
        raise InputError(
            f"nobody in the sample has the id {person}; take one from the panel that "
            "`inahsim histories` writes for the same case and seed"
        )
    relations = {each: name for name in ("father", "mother") for each in own[name].dropna()}
    relations |= {person: "self"} | dict.fromkeys(own["spouse"].dropna(), "spouse")
    children = panel[panel[["father", "mother"]].isin([person]).any(axis=1)]
    relations |= dict.fromkeys(children.sort_values("birth_year", kind="stable")["id"], "child")
    rows: pd.DataFrame = pd.concat(
        [panel[panel["id"] == each] for each in relations], ignore_index=True
    )
    home = rows["year"].map(own.set_index("year")["head"])
    together = (rows["head"] == home).fillna(False) & (rows["id"] != person)
    return rows.assign(relation=rows["id"].map(relations), together=together.astype(bool))
