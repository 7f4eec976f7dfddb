"""The tidy tables that an output folder gets, by its kind."""

from collections.abc import Iterable
from typing import Final

from inahsim.disk.atomic import write_bytes
from inahsim.results import Results
from inahsim.results.opening import DIFFERENCES
from inahsim.store import kinds
from inahsim.store.csv_tables import write_csv
from inahsim.store.draws import DRAWN
from inahsim.store.summaries import INDICATORS

_NOTES: Final = {
    kinds.FORECAST: """\
Quantiles of a forecast's draws. From p10 to p90 is the 80% forecast interval, and from p2.5 to
p97.5 the 95%. They cover uncertain inputs as well as simulation noise.

確率予測の分位点。p10～p90は80%予測区間、p2.5～p97.5は95%予測区間である。
シミュレーションの偶然変動に加え、仮定値の不確実性を含む。
""",
    kinds.SENSITIVITY: """\
Sobol indices, which are shares of a forecast's variance. The columns ending in _low and _high are
95% bootstrap intervals of the indices, not forecast intervals.

Sobol指数（予測の分散に占める割合）。
_lowと_highの列は指数の95%ブートストラップ信頼区間であり、予測区間ではない。
""",
}


def write_tables(results: Results, earlier: Iterable[str]) -> None:
    """`earlier` names the tables that the folder had, some of which may have been dropped."""
    folder = results.folder / kinds.TABLE_FOLDERS[results.kind]
    folder.mkdir(exist_ok=True)
    names = [*results.table_names, DIFFERENCES, *[DRAWN] * results.has_table(DRAWN)]
    for name in set(earlier).difference(names):
        (folder / f"{name}.csv").unlink(missing_ok=True)
    if results.kind == kinds.SENSITIVITY:
        # Indices of every cell of every table would take longer than the simulations.
        names = [INDICATORS]
    for name in dict.fromkeys(names):
        write_csv(folder / f"{name}.csv", results.table(name))
    if note := _NOTES.get(results.kind):
        write_bytes(folder / "README.txt", note.encode("utf-8-sig"), durable=False)
