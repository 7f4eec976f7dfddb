"""The catalogue of settings by dotted key, and the nearest name to a mistyped one."""

import difflib
import unicodedata
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from inahsim.settings import kinds, uncertainty
from inahsim.settings.declarations import DECLARATION
from inahsim.settings.fields import Section
from inahsim.settings.inputs import TABLE_FILES
from inahsim.settings.model import CUSTOM, Schema

READER_OPTIONS = ("where", "columns")
_NAMED_BY_USERS = {"custom": CUSTOM, "tables": DECLARATION}
# Cases are compared year by year, so they must agree on these.
YEAR_KEYS = ("base_year", "until", "table_every", "table_years")


@dataclass(frozen=True)
class Key:
    kind: kinds.Kind
    default: object
    status: str
    meaning: str


def _keys(model: type[Section], prefix: str = "") -> Iterator[tuple[str, Key]]:
    for name, field in model.model_fields.items():
        if isinstance(field.annotation, type) and issubclass(field.annotation, Section):
            yield from _keys(field.annotation, f"{name}.")
        elif field.metadata and isinstance(field.json_schema_extra, dict):
            status = str(field.json_schema_extra["status"])
            key = Key(field.metadata[0], field.default, status, field.description or "")
            yield prefix + name, key


KEYS = dict(_keys(Schema))
TOP_NAMES = frozenset(Schema.model_fields)
SECTIONS = TOP_NAMES - set(KEYS)
OPTION_KEYS = tuple(f"{option}.{table}" for option in READER_OPTIONS for table in TABLE_FILES)


def kind_of(key: str) -> kinds.Kind | None:
    if key in KEYS:
        return KEYS[key].kind
    if key in OPTION_KEYS:
        return kinds.OPTIONS
    section, _, name = key.partition(".")
    if key.startswith(uncertainty.PREFIX):
        varies = (kind := kind_of(name)) and uncertainty.can_vary(name, kind)
        own = varies and not name.startswith(uncertainty.PREFIX)
        return uncertainty.DISTRIBUTION if own else uncertainty.OPTIONS.get(name)
    return _NAMED_BY_USERS.get(section) if name and "." not in name else None


def nearest(name: str, names: Iterable[str], cutoff: float = 0.6) -> str | None:
    folded = {_fold(known): known for known in names}
    close = difflib.get_close_matches(_fold(name), folded, n=1, cutoff=cutoff)
    return folded[close[0]] if close else None


def advice(key: str, also: Iterable[str] = ()) -> str:
    """What to write in place of an unknown key. `also` holds what else may stand there."""
    known = [*KEYS, *OPTION_KEYS]
    section, _, rest = key.partition(".")
    if key.startswith(uncertainty.PREFIX) and rest not in also:
        return _uncertainty_advice(rest)
    if rest in KEYS or rest in also:
        # In TOML a key below a heading belongs to it, however far down it stands.
        return f"write {rest} above the first [heading], or it counts as part of [{section}]"
    if section == "tables" and rest:
        return "give a table whole, as [tables.NAME] or tables.NAME={…}, with no dot in its name"
    if key in SECTIONS:
        parts = [name for name in known if name.startswith(f"{key}.")] or [f"{key}.NAME"]
        return f"it is a group, so name one of {', '.join(parts)}"
    if close := nearest(key, [*KEYS, *also], cutoff=0.85) or nearest(key, OPTION_KEYS, 0.85):
        return f"did you mean {close}?"
    endings = {name.rpartition(".")[2] for name in KEYS}
    if section not in SECTIONS and (ending := nearest(rest or key, endings, cutoff=0.8)):
        alike = [name for name in KEYS if name.rpartition(".")[2] == ending]
        return f"did you mean {nearest(key, alike, 0) if rest else ' or '.join(alike)}?"
    siblings = [name for name in known if name.startswith(f"{section}.")]
    if close := nearest(key, siblings or [*known, *also]):
        return f"did you mean {close}?"
    return "`inahsim new DIR` writes a run file that lists them all"


def _uncertainty_advice(name: str) -> str:
    varying = [key for key, each in KEYS.items() if uncertainty.can_vary(key, each.kind)]
    if name in KEYS:
        return f"only the numbers of events can be uncertain, so set {name} outside [uncertainty]"
    if name in (*uncertainty.SOURCES, "spread"):
        source = "all" if name == "spread" else name
        return f"to scale an estimated spread, write uncertainty.spread.{source}"
    close = nearest(name, [*uncertainty.OPTIONS, *varying], cutoff=0)
    return f"did you mean {uncertainty.PREFIX}{close}?"


def _fold(name: str) -> str:
    return unicodedata.normalize("NFKC", name).casefold().replace("-", "_")
