"""Parts a graph with `choice` into its two sides."""

from __future__ import annotations

from ...base.places import Place
from ...calculus import core
from ...calculus.biprocess import Landmark
from ...calculus.core import Expression, Process, Var
from ...calculus.graphs import operands, symbols, walk
from ..signature import Signature
from .builtins import CHOICE, ON_THE_LEFT, VALUE_ON
from .emitter import NIL, Agreement


class Projection:
    """Onto one side. What is dropped does not depend on any term, so both sides have the same shape."""

    def __init__(self, side: int, signature: Signature, place: Place) -> None:
        self._side = side
        self._signature = signature
        self._place = place
        self._terms: dict[Expression, Expression] = {}

    def plain(self, root: Process) -> Process:
        """Without landmarks, and without the silent steps that lead nowhere."""
        done: dict[Process, Process] = {}
        for node in walk(root):
            done[node] = _shortcut(node, done) or self._rebuilt(node, done)
        return done[root]

    def marked(self, root: Process) -> list[Process]:
        """Every node, children first."""
        done: dict[Process, Process] = {}
        for node in walk(root):
            done[node] = self._rebuilt(node, done)
        return list(walk(done[root]))

    def term(self, old: Expression) -> Expression:
        if isinstance(old, Var):
            return old
        if old not in self._terms:
            if old.symbol is CHOICE:
                new = self.term(old.args[self._side])
            elif old.symbol is VALUE_ON[self._side]:
                new = self.term(old.args[0])
            else:
                args = tuple([self.term(arg) for arg in old.args])
                new = old if args == old.args else self._signature.apply(old.symbol, args, self._place)
            self._terms[old] = new
        return self._terms[old]

    def _rebuilt(self, node: Process, done: dict[Process, Process]) -> Process:
        term = self.term
        match node:
            case Agreement(_, then):
                return done[then]
            case core.If(left, _, then, otherwise) if left is ON_THE_LEFT:
                return done[otherwise if self._side else then]
            case Landmark(name, then, construct, way, where):
                return Landmark(name, done[then], construct, way, where)
            case core.New(name, then):
                return core.New(name, done[then])
            case core.In(channel, variable, then, where):
                return core.In(term(channel), variable, done[then], where)
            case core.Out(channel, message, then, where):
                return core.Out(term(channel), term(message), done[then], where)
            case core.If(left, right, then, otherwise):
                return core.If(term(left), term(right), done[then], done[otherwise])
            case core.Let(variable, value, then, otherwise):
                return core.Let(variable, term(value), done[then], done[otherwise])
            case core.Par(parts):
                return core.Par(tuple([done[part] for part in parts]))
            case core.Bang(body, copies):
                return core.Bang(done[body], copies)
            case core.Phase(number, then):
                return core.Phase(number, done[then])
            case core.Insert(row, then):
                return core.Insert(term(row), done[then])
            case core.Event(row, then, restrictions, stamp):
                return core.Event(term(row), done[then], restrictions, stamp)
            case core.Get(variable, body, otherwise):
                return core.Get(variable, done[body], done[otherwise])
        return node


def uses_other_side(marked: list[Process]) -> bool:
    """A projection still has a value that `choice` in a pattern took from the other side."""
    return not set(VALUE_ON).isdisjoint(symbols(*[term for node in marked for term in operands(node)]))


def _shortcut(node: Process, done: dict[Process, Process]) -> Process | None:
    match node:
        case Landmark(_, then):
            return done[then]
        case core.New(_, then) if done[then] is NIL:
            return NIL
        case core.If(_, _, then, otherwise) if done[then] is done[otherwise]:
            return done[then]
        case core.Let(_, _, then, otherwise) if done[then] is done[otherwise] is NIL:
            return NIL
        case core.Par(parts):
            live = tuple([done[part] for part in parts if done[part] is not NIL])
            return core.Par(live) if len(live) > 1 else live[0] if live else NIL
    return None
