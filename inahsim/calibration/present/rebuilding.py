"""The files of one census year, and the fits between them."""

import shutil
import tempfile
from pathlib import Path
from typing import Any, Final

import jinja2

from inahsim.builder import census
from inahsim.calibration.calibrating import calibrate
from inahsim.calibration.documents import inline
from inahsim.calibration.present import registered, rules, targets
from inahsim.calibration.present.care_need import care_table
from inahsim.calibration.present.durations import by_duration
from inahsim.calibration.present.known import Known
from inahsim.calibration.present.marital_mortality import marital_mortality
from inahsim.codes import SEXES
from inahsim.folders import shipped
from inahsim.settings import Settings, load_run

ORIGINS: Final = (2005, 2010, 2015, 2020)
LAST_REGISTERED: Final = 2025
_BACKTESTS_END: Final = 2021
_COUPLES: Final = ("marriages", "divorces")

_TEMPLATES: Final = jinja2.Environment(
    loader=jinja2.PackageLoader(__package__),
    undefined=jinja2.StrictUndefined,
    keep_trailing_newline=True,
    trim_blocks=True,
)
_TEMPLATES.filters["toml"] = inline


def run_name(year: int) -> str:
    return f"japan-{year}" if year == ORIGINS[-1] else f"backtest-{year}"


def rebuild(statistics: Path, year: int, workers: int | None = None) -> None:
    """Write into the folders of shipped inputs."""
    sets, name, known = shipped("rates") / "households", run_name(year), Known(statistics, year)
    # An empty set, so that nothing of an earlier fit is kept.
    _write({f"rates/households/to-{year}.toml": "format = 1\n"})
    if year == ORIGINS[-1]:
        _write({f"rates/care/{name}.csv": care_table(Known(statistics, LAST_REGISTERED), year)})
    _write(inputs(statistics, year) | run_file(statistics, year))
    _write(inputs(statistics, year, by_duration(known, _first_case(name))))
    for plan in (f"to-{year}-couples", f"to-{year}"):
        with tempfile.TemporaryDirectory() as folder:
            fitted, report = calibrate(name, folder, plan=plan, workers=workers).files
            shutil.copy(fitted, sets / f"to-{year}.toml")
            shutil.copy(report, sets / f"{plan}-report.md")
    if year == ORIGINS[-1]:
        levels = registered.levels(Known(statistics, LAST_REGISTERED), _first_case(name))
        _write(run_file(statistics, year, levels))


def _first_case(run: str) -> Settings:
    return next(iter(load_run(run).cases.values()))


def inputs(
    statistics: Path, year: int, durations: tuple[rules.Path, int] = ({}, 0)
) -> dict[str, str]:
    """The recipe and the plans with their targets, by their paths in the project."""
    known = Known(statistics, year)
    curves, curves_source = marital_mortality(known)
    facts = {
        "year": year,
        "people": census.PEOPLE[year],
        "households": census.households(known.official, year),
        "migration": rules.corners(rules.past_migration(known)),
        "durations": durations[0],
        "durations_year": durations[1],
        "marital_mortality": curves,
        "marital_mortality_source": curves_source,
        **{event: rules.trend(known, event, year) for event in _COUPLES},
    }
    plans = f"rates/households/plans/to-{year}"
    files = {}
    for name, template, table in (
        (f"initpop/census-{year}", "recipe", targets.start(known, year)),
        (f"{plans}-couples", "couples", targets.couples(known, year)),
        (plans, "households", targets.households(known, year)),
    ):
        files[f"{name}.toml"] = _render(template, facts)
        files[f"{name}.csv"] = table.to_csv(index=False, lineterminator="\n")
    return files


def run_file(
    statistics: Path, year: int, levels: dict[str, rules.Path] | None = None
) -> dict[str, str]:
    """`levels` are those fitted to the registered events since the last census."""
    latest = Known(statistics, LAST_REGISTERED)
    migration = rules.past_migration(latest) | registered.net_migration(latest, ORIGINS[-1])
    since: dict[str, dict[Any, float]] = {
        "tfr": dict(latest.tfr().items()),
        "migration": migration,
        **{f"e0_{sex}": latest.e0(sex) for sex in SEXES},
    }
    last = LAST_REGISTERED if year == ORIGINS[-1] else _BACKTESTS_END
    facts: dict[str, Any] = {
        "year": year,
        "last": last,
        "since": {
            name: rules.corners({y: float(v) for y, v in path.items() if year <= y <= last})
            for name, path in since.items()
        },
    }
    if year == ORIGINS[-1]:
        facts |= _after_the_census(latest, year, levels or {"births": facts["since"]["tfr"]})
        facts["net_migration"] = rules.recent_mean(migration)
    else:
        facts |= from_the_past(Known(statistics, year))
    template = "japan" if year == ORIGINS[-1] else "backtest"
    return {f"runs/{run_name(year)}.toml": _render(template, facts)}


def from_the_past(known: Known) -> dict[str, Any]:
    return {
        "tfr": float(known.tfr()[known.year]),
        "net_migration": rules.recent_mean(rules.past_migration(known)),
        **{f"e0_{sex}": rules.life_expectancy(known, sex, _BACKTESTS_END) for sex in SEXES},
        **{event: rules.trend(known, event, known.year) for event in _COUPLES},
    }


def _after_the_census(known: Known, year: int, levels: dict[str, rules.Path]) -> dict[str, Any]:
    tfr = levels["births"]
    return {
        "tfr": tfr,
        "of_official": round(sum(tfr.values()) / float(known.tfr()[list(tfr)].sum()), 3),
        **{event: rules.trend(known, event, year, levels.get(event)) for event in _COUPLES},
    }


def _render(template: str, facts: dict[str, Any]) -> str:
    return _TEMPLATES.get_template(f"{template}.toml.jinja").render(facts)


def _write(files: dict[str, str]) -> None:
    for name, text in files.items():
        (shipped("runs").parent / name).write_text(text, encoding="utf-8", newline="\n")
