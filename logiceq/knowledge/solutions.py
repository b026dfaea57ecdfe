"""Most general solutions: the choices of recipes that turn a near miss into a hit.

A solution is a term, `pack([X1, R1, X2, R2, ...])`: the recipe variables X have the recipes R, whatever the
universal variables in them stand for. The same term, read as a disequation, rules the solution out.
"""

from __future__ import annotations

from typing import Final

from ..base import memo
from ..term.narrowing import unifiers, variables
from ..term.rewriting import Substitution
from ..term.terms import RECIPE_VARIABLE, UNIVERSAL, Symbol, Term, atom, by_digest, make, pack
from ..term.unification import Equations
from .bases import KnowledgeBase
from .deducibility import Solver, recipes

ALWAYS: Final = pack([])
AND_MORE: Final = make(Symbol("$more"))  # ends a list of solutions that has been cut short
ENDLESS_SOLUTIONS: Final = "a rule that builds messages gives an input endless forms"

_SOLUTIONS: Final[dict[tuple[KnowledgeBase, Term], list[Term]]] = memo.table(40_000)
_INSTANCES: Final[dict[Term, dict[Term, Term]]] = memo.table()


def solution_of(bound: dict[Term, Term]) -> Term:
    items: list[Term] = []
    for variable in sorted(
        [variable for variable in bound if variable.kind == RECIPE_VARIABLE], key=by_digest
    ):
        items.append(variable)
        items.append(bound[variable])
    solution = pack(items)
    fresh = [variable for variable in variables(solution) if variable.kind != RECIPE_VARIABLE]
    if not fresh:
        return solution
    return Substitution({fresh[i]: atom(UNIVERSAL, fresh[i].support, i) for i in range(len(fresh))}).recipe(
        solution
    )


def syntactic_solutions(knowledge: KnowledgeBase, equations: Equations) -> list[Term]:
    """Those under which the equations hold with no further rewriting."""
    solver = Solver(knowledge)
    found = [solution_of(recipes(bindings)) for bindings in solver.solve(equations)]
    return [*found, AND_MORE] if solver.is_cut else found


def most_general_solutions(knowledge: KnowledgeBase, miss: Term) -> list[Term]:
    """Those under which the two sides of `pack([left, right])` are equal messages."""
    key = (knowledge, miss)
    solutions = _SOLUTIONS.get(key)
    if solutions is None:
        solutions = [
            solution for unifier in unifiers(miss) for solution in syntactic_solutions(knowledge, unifier)
        ]
        _SOLUTIONS[key] = solutions
    return solutions


def instance(solution: Term) -> dict[Term, Term]:
    """The recipes of the solution, over new recipe variables.

    These are named after a variable that the solution eliminates, so no path uses a name twice.
    """
    result = _INSTANCES.get(solution)
    if result is None:
        parent = solution.args[0].head.label
        fresh = [variable for variable in variables(solution) if variable.kind == UNIVERSAL]
        naming = Substitution(
            {fresh[i]: atom(RECIPE_VARIABLE, fresh[i].support, f"{parent}.{i}") for i in range(len(fresh))}
        )
        result = {
            solution.args[i]: naming.recipe(solution.args[i + 1]) for i in range(0, len(solution.args), 2)
        }
        _INSTANCES[solution] = result
    return result


def disjoint(one: Term, other: Term) -> bool:
    """The two give some variable different recipes. Both must be over the same active facts."""
    for i in range(0, len(one.args), 2):
        for j in range(0, len(other.args), 2):
            if one.args[i] is other.args[j] and _clash(one.args[i + 1], other.args[j + 1]):
                return True
    return False


def _clash(left: Term, right: Term) -> bool:
    if left is right or left.is_variable or right.is_variable or left.is_sum or right.is_sum:
        return False
    if left.head is not right.head:
        return True
    return not left.head.permutations and any(
        _clash(left.args[i], right.args[i]) for i in range(len(left.args))
    )
