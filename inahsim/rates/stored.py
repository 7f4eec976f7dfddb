"""The TOML files under rates/: their common heading, and reading them with clear errors."""

from pathlib import Path
from typing import Literal, TypeVar

from pydantic import BaseModel, ConfigDict, ValidationError

from inahsim.errors import InputError
from inahsim.folders import shipped
from inahsim.rates.memory import remembered
from inahsim.settings.toml import FORMAT, parse_toml, read_text

Status = Literal["published", "fitted", "assumed"]


class Part(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False)


class Document(Part):
    format: int = FORMAT
    title: str = ""
    sources: tuple[str, ...] = ()
    notes: tuple[str, ...] = ()


_Document = TypeVar("_Document", bound=Document)


def locate(setting: str, value: str, pattern: str) -> Path:
    """A user's path as it stands, or the shipped file that `pattern` gives with the name for *."""
    if Path(value).is_absolute():
        return Path(value)
    before, after = pattern.split("*")
    folder = shipped("rates")
    paths = {
        path.relative_to(folder).as_posix().removeprefix(before).removesuffix(after): path
        for path in sorted(folder.glob(pattern))
    }
    if value not in paths:
        raise InputError(
            f"{setting}: {value} is neither a file nor a shipped name; "
            f"use {', '.join(paths)} or a path"
        )
    return paths[value]


def read_document(path: Path, model: type[_Document]) -> _Document:
    return remembered(path, model, lambda: _parse(path, model))


def _parse(path: Path, model: type[_Document]) -> _Document:
    content = parse_toml(read_text(path), str(path))
    try:
        return model.model_validate(content)
    except ValidationError as error:
        problem = error.errors()[0]
        place = " ".join(
            f"number {part + 1}" if isinstance(part, int) else part for part in problem["loc"]
        )
        cause = problem["msg"].removeprefix("Value error, ")
        raise InputError(
            f"{path}: {place + ': ' if place else ''}{cause}; compare it with a shipped file"
        ) from None
