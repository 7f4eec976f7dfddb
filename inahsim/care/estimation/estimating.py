"""Care tables estimated from certification histories (Tanaka and Hasegawa)."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Final

import numpy as np
import pandas as pd

from inahsim.care.common import frames
from inahsim.care.common.bands import Bands
from inahsim.care.common.frames import Floats
from inahsim.care.common.japan import japan_life_tables
from inahsim.care.common.states import CERTIFIED_STATES
from inahsim.care.common.table import arrange, matrix_rows, with_keys
from inahsim.care.estimation import checks, summaries
from inahsim.care.estimation.fitting import Counts, fit_table
from inahsim.care.estimation.hazards import Exposure
from inahsim.care.estimation.histories import Ledger
from inahsim.care.estimation.spells import Study, make_spells
from inahsim.care.multistate.intervals import Uncertainty, expectancy_with_intervals
from inahsim.codes import AGE_LIMIT, OLD_AGE
from inahsim.errors import InputError

# An open band with no ages to go by is taken to be this wide. A first band that is wider says
# too little about the states at its first age.
_USUAL_WIDTH: Final = 5
# A sex with fewer deaths has an interval of life expectancy over about two years wide.
_FEWEST_DEATHS: Final = 200


@dataclass(frozen=True)
class Estimate:
    """The tables after `intensities` need histories, and are empty for an estimate from counts."""

    table: pd.DataFrame
    """The care table: exp(Q) for each sex and band."""
    intensities: pd.DataFrame
    """Moves, person-years, their ratio with a 95% interval, and the intensity in Q."""
    mean_ages: pd.DataFrame = field(default_factory=pd.DataFrame)
    """The mean age at each kind of move."""
    hazards: pd.DataFrame = field(default_factory=pd.DataFrame)
    """Nelson-Aalen cumulative hazards at each birthday."""
    probabilities: pd.DataFrame = field(default_factory=pd.DataFrame)
    """Aalen-Johansen probabilities at each birthday."""
    accounts: pd.DataFrame = field(default_factory=pd.DataFrame)
    """What became of every row of the two files."""
    calendar: pd.DataFrame = field(default_factory=pd.DataFrame)
    """The days observed in each calendar year, and its deaths beside a life table's."""
    stocks: pd.DataFrame = field(default_factory=pd.DataFrame)
    """People by state in each year, as `calibrate` and `project` take them."""
    progression: pd.DataFrame = field(default_factory=pd.DataFrame)
    """Rates by single age, as `borderline_expectancy` takes them."""
    uncertainty: Uncertainty | None = field(default=None, repr=False)

    def years(
        self,
        *,
        ages: Sequence[int] | None = None,
        start: Sequence[str] | None = None,
        groups: Mapping[str, Sequence[str]] | None = None,
    ) -> pd.DataFrame:
        """`multistate_expectancy` of the table, with 95% intervals as `_low` and `_high`."""
        if self.uncertainty is None:
            raise InputError("intervals need the result of estimate or estimate_from_counts")
        return expectancy_with_intervals(self.uncertainty, ages, start, groups or {})


def estimate(
    register: pd.DataFrame,
    records: pd.DataFrame,
    *,
    since: str | None = None,
    until: str | None = None,
    first_age: int = OLD_AGE,
    last_age: int = 95,
    width: int = 5,
    smooth: bool = True,
    drop_invalid: bool = False,
    standard: pd.DataFrame | None = None,
    life_table: pd.DataFrame | None = None,
    death_reasons: Sequence[str] = (),
    grace_days: int = 60,
    stocks_on: str = "03-31",
) -> Estimate:
    """Estimate a nine-state care table from a register and its certification records.

    `register` has `id,birth,sex,entry` and, where they happened, `exit`, `death` and
    `exit_reason`, of which `death_reasons` also mean death. `records` has `id,date,level` and
    optionally `expires`; a certificate lapses if `grace_days` pass without another.

    People are observed from `since` to `until` (default: while deaths are recorded), in bands of
    `width` years from `first_age` to the open band at `last_age`. Deaths are checked against
    `life_table` (default: Japan's). A small area borrows strength from `standard`, a larger area's
    care table. A row that cannot be right raises InputError, or with `drop_invalid` is dropped
    and counted. Stocks are counted on the month and day `stocks_on`.
    """
    bands = Bands.regular(first_age, last_age, width)
    if grace_days < 0:
        raise InputError(f"the days of grace are {grace_days}; give 0 or more")
    yardstick = japan_life_tables() if life_table is None else life_table
    yardstick = frames.named(yardstick, "life table", ["age", "qx"])
    reasons = [death_reasons] if isinstance(death_reasons, str) else death_reasons
    ledger = Ledger(drop_invalid)
    study = Study(since, until, first_age, reasons, grace_days, yardstick)
    spells, timeline = make_spells(register, records, ledger, study)
    for source, fate, rows, first_rows in ledger.lines:
        if fate.startswith("dropped"):
            frames.warn(f"{source}: {rows:,} of its rows {fate} (first: row {first_rows})")

    exposures = Exposure.by_sex(spells)
    table, intensities, uncertainty = _fitted(_counted(exposures, bands), smooth, standard)
    calendar = checks.calendar(spells, timeline)
    checks.check(spells, timeline, calendar, yardstick.attrs["source"])
    return Estimate(
        table,
        intensities,
        frames.stacked(exposure.mean_ages() for exposure in exposures),
        frames.stacked(exposure.nelson_aalen() for exposure in exposures),
        frames.stacked(exposure.aalen_johansen() for exposure in exposures),
        ledger.frame(),
        calendar,
        summaries.stocks_by_year(spells, timeline, bands, stocks_on),
        summaries.progression_rates(exposures, first_age),
        uncertainty,
    )


def estimate_from_counts(
    counts: pd.DataFrame,
    person_years: pd.DataFrame,
    *,
    smooth: bool = True,
    standard: pd.DataFrame | None = None,
) -> Estimate:
    """Estimate a care table from moves and person-years that are already counted.

    `counts` has `[sex,][age,]from` and a column for each destination, `dead` among them.
    `person_years` has `[sex,][age,]state,person_years`. Without ages, the band is 65 and over.
    """
    counts, names, cells = matrix_rows(counts, "counts")
    sexes, bands, places = arrange(counts, "from", names)
    exposed = frames.named(person_years, "person-years", ["state", "person_years"])
    exposed = with_keys(exposed, "state")
    frames.refuse(exposed, ~exposed["state"].isin(names), "state", "the counts have no state '{}'")
    own_sexes, own_bands, own_places = arrange(exposed, "state", names)
    if set(own_sexes) != set(sexes) or own_bands != bands:
        raise frames.fault(exposed, "its sexes and ages differ from the counts'; give the same")
    own_places = own_places[[own_sexes.index(sex) for sex in sexes]]
    years = frames.numbers(exposed, "person_years")[own_places]
    # Staying in a state is no move.
    moves = cells[places] * (1 - np.eye(len(names), len(names) + 1))
    impossible = own_places[(years == 0) & moves.any(axis=3)]
    frames.refuse(
        exposed,
        np.isin(np.arange(len(exposed)), impossible),
        "person_years",
        "it is 0 though people left the state; give the time that they spent in it",
    )
    ages = np.tile(_middles(bands), (len(sexes), 1))
    width = bands.edges[1] - bands.edges[0]
    at_entry = years[:, 0] / width * (width <= _USUAL_WIDTH)
    counted = Counts(sexes, bands, names, moves, years, ages, at_entry)
    table, intensities, uncertainty = _fitted(counted, smooth, standard)
    return Estimate(table, intensities, uncertainty=uncertainty)


def _fitted(
    counts: Counts, smooth: bool, standard: pd.DataFrame | None
) -> tuple[pd.DataFrame, pd.DataFrame, Uncertainty]:
    result = fit_table(counts, smooth, standard)
    deaths = dict(zip(counts.sexes, counts.moves[..., -1].sum(axis=(1, 2)), strict=True))
    if few := [f"{n:,.0f} ({sex})" for sex, n in deaths.items() if n < _FEWEST_DEATHS]:
        frames.warn(
            f"the table rests on few deaths: {' and '.join(few)}. Quote its years only with their "
            "intervals (--show years)"
            + ("" if standard is not None else ", and borrow from a larger area with --standard")
        )
    return result


def _counted(exposures: Sequence[Exposure], bands: Bands) -> Counts:
    by_age = np.array([exposure.person_years for exposure in exposures])
    years = np.array([bands.sums(one) for one in by_age])
    moves = np.array([bands.sums(exposure.moves()) for exposure in exposures])
    age_sums = np.array(
        [bands.sums(one.sum(axis=1) * (np.arange(AGE_LIMIT) + 0.5)) for one in by_age]
    )
    total = years.sum(axis=2)
    ages = np.where(total > 0, age_sums / np.where(total > 0, total, 1), _middles(bands))
    sexes = tuple(exposure.sex for exposure in exposures)
    return Counts(sexes, bands, CERTIFIED_STATES, moves, years, ages, by_age[:, bands.starts[0]])


def _middles(bands: Bands) -> Floats:
    widths = np.diff(bands.edges).astype(float)
    if bands.open:
        widths[-1] = _USUAL_WIDTH
    return np.asarray(bands.starts + widths / 2, dtype=float)
