"""Lets the attacker choose the values of the secrets of `noninterf`, before the process starts.

A value may contain private functions and constants, which the attacker can neither apply nor see. So where
one could matter, it sends `#make_f` to ask for a term that starts with `f`, and then chooses the arguments.
Only the left values need that: equivalence is transitive, so it is enough to compare each with a plain one.
"""

from __future__ import annotations

from collections.abc import Set
from math import prod
from typing import NamedTuple

from ...base.places import Place
from ...calculus import core
from ...calculus.core import Expression, Process, Symbol, Var
from ...calculus.graphs import variables
from .declarations import Declarations
from .emitter import NIL, Emitter, Exits
from .entities import Type
from .sorts import Sort, Sorts

# The search tries every combination of shapes, and they are endless where a sort contains itself.
_MOST_SHAPES = 200
_DEEPEST = 8
_INCOMPLETENESS = (
    "a secret may contain private functions in too many ways to try; "
    "there is no attack with the simplest, and `among` can list those that matter"
)

_Heads = dict[Sort, list[tuple[Symbol, list[Sort]]]]


class Secret(NamedTuple):
    """`sides` stand for its left and its right value. `among` is empty if it may be anything.

    `types` has those of its sides, and of the variables of `among`.
    """

    sides: list[Var]
    among: list[Expression]
    types: dict[Var, Type]
    place: Place


class _Shapes:
    """The terms of one sort that have a private symbol, with the rest left to the attacker.

    `counts` has their number up to each depth, with the one that is all the attacker's, or too many.
    """

    def __init__(self, sort: Sort, private: Set[Symbol]) -> None:
        self.sort = sort
        self.heads = _useful_heads(sort, private)
        counts = dict.fromkeys(self.heads, 1)
        self.counts = [1]
        for _ in range(_DEEPEST + 1):
            counts = {
                each: 1 + min(sum(prod(counts[part] for part in below) for _, below in own), _MOST_SHAPES)
                for each, own in self.heads.items()
            }
            self.counts.append(counts[sort])


class Chooser:
    def __init__(
        self, declarations: Declarations, channel: Expression, secrets: list[Secret], process: Process
    ) -> None:
        self._signature, self._builtins = declarations.signature, declarations.builtins
        self._boxes = declarations.boxes
        self._types = {x: own for secret in secrets for x, own in secret.types.items()}
        self._channel = channel
        self._secrets = secrets
        self._out = Emitter(self._signature)
        sorts = Sorts(self._signature, process)
        for secret in secrets:
            for term in (*secret.sides, *secret.among):
                sorts.of(secret.sides[0]).join(sorts.of(term))
        private = declarations.private_functions
        self._shapes: dict[Var, _Shapes] = {}
        for secret in secrets:
            if not secret.among:
                self._shapes[secret.sides[0]] = _Shapes(sorts.of(secret.sides[0]), private)
            for variable in variables(*secret.among):
                # In ProVerif these, unlike a whole secret, range over private free names too.
                self._shapes[variable] = _Shapes(sorts.of(variable), private | declarations.private_names)
        self._depth = 1
        while self._depth < _DEEPEST and self._combinations(self._depth + 1) <= _MOST_SHAPES:
            self._depth += 1
        is_complete = self._combinations(self._depth) == self._combinations(self._depth + 1) <= _MOST_SHAPES
        self.incompleteness = "" if is_complete else _INCOMPLETENESS

    def then(self, process: Process) -> Process:
        for side, depth in enumerate((self._depth, 0)):
            for secret in self._secrets:
                if secret.among:
                    self._pick(secret.sides[side], secret.among, depth, secret.place)
                else:
                    shapes = self._shapes[secret.sides[0]]
                    self._build(secret.sides[side], shapes.sort, shapes.heads, depth, secret.place)
        self._out.end(process)
        return self._out.root

    def _combinations(self, depth: int) -> int:
        return prod(
            prod(self._shapes[value].counts[depth] for value in variables(*secret.among or secret.sides[:1]))
            for secret in self._secrets
        )

    def _pick(self, value: Var, among: list[Expression], depth: int, place: Place) -> None:
        """The attacker sends a position in the list, and then the values of that term's own variables."""
        out, position, done = self._out, Var(value.name), Exits()
        out.step(core.In(self._channel, position, NIL, place))
        for number, term in enumerate(among, 1):
            other: Exits = []
            out.test(position, self._builtins.constant(f"#among{number}", place), other)
            renamed: dict[Var, Var] = {}
            for variable in variables(term):
                own = renamed[variable] = Var(variable.name)
                self._types[own] = self._types[variable]
                self._build(own, self._shapes[variable].sort, self._shapes[variable].heads, depth, place)
            out.let(value, self._signature.instance(term, renamed, place), [])
            out.jump(done)
            out.here = other
        out.here = done

    def _build(self, value: Var, sort: Sort, heads: _Heads, depth: int, place: Place) -> None:
        out = self._out
        if not (self._boxes.respected or (depth and heads[sort])):
            out.step(core.In(self._channel, value, NIL, place))
            return
        request, done = Var(value.name), Exits()
        out.step(core.In(self._channel, request, NIL, place))
        for symbol, below in heads[sort] if depth else []:
            other: Exits = []
            out.test(request, self._request(symbol, place), other)
            args = [Var(value.name) for _ in below]
            self._types.update(zip(args, self._boxes.declared.get(symbol, [None] * len(args)), strict=False))
            for arg, part in zip(args, below, strict=True):
                self._build(arg, part, heads, depth - 1, place)
            out.let(value, self._signature.apply(symbol, args, place), [])
            out.jump(done)
            out.here = other
        out.let(value, self._boxes.opened(out, request, self._types[value], [], place), [])
        out.here += done

    def _request(self, symbol: Symbol, place: Place) -> Expression:
        if symbol.kind == "tuple":
            return self._builtins.constant(f"#tuple{symbol.arity}", place)
        return self._builtins.constant("#successor" if symbol.name == "+1" else f"#make_{symbol.name}", place)


def _useful_heads(start: Sort, private: Set[Symbol]) -> _Heads:
    """For each sort below `start`, the symbols that are private or can lead to one that is."""
    heads: _Heads = {}
    above: dict[Sort, list[Sort]] = {start: []}
    sorts = [start]
    for sort in sorts:
        heads[sort] = [
            (symbol, [part.root() for part in below])
            for symbol, below in sort.heads.items()
            if symbol.public or symbol in private
        ]
        for _, below in heads[sort]:
            for part in below:
                if part not in above:
                    sorts.append(part)
                above.setdefault(part, []).append(sort)
    pending = [sort for sort in sorts if any(symbol in private for symbol, _ in heads[sort])]
    leading: set[Sort] = set()
    while pending:
        if (sort := pending.pop()) not in leading:
            leading.add(sort)
            pending += above[sort]
    return {
        sort: [(symbol, below) for symbol, below in own if symbol in private or not leading.isdisjoint(below)]
        for sort, own in heads.items()
    }
