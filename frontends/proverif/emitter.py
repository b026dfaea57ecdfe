"""Builds a process graph forwards, by backpatching, so that branches share what follows them."""

from __future__ import annotations

from dataclasses import dataclass

from ...base.places import Place
from ...calculus.biprocess import Landmark, Way
from ...calculus.core import Expression, If, Let, New, Nil, Process, Var
from ..signature import Signature

# Fields of nodes that still wait for their target. One that never gets a target stays `NIL`, and so blocks.
Exits = list[tuple[Process, str]]
NIL = Nil()
# A larger term is bound once, so that a chain of definitions cannot double its size at each step.
_LARGEST_SUBSTITUTED = 32


@dataclass(eq=False, slots=True)
class Agreement(Landmark):
    """Both sides have matched a pattern with `choice`. It shows only if one of them has not."""


class Emitter:
    """`here` leads to the next node. It is empty in code that cannot be reached."""

    def __init__(self, signature: Signature) -> None:
        self._signature = signature
        self._anchor = New(Var("anchor"), NIL)
        self.here: Exits = [(self._anchor, "then")]

    @property
    def root(self) -> Process:
        return self._anchor.then

    def end(self, node: Process) -> None:
        for source, field in self.here:
            setattr(source, field, node)
        self.here = []

    def step(self, node: Process, field: str = "then") -> None:
        self.end(node)
        self.here = [(node, field)]

    def jump(self, target: Exits) -> None:
        target += self.here
        self.here = []

    def landmark(self, construct: str, way: Way, place: Place) -> None:
        if self.here:
            self.step(Landmark(Var("landmark"), NIL, construct, way, place))

    def test(self, left: Expression, right: Expression, otherwise: Exits) -> None:
        self._fork(If(left, right, NIL, NIL), otherwise)

    def let(self, variable: Var, term: Expression, failed: Exits) -> None:
        self._fork(Let(variable, term, NIL, NIL), failed if self._signature.may_fail(term) else [])

    def evaluate(self, term: Expression, failed: Exits, place: Place, name: str = "value") -> Expression:
        """An equal term that cannot fail and is cheap to repeat."""
        self._signature.budget.spend(place)
        if not self._signature.may_fail(term) and self._signature.size(term) <= _LARGEST_SUBSTITUTED:
            return term
        variable = Var(name)
        self.let(variable, term, failed)
        return variable

    def _fork(self, node: If | Let, otherwise: Exits) -> None:
        if self.here:
            self.step(node)
            otherwise.append((node, "otherwise"))
