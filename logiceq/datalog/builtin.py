"""How a Python function is offered to the rules as a predicate."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, Literal, NamedTuple


class Builtin(NamedTuple):
    """A predicate in one mode. A name may be declared in several modes.

    `signature` reads like `output(+Process, -Channel, -Message, -Next)`. The function takes the `+`
    arguments in order, and gives the `-` ones: one as itself, several as a tuple. A `test` has none and
    returns a bool, a `function` returns one answer or None, and a `relation` returns an iterable of answers.

    A function that `notes` takes the engine's list of notes before its arguments, and may append to it. The
    notes of a goal are those of every built-in call that its evaluation makes, even through a table.
    """

    signature: str
    kind: Literal["test", "function", "relation"]
    function: Callable[..., Any]
    meaning: str
    notes: bool = False


def read_signature(signature: str) -> tuple[str, str]:
    """The name and the mode: `output(+Process, -Channel)` and `output(+, -)` both give `("output", "+-")`."""
    name, _, arguments = signature.partition("(")
    mode = "".join(argument.strip()[:1] for argument in arguments.rstrip(") ").split(","))
    if mode.strip("+-"):
        raise ValueError(f"every argument of {signature} must start with + or -")
    return name.strip(), mode


def as_rows(kind: str, outputs: int, returned: Any) -> list[tuple[Any, ...]]:
    """What a test, function or relation returned, as a tuple of outputs for each answer."""
    if kind == "test":
        return [()] if returned else []
    if kind == "function":
        returned = () if returned is None else (returned,)
    return [(answer,) if outputs == 1 else tuple(answer) for answer in returned]
