"""The symbols behind booleans, natural numbers and `choice`, each declared only when it is first needed."""

from __future__ import annotations

from ...base.places import Place
from ...calculus.core import App, Expression, Numbers, Symbol, Var
from ..signature import Signature
from .emitter import Emitter, Exits
from .entities import Type

# These are in no theory, and stand in a process only until its sides are parted.
CHOICE = Symbol("choice", 2)
VALUE_ON = (Symbol("left value", 1), Symbol("right value", 1))
ON_THE_LEFT = App(Symbol("on the left", 0))  # a test of it against itself passes on that side only

_TYPES: dict[str, tuple[Type, ...]] = {
    "true": ("bool",),
    "false": ("bool",),
    "0": ("nat",),
    "+1": ("nat", "nat"),
    "#challenge": ("channel",),
    "#public": ("channel",),
}


class Builtins:
    def __init__(self, signature: Signature) -> None:
        self._signature = signature
        self._symbols: dict[str, Symbol] = {}

    def types(self) -> dict[Symbol, tuple[Type, ...]]:
        return {symbol: _TYPES[name] for name, symbol in self._symbols.items() if name in _TYPES}

    def constant(self, name: str, place: Place, public: bool = True) -> App:
        if name not in self._symbols:
            self._symbols[name] = self._signature.symbol(name, 0, public=public)
            self._signature.literals.add(self._symbols[name])
        return self._signature.apply(self._symbols[name], (), place)

    def successor(self, place: Place) -> Symbol:
        if "+1" not in self._symbols:
            self.constant("0", place)
            self._symbols["+1"] = self._signature.symbol("+1", 1)
            self._signature.add_projections(self._symbols["+1"], "+1", place)
        return self._symbols["+1"]

    def number(self, value: int, place: Place) -> Expression:
        return self.add(self.constant("0", place), value, place)

    def add(self, term: Expression, offset: int, place: Place) -> Expression:
        """With a negative offset, the result fails where it would go below zero."""
        successor = self.successor(place)
        step = successor if offset > 0 else self._signature.projections[successor][0]
        for _ in range(abs(offset)):
            term = self._signature.apply(step, [term], place)
        return term

    def literal(self, term: Expression) -> int | None:
        value = 0
        while isinstance(term, App) and term.symbol is self._symbols.get("+1"):
            term, value = term.args[0], value + 1
        return value if isinstance(term, App) and term.symbol is self._symbols.get("0") else None

    def require_at_least(
        self, out: Emitter, large: Expression, small: Expression, no: Exits, place: Place
    ) -> None:
        """Goes on if the two are numbers in that order. Neither term may fail."""
        top, bottom = self.literal(large), self.literal(small)
        if top is None or bottom is None:
            out.let(
                Var("number"), self._signature.apply(self._numbers(place).at_least, [large, small], place), no
            )
        elif top < bottom:
            out.jump(no)

    def require_in_order(
        self, out: Emitter, large: Expression, small: Expression, no: Exits, failed: Exits, place: Place
    ) -> None:
        """The same, but it jumps to `failed` if one of them is no number."""
        for operand in (large, small):
            self.require_at_least(out, operand, self.number(0, place), failed, place)
        self.require_at_least(out, large, small, no, place)

    def _numbers(self, place: Place) -> Numbers:
        theory = self._signature.theory
        if theory.numbers is None:
            successor = self.successor(place)
            at_least = self._signature.symbol(">=", 2, "destructor", public=False)
            theory.numbers = Numbers(self._symbols["0"], successor, at_least)
        return theory.numbers

    def challenge(self, place: Place) -> App:
        """The channel on which the attacker picks and guesses secrets."""
        channel = self.constant("#challenge", place)
        self._signature.theory.challenge = channel.symbol
        return channel

    def pair(self, place: Place) -> Symbol:
        """Over the two values of a message, where the sides are coupled."""
        pair = self._signature.theory.pair = self._private_data("#both", 2, place)
        return pair

    def same(self, one: Expression, other: Expression, place: Place) -> Expression:
        """For the premises of a restriction on coupled sides: it computes if the two are equal."""
        theory = self._signature.theory
        if theory.premise is None:
            both = Var("x")
            theory.premise = self._signature.destructor("#same", [both, both], both, place, public=False)
        return self._signature.apply(theory.premise, [one, other], place)

    def stamp(self, place: Place) -> Symbol:
        """Over an event and its time."""
        self._numbers(place)
        return self._private_data("#at", 2, place)

    def wrap(self, term: Expression, place: Place) -> Expression:
        """Marks a value as the result of an evaluation that did not fail."""
        return self._signature.apply(self._private_data("#value", 1, place), [term], place)

    def unwrap(self, term: Expression, place: Place) -> Expression:
        """Fails unless the term came from `wrap`."""
        return self._signature.apply(self._signature.projections[self._symbols["#value"]][0], [term], place)

    def _private_data(self, name: str, arity: int, place: Place) -> Symbol:
        if name not in self._symbols:
            self._symbols[name] = self._signature.symbol(name, arity, public=False)
            self._signature.add_projections(self._symbols[name], name, place)
        return self._symbols[name]
