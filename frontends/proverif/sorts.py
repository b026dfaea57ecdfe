"""Infers which terms could ever have to be equal, and so what shapes a chosen value needs to take.

An attack rests on finitely many equalities: the tests that succeed, the rules that apply, and equal subterms
of messages. Their most general solution is an attack too, as it keeps every difference. Each sort here is
closed under all the equalities that could be needed, so in that solution a variable is either free, or starts
with a symbol of its sort and has arguments of the sorts below.
"""

from __future__ import annotations

from ...calculus import core
from ...calculus.core import App, Expression, Process, Symbol, Var
from ...calculus.graphs import is_public_name, terms, walk
from ..signature import Signature
from .builtins import CHOICE


class Sort:
    """A node of a union-find forest. At a root, `heads` gives the sorts of each symbol's arguments."""

    def __init__(self, heads: dict[Symbol, list[Sort]] | None = None) -> None:
        self.heads = heads or {}
        self._parent = self

    def root(self) -> Sort:
        sort = self
        while sort._parent is not sort:
            sort._parent = sort._parent._parent
            sort = sort._parent
        return sort

    def join(self, other: Sort) -> None:
        pending = [(self, other)]
        while pending:
            kept, merged = (sort.root() for sort in pending.pop())
            if kept is not merged:
                if len(kept.heads) < len(merged.heads):
                    kept, merged = merged, kept
                merged._parent = kept
                for symbol, below in merged.heads.items():
                    pending += zip(kept.heads.setdefault(symbol, below), below, strict=True)


class Sorts:
    """Any two uses of a function may be compared, so they share the sorts of their arguments.

    Data is exempt, since the attacker compares it part by part.
    """

    def __init__(self, signature: Signature, process: Process) -> None:
        theory = signature.theory
        self._signature = signature
        self._known: dict[Expression, Sort] = {}
        self._arguments: dict[Symbol, list[Sort]] = {}
        self._projected = {
            projection: (symbol, index)
            for symbol, projections in signature.projections.items()
            for index, projection in enumerate(projections)
        }
        rules = [rule for rule in theory.rules if rule.left.symbol not in self._projected]
        self._results = {rule.left.symbol: Sort() for rule in rules}
        for rule in rules:
            self.of(rule.left).join(self.of(rule.right))
        for permutation in theory.permutations:
            self.of(permutation.left).join(self.of(permutation.right))
        channels, unseen, rows = Sort(), Sort(), Sort()
        for node in walk(process):
            own = [self.of(term) for term in terms(node)]
            if isinstance(node, core.If | core.Let):
                own[0].join(own[1])
            elif isinstance(node, core.Insert | core.Get):
                rows.join(own[0])
            elif isinstance(node, core.Event):
                rows.join(Sort({node.stamp: [own[0], Sort()]}) if node.stamp else own[0])
            elif isinstance(node, core.In | core.Out):
                channels.join(own[0])
                if not is_public_name(node.channel):
                    unseen.join(own[1])

    def of(self, term: Expression) -> Sort:
        if isinstance(term, App) and not term.args and term.symbol not in self._results:
            return Sort({term.symbol: []})
        if term not in self._known:
            self._known[term] = Sort() if isinstance(term, Var) else self._applied(term)
        return self._known[term].root()

    def _applied(self, term: App) -> Sort:
        symbol, args = term.symbol, [self.of(arg) for arg in term.args]
        if symbol is CHOICE:
            args[0].join(args[1])
            return args[0]
        if symbol in self._projected:
            whole, index = self._projected[symbol]
            parts = [Sort() for _ in range(whole.arity)]
            args[0].join(Sort({whole: parts}))
            return parts[index]
        if symbol not in self._signature.projections:
            for shared, arg in zip(self._arguments.setdefault(symbol, args), args, strict=True):
                shared.join(arg)
        sort = Sort({} if symbol.kind == "destructor" else {symbol: args})
        if symbol in self._results:
            sort.join(self._results[symbol])
        if symbol.kind == "xor":
            for arg in args:
                sort.join(arg)
        return sort
