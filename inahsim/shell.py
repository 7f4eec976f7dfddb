"""Commands and options as a user would type them, for messages that advise one.

cmd.exe passes single quotes on to the program. Double quotes mean the same to it, to PowerShell
and to a POSIX shell, so they are used wherever they will do.
"""

import re
import shlex
import sys
from collections.abc import Iterable
from typing import Final

_BARE: Final = re.compile(r"(?:[\w./:=+,-]|[^\x00-\x7f\s])+")
# PowerShell makes a list of words with commas between them.
_BARE_ON_WINDOWS: Final = re.compile(r"(?:[\w./:=+\\-]|[^\x00-\x7f\s])+")
_SPECIAL_IN_DOUBLE_QUOTES: Final = re.compile(r'["$`\\!]')


def on_windows() -> bool:
    return sys.platform == "win32"


def quote(word: object) -> str:
    """`word` written so that this system's shell passes it on whole and unchanged."""
    text = str(word)
    if on_windows():
        return text if _BARE_ON_WINDOWS.fullmatch(text) else _for_cmd(text)
    if _BARE.fullmatch(text):
        return text
    return shlex.quote(text) if _SPECIAL_IN_DOUBLE_QUOTES.search(text) else f'"{text}"'


def join(words: Iterable[object]) -> str:
    return " ".join(map(quote, words))


def _for_cmd(text: str) -> str:
    # cmd.exe would put a variable's value in place of %NAME%, even within quotes.
    parts = text.split("%") if re.search(r"%\w+%", text) else [text]
    # A quote is doubled, and so are the backslashes before any quote.
    escaped = (re.sub(r'(\\+)(?="|\Z)', r"\1\1", part).replace('"', '""') for part in parts)
    return "^%".join(f'"{part}"' for part in escaped)


def as_meant(word: str) -> str:
    """An argument without the single quotes that cmd.exe leaves round it."""
    is_quoted = on_windows() and re.fullmatch(r"'[^']+'", word)
    return word[1:-1] if is_quoted else word
