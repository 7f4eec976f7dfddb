"""Mistakes are collected, so that `check` can list them all and other commands the first."""

from dataclasses import dataclass, field

from inahsim.errors import InputError


@dataclass
class Problems:
    messages: list[str] = field(default_factory=list)
    # Settings whose values were left out. What follows only from that is not reported.
    refused: set[str] = field(default_factory=set)

    def add(self, place: str, message: str) -> None:
        text = one_line(f"{place}: {message}" if place else message)
        if text not in self.messages:
            self.messages.append(text)

    def raise_first(self) -> None:
        if not self.messages:
            return
        more = len(self.messages) - 1
        rest = f" (and {more} more, which `inahsim check` lists)" if more else ""
        raise InputError(self.messages[0] + rest)


def one_line(text: str) -> str:
    """Show line breaks and invisible characters as escapes."""
    return "".join(c if c.isprintable() or c == "\u3000" else ascii(c)[1:-1] for c in text)
