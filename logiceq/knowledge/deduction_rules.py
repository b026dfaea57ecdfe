"""Deduction rules: the ways in which the attacker might put one message to use, whatever else it knows."""

from __future__ import annotations

from typing import Final

from ..base import memo
from ..base.interrupts import INTERRUPTS
from ..term.narrowing import unstable, variables
from ..term.terms import EVERY_FACT, FACT, FREE, SCRATCH, RewriteRule, Term, Use, atom, make, pack
from ..term.unification import Equations, Unifier, may_unify, resolve
from .bases import KnowledgeBase

SUBJECT: Final = atom(FACT, EVERY_FACT, "subject")

_DEDUCTION_RULES: Final[dict[Term, list[DeductionRule]]] = memo.table()
_CONCERNS: Final[dict[tuple[DeductionRule, Term], bool]] = memo.table()


class DeductionRule:
    """A recipe around `SUBJECT`, whose `holes` the attacker must fill with the `goals`.

    `conditions` is what the subject's own variables must be for the recipe to apply at all. A deduction rule
    that `rebuilds` makes its subject anew, from the goals alone. One whose recipe is a pack of two is a test.
    """

    def __init__(self, recipe: Term, holes: Equations, conditions: Equations, rebuilds: bool) -> None:
        self.recipe = recipe
        self.holes = [own for own, _ in holes]
        self.goals = [goal for _, goal in holes]
        self.equations: Equations = holes + conditions
        self.rebuilds = rebuilds
        self.plain: bool = not conditions and not any(goal.has_free for goal in self.goals)


def deduction_rules(message: Term) -> list[DeductionRule]:
    """The public rules that can take the message apart, and the symbol that can rebuild it."""
    result = _DEDUCTION_RULES.get(message)
    if result is None:
        result = []
        for rule, path in message.head.patterns:
            result += _applying(_placed(rule, path), message)
        for use in message.head.uses:
            result += _applying(use, message)
        if message.args and message.head.public:
            result.append(_rebuilding(message))
        _DEDUCTION_RULES[message] = result
    return result


def unprompted(rule: RewriteRule) -> DeductionRule:
    """The rule, applied to arguments that the attacker builds."""
    holes = [(hole(i), rule.left.args[i]) for i in range(len(rule.left.args))]
    return DeductionRule(make(rule.left.head, tuple([own for own, _ in holes])), holes, [], False)


def hole(number: int) -> Term:
    return atom(SCRATCH, EVERY_FACT, -1 - number)


def fact_hole(number: int) -> Term:
    """One that only a fact may fill."""
    own = atom(SCRATCH, EVERY_FACT, f"fact {number}")
    own.head.is_anchor = True
    return own


def _rebuilding(message: Term) -> DeductionRule:
    holes = [(hole(i), message.args[i]) for i in range(len(message.args))]
    recipe = make(message.head, tuple([own for own, _ in holes]))
    deduction = DeductionRule(recipe, holes, [], True)
    if message.head.permutations or message.head.builders:
        # Its arguments as they are spelt are only one of the ways to build it, or an instance of it.
        deduction.equations = [(recipe, message)]
        deduction.goals = [message]
    return deduction


def _placed(rule: RewriteRule, path: tuple[int, ...]) -> Use:
    goals: Equations = []
    recipe = _around(rule.left, path, goals)
    pattern = rule.left
    for index in path:
        pattern = pattern.args[index]
    return Use(recipe, goals, pattern)


def _applying(use: Use, message: Term) -> list[DeductionRule]:
    result: list[DeductionRule] = []
    for bindings in Unifier().solve([(use.pattern, message)]):
        conditions = [(variable, resolve(bindings, variable)) for variable in variables(message)]
        result.append(
            DeductionRule(
                use.recipe,
                [(own, resolve(bindings, goal)) for own, goal in use.goals],
                [(variable, value) for variable, value in conditions if variable is not value],
                False,
            )
        )
    return result


def _around(pattern: Term, path: tuple[int, ...], holes: Equations) -> Term:
    if not path:
        return SUBJECT
    args: list[Term] = []
    for i in range(len(pattern.args)):
        if i == path[0]:
            args.append(_around(pattern.args[i], path[1:], holes))
        else:
            args.append(hole(len(holes)))
            holes.append((args[-1], pattern.args[i]))
    return make(pattern.head, tuple(args))


def concerns(deduction: DeductionRule, learnt: Term) -> bool:
    """False only if knowing `learnt` cannot help to meet the deduction rule's goals."""
    key = (deduction, learnt)
    result = _CONCERNS.get(key)
    if result is None:
        result = any(_may_use(goal, learnt) for goal in deduction.goals)
        _CONCERNS[key] = result
    return result


def _may_use(goal: Term, learnt: Term) -> bool:
    INTERRUPTS.check()
    if goal.is_variable:
        return goal.kind == FREE
    if goal.is_sum or goal.head.permutations or goal.head.builders or may_unify(goal, learnt):
        return True
    return goal.head.public and any(_may_use(arg, learnt) for arg in goal.args)


def within_reach(goal: Term, knowledge: KnowledgeBase) -> bool:
    """False only if no instance of the goal is deducible: a quick test that spares the solver."""
    INTERRUPTS.check()
    if goal.is_variable or goal.is_sum or goal.head.permutations or goal.head.builders:
        return True
    if goal.head.public and all(within_reach(arg, knowledge) for arg in goal.args):
        return True
    for i in range(len(knowledge.values)):
        if (
            knowledge.values[i].head is goal.head
            and knowledge.retired[i] > i
            and may_unify(goal, knowledge.values[i])
        ):
            return True
    return False


def rewritings(message: Term) -> list[Term]:
    """The near misses under which a stuck part of the message rewrites."""
    return [
        pack([pack(list(term.args)), pack(list(rule.left.args))])
        for term in unstable(message)
        for rule in term.head.rules
    ]
