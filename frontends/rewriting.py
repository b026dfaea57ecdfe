"""Syntactic matching, unification and rewriting on the terms of one signature, where equality is identity."""

from __future__ import annotations

from collections.abc import Iterable, Mapping

from ..base.places import Place
from ..calculus.core import App, DeclaredRule, Expression, Symbol, Var
from ..calculus.graphs import variables
from .signature import Signature

Bindings = dict[Var, Expression]

_MOST_STEPS = 200  # for one normal form


class Endless(Exception):
    """A term has no normal form within reach."""


class Rewriter:
    """`place` is where an error about the size of a term points."""

    def __init__(self, signature: Signature, rules: Iterable[DeclaredRule], place: Place) -> None:
        self._signature = signature
        self._place = place
        self._rules: dict[Symbol, list[DeclaredRule]] = {}
        for rule in rules:
            self._rules.setdefault(rule.left.symbol, []).append(rule)
        self._steps = 0

    def instance(self, term: Expression, bindings: Mapping[Var, Expression]) -> Expression:
        return self._signature.instance(term, bindings, self._place)

    def renamed(self, term: Expression) -> Expression:
        return self.instance(term, {old: Var(old.name) for old in variables(term)})

    def match(self, pattern: Expression, term: Expression) -> Bindings | None:
        if self._signature.size(pattern) > self._signature.size(term):
            return None
        bindings: Bindings = {}
        pending = [(pattern, term)]
        while pending:
            self._signature.budget.spend(self._place)
            pattern, term = pending.pop()
            if isinstance(pattern, Var):
                if bindings.setdefault(pattern, term) is not term:
                    return None
            elif isinstance(term, App) and term.symbol is pattern.symbol:
                pending += zip(pattern.args, term.args, strict=True)
            else:
                return None
        return bindings

    def unifier(self, one: Expression, other: Expression) -> Bindings | None:
        bindings: Bindings = {}
        pending = [(one, other)]
        while pending:
            one, other = [self.instance(side, bindings) for side in pending.pop()]
            if isinstance(other, Var):
                one, other = other, one
            if one is other:
                continue
            if isinstance(one, Var):
                if one in variables(other):
                    return None
                bindings = {x: self.instance(value, {one: other}) for x, value in bindings.items()}
                bindings[one] = other
            elif isinstance(other, App) and one.symbol is other.symbol:
                pending += zip(one.args, other.args, strict=True)
            else:
                return None
        return bindings

    def normal_form(self, term: Expression) -> Expression:
        self._steps = 0
        return self._reduced(term)

    def _reduced(self, term: Expression) -> Expression:
        if isinstance(term, Var):
            return term
        term = self._signature.apply(term.symbol, [self._reduced(arg) for arg in term.args], self._place)
        for rule in self._rules.get(term.symbol, []):
            if (bindings := self.match(rule.left, term)) is not None:
                self._steps += 1
                if self._steps > _MOST_STEPS:
                    raise Endless
                return self._reduced(self.instance(rule.right, bindings))
        return term
