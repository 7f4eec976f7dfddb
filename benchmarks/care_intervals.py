"""How often the intervals of multistate years hold the truth, over made-up towns.

Takes the number of towns of each size as an argument (default 200).
"""

import re
import sys
import warnings

import pandas as pd

from inahsim import care
from inahsim.care.made_up import true_intensities, true_table

SIZES = (300, 1_000, 10_000)
MEASURES = ["life_expectancy", "independent_years", "care_years", "healthy_years"]
# What the checks of the period and of the deaths say. These towns give no cause.
ALARMS = re.compile("hardly any|out of line|deaths where|certified people only|die uncertified")


def other_standard():
    """Not the towns' table: fewer deaths and first certifications, which rise faster with age."""
    rates = true_intensities()
    rates[:, :, 0, :-1] *= 0.7
    rates[..., -1] *= 0.8
    rates[:, :, 0] *= [[0.85], [0.9], [0.95], [1.0], [1.05], [1.1], [1.15]]
    return true_table(rates).frame()


def trials(people, seeds, standards):
    """A row for each town, standard, sex and measure: the years at 65 beside the truth."""
    truth = care.multistate_expectancy(true_table(true_intensities()).frame(), start=["all"])
    rows = []
    for seed in seeds:
        town = care.made_up_histories(people, seed=seed)
        for name, standard in standards.items():
            with warnings.catch_warnings(record=True) as caught:
                warnings.simplefilter("always")
                result = care.estimate(town.register, town.records, standard=standard)
            alarms = any(ALARMS.search(str(each.message)) for each in caught)
            years = result.years(start=["all"])
            for measure in MEASURES:
                low, high = years[f"{measure}_low"], years[f"{measure}_high"]
                keys = {"people": people, "standard": name, "measure": measure, "sex": years["sex"]}
                found = {
                    "error": years[measure] - truth[measure],
                    "width": high - low,
                    "covered": truth[measure].between(low, high),
                    "alarms": alarms,
                }
                rows.append(pd.DataFrame(keys | found))
    return pd.concat(rows)


def summary(rows, keys=("people", "standard", "measure")):
    return rows.groupby(list(keys), sort=False).agg(
        coverage=("covered", lambda covered: 100 * covered.mean()),
        bias=("error", "mean"),
        rmse=("error", lambda errors: (errors**2).mean() ** 0.5),
        width=("width", "mean"),
        false_alarms=("alarms", lambda alarms: 100 * alarms.mean()),
    )


def main(towns: int = 200) -> None:
    standards = {"none": None, "other": other_standard()}
    for people in SIZES:
        rows = trials(people, range(people + 1, people + 1 + towns), standards)
        print(summary(rows).round(2).to_string())
        by_sex = summary(rows, ("standard", "measure", "sex"))[["coverage", "bias"]]
        print(by_sex.unstack().round(2).to_string(), end="\n\n", flush=True)


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
