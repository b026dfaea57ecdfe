"""What a disequation still rules out once some of the recipe variables have recipes.

A disequation must never be wider than the solution that it stands for. One that is narrower loses no run.
"""

from __future__ import annotations

from typing import Final

from ..knowledge.bases import NEVER, KnowledgeBase
from ..knowledge.deducibility import Solver, recipes
from ..knowledge.solutions import ALWAYS, solution_of, syntactic_solutions
from ..term.fingerprints import atoms
from ..term.narrowing import unstable
from ..term.rewriting import Substitution
from ..term.terms import UNIVERSAL, Symbol, Term, make, pack, subterms
from ..term.unification import Equations, may_unify, resolve
from . import arithmetic
from .states import Disequation
from .stuck import before_rewriting, defined_parts, is_stuck

_STUCK: Final = Symbol("$stuck")


def staying_stuck(recipe: Term) -> Disequation:
    """It rules out that the recipe's own symbol rewrites."""
    return Disequation(make(_STUCK, (recipe,)), None)


def restated(disequation: Disequation, choice: Substitution, knowledge: KnowledgeBase) -> list[Term]:
    """The solutions left, with `ALWAYS` among them if the choice itself is ruled out.

    `knowledge` has the choice applied.
    """
    solution = disequation.solution
    if solution.head is _STUCK:
        recipe = choice.recipe(solution.args[0])
        return [make(_STUCK, (recipe,)) if is_stuck(before_rewriting(recipe, knowledge)) else ALWAYS]
    if not solution.mask & choice.mask and disequation.knowledge is None:
        return [solution]
    if arithmetic.is_constraint(solution):
        return arithmetic.restated(solution, choice, knowledge)
    sides = [choice.recipe(side) for side in solution.args]
    values = [knowledge.value(side) for side in sides]
    equations = [(values[i], values[i + 1]) for i in range(0, len(values), 2)]
    if disequation.knowledge is not None:
        solved = syntactic_solutions(knowledge, equations)
        # A later choice may make these sides equal by rewriting, which no solved form would show.
        return [pack(sides)] if ALWAYS not in solved and unstable(pack(values)) else solved
    parts = defined_parts(solution)
    if not parts:
        return syntactic_solutions(knowledge, equations)
    held = [
        before_rewriting(make(part.head, tuple([choice.recipe(arg) for arg in part.args])), knowledge)
        for part in parts
    ]
    return _solving_while_stuck(knowledge, equations, held)


def _solving_while_stuck(knowledge: KnowledgeBase, equations: Equations, held: list[Term]) -> list[Term]:
    """The cases in which the equations hold and the terms `held` are sure to be stuck.

    The left sides are messages that the attacker has sent, so every part of them is stuck.
    """
    found: list[Term] = []
    for bindings in Solver(knowledge).solve(equations):
        sent = subterms(pack([resolve(bindings, left) for left, _ in equations]))
        terms = [make(term.head, tuple([resolve(bindings, arg) for arg in term.args])) for term in held]
        if all(is_stuck(term) and (not term.open or term in sent) for term in terms):
            found.append(solution_of(recipes(bindings)))
    return found


def lasting(disequations: list[Disequation], bases: list[KnowledgeBase], earlier: int) -> list[Disequation]:
    """Under open domains, those that rule out no more in these frames than they did at the earlier support.

    A universal variable ranges over what is known now. So once a fact `pk(n)` can be built, an input that
    was that fact would fall under `X != pk(U)`. And a frame that has left cannot judge later recipes.
    """
    kept = [disequation for disequation in disequations if disequation.knowledge is None]
    if bases:
        kept = [disequation for disequation in kept if not _has_other_recipes(disequation.solution)]
    for knowledge in bases if kept else []:
        for i in range(earlier):
            if earlier < knowledge.retired[i] < NEVER:
                kept = [
                    disequation for disequation in kept if not _may_build(disequation.solution, knowledge, i)
                ]
    return kept


def _has_other_recipes(solution: Term) -> bool:
    """A part of it may be a message that other facts build too, with no fact retired."""
    return solution.has_permutation and any(part.head.is_ambiguous for part in subterms(solution))


def _may_build(solution: Term, knowledge: KnowledgeBase, index: int) -> bool:
    """Some part of it, over a universal variable, may be that fact or be spelt with it."""
    return any(
        bool(part.head.permutations) or may_unify(knowledge.value(part), knowledge.values[index])
        for part in subterms(solution)[:-1]
        if part.args and any(inner.kind == UNIVERSAL for inner in atoms(part))
    )
