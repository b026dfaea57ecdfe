"""Built-in predicates on the attacker's knowledge in a configuration."""

from __future__ import annotations

from typing import Final

from ..datalog.builtin import Builtin
from ..knowledge import deduction_rules
from ..knowledge.deducibility import LATER, Solver, recipes
from ..knowledge.solutions import ALWAYS, solution_of
from ..symbolic import stuck
from ..symbolic.states import Config
from ..term.fingerprints import atoms
from ..term.narrowing import variables
from ..term.patterns import Patterns, matches_some
from ..term.terms import RECIPE_VARIABLE, Term, pack
from ..term.unification import Bindings, resolve


class Solution:
    def __init__(self, bindings: Bindings | None) -> None:
        self.bindings = bindings


def knows(config: Config) -> list[Term]:
    knowledge = config.knowledge
    return [knowledge.values[i] for i in range(len(knowledge.values)) if knowledge.retired[i] > i]


def in_frame(config: Config, name: Term) -> bool:
    return any(name in atoms(value) for value in config.knowledge.values)


def has_recipe(config: Config, message: Term) -> bool:
    return config.knowledge.recipe(message) is not None


def first_facts(config: Config, count: int) -> Term:
    return pack(config.knowledge.values[:count])


def within_reach(config: Config, term: Term) -> bool:
    return deduction_rules.within_reach(term, config.knowledge)


def rewrite_alike(one: Config, other: Config, support: int) -> bool:
    return stuck.rewrite_alike([one.knowledge, other.knowledge], support)


def solution(config: Config, later: tuple[Patterns, ...], condition: Term) -> list[Solution]:
    left, right = condition.args[0].args, condition.args[1].args
    solver = Solver(config.knowledge, lambda term: matches_some(later, term))
    return [Solution(found) for found in solver.solve([(left[i], right[i]) for i in range(len(left))])]


def uses_pattern(found: Solution) -> bool:
    bindings = found.bindings
    while bindings is not None and bindings.recipe is not LATER:
        bindings = bindings.earlier
    return bindings is not None


def leaves_open(found: Solution, term: Term) -> bool:
    return any(variable.kind != RECIPE_VARIABLE for variable in variables(resolve(found.bindings, term)))


def unconditional(found: Solution) -> bool:
    return solution_of(recipes(found.bindings)) is ALWAYS


PREDICATES: Final = [
    Builtin(
        "knows(+K, -Message)",
        "relation",
        knows,
        "Message is that of a deduction fact of K which has not been forgotten.",
    ),
    Builtin("has_recipe(+K, +Message)", "test", has_recipe, "Message is deducible in every instance of K."),
    Builtin("in_frame(+K, +Name)", "test", in_frame, "A deduction fact of K, even a dead one, has Name."),
    Builtin(
        "first_facts(+K, +N, -Messages)",
        "function",
        first_facts,
        "Messages is one term that lists those of K's first N deduction facts.",
    ),
    Builtin(
        "within_reach(+K, +Term)",
        "test",
        within_reach,
        "An instance of Term may be deducible in K. If this fails, none is, unless it rewrites.",
    ),
    Builtin(
        "rewrite_alike(+K, +Other, +N)",
        "test",
        rewrite_alike,
        "A recipe over the first N deduction facts is stuck in both configurations, or in neither.",
    ),
    Builtin(
        "solution(+K, +Sets, +Condition, -Solution)",
        "relation",
        solution,
        "Condition pairs two lists of terms, and Solution is a most general choice of recipes that makes "
        "them equal. The variable of any_input may use all that K knows, and any pattern in Sets.",
    ),
    Builtin("uses_pattern(+Solution)", "test", uses_pattern, "A recipe of Solution uses such a pattern."),
    Builtin(
        "leaves_open(+Solution, +Term)",
        "test",
        leaves_open,
        "Under Solution, Term has a variable that is not one of the attacker's earlier inputs.",
    ),
    Builtin(
        "unconditional(+Solution)", "test", unconditional, "Solution asks nothing of the earlier inputs."
    ),
]
