"""The stored lives of a sample of people, as a yearly panel and as spells."""

import difflib
import warnings
from collections.abc import Sequence
from functools import cached_property
from typing import Any, Final

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from inahsim import codes
from inahsim.errors import InputError, InputWarning
from inahsim.results.families import family, most_eventful
from inahsim.store.histories import LINKS, StoredHistories
from inahsim.tables.catalogue import ATTRIBUTE_PREFIX
from inahsim.tables.layout import Layout

STATUSES: Final = ("living", "dead", "abroad")
CENSORED: Final = "censored"
# R, Stata and spreadsheets hold 15 digits exactly.
_IDS: Final = 10**15


class Histories:
    """One replicate's sample. Get it from `Results.histories`."""

    def __init__(self, stored: StoredHistories, layout: Layout) -> None:
        self._stored, self._layout = stored, layout

    def __repr__(self) -> str:
        years = self._layout.years
        return f"<Histories of {self.panel()['id'].nunique():,} people, {years[0]}-{years[-1]}>"

    @property
    def processes(self) -> list[str]:
        """The columns of the panel that `spells` can follow."""
        own = (ATTRIBUTE_PREFIX + name for name in self._layout.attributes)
        return ["marital_status", "care_state", "arrangement", *own]

    def panel(self, *, relatives: bool = False) -> pd.DataFrame:
        """A row for each person on each 1 October, and one for the first after death or leaving.

        `relatives` adds the sample's spouses, parents and children, who are no random sample.
        """
        if relatives:
            return self._panel.copy()
        return (
            self._panel[self._panel["sampled"] > 0].drop(columns="sampled").reset_index(drop=True)
        )

    def spells(self, process: str = "care_state") -> pd.DataFrame:
        """A row for each stay in one state, from the age `start` to `stop`, and what it led `to`.

        States are seen on 1 October, so each change is put in the middle of the year before.
        """
        if process not in self.processes:
            close = difflib.get_close_matches(str(process), self.processes, n=1)
            hint = f"did you mean {close[0]}?" if close else f"use {', '.join(self.processes)}"
            raise InputError(f"the histories have no spells of {process!r}; {hint}")
        return _spells(self.panel(), process)

    def family(self, id: int | None = None) -> pd.DataFrame:
        """The panel of a sampled person and their parents, spouses and children.

        By default it is somebody with an eventful life. `relation` says who each is, and
        `together` whether they live with that person.
        """
        return family(self._panel, most_eventful(self._panel) if id is None else id)

    @cached_property
    def _panel(self) -> pd.DataFrame:
        held, states = self._stored.columns, self._layout.care_states
        status = (held["age"] == codes.DEAD) + 2 * (held["age"] == codes.ABROAD)
        living, ids = status == 0, _ids(held["key"])
        if len(np.unique(ids)) < len(np.unique(held["key"])):
            message = "two people in these histories share an id; use another seed"
            warnings.warn(message, InputWarning, stacklevel=4)
        # A person's rows lie together, and the first is of a living person.
        born = pd.Series(held["year"] - held["age"]).where(living).ffill().to_numpy(np.int64)

        def named(values: NDArray[np.int64], names: Sequence[str]) -> Any:
            return pd.Categorical.from_codes(np.where(living, values, -1), pd.Index(names))

        def number(values: NDArray[np.int64], known: Any = True) -> Any:
            return pd.arrays.IntegerArray(
                values.astype(np.int64), ~(living & known & (values >= 0))
            )

        care = held["care_state"]
        state = np.where(living, care, len(states.names)) + 1
        share = min(self._stored.size / self._stored.people, 1)
        own = zip(self._layout.attributes.items(), self._stored.attributes, strict=False)
        columns = {
            "id": ids,
            "year": held["year"],
            "age": held["year"] - born,
            "sex": pd.Categorical.from_codes(held["sex"], pd.Index(codes.SEXES)),
            "birth_year": born,
            "status": pd.Categorical.from_codes(status, pd.Index(STATUSES)),
            "marital_status": named(held["marital_status"], codes.MARITAL_STATUSES),
            "care_state": named(care, states.names),
            "care_level": number(np.array(states.levels)[care]),
            "state": pd.arrays.IntegerArray(state, status == STATUSES.index("abroad")),
            "arrangement": named(held["arrangement"], codes.ARRANGEMENTS),
            "household_type": named(held["household.type"], codes.HOUSEHOLD_TYPES),
            "household_size": number(held["household.members"]),
            "children": number(held["children"]),
            **{name: number(_ids(held[name]), held[name] != 0) for name in LINKS},
            **{ATTRIBUTE_PREFIX + name: named(values, labels) for (name, labels), values in own},
            "weight": np.full(len(ids), self._layout.people / self._stored.people / share),
            "sampled": held["sampled"],
        }
        return pd.DataFrame(columns).sort_values(["id", "year"], ignore_index=True)


def _ids(keys: NDArray[np.int64]) -> NDArray[np.int64]:
    return (keys.view(np.uint64) % np.uint64(_IDS)).astype(np.int64)


def _spells(panel: pd.DataFrame, process: str) -> pd.DataFrame:
    state = panel[process].astype(object).where(panel["status"] == "living", panel["status"])
    is_first = panel["id"] != panel["id"].shift()
    rows = panel.assign(
        state=state,
        start=panel["age"] - 0.5 * ~is_first,
        last_seen=panel.groupby("id")["age"].transform("max"),
        # The state began before the run did, or abroad.
        left_censored=(is_first & (panel["age"] > 0)).astype(np.int64),
    )[is_first | (state != state.shift())]
    following = rows.groupby("id")[["state", "start"]].shift(-1)
    ends = following["state"].notna() & (following["state"] != "abroad")
    rows = rows.assign(
        spell=rows.groupby("id").cumcount() + 1,
        stop=following["start"].fillna(rows["last_seen"]),
        to=following["state"].where(ends, CENSORED),
        event=ends.astype(np.int64),
    )
    rows = rows[(rows["status"] == "living") & (rows["stop"] > rows["start"])]
    names = list(panel[process].cat.categories)
    rows = rows.assign(
        state=pd.Categorical(rows["state"], names),
        to=pd.Categorical(rows["to"], list(dict.fromkeys([CENSORED, *names, "dead"]))),
    )
    wanted = ["id", "sex", "birth_year", "spell", "state", "start", "stop", "to", "event"]
    return rows[[*wanted, "left_censored", "weight"]].reset_index(drop=True)
