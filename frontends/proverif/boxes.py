"""`set ignoreTypes = false`: types that the attacker and the patterns respect.

The type checker has settled every type, except where any will do: in a message, and in a part of a tuple.
There a value goes in a public *box* for its type, so that a pattern of another type fails. Each equation that
a search solves is then between terms of one type, and so are its most general solutions. That is why the
kernel needs no types.
"""

from __future__ import annotations

from ...base.places import Place
from ...calculus.core import WIRE, Expression, Symbol
from ...calculus.printer import NOWHERE
from ..signature import Signature
from .builtins import Builtins
from .emitter import Emitter, Exits
from .entities import Type


class Boxes:
    """Unless types are `respected`, there are none. `declared` has the types of the model's own symbols."""

    def __init__(self, signature: Signature, builtins: Builtins, respected: bool) -> None:
        self.respected = respected
        self.declared: dict[Symbol, tuple[Type, ...]] = {}
        self._signature = signature
        self._builtins = builtins
        self._boxes: dict[str, Symbol] = {}

    def boxed(self, term: Expression, type_name: Type, place: Place) -> Expression:
        box = self._box(type_name, place)
        return self._signature.apply(box, [term], place) if box else term

    def opened(self, out: Emitter, term: Expression, type_name: Type, no: Exits, place: Place) -> Expression:
        """The value in the box."""
        box = self._box(type_name, place)
        if box is None:
            return term
        value = self._signature.apply(self._signature.projections[box][0], [term], place)
        return self.extracted(out, value, type_name, no, place)

    def extracted(
        self, out: Emitter, term: Expression, type_name: Type, no: Exits, place: Place
    ) -> Expression:
        """What a destructor gives may be the attacker's choice, and it has no names of type `nat`."""
        if not self.respected or type_name != "nat":
            return term
        value = out.evaluate(term, no, place)
        self._builtins.require_at_least(out, value, self._builtins.number(0, place), no, place)
        return value

    def _box(self, type_name: Type, place: Place) -> Symbol | None:
        if not self.respected or type_name is None or type_name == WIRE:
            return None
        if type_name not in self._boxes:
            label = type_name.partition("@")[0]
            box = self._boxes[type_name] = self._signature.symbol(f"as-{label}", 1)
            self.declared[box] = (type_name, WIRE)
            self._signature.add_projections(box, label, place, f"of-{label}")
        return self._boxes[type_name]

    def finish(self) -> None:
        """Gives the theory its types, for the replay to check recipes against."""
        if not self.respected:
            return
        theory = self._signature.theory
        if any("nat" in types for types in self.declared.values()):
            # The attacker needs numbers to fill those places, even if the model writes none.
            self._builtins.successor(NOWHERE)
        theory.types = self.declared | self._builtins.types()
        for symbol, projections in self._signature.projections.items():
            if symbol.kind == "tuple":
                theory.types[symbol] = (*[WIRE] * symbol.arity, "bitstring")
            if symbol in theory.types:
                *parts, whole = theory.types[symbol]
                theory.types.update(
                    {own: (whole, part) for own, part in zip(projections, parts, strict=True)}
                )
