"""An attack, as the attacker would carry it out: a trace, and tests on the messages seen."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Literal

from .frontends.core import Term

Side = Literal["left", "right"]


@dataclass(frozen=True, slots=True)
class Step:
    """One visible action.

    A recipe is a term over public symbols and variables. A variable named `w1`, `w2`, ... is the handle of
    the first, second, ... `out` or `eavesdrop` step; one named `#1`, `#2`, ... is a name that the attacker
    made up. Variables of recipes are told apart by their names.

    `internal` steps and `sessions` belong to equivalence by session alone. `sessions` holds, for each
    process that takes part (the sender first), the number of the step that started it, or 0 for the outset.
    """

    action: Literal["in", "out", "eavesdrop", "phase", "internal"]
    channel: Term | None = None
    recipe: Term | None = None
    phase: int = 0
    sessions: tuple[int, ...] = ()


@dataclass(frozen=True, slots=True)
class Test:
    """Two recipes, and whether both compute and give the same message on the witness's side."""

    left: Term
    right: Term
    equal: bool


@dataclass(frozen=True, slots=True)
class Witness:
    """A run of `side` passes all the tests, and no run of the other side along the same trace does."""

    side: Side
    trace: tuple[Step, ...]
    tests: tuple[Test, ...]
