"""What each mechanism does to `backtest-2010`: the same start, with one switched off from 2010.

An experiment, not a fit: nothing is refitted.
"""

import pandas as pd

import inahsim
from benchmarks.backtests import censuses, errors, married_old
from benchmarks.observed import SEEDS, means, show, survey_shares
from inahsim.settings import load_run
from inahsim.settings.paths import at_year

RUN = "backtest-2010"
TRENDS = (
    *("leaving_home.factor", "returning_home.factor", "moving_out.factor"),
    *("coresidence.at_marriage", "coresidence.in_old_age", "coresidence.married_hosts"),
)


def variants() -> dict[str, dict[str, object]]:
    cases = load_run(RUN).cases
    shipped, later = cases["forecast"].flat(), cases["hindsight"].flat()
    paths = {key: {int(year): value for year, value in shipped[key].items()} for key in TRENDS}
    return {
        "shipped": {},
        "no marital mortality": {key: {} for key in shipped if key.startswith("marital_mort")},
        "married children always host": {"coresidence.married_hosts": 1},
        "nobody leaves relatives": {"leaving_relatives.factor": 0},
        "no couple moves out": {"moving_out.factor": 0},
        "no husband goes to live apart": {"living_apart.rate": {}},
        "trends stop in 2010": {key: at_year(path, 2010) for key, path in paths.items()},
        "the migration that followed": {"migration.net": later["migration.net"]},
    }


def main() -> None:
    observed, rows = censuses().loc[2020], {}
    for name, changes in variants().items():
        results = inahsim.run(RUN, seeds=SEEDS, set=changes, progress=False)
        found = pd.concat([means(results, "population"), means(results, "households")], axis=1)
        rows[name] = {
            **errors(found.loc[2020], observed),
            **survey_shares(results).loc[2019].add_prefix("65+ "),
            "married men 65+": married_old(results).loc["male", "ours"],
        }
    show("Errors in 2020, and living arrangements in 2019", pd.DataFrame(rows).T, 1)


if __name__ == "__main__":
    main()
