"""Stocks by state from 介護保険事業状況報告: the certified by grade, out of the insured."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np
import pandas as pd

from inahsim.care.common import frames
from inahsim.care.common.bands import Bands, in_age_order, summed_into
from inahsim.care.common.frames import Floats
from inahsim.care.common.japan import japan_life_tables
from inahsim.care.common.mortality import LifeTable, nearest_year
from inahsim.care.common.population import summed_over_sexes
from inahsim.care.common.splitting import single_ages, split_like
from inahsim.care.reading.insurers import Place, counts_of, places_named
from inahsim.care.reading.workbook import GRADES, NATION, Workbook, read_workbook
from inahsim.codes import SEXES
from inahsim.errors import InputError


def read_report(
    *paths: str | Path,
    insurers: Sequence[str] = (NATION,),
    years: Sequence[int] = (),
    population: pd.DataFrame | None = None,
    deaths: pd.DataFrame | None = None,
) -> pd.DataFrame:
    """`area,[year,]sex,age,population`, and the people in each state, from the official workbooks.

    `paths` are those of the certified (第４－１－１表) and the insured (第２表) by insurer; for
    several `years`, each year's in that order of years. A year is that of the count, so 2024 for
    the end of 令和5年度. `insurers` are names, prefectures, 全国, or `all` for every insurer.

    The insured come in wider bands than the certified, and are split in the proportions of
    `population` (`[year,]sex,age,population`) or else of Japan's life table. `deaths`
    (`[year,][sex,]age,deaths`) adds one insurer's deaths.
    """
    books = [read_workbook(Path(path)) for path in paths]
    insured = [book for book in books if not book.is_certified]
    by_sex: dict[str, list[Workbook]] = {}
    for book in books:
        if book.is_certified:
            by_sex.setdefault(book.counts.columns[0][0], []).append(book)
    if not insured or {len(each) for each in by_sex.values()} != {len(insured)}:
        raise InputError(
            "give, for each year, the workbook of the certified (第４－１－１表) and that of the "
            "insured (第２表)"
        )
    titled = [a.year or b.year for a, b in zip(insured, next(iter(by_sex.values())), strict=True)]
    dates: Sequence[int | None] = [*years] if years else titled
    if not len(set(dates)) == len(dates) == len(insured) or (None in dates and len(dates) > 1):
        raise InputError(f"the workbooks are of {len(insured)} year(s); give --year once for each")
    places = places_named(insured[0], [insurers] if isinstance(insurers, str) else insurers)
    if deaths is not None and len(places) > 1:
        raise InputError("deaths are those of one insurer; name only that one")
    stocks = frames.stacked(
        _stocks(certified, everyone, places, year, population, deaths)
        for everyone, year, *of_sexes in zip(insured, dates, *by_sex.values(), strict=True)
        for certified in of_sexes
    )
    stocks.attrs = {"source": next(iter(by_sex.values()))[0].source}
    if deaths is not None and "death_years" in deaths.attrs:
        stocks.attrs["death_years"] = deaths.attrs["death_years"]
    if population is None:
        frames.warn(
            "the report has the insured in wider bands than the certified, so they were split "
            "by Japan's life table; give --population for the area's own proportions"
        )
    return stocks


def _stocks(
    certified: Workbook,
    insured: Workbook,
    places: dict[str, Place],
    year: int | None,
    population: pd.DataFrame | None,
    deaths: pd.DataFrame | None,
) -> pd.DataFrame:
    sex = certified.counts.columns[0][0]
    bands, grades = _by_band(certified, list(places.values()), sex, GRADES)
    own_sex = sex if sex in insured.counts else "all"
    wide, totals = _by_band(insured, list(places.values()), own_sex, ("",))
    if wide.starts[0] != bands.starts[0] or not set(wide.starts) <= set(bands.starts):
        raise InputError(
            f"{certified.source}: its ages do not add up to those of {insured.source}, "
            f"{', '.join(wide.labels)}; give the workbooks whole"
        )
    shape = _shape(population, own_sex, year, bands)
    part = 1 if own_sex == sex else _shape(population, sex, year, bands) / shape.clip(1e-300)
    parts = []
    for name, counts, total in zip(places, grades, totals, strict=True):
        people = bands.sums(split_like(total, wide, shape[:, None])[:, 0] * part)
        free = _uncertified(people, counts.sum(axis=1), wide.holding(bands.starts))
        if (free < 0).any():
            raise InputError(
                f"{name}: more are certified than insured at {bands.labels[free.argmin()]}; give "
                "workbooks of the same year"
            )
        parts.append(np.column_stack([free + counts.sum(axis=1), free, counts]))
    keys = {"area": np.repeat(list(places), len(bands))} | ({"year": year} if year else {})
    columns = zip(("population", "none", *GRADES), np.concatenate(parts).T.astype(int), strict=True)
    stocks = frames.rows_of(keys | {"sex": sex, "age": bands.labels * len(places)}, dict(columns))
    return stocks if deaths is None else stocks.assign(deaths=_deaths(deaths, sex, year, bands))


def _by_band(
    book: Workbook, places: Sequence[Place], sex: str, grades: Sequence[str]
) -> tuple[Bands, Floats]:
    """[place, band, grade]"""
    labels = dict.fromkeys(column[1] for column in book.counts.columns if column[0] == sex)
    rows, bands = in_age_order(frames.named(pd.DataFrame({"age": list(labels)}), book.source))
    wanted = [(sex, age, grade) for age in rows["age"] for grade in grades]
    columns = book.counts.columns.get_indexer(pd.MultiIndex.from_tuples(wanted))
    if not bands.open or (columns < 0).any():
        raise InputError(f"{book.source}: an age or a grade is missing; give the workbook whole")
    return bands, counts_of(book, places)[:, columns].reshape(len(places), len(bands), -1)


def _shape(population: pd.DataFrame | None, sex: str, year: int | None, bands: Bands) -> Floats:
    """People by single age, in any unit."""
    if population is None:
        tables = nearest_year(japan_life_tables(), year)
        sexes = SEXES if sex == "all" else (sex,)
        alive = [LifeTable.of_sex(tables, one, needed_from=0).person_years for one in sexes]
        return np.asarray(np.sum(alive, axis=0))
    rows = nearest_year(frames.named(population, "population", ["age", "population"]), year)
    rows, own = in_age_order(frames.of_sex(summed_over_sexes(rows) if sex == "all" else rows, sex))
    if own.starts[0] > bands.starts[0] or own.starts[-1] < bands.starts[-1]:
        raise frames.fault(rows, f"it needs bands from {bands.starts[0]} to {bands.labels[-1]}")
    return single_ages(frames.numbers(rows, "population"), own)


def _uncertified(people: Floats, certified: Floats, wide: frames.Integers) -> Floats:
    """Whole people in each band, who keep the total of each `wide` band that they were split from.

    A band that the split leaves short of its certified takes from its neighbours.
    """
    free = np.zeros(len(people))
    for own in (wide == each for each in np.unique(wide)):
        total = np.round(people[own].sum() - certified[own].sum())
        spare = np.maximum(people[own] - certified[own], 1e-9)
        free[own] = np.diff(np.round(total * np.cumsum(spare) / spare.sum()), prepend=0)
    return free


def _deaths(deaths: pd.DataFrame, sex: str, year: int | None, bands: Bands) -> Floats:
    rows = nearest_year(frames.named(deaths, "deaths", ["age", "deaths"]), year)
    rows = summed_over_sexes(rows, "deaths") if sex == "all" else rows
    return summed_into(frames.of_sex(rows, sex), "deaths", bands)
