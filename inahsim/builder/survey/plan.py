"""A starting population made from the user's own records."""

import hashlib
import warnings
from pathlib import Path
from typing import Final

from inahsim.builder.plan import (
    BYTES_PER_PERSON,
    Say,
    StartPlan,
    bytes_to_run,
    digest_of,
    make_ready,
)
from inahsim.builder.survey.completion import complete
from inahsim.builder.survey.past import expect, past_schedule
from inahsim.builder.survey.reading import Records, read_records
from inahsim.builder.survey.report import make_report
from inahsim.builder.survey.weights import has_equal_weights
from inahsim.engine.start import Start, divide
from inahsim.errors import InputWarning
from inahsim.files.account import announce
from inahsim.files.advice import advising_settings, reworded
from inahsim.rates.care_table import read_care_table
from inahsim.rates.memory import remembered
from inahsim.settings import Settings

# For each record while its kin are imputed, the dead parents whom it brings included.
_BYTES_TO_COMPLETE: Final = 900


class RecordsPlan(StartPlan):
    def __init__(self, settings: Settings, seed: int) -> None:
        own, self._year = settings.initpop, settings.base_year
        if own.ages:
            message = "initpop.ages has no effect with initpop.records, whose own ages hold"
            warnings.warn(message, InputWarning, stacklevel=2)
        self._care = care = read_care_table(settings)
        path = Path(str(own.records))
        where, columns = (each.get("records", {}) for each in (settings.where, settings.columns))
        with advising_settings("records"):
            self._records = records = remembered(
                path,
                ("records", care.states, where, columns),
                lambda: read_records(path, care.states, where=where, columns=columns),
            )
            announce(path, records.account)
            for note in records.notes:
                warnings.warn(reworded(note), InputWarning, stacklevel=2)
        self._schedule = past_schedule(settings)
        self._seed = f"records {own.seed} {seed if own.per_seed else 1}"
        self._people = self.people = own.people or float(records.people.weight.sum())
        self._households, self._own = own.households, own

        self.is_weighted = not has_equal_weights(records.people)
        self._persons, self._blocks, self._copies = (
            divide(settings.persons, own.build_persons, own.market_persons)
            if self.is_weighted
            else (int(records.people.living.sum()), 1, 1)
        )
        self.persons = settings.persons if self.is_weighted else self._persons
        self.sources = {"initpop.records": _content_digest(records)}
        rates = self._schedule.sources["rates.set"], care.moves.tobytes(), care.entry.tobytes()
        sizes = self._persons, self._blocks, self._copies, self._people, self._households
        self.digest = digest_of(self.sources, rates, care.states, self._year, sizes, self._seed)

    def bytes_needed(self, threads: int) -> int:
        return self.bytes_for(self.persons, threads)

    def bytes_for(self, persons: int, threads: int) -> int:
        own, base, running = self._own, self._persons, 2 * self._persons * BYTES_PER_PERSON
        if self.is_weighted:
            base = divide(persons, own.build_persons, own.market_persons)[0]
            running = bytes_to_run(persons, own, threads)
        return max(running, max(base, len(self._records.people)) * _BYTES_TO_COMPLETE)

    def build(self, say: Say) -> Start:
        return make_ready(self.build_with_changes(say)[0])

    def build_with_changes(self, say: Say) -> tuple[Start, dict[str, int]]:
        """Also how many links and values were imputed, by kind."""
        records, care = self._records, self._care
        use = (
            f"drawing {self._persons:,} by whole households"
            if self.is_weighted
            else "each is used once, whatever `persons` is"
        )
        kind = "weighted records" if self.is_weighted else "records of equal weight"
        say(f"{records.source} has {records.people.living.sum():,} {kind}; {use}")
        past = expect(self._schedule, care.moves, care.entry)
        persons = self._persons if self.is_weighted else None
        pop, changes = complete(records, past, care.states.levels, self._year, persons, self._seed)
        say("Imputed:" if changes else "Nothing had to be imputed")
        for name, count in changes.items():
            say(f"{count:>10,}  {name}")
        start = Start(
            *((pop,), self._people, self._households, make_report(records.people, pop)),
            blocks_per_base=self._blocks,
            copies_per_block=self._copies,
            attributes=records.categories,
        )
        return start, changes


def _content_digest(records: Records) -> str:
    """Of what was read, so that saving the file in another way changes nothing."""
    people = records.people
    digest = hashlib.sha256(repr((records.linked, records.categories)).encode())
    for values in (*people.arrays().values(), *people.attributes.values()):
        if values is not people.row:
            digest.update(values.tobytes())
    return digest.hexdigest()
