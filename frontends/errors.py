"""The one exception for bad input, and how it is shown."""

from __future__ import annotations

from .core import Place


class InputError(Exception):
    """A model or rule file that cannot be used. `text` is the file's content, for quoting the line."""

    def __init__(self, place: Place, cause: str, text: str = "") -> None:
        super().__init__(place, cause, text)
        self.place = place
        self.cause = cause
        self.text = text

    def __str__(self) -> str:
        return located(self.place, f"error: {self.cause}", self.text)


def located(place: Place, message: str, text: str) -> str:
    """`file:line:column: message`, then the source line with a caret under the place."""
    head = f"{place.file}:{place.line}:{place.column}: {message}"
    lines = text.split("\n")
    if not text or not 1 <= place.line <= len(lines):
        return head
    start = max(0, place.column - 1 - 80)
    shown = "".join(c if c.isprintable() else " " for c in lines[place.line - 1][start : start + 160])
    return f"{head}\n  {shown}\n  {' ' * (place.column - 1 - start)}^"
