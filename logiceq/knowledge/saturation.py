"""Saturation of a knowledge base after one more message, and the tests that its frame passes."""

from __future__ import annotations

from typing import Final

from ..base import memo
from ..term.fingerprints import occurs
from ..term.narrowing import variables
from ..term.rewriting import Substitution, add, match, summands
from ..term.terms import (
    EVERY_FACT,
    RECIPE_VARIABLE,
    Term,
    fact,
    is_pack,
    make,
    own_symbol,
    pack,
    subterms,
)
from ..term.unification import may_unify
from .bases import NEVER, KnowledgeBase
from .deducibility import Solver, recipes
from .deduction_rules import (
    SUBJECT,
    DeductionRule,
    concerns,
    deduction_rules,
    rewritings,
    within_reach,
)
from .solutions import ALWAYS, ENDLESS_SOLUTIONS, solution_of, syntactic_solutions

_MOST_FACTS: Final = 5000  # from one message
_SATURATIONS: Final[dict[tuple[KnowledgeBase, Term], Saturation]] = memo.table(20_000)


def made_up(number: int) -> Term:
    """A name of the attacker's that no process knows."""
    return make(own_symbol(f"#{number}", public=True))


class Saturation:
    """A knowledge base with one more message, which recipes here call by the next fact's number.

    `facts` are the recipes of the new facts of `after`. With the tests that `before` passes, `tests` imply
    every equation between recipes, so frames that were statically equivalent stay so if their saturations
    have one `summary`. All that is for the generic instance, and under each of the `solutions` it would
    differ.
    """

    def __init__(self, before: KnowledgeBase, message: Term, saturator: _Saturator) -> None:
        self.before = before
        self.message = message
        self.tests: list[Term] = list(saturator.tests)
        self.facts: list[Term] = []
        self.after: KnowledgeBase = saturator.finish(self.facts)
        self.solutions: list[Term] = saturator.near_misses()
        self.summary: Term = pack([pack(self.facts), pack(self.tests)])
        self.incompleteness: str = saturator.incompleteness

    def heard(self) -> KnowledgeBase:
        """The facts over which its recipes are read: those before, and the message."""
        return KnowledgeBase([*self.before.values, self.message], self.before.retired)

    def failed_in(self, heard: KnowledgeBase) -> Term | None:
        """One of its tests, as `pack([left, right])`, that fails in another frame."""
        for recipe in self.facts:
            if heard.value(recipe).fails:
                return pack([recipe, recipe])
        return next((test for test in self.tests if not heard.passes(test)), None)

    def failed_after(self, other: Saturation) -> Term | None:
        """The same, where the other frame has been saturated too, and its facts may show more of this one."""
        heard = other.heard()
        for recipe in by_ordered_rules(other.facts):
            known = self.after.recipe(self.heard().value(recipe))
            if known is not None:
                test = pack([recipe, _over_origins(known, len(self.before.values), self.facts)])
                if self.heard().passes(test) and not heard.passes(test):
                    return test
        return self.failed_in(heard)


def by_ordered_rules(recipes: list[Term]) -> list[Term]:
    """In another frame a later rule may apply to these and match on no fact, so nothing tests them."""
    return [recipe for recipe in recipes if any(part.head.is_ordered for part in subterms(recipe))]


def _over_origins(recipe: Term, old: int, origins: list[Term]) -> Term:
    if not recipe.mask:
        return recipe
    return Substitution({fact(old + i): origins[i] for i in range(len(origins))}).recipe(recipe)


def saturate(knowledge: KnowledgeBase, message: Term) -> Saturation:
    key = (knowledge, message)
    saturation = _SATURATIONS.get(key)
    if saturation is None:
        saturator = _Saturator(knowledge)
        saturator.absorb(fact(len(knowledge.values)), message)
        saturator.run()
        saturation = Saturation(knowledge, message, saturator)
        _SATURATIONS[key] = saturation
    return saturation


def endless_messages(label: str) -> str:
    """The reason for incompleteness that a builder may remove."""
    return f"the rules of {label} give the attacker endless new messages"


def at_outset(unprompted: list[DeductionRule]) -> Saturation:
    """What the attacker gets from nothing, by the deduction rules that need no fact."""
    knowledge = KnowledgeBase([], [])
    saturator = _Saturator(knowledge)
    for deduction in unprompted:
        saturator.attempt(-1, ALWAYS, deduction)
    saturator.run()
    return Saturation(knowledge, made_up(0), saturator)


class _Saturator:
    """Works on a copy of the knowledge base, in which a fact is retired at EVERY_FACT until the end."""

    def __init__(self, before: KnowledgeBase) -> None:
        self.before = before
        self.old = len(before.values)
        self.knowledge = KnowledgeBase(list(before.values), list(before.retired))
        self.origins: list[Term] = []  # of the new facts
        self.tests: dict[Term, None] = {}
        self.misses: dict[tuple[int, DeductionRule], list[Term]] = {}
        self.tried: dict[Term, None] = {}
        self.endless: list[Term] = []  # recipes whose values depend on the attacker's choices
        self.incompleteness = ""

    def absorb(self, origin: Term, value: Term) -> None:
        """Take in a message, whose recipe `origin` is over the old facts and the new message."""
        known = self.knowledge.recipe(value)
        if known is not None:
            self._note(origin, self._origin(known))
            return
        if len(self.origins) > _MOST_FACTS:
            self.incompleteness = "the attacker's knowledge does not saturate"
            return
        self.origins.append(origin)
        self.knowledge.append(value)

    def _note(self, left: Term, right: Term) -> None:
        test = pack([left, right])
        if (left is not right or left.fails) and occurs(fact(self.old), test):
            self.tests[test] = None

    def _origin(self, recipe: Term) -> Term:
        return _over_origins(recipe, self.old, self.origins)

    def run(self) -> None:
        """Each round tries the facts that are new, and those that a new fact may help with."""
        knowledge = self.knowledge
        done = self.old
        while done < len(knowledge.values):
            start, done = done, len(knowledge.values)
            learnt = knowledge.values[start:done]
            for i in range(done):
                value = knowledge.values[i]
                if knowledge.retired[i] == NEVER and value.is_sum:
                    self._separate(i)
                elif knowledge.retired[i] == NEVER and (value.args or value.head.patterns or value.head.uses):
                    for deduction in deduction_rules(value):
                        if i >= start or any(concerns(deduction, new) for new in learnt):
                            self.attempt(i, value, deduction)
        for recipe in self.endless:
            known = knowledge.recipe(knowledge.value(recipe))
            if known is None:
                self.incompleteness = endless_messages(recipe.head.label)
            else:
                self._note(self._origin(recipe), self._origin(known))

    def attempt(self, index: int, subject: Term, deduction: DeductionRule) -> None:
        knowledge = self.knowledge
        if index >= 0 and knowledge.retired[index] != NEVER:
            return
        if deduction.rebuilds:
            recipe = knowledge.composition(subject, EVERY_FACT)
            if recipe is not None:
                self._note(self._origin(fact(index)), self._origin(recipe))
                # A builder may need the fact, or make it from itself.
                if not (subject.head.is_anchor or _builds_on(fact(index), recipe)):
                    knowledge.retired[index] = EVERY_FACT
                    return
        elif deduction.plain:
            fillings = [knowledge.recipe(goal) for goal in deduction.goals]
            filled = [filling for filling in fillings if filling is not None]
            if len(filled) == len(fillings):
                self.misses.pop((index, deduction), None)
                self._follow(index, deduction, dict(zip(deduction.holes, filled, strict=True)))
                return
        if deduction.plain and not (knowledge.mask or subject.open):
            return
        if all(within_reach(goal, knowledge) for goal in deduction.goals):
            solutions: list[Term] = []
            solver = Solver(knowledge)
            for bindings in solver.solve(deduction.equations):
                bound = recipes(bindings)
                solution = solution_of(bound)
                if solution is ALWAYS:
                    self._follow(index, deduction, bound)
                else:
                    solutions.append(solution)
            self.misses[index, deduction] = solutions
            if solver.is_cut:
                self.incompleteness = ENDLESS_SOLUTIONS

    def _follow(self, index: int, deduction: DeductionRule, fillings: dict[Term, Term]) -> None:
        """Compute the deduction rule's recipe, with made-up names where the attacker is free to choose."""
        fillings[SUBJECT] = fact(max(index, 0))
        schema = Substitution(fillings).recipe(deduction.recipe)
        choices = [variable for variable in variables(schema) if variable.kind != RECIPE_VARIABLE]
        recipe = _choosing(schema, choices, 0)
        if recipe in self.tried:
            return
        self.tried[recipe] = None
        if is_pack(recipe):
            self._note(self._origin(recipe.args[0]), self._origin(recipe.args[1]))
            return
        value = self.knowledge.value(recipe)
        if choices and self.knowledge.recipe(value) is None:
            other = _choosing(schema, choices, len(choices))
            if self.knowledge.value(other) is not value:
                self.endless.append(recipe)
                return
            self._note(self._origin(recipe), self._origin(other))
        self.absorb(self._origin(recipe), value)

    def _separate(self, index: int) -> None:
        """Keep sums free of summands that the attacker can have on their own."""
        knowledge = self.knowledge
        total = knowledge.values[index]
        for summand in total.args:
            recipe = knowledge.recipe(summand)
            if recipe is None:
                recipe = knowledge.combination(total.head, summand, EVERY_FACT)
                if recipe is not None:
                    self.origins.append(self._origin(recipe))
                    knowledge.append(summand)
                    recipe = fact(len(knowledge.values) - 1)
            elif occurs(fact(index), recipe):
                # The summand is built over a smaller sum, which needs this one and so takes its place.
                self._replace(index, next(part for part in subterms(recipe) if fact(index) in part.args))
                return
            if recipe is not None:
                self._replace(index, add(total.head, [fact(index), recipe]))
                return

    def _replace(self, index: int, recipe: Term) -> None:
        """Retire a sum for the value of a recipe, which adds to it only what can be had without it."""
        value = self.knowledge.value(recipe)
        self.knowledge.retired[index] = EVERY_FACT
        self.absorb(self._origin(recipe), value)

    def finish(self, facts: list[Term]) -> KnowledgeBase:
        """The saturated knowledge base. The recipes of its new facts are added to `facts`."""
        knowledge, old = self.knowledge, self.old
        kept = [i for i in range(old, len(knowledge.values)) if knowledge.retired[i] == NEVER]
        if not kept:
            return self.before
        facts += [self.origins[i - old] for i in kept]
        support = old + len(kept)
        retired = [support if when == EVERY_FACT else when for when in knowledge.retired[:old]]
        return KnowledgeBase(
            self.before.values + [knowledge.values[i] for i in kept], retired + [NEVER] * len(kept)
        )

    def near_misses(self) -> list[Term]:
        """The solutions under which a deduction rule applies, two facts meet, or a fact rewrites."""
        knowledge = self.knowledge
        if not knowledge.mask or not self.origins:
            return []
        found: list[Term] = []
        for (index, deduction), solutions in self.misses.items():
            # A retired fact has nothing more to give, but an earlier rule may undo the use that retired it.
            if knowledge.retired[index] == NEVER or deduction.recipe.head.is_ordered:
                found += solutions
        for recipe in self.tried:
            if recipe.head.is_ordered:
                found += self._preempting(recipe)
        parts: dict[Term, bool] = {}  # whether each is new
        for i in knowledge.active(EVERY_FACT):
            value = knowledge.values[i]
            for part in summands(value.head, value) if value.is_sum else (value,):
                parts.setdefault(part, i >= self.old)
                if value.is_sum and part.args and part.head.public:
                    found += syntactic_solutions(knowledge, deduction_rules(part)[-1].equations)
        earlier: list[Term] = []
        for part, is_new in parts.items():
            if is_new:
                for other in earlier:
                    if other.head is part.head and may_unify(other, part):
                        found += syntactic_solutions(knowledge, [(other, part)])
                for miss in rewritings(part):
                    found += syntactic_solutions(knowledge, [(miss.args[0], miss.args[1])])
            earlier.append(part)
        return list(dict.fromkeys(found))

    def _preempting(self, recipe: Term) -> list[Term]:
        """The solutions under which an earlier rule may take over this use of an ordered symbol."""
        args = pack([self.knowledge.value(arg) for arg in recipe.args])
        misses = rewritings(args)
        for rule in recipe.head.rules:
            if match(pack(list(rule.left.args)), args, {}):
                break
            misses.append(pack([args, pack(list(rule.left.args))]))
        return [
            solution
            for miss in misses
            for solution in syntactic_solutions(self.knowledge, [(miss.args[0], miss.args[1])])
        ]


def _builds_on(own: Term, recipe: Term) -> bool:
    """The recipe has that fact, and a builder."""
    return occurs(own, recipe) and any(part.head.rules for part in subterms(recipe))


def _choosing(schema: Term, choices: list[Term], first: int) -> Term:
    if not choices:
        return schema
    return Substitution({choices[i]: made_up(first + i) for i in range(len(choices))}).recipe(schema)
