"""Fertility and life expectancy as they came out, against the rates that went in."""

import pandas as pd

from inahsim.results import Results

NAME = "realised_rates"
TITLE = "Realised TFR and life expectancy against their inputs, as ten-year means"
SOURCE = "the run's own rates"
DECIMALS = 3

_SPAN = 10
_BOUNDS = {"tfr": 0.02, "e0_male": 0.3, "e0_female": 0.3}


def realised_cells(results: Results) -> pd.DataFrame:
    """Every case and decade. A last, shorter span is noisier, and has no bound."""
    events, rows = results.table("events"), []
    for case in results.cases:
        own = events[events["case"] == case].pivot(index="year", columns="item", values="mean")
        inputs = results.implied(case).set_index("year")
        # With an unaligned care table, deaths from 65 do not follow the life table.
        aligned = results.settings(case)["mortality.aligned"]
        steps = own.index[1:].tolist()
        for years in (steps[i : i + _SPAN] for i in range(0, len(steps), _SPAN)):
            for item, bound in _BOUNDS.items():
                steered = aligned or item == "tfr"
                rows.append(
                    {
                        "case": case,
                        "year": years[-1],
                        "group": f"from {years[0]}",
                        "item": item,
                        "ours": own[item].loc[years].mean(skipna=False),
                        "reference": inputs[item].loc[years].mean(),
                        "bound": bound if steered and len(years) == _SPAN else float("nan"),
                        "role": "input" if steered else "comparison",
                    }
                )
    return pd.DataFrame(rows).assign(check=NAME, source=SOURCE)
