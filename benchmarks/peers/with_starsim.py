"""Births and deaths only, by Starsim's own modules, at the base year's rates."""

from collections.abc import Callable

import numpy as np
import pandas as pd
import starsim

from benchmarks.model import Model
from benchmarks.peers import inputs
from inahsim.codes import AGE_LIMIT, FEMALE


def prepare(model: Model) -> Callable[[], int]:
    people, rates = inputs.people(model), model.schedule.base
    by_age = people["age"].value_counts().sort_index()
    ages = pd.DataFrame({"age": by_age.index.astype(float), "value": by_age.to_numpy()})
    deaths = pd.DataFrame(
        {"Time": rates.year, "Sex": name, "AgeGrpStart": age, "mx": -np.log1p(-probability)}
        for sex, name in enumerate(("Male", "Female"))
        for age, probability in enumerate(rates.death.probability[sex, :AGE_LIMIT])
    )
    births = rates.birth.per_woman[people["age"][people["sex"] == FEMALE]].sum()

    def run() -> int:
        sim = starsim.Sim(
            people=starsim.People(len(people), age_data=ages),
            demographics=[
                starsim.Births(birth_rate=starsim.peryear(1000 * births / len(people))),
                starsim.Deaths(death_rate=deaths, rate_units=1),
            ],
            start=rates.year + 1,
            stop=model.settings.until,
            dt=1,
            verbose=0,
        )
        return int(sim.run().results.n_alive.values.sum())

    return run
