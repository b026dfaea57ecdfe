"""Biprocesses whose sides cannot be parted, since each uses values of the other.

`choice` in a pattern gives both sides the value of one, and a restriction compares the events of both. So
each side becomes a process that computes both values of every variable. It runs the tests of a step for the
left values and then for the right ones. If the two runs come to different places, the sides have parted: each
shows where its own run got to, and stops.
"""

from __future__ import annotations

from collections.abc import Callable

from ...base.places import Place
from ...calculus import core
from ...calculus.biprocess import Landmark
from ...calculus.core import Expression, Process, Var
from ...calculus.graphs import children, operands, subterms, walk
from ..signature import Signature
from .builtins import CHOICE, ON_THE_LEFT, VALUE_ON, Builtins
from .emitter import NIL, Agreement

_ACTIONS = {core.In: "input", core.Out: "output", core.Insert: "insert", core.Event: "event"}


def events_may_differ(process: Process) -> bool:
    """Between the sides of a biprocess. The answer errs towards yes."""
    nodes = list(walk(process))
    binders: dict[Var, list[Process]] = {}
    for node in nodes:
        if isinstance(node, core.In | core.Let | core.Get):
            binders.setdefault(node.variable, []).append(node)
    # A variable that is bound in several places gets its value by a test.
    differing = {x for x, own in binders.items() if len(own) > 1 or isinstance(own[0], core.In)}

    def may_differ(node: Process) -> bool:
        parts = list(subterms(*operands(node)))
        return any(part in differing if isinstance(part, Var) else part.symbol is CHOICE for part in parts)

    count = -1
    while count < len(differing):
        count = len(differing)
        rows_differ = any(may_differ(node) for node in nodes if isinstance(node, core.Insert))
        for node in reversed(nodes):
            if (isinstance(node, core.Let) and may_differ(node)) or (
                isinstance(node, core.Get) and rows_differ
            ):
                differing.add(node.variable)
    return any(may_differ(node) for node in nodes if isinstance(node, core.Event))


class CoupledSide:
    def __init__(self, side: int, signature: Signature, builtins: Builtins, place: Place) -> None:
        self._side = side
        self._signature = signature
        self._pair = builtins.pair(place)
        self._place = place
        self._terms: dict[tuple[Expression, int], Expression] = {}
        self._steps: dict[Process, Process] = {}
        self._agreed: dict[Process, Process] = {}

    def marked(self, root: Process) -> list[Process]:
        """Every node, children first."""
        return list(walk(self._from(root)))

    def _from(self, start: Process) -> Process:
        """Both runs of the tests that start here, under the names that either may make."""
        if start not in self._steps:
            names = _names_among_tests(start)
            for name in names:
                self._terms[name, 0] = self._terms[name, 1] = name

            def after_left(left: Process) -> Process:
                return self._run(start, 1, lambda right: self._after_both(left, right), {})

            step = self._run(start, 0, after_left, {})
            for name in reversed(names):
                step = core.New(name, step)
            self._steps[start] = step
        return self._steps[start]

    def _run(
        self, node: Process, side: int, then: Callable[[Process], Process], done: dict[Process, Process]
    ) -> Process:
        """The tests from this node on, for one side's values. `then` gives what follows them."""
        node = NIL if isinstance(node, core.Nil) else node
        if node in done:
            return done[node]
        result: Process
        if isinstance(node, core.If) and node.left is ON_THE_LEFT:
            result = self._run(node.otherwise if side else node.then, side, then, done)
        elif _is_test(node):
            first, *rest = [self._run(child, side, then, done) for child in children(node)]
            if isinstance(node, core.If):
                result = core.If(self._term(node.left, side), self._term(node.right, side), first, rest[0])
            elif isinstance(node, core.Let):
                result = core.Let(
                    self._variable(node.variable, side), self._term(node.term, side), first, rest[0]
                )
            else:
                result = first
        else:
            result = then(node)
            for term in [self._term(operand, side) for operand in operands(node)]:
                if self._signature.may_fail(term):
                    result = core.Let(Var("value"), term, result, self._run(NIL, side, then, done))
        done[node] = result
        return result

    def _after_both(self, left: Process, right: Process) -> Process:
        if left is right:
            if left not in self._agreed:
                self._agreed[left] = self._joint(left)
            return self._agreed[left]
        own = right if self._side else left
        if isinstance(own, Landmark):
            return Landmark(own.name, NIL, own.construct, own.way, own.place)
        if isinstance(own, core.Nil | core.Reject):
            return own
        place = own.place if isinstance(own, core.In | core.Out) else self._place
        return Landmark(Var("landmark"), NIL, _ACTIONS.get(type(own), "process"), "reached", place)

    def _joint(self, node: Process) -> Process:
        """The step that both runs reach. A message has this side's value first, and a row the left one."""
        own = (self._side, 1 - self._side)
        match node:
            case Agreement(_, then):
                return self._from(then)
            case Landmark(name, then, construct, way, place):
                return Landmark(name, self._from(then), construct, way, place)
            case core.In(channel, variable, then, place):
                both, rest = self._unpaired(variable, own, then)
                return core.In(self._term(channel, self._side), both, rest, place)
            case core.Out(channel, message, then, place):
                return core.Out(
                    self._term(channel, self._side), self._paired(message, own), self._from(then), place
                )
            case core.Insert(row, then):
                return core.Insert(self._paired(row, (0, 1)), self._from(then))
            case core.Event(row, then, restrictions, stamp):
                return core.Event(self._paired(row, (0, 1)), self._from(then), restrictions, stamp)
            case core.Get(variable, body, otherwise):
                both, rest = self._unpaired(variable, (0, 1), body)
                return core.Get(both, rest, self._from(otherwise))
            case core.Par(parts):
                return core.Par(tuple([self._from(part) for part in parts]))
            case core.Bang(body, copies):
                return core.Bang(self._from(body), copies)
            case core.Phase(number, then):
                return core.Phase(number, self._from(then))
        return node

    def _paired(self, term: Expression, order: tuple[int, int]) -> Expression:
        return self._signature.apply(self._pair, [self._term(term, side) for side in order], self._place)

    def _unpaired(self, variable: Var, order: tuple[int, int], then: Process) -> tuple[Var, Process]:
        both, rest = Var(variable.name), self._from(then)
        for side, projection in zip(order, self._signature.projections[self._pair], strict=True):
            value = self._signature.apply(projection, [both], self._place)
            rest = core.Let(self._variable(variable, side), value, rest, core.Reject())
        return both, rest

    def _variable(self, variable: Var, side: int) -> Var:
        own = self._terms.setdefault((variable, side), Var(variable.name))
        assert isinstance(own, Var)
        return own

    def _term(self, term: Expression, side: int) -> Expression:
        if isinstance(term, Var):
            return self._variable(term, side)
        if (term, side) not in self._terms:
            if term.symbol is CHOICE:
                value = self._term(term.args[side], side)
            elif term.symbol in VALUE_ON:
                value = self._term(term.args[0], VALUE_ON.index(term.symbol))
            else:
                args = [self._term(arg, side) for arg in term.args]
                value = self._signature.apply(term.symbol, args, self._place)
            self._terms[term, side] = value
        return self._terms[term, side]


def _is_test(node: Process) -> bool:
    """Or a `new`: a node that the two sides need not pass together."""
    return isinstance(node, core.If | core.Let | core.New) and not isinstance(node, Landmark)


def _names_among_tests(start: Process) -> list[Var]:
    reached = {start: None}
    pending = [start]
    while pending:
        node = pending.pop()
        for child in children(node) if _is_test(node) else ():
            if child not in reached:
                reached[child] = None
                pending.append(child)
    return [node.name for node in reached if isinstance(node, core.New) and _is_test(node)]
