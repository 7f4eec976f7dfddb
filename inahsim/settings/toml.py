"""Reads TOML as people save and type it, or names what is in the way."""

import re
import tomllib
import unicodedata
from pathlib import Path
from typing import Any

from inahsim.errors import InputError
from inahsim.files.text import to_text
from inahsim.limits import MAX_TOML_BYTES, format_bytes
from inahsim.settings.kinds import shown
from inahsim.settings.locating import BACKSLASH_ADVICE
from inahsim.settings.problems import one_line

FORMAT = 1

# What a Japanese keyboard or a copied web page puts in place of ASCII. Quotes are left alone,
# since only the opening one of a pair could be told from the text inside.
NARROW = {code: code - 0xFEE0 for code in range(0xFF01, 0xFF5F) if chr(code) not in "＂＇"} | {
    0x3000: ord(" "),
    0x00A0: ord(" "),
    0x2212: ord("-"),
}
_WIDE_TOKEN = re.compile(rf"[\w.+-]*?[{''.join(map(chr, NARROW))}]")
_MAX_REPAIRS = 5_000
_POSITION = re.compile(r"(.*) \(at (?:line (\d+), column (\d+)|end of document)\)", re.DOTALL)
_SHOWN_LINE = 80


def read_toml(path: str | Path) -> dict[str, Any]:
    """A TOML file's contents. A `format` newer than this version's is refused."""
    return parse_toml(read_text(Path(path)), Path(path).name)


def read_text(path: Path) -> str:
    try:
        with path.open("rb") as file:
            data = file.read(MAX_TOML_BYTES + 1)
    except OSError as error:
        raise InputError(one_line(f"cannot read {path}: {error.strerror}")) from None
    if len(data) > MAX_TOML_BYTES:
        raise InputError(f"{path.name} is over {format_bytes(MAX_TOML_BYTES)}, the limit for TOML")
    return to_text(data, path.name)


def parse_toml(text: str, name: str) -> dict[str, Any]:
    table = _parse(text, name)
    version = table.get("format", FORMAT)
    if type(version) is int and version > FORMAT:
        raise InputError(
            f"{name} has format {version}, and this version reads format {FORMAT}; upgrade inahsim"
        )
    if type(version) is not int or version < 1:
        raise InputError(f"{name}: format must be {FORMAT}, not {shown(version)}")
    return table


def _parse(text: str, name: str) -> dict[str, Any]:
    """Narrow full-width characters only where the parser stops, so quoted text is left alone."""
    lines = text.split("\n")
    for _ in range(_MAX_REPAIRS):
        try:
            return tomllib.loads("\n".join(lines))
        except (ValueError, RecursionError) as error:
            found = _POSITION.fullmatch(str(error))
            if found is None:
                raise InputError(f"{name}: a value is too long or too deeply nested") from None
        row = int(found[2] or len(lines)) - 1
        line = lines[row]
        column = int(found[3] or len(line) + 1) - 1
        if not (wide := _WIDE_TOKEN.match(line, column)):
            quoted = f" `{line.strip()[:_SHOWN_LINE]}`" if line.strip() else ""
            cause = _cause(found[1], line, column)
            raise InputError(one_line(f"{name}, line {row + 1}{quoted}: {cause}"))
        lines[row] = line[:column] + wide[0].translate(NARROW) + line[wide.end() :]
    raise InputError(f"{name} has too many full-width characters; type them in half width")


def _cause(complaint: str, line: str, column: int) -> str:
    """The parser's complaint in the user's terms."""
    character = line[column : column + 1]
    if "\\" in line and re.search("Unescaped|hex value|Escaped", complaint):
        return f'a backslash in "double quotes" starts an escape; {BACKSLASH_ADVICE}'
    if re.search("overwrite|twice|Duplicate|redefine|immutable", complaint):
        return "this is set twice; keep one, or gather a section's settings under one heading"
    if character and character in "“”‘’＂＇「」":
        return f'{character} is not a quote in TOML; type a plain "'
    if re.search("Unterminated|Unclosed|Illegal character '.n'", complaint):
        return "a quote, [list] or {table} is not closed, or lacks a comma; {tables} take one line"
    if character and not character.isprintable():
        described = unicodedata.name(character, "control character").lower()
        return f"remove the invisible {described} (U+{ord(character):04X})"
    if re.fullmatch(r"\d,\d", line[max(column - 1, 0) : column + 2]):
        return "write numbers with a decimal point and no commas, as in 1.4 and 440_000"
    if complaint == "Invalid value":
        return 'write text in "quotes", numbers like 0.5, and true or false in lower case'
    if character.isalpha() and not character.isascii():
        return 'put a name that is not in ASCII in "quotes"'
    return f"not valid TOML ({complaint}); write KEY = VALUE, with comments after #"
