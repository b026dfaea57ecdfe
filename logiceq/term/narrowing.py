"""Variants and unifiers modulo the rewrite rules, by innermost narrowing."""

from __future__ import annotations

from typing import Final

from ..base import memo
from ..base.errors import Incomplete
from .fingerprints import atoms
from .rewriting import Substitution, apply, canonical
from .terms import Term, is_pack, make, pack
from .unification import Bindings, Equations, Unifier, resolve

_DEEPEST: Final = 8  # narrowing steps, for each symbol of the problem that can rewrite
_UNIFIERS: Final[dict[Term, list[Equations]]] = memo.table()


def variables(term: Term) -> list[Term]:
    return [atom for atom in atoms(term) if atom.is_variable] if term.open else []


def unifiers(equation: Term) -> list[Equations]:
    """The most general ways to make both sides of `pack([left, right])` messages, and equal."""
    result = _UNIFIERS.get(equation)
    if result is None:
        unknowns = variables(equation)
        narrowing = _Narrowing(equation)
        narrowing.unify(_conjuncts(equation.args[0], equation.args[1]), pack(unknowns), [], 0)
        result = [_bindings(unknowns, images) for images in narrowing.found]
        _UNIFIERS[equation] = result
    return result


def variants(term: Term) -> list[tuple[Term, Equations]]:
    """The most general forms that instances of the term take, each with its instance."""
    unknowns = variables(term)
    return [
        (problem.args[0], _bindings(unknowns, problem.args[1]))
        for problem, _ in _Narrowing(term).variants(pack([term, pack(unknowns)]), [], 0)
    ]


def _bindings(unknowns: list[Term], images: Term) -> Equations:
    return [(unknowns[i], images.args[i]) for i in range(len(unknowns)) if unknowns[i] is not images.args[i]]


def _conjuncts(left: Term, right: Term) -> list[Term]:
    if is_pack(left) and is_pack(right):
        return [part for i in range(len(left.args)) for part in _conjuncts(left.args[i], right.args[i])]
    return [pack([left, right])]


def greatest_support(term: Term) -> int:
    return max([variable.support for variable in variables(term)], default=0)


def unstable(term: Term) -> list[Term]:
    """The subterms, innermost first, that an instance might rewrite or that fail."""
    seen: dict[Term, None] = {}
    _visit(term, seen)
    return [inner for inner in seen if inner.head.rules or inner.head.fails]


def _visit(term: Term, seen: dict[Term, None]) -> None:
    if (term.open or term.fails) and term not in seen:
        for arg in term.args:
            _visit(arg, seen)
        seen[term] = None


class _Narrowing:
    """`stuck` lists the terms that a branch takes to be in normal form for good.

    Variables range over normal forms, so what they are bound to is stuck. That is what ends the narrowing
    in a theory with the finite variant property.
    """

    def __init__(self, problem: Term) -> None:
        self.solver = Unifier()
        self.deepest = _DEEPEST * (1 + len(unstable(problem)))
        self.found: dict[Term, None] = {}

    def unify(self, equations: list[Term], images: Term, stuck: list[Term], depth: int) -> None:
        if not equations:
            self.found[images] = None
            return
        for problem, held in self.variants(pack([equations[0], pack(equations[1:]), images]), stuck, depth):
            first = problem.args[0]
            for bindings in self.solver.solve([(first.args[0], first.args[1])]):
                still = _still_stuck(held, problem, bindings)
                if still is not None:
                    solved = resolve(bindings, problem)
                    self.unify(list(solved.args[1].args), solved.args[2], still, depth)

    def variants(self, problem: Term, stuck: list[Term], depth: int) -> list[tuple[Term, list[Term]]]:
        """Narrow the first part of the problem, and carry the other parts along."""
        redex = next((term for term in unstable(problem.args[0]) if term not in stuck), None)
        if redex is None:
            return [(problem, stuck)]
        if depth > self.deepest:
            raise Incomplete(f"narrowing by the rules of {redex.head.label} does not end")
        results: list[tuple[Term, list[Term]]] = []
        for rule in redex.head.rules:
            renaming = Substitution({old: self.solver.free_variable() for old in variables(rule.left)})
            left = canonical(renaming.recipe(rule.left))
            for bindings in self.solver.solve(list(zip(left.args, redex.args, strict=True))):
                still = _still_stuck(stuck, problem, bindings)
                if still is not None:
                    results += self.variants(resolve(bindings, problem), still, depth + 1)
        if not redex.head.fails:
            results += self.variants(problem, [*stuck, redex], depth)
        return results


def _still_stuck(stuck: list[Term], problem: Term, bindings: Bindings | None) -> list[Term] | None:
    """The stuck terms under the bindings, with those that they bring. None if one of them rewrites."""
    result: list[Term] = []
    for term in stuck:
        args = tuple([resolve(bindings, arg) for arg in term.args])
        if apply(term.head, args) is not make(term.head, args):
            return None
        result.append(make(term.head, args))
    for variable in variables(problem):
        result += unstable(resolve(bindings, variable))
    return result
