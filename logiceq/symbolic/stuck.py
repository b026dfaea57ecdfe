"""Symbols that never fail: where a recipe is stuck, and whether all frames agree on that.

Statically equivalent frames agree on which recipes are equal, but not always on which ones rewrite:
`dec(w2, w1)` may open a ciphertext in one frame and be a stuck term in another.
"""

from __future__ import annotations

from typing import Final

from ..base import memo
from ..knowledge.bases import NEVER, KnowledgeBase
from ..knowledge.deducibility import Solver, recipes
from ..knowledge.deduction_rules import SUBJECT, deduction_rules, rewritings
from ..knowledge.solutions import ALWAYS, solution_of, syntactic_solutions
from ..term.rewriting import Substitution, apply
from ..term.terms import Term, fact, is_pack, make, subterms

_DEFINED: Final[dict[Term, list[Term]]] = memo.table()
_REDEXES: Final[dict[tuple[KnowledgeBase, int], list[Term]]] = memo.table(20_000)


def defined_parts(term: Term) -> list[Term]:
    """The subterms whose symbol has rules, innermost first."""
    result = _DEFINED.get(term)
    if result is None:
        result = _DEFINED[term] = [part for part in subterms(term) if part.head.rules]
    return result


def before_rewriting(recipe: Term, knowledge: KnowledgeBase) -> Term:
    """The recipe's own symbol over the values of its arguments."""
    return make(recipe.head, tuple([knowledge.value(arg) for arg in recipe.args]))


def is_stuck(term: Term) -> bool:
    return apply(term.head, term.args) is term


def rewriting_solutions(knowledge: KnowledgeBase, message: Term) -> list[Term]:
    """Those under which some stuck part of the message rewrites."""
    return [
        solution
        for miss in rewritings(message)
        for solution in syntactic_solutions(knowledge, [(miss.args[0], miss.args[1])])
    ]


def share_basis(bases: list[KnowledgeBase], support: int) -> bool:
    """The same facts are active in all of them, at each support up to this one."""
    first = bases[0]
    support = first.reach(support)
    for knowledge in bases:
        if knowledge.retired != first.retired:
            for i in range(support):
                if min(knowledge.retired[i], support + 1) != min(first.retired[i], support + 1):
                    return False
    return True


def rewrite_alike(bases: list[KnowledgeBase], support: int) -> bool:
    """A recipe of that support that is stuck throughout in one of these equivalent frames is so in all.

    Take an innermost part that rewrites in one frame only. The rule must match on a fact, since what the
    attacker has built, and which parts are equal, is the same everywhere. So trying the deduction rules is
    enough.
    """
    if not share_basis(bases, support):
        return False
    redexes = dict.fromkeys(
        [redex for knowledge in bases for redex in _redexes(knowledge, knowledge.reach(support))]
    )
    return not any(is_stuck(before_rewriting(redex, knowledge)) for redex in redexes for knowledge in bases)


def _redexes(whole: KnowledgeBase, support: int) -> list[Term]:
    """The most general recipes in which a symbol that never fails rewrites, by matching on a fact."""
    result = _REDEXES.get((whole, support))
    if result is None:
        result = []
        knowledge = KnowledgeBase(
            whole.values[:support], [NEVER if when > support else 0 for when in whole.retired[:support]]
        )
        for i in knowledge.active(support):
            for deduction in deduction_rules(knowledge.values[i]):
                if not (deduction.rebuilds or deduction.recipe.head.fails or is_pack(deduction.recipe)):
                    for bindings in Solver(knowledge).solve(deduction.equations):
                        fillings = recipes(bindings)
                        if solution_of(fillings) is ALWAYS:
                            fillings[SUBJECT] = fact(i)
                            result.append(Substitution(fillings).recipe(deduction.recipe))
        _REDEXES[whole, support] = result
    return result
