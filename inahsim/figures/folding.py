"""Breaking long names into lines, in any script."""

import re
import unicodedata

# A line may end after one of these, or after any Japanese character.
_PIECES = re.compile(r"[^ _,\-\u2e80-\uffff]*.", re.DOTALL)


def width(text: str) -> int:
    """The longest line in Latin characters, of which a Japanese one is two."""
    return max(
        sum(2 if unicodedata.east_asian_width(sign) in "WF" else 1 for sign in line)
        for line in text.split("\n")
    )


def fold(text: str, limit: int) -> str:
    """The text with line ends added, and nothing taken away."""
    lines = [""]
    for piece in _PIECES.findall(text):
        for part in [piece] if width(piece) <= limit else piece:
            if width(lines[-1] + part) > limit:
                lines.append("")
            lines[-1] += part
    return "\n".join(lines)


def line_count(text: str) -> int:
    return text.count("\n") + 1
