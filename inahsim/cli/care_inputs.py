"""How the `care` and `expectancy` commands read their files."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from inahsim.cli.care_options import years_of_counts
from inahsim.cli.options import parse_pairs
from inahsim.errors import InputError

if TYPE_CHECKING:
    import pandas as pd


class Inputs:
    """A command's files by kind. A reader's option without a kind is for the first file."""

    def __init__(
        self, files: Mapping[str, Path | None], where: list[str] | None, column: list[str] | None
    ) -> None:
        self._files = {kind: path for kind, path in files.items() if path is not None}
        self._read: dict[str, pd.DataFrame] = {}
        self._where = self._by_kind(parse_pairs(where, "--where", "COLUMN=VALUE"), files)
        self._columns = self._by_kind(parse_pairs(column, "--column", "NAME=HEADER"), files)

    def _by_kind(
        self, given: Mapping[str, str], kinds: Mapping[str, object]
    ) -> dict[str, dict[str, str]]:
        options: dict[str, dict[str, str]] = {kind: {} for kind in self._files}
        for name, value in given.items():
            kind, colon, rest = name.partition(":")
            if not (colon and kind in kinds):
                kind, rest = next(iter(self._files or kinds)), name
            if kind not in self._files:
                raise InputError(f"{name}={value} is for a file that was not given; add --{kind}")
            options[kind][rest] = value
        return options

    def read(self, kind: str, **options: Sequence[str]) -> "pd.DataFrame":
        from inahsim.care import read_input
        from inahsim.care.reading.workbook import is_report

        where, columns, path = self._where[kind], self._columns[kind], self._files[kind]
        try:
            if kind not in self._read:
                self._read[kind] = read_input(kind, path, where=where, columns=columns, **options)
        except InputError:
            if is_report(path):
                raise InputError(
                    f"{path.name} is a workbook of 介護保険事業状況報告; give that of "
                    "the certified in its place, and that of the insured with --insured"
                ) from None
            raise
        return self._read[kind]

    def counts(
        self,
        kind: str,
        insured: Path | None,
        insurer: list[str] | None,
        years: list[str] | None,
        **options: Sequence[str],
    ) -> "pd.DataFrame":
        """The file of this kind or, with `insured`, the stocks from the report's two workbooks."""
        from inahsim.care import read_report

        if insured is None:
            if insurer or years:
                raise InputError("--insurer and --year are for the official report; add --insured")
            return self.read(kind, **options)
        if self._where[kind] or self._columns[kind]:
            raise InputError("the report takes no --where or --column; choose with --insurer")
        stocks = read_report(
            self._files[kind],
            insured,
            insurers=insurer or ["全国"],
            years=years_of_counts(years),
            population=self.read_if_given("population"),
            deaths=self.read_if_given("deaths"),
        )
        if kind != "sullivan" and stocks["area"].nunique() > 1:
            raise InputError("this command takes one insurer or prefecture; name only one")
        return stocks

    def read_if_given(self, kind: str) -> "pd.DataFrame | None":
        return self.read(kind) if kind in self._files else None
