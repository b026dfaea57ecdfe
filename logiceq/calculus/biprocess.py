"""What diff-equivalence needs beyond the two sides: which way each test of the source goes.

One such test is many tests of the core calculus, and two sides may reach its else branch by different ones.
So the branches carry landmarks, and the sides are in lockstep as long as they pass the same.
"""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Literal

from ..base.errors import InputError
from ..base.places import Place
from .core import Model, New, Process, Query

Way = Literal["then", "else", "succeeds", "reached"]


@dataclass(eq=False, slots=True)
class Landmark(New):
    """The `construct` at `place` has gone this `way`. It does nothing, as a name that is never used.

    Both sides have the same `name`, which no other landmark has.
    """

    construct: str
    way: Way
    place: Place


@dataclass(eq=False, slots=True)
class Biprocess(Query):
    """`marked` has the two sides again, with their landmarks and with the tests that lead nowhere.

    Each is a list of all its nodes, children first, so that pickling a long role does not recurse.

    Where it `is_coupled`, each side computes the values of both. A message is then `Theory.pair` over the
    side's own value and the other's, and the attacker gets the first. A name is the same on both sides.
    """

    marked: list[list[Process]] = field(default_factory=list)
    is_coupled: bool = False


def is_coupled(query: Query) -> bool:
    return isinstance(query, Biprocess) and query.is_coupled


def marked_sides(model: Model, query: Query) -> tuple[Process, Process]:
    if not isinstance(query, Biprocess):
        cause = (
            f"--equivalence diff needs a ProVerif biprocess, and this query ({query.kind}) "
            "has two separate processes"
        )
        raise InputError(query.place, cause, model.text)
    left, right = query.marked
    return left[-1], right[-1]
