"""The stated limits on a model, which turn a runaway input into a quick located refusal."""

from __future__ import annotations

from ..base.errors import InputError
from ..base.places import Place

MAX_TOKENS = 250_000
MAX_NESTING = 10_000
MAX_EXPANDED_DEPTH = 30_000
MAX_EXPANSION = 500_000
MAX_TERM_SIZE = 1_000_000
MAX_COPIES = 10_000
MAX_ARITY = 1_000
MAX_VARIABLES = 10_000
MAX_PERMUTATIONS = 50
MAX_ALTERNATIVES = 1_000
MAX_NATURAL = 1_000
MAX_DIGITS = 9


def enforce(amount: int, limit: int, what: str, place: Place) -> None:
    if amount > limit:
        raise InputError(place, f"{what} is above the limit of {limit:,}")


class Budget:
    """Counts the terms and steps built for one model, as macros can multiply them without end."""

    def __init__(self) -> None:
        self._spent = 0

    def spend(self, place: Place, amount: int = 1) -> None:
        self._spent += amount
        enforce(self._spent, MAX_EXPANSION, "the size of the model after macro expansion", place)
