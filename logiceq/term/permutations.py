"""The closure of the permutative equations: all the ways to spell a term that start with one symbol.

It works on terms as they are written, so it comes before the symbols have their equations.
"""

from __future__ import annotations

from .convergence import positions, replaced, standardised
from .narrowing import variables
from .rewriting import Substitution, canonical, match
from .terms import Permutation, Term, pack
from .unification import Unifier, resolve

_MOST_RULES = 100
_LARGEST = 100  # symbols in one of them


def closure(equations: list[Term]) -> list[Term] | None:
    """From `pack([left, right])` for each equation. None if they seem to give a term endless spellings.

    If `f(s) = f(t)`, then the arguments are equal, or `s` and `t` are equal to those of an instance of one of
    the results. That is because the results are closed under narrowing their right sides by an equation.
    """
    both_ways = [way for equation in equations for way in (equation, pack(list(equation.args[::-1])))]
    found: list[Term] = []
    pending = [standardised(way) for way in both_ways]
    while pending:
        rule = pending.pop(0)
        if rule.args[0] is not rule.args[1] and not any(match(known, rule, {}) for known in found):
            found.append(rule)
            if len(found) > _MOST_RULES or len(positions(rule.args[0])) > _LARGEST:
                return None
            pending += [step for way in both_ways for step in _narrowed(rule, way)]
    return found


def _narrowed(rule: Term, equation: Term) -> list[Term]:
    unifier = Unifier()
    renamed = Substitution({old: unifier.free_variable() for old in variables(equation)}).recipe(equation)
    return [
        standardised(resolve(bindings, pack([rule.args[0], replaced(rule.args[1], path, renamed.args[1])])))
        for path, part in positions(rule.args[1])
        for bindings in unifier.solve([(part, renamed.args[0])])
    ]


def install(rules: list[Term]) -> None:
    """Gives the symbols a closure, less what follows from the rest once arguments are matched modulo it."""
    for rule in rules:
        rule.args[0].head.permutations.append(Permutation(rule.args[0].args, rule.args[1].args))
    kept: list[tuple[Term, Permutation, Term]] = []
    for rule in rules:
        left, right = (tuple([canonical(arg) for arg in side.args]) for side in rule.args)
        both = pack([*left, *right])
        siblings = [other for term, _, other in kept if term.head is rule.args[0].head]
        if left != right and not any(match(other, both, {}) for other in siblings):
            kept.append((rule.args[0], Permutation(left, right), both))
    for rule in rules:
        rule.args[0].head.permutations = [own for term, own, _ in kept if term.head is rule.args[0].head]
