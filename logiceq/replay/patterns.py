"""Messages that are only partly known, and what a process may do with them.

A pattern stands for a set of messages in normal form. It is a tree that may have `Unknown.ANY` for any
message, and the variable of a `new` for any name that this `new` has yet to make. A tree with neither is
*exact*. Below xor or a permutative symbol all is exact, so elsewhere patterns compare argument by argument.
Every answer here errs towards "may".
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from enum import Enum
from typing import NamedTuple

from ..calculus import core
from ..calculus.core import App, Expression, Process, Symbol, Var
from ..calculus.graphs import children, operands, symbols, variables
from .algebra import Algebra, Valuation
from .program import ProcessGraph
from .trees import Inconclusive, Tree

_MOST_POINTS = 16  # at one node


class Unknown(Enum):
    ANY = "any message"


class Patterns:
    def __init__(self, algebra: Algebra) -> None:
        self._algebra = algebra
        self._make = algebra.table.make
        self.any = self._make(Unknown.ANY)
        self._exact: dict[Tree, bool] = {}
        self._overlap: dict[tuple[Tree, Tree], bool] = {}
        self._joined: dict[tuple[Tree, Tree], Tree] = {}

    def name(self, variable: Var) -> Tree:
        return self._make(variable)

    def is_exact(self, pattern: Tree) -> bool:
        if pattern not in self._exact:
            is_open = isinstance(pattern.head, Unknown | Var)
            self._exact[pattern] = not is_open and all(map(self.is_exact, pattern.args))
        return self._exact[pattern]

    def may_equal(self, one: Tree, other: Tree) -> bool:
        if one is other or one is self.any or other is self.any:
            return True
        if one.head != other.head or (self.is_exact(one) and self.is_exact(other)):
            return False
        if (one, other) not in self._overlap:
            self._overlap[one, other] = all(map(self.may_equal, one.args, other.args))
        return self._overlap[one, other]

    def join(self, one: Tree, other: Tree) -> Tree:
        """A pattern that covers both. It is no larger than either, so repeated joins come to rest."""
        if one is other:
            return one
        if one.head != other.head or self._algebra.table.reorders(one.head):
            return self.any
        if (one, other) not in self._joined:
            self._joined[one, other] = self._make(one.head, list(map(self.join, one.args, other.args)))
        return self._joined[one, other]

    def evaluate(self, term: Expression, values: Valuation) -> Tree | None:
        """None if the term always fails. A variable with no value may be any message."""
        known: dict[Expression, Tree | None] = {}

        def value(term: Expression) -> Tree | None:
            if isinstance(term, Var):
                return values.get(term, self.any)
            if term not in known:
                args = [found for arg in term.args if (found := value(arg))]
                known[term] = self.apply(term.symbol, args) if len(args) == len(term.args) else None
            return known[term]

        return value(term)

    def is_certain(self, values: Valuation, *terms: Expression) -> bool:
        """The terms evaluate alike for all the messages that `values` stand for."""
        return all(self.is_exact(values.get(variable, self.any)) for variable in variables(*terms))

    def apply(self, symbol: Symbol, args: Sequence[Tree]) -> Tree | None:
        algebra = self._algebra
        if all(map(self.is_exact, args)):
            try:
                return algebra.apply(symbol, args)
            except Inconclusive:
                return self.any
        if algebra.table.reorders(symbol) or algebra.compares_numbers(symbol):
            return self.any
        result = None
        for rule in algebra.rules_of(symbol):
            bindings: Valuation = {}
            if all(self._may_match(*pair, bindings) for pair in zip(rule.left.args, args, strict=True)):
                if symbol.kind != "destructor":
                    return self.any
                value = self.evaluate(rule.right, bindings) or self.any
                result = self.join(result or value, value)
        return result if symbol.kind == "destructor" else self._make(symbol, args)

    def _may_match(self, left: Expression, pattern: Tree, bindings: Valuation) -> bool:
        """Binds the variables of a rule's `left` side whose place in the pattern is plain."""
        if isinstance(left, Var):
            return self.may_equal(bindings.setdefault(left, pattern), pattern)
        if pattern is self.any or left.symbol is self._algebra.xor:
            return True
        if left.symbol is not pattern.head:
            return False
        return self._algebra.table.reorders(left.symbol) or all(
            self._may_match(*pair, bindings) for pair in zip(left.args, pattern.args, strict=True)
        )


class Point(NamedTuple):
    """A node of a process, over patterns for its free variables."""

    node: Process
    captured: tuple[Tree, ...]


class Action(NamedTuple):
    """A point at which a process waits. `message` is that of an output, or the row of an insert or event."""

    point: Point
    channel: Tree | None = None
    message: Tree | None = None

    @property
    def node(self) -> Process:
        return self.point.node


class _Points:
    """`all` grows until it covers each point that is added.

    Conditional terms reach a node with exponentially many values. So past a few, each is joined to the last.
    """

    def __init__(self, patterns: Patterns, start: Point) -> None:
        self._patterns = patterns
        self._at: dict[Process, list[Point]] = {}
        self.all: list[Point] = []
        self.add(start)

    def add(self, point: Point) -> None:
        known = self._at.setdefault(point.node, [])
        if len(known) >= _MOST_POINTS and point not in known:
            point = Point(point.node, tuple(map(self._patterns.join, known[-1].captured, point.captured)))
        if point not in known:
            known.append(point)
            self.all.append(point)


class Flow:
    """Where a process without `Sequence` may go, when its variables have patterns for values."""

    def __init__(self, graph: ProcessGraph, algebra: Algebra) -> None:
        self._free = graph.free
        self.patterns = Patterns(algebra)
        self._only_compared = _only_compared(graph, algebra)
        self._actions: dict[Point, list[Action]] = {}

    def point(self, node: Process, values: Valuation) -> Point:
        return Point(node, tuple([values.get(variable, self.patterns.any) for variable in self._free[node]]))

    def actions(self, start: Point) -> list[Action]:
        """Those that may come first, past names, tests, choices, parallel parts and replications."""
        if start not in self._actions:
            found: list[Action] = []
            points = _Points(self.patterns, start)
            for point in points.all:
                for reached in self._past(point):
                    if isinstance(reached, Action):
                        found.append(reached)
                    else:
                        points.add(reached)
            self._actions[start] = found
        return self._actions[start]

    def after(self, action: Action, received: Tree | None = None) -> list[Action]:
        """What may come next. A `get` that receives no row takes its `otherwise`."""
        return self.actions(self._following(action, received))

    def may_suit(self, get: Action, row: Tree) -> bool:
        points = _Points(self.patterns, self._following(get, row))
        for point in points.all:
            if not isinstance(point.node, core.New | core.Let | core.If | core.Reject):
                return True
            for reached in self._past(point):
                if isinstance(reached, Point):
                    points.add(reached)
        return False

    def _following(self, action: Action, received: Tree | None) -> Point:
        node, values = action.node, self._values(action.point)
        if isinstance(node, core.In | core.Get) and received:
            values[node.variable] = received
        return self.point(children(node)[isinstance(node, core.Get) and not received], values)

    def _values(self, point: Point) -> Valuation:
        return dict(zip(self._free[point.node], point.captured, strict=True))

    def _past(self, point: Point) -> Iterator[Point | Action]:
        patterns, node, values = self.patterns, point.node, self._values(point)
        terms = operands(node)
        results = [value for term in terms if (value := patterns.evaluate(term, values))]
        computes = len(results) == len(terms)
        match node:
            case core.New(name, then):
                yield self.point(then, values | {name: patterns.name(name)})
            case core.If(_, _, then, otherwise):
                holds = computes and patterns.may_equal(*results) and self._may_meet(*results)
                if holds:
                    yield self.point(then, values)
                if not (holds and self._is_sure(values, terms, results)):
                    yield self.point(otherwise, values)
            case core.Let(variable, _, then, otherwise):
                if computes:
                    yield self.point(then, values | {variable: results[0]})
                if not (computes and self._is_sure(values, terms, results)):
                    yield self.point(otherwise, values)
            case core.Par() | core.Choice() | core.Bang() | core.Preempt():
                yield from (self.point(part, values) for part in children(node))
            case core.In() | core.Out() | core.Get() | core.Phase() if computes:
                yield Action(point, *results)
            case core.Insert() | core.Event() if computes:
                stamp = node.stamp if isinstance(node, core.Event) else None
                row = patterns.apply(stamp, [results[0], patterns.any]) if stamp else results[0]
                yield Action(point, None, row or patterns.any)

    def _may_meet(self, one: Tree, other: Tree) -> bool:
        return one is other or self._only_compared.isdisjoint([one.head, other.head])

    def _is_sure(self, values: Valuation, terms: list[Expression], results: list[Tree]) -> bool:
        return self.patterns.is_certain(values, *terms) and all(map(self.patterns.is_exact, results))


def _only_compared(graph: ProcessGraph, algebra: Algebra) -> set[Symbol]:
    """The private constants that occur only as a whole side of a test, so that no variable ever holds one.

    The side of a secrecy query that never answers has such a test.
    """
    compared: set[Symbol] = set()
    others: list[Expression] = []
    for node in graph.free:
        for term in operands(node):
            if isinstance(node, core.If) and isinstance(term, App) and not (term.args or term.symbol.public):
                compared.add(term.symbol)
            else:
                others.append(term)
    stamps = [node.stamp for node in graph.free if isinstance(node, core.Event)]
    rewritten = [rule.left.symbol for rule in algebra.rules]
    return compared.difference(symbols(*others), algebra.introduced_symbols(), stamps, rewritten)
