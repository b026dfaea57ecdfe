"""Equations over recipe variables, each of which stands for a message that is deducible from its support.

Each binding comes with a recipe. No bound is put on the size of recipes: a variable becomes a fact, an
earlier variable, or a public symbol over new variables, as the equation needs.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import Final

from ..term.fingerprints import atoms, occurs
from ..term.narrowing import variables
from ..term.rewriting import Substitution, add, match, summands
from ..term.terms import EVERY_FACT, FACT, FREE, SCRATCH, Builder, Symbol, Term, atom, fact, make, pack
from ..term.unification import Bindings, Equations, Unifier, may_unify, resolve
from .bases import KnowledgeBase

LATER: Final = atom(FACT, EVERY_FACT, "later")

_MOST_GUESSES: Final = 2  # uses of builders in one solution, of those that could be repeated for ever
_MOST_ANCHORS: Final = 30  # uses of builders that need a fact


def recipes(bindings: Bindings | None) -> dict[Term, Term]:
    """The recipe of each bound variable, over the variables that are still unbound."""
    result: dict[Term, Term] = {}
    while bindings is not None:
        if bindings.variable.kind != FREE:
            recipe = bindings.recipe
            result[bindings.variable] = Substitution(dict(result)).recipe(recipe) if recipe.open else recipe
        bindings = bindings.earlier
    return result


def _may_be_sent(term: Term) -> bool:
    """It is over a variable that may be a later message. So it may be a fact that cannot be built yet."""
    return any(inner.is_variable and inner.support == EVERY_FACT for inner in atoms(term))


class Solver(Unifier):
    """A variable that may use every fact may also be a term that `may_come` later, by the recipe `LATER`.

    It `is_cut` if it has left out solutions, as builders gave it more and more.
    """

    def __init__(self, knowledge: KnowledgeBase, may_come: Callable[[Term], bool] | None = None) -> None:
        super().__init__(2)
        self.knowledge = knowledge
        self.may_come = may_come
        self.is_cut = False
        self._guesses = 0
        self._anchors = 0

    def _unrestricted(self, variable: Term) -> bool:
        return variable.kind == FREE

    def _like(self, variable: Term) -> Term:
        if variable.kind == FREE:
            return self.free_variable()
        self.made += 1
        return atom(SCRATCH, variable.support, self.made)

    def _recipe(self, variable: Term, value: Term) -> Term | None:
        if occurs(variable, value):
            return None
        if variable.kind == FREE:
            return value
        if (
            value.has_free
            or variable.head.is_anchor
            or (self.may_come is not None and value.args and _may_be_sent(value))
        ):
            return None
        return self.knowledge.recipe(value, variable.support)

    def _build(
        self, variable: Term, value: Term, pending: Equations, bindings: Bindings | None, steps: int
    ) -> None:
        """The variable is a fact, or the attacker applies a builder or the value's own symbol."""
        if variable.kind != FREE:
            if value.head.builders and self._postponed(variable, value, pending, bindings, steps):
                return
            knowledge = self.knowledge
            support = knowledge.reach(variable.support)
            for i in range(min(support, len(knowledge.values))):
                known = knowledge.values[i]
                if known.head is value.head and knowledge.retired[i] > support and may_unify(known, value):
                    known = resolve(bindings, known)
                    if not occurs(variable, known):
                        self._run(
                            [*pending, (known, value)], Bindings(bindings, variable, known, fact(i)), steps
                        )
            if self.may_come is not None and variable.support == EVERY_FACT and self.may_come(value):
                self._run(list(pending), Bindings(bindings, variable, value, LATER), steps)
        if variable.head.is_anchor:
            return
        if variable.kind == FREE or value.head.public:
            super()._build(variable, value, pending, bindings, steps)
        for builder in value.head.builders if variable.kind != FREE else []:
            self._use(builder, variable, value, pending, bindings, steps)

    def _postponed(
        self, variable: Term, value: Term, pending: Equations, bindings: Bindings | None, steps: int
    ) -> bool:
        """Solves another equation first, if there is one that needs no builder. It may settle the value."""
        for i in range(len(pending)):
            sides = [resolve(bindings, side) for side in pending[i]]
            is_sought = any(side.is_variable and side.kind != FREE for side in sides)
            if not (is_sought and any(side.head.builders for side in sides)):
                self._run([(variable, value), *pending[:i], *pending[i + 1 :], pending[i]], bindings, steps)
                return True
        return False

    def _use(
        self,
        builder: Builder,
        variable: Term,
        value: Term,
        pending: Equations,
        bindings: Bindings | None,
        steps: int,
    ) -> None:
        rule = builder.rule
        if not may_unify(rule.right, value) or not self._has_base(builder, variable, value):
            return
        guesses = int(builder.recurs and not match(rule.right, value, {}))
        anchors = int(builder.anchor >= 0)
        if self._guesses + guesses > _MOST_GUESSES or self._anchors + anchors > _MOST_ANCHORS:
            self.is_cut = True
            return
        renaming = Substitution({old: self.free_variable() for old in variables(rule.left)})
        premises = renaming.message(pack(list(rule.left.args))).args
        self._guesses, self._anchors = self._guesses + guesses, self._anchors + anchors
        for index in self._anchor_facts(builder, variable) if anchors else [-1]:
            holes = [
                fact(index) if i == builder.anchor else self._like(variable) for i in range(len(premises))
            ]
            equations = [(self.knowledge.value(holes[i]), premises[i]) for i in range(len(premises))]
            # The last equations are solved first, and they have the fewest solutions.
            equations.sort(key=lambda pair: not pair[0].is_variable)
            built = Bindings(bindings, variable, value, make(rule.left.head, tuple(holes)))
            if not any(occurs(variable, resolve(bindings, known)) for known, _ in equations):
                self._run([*pending, *equations, (renaming.message(rule.right), value)], built, steps)
        self._guesses, self._anchors = self._guesses - guesses, self._anchors - anchors

    def _anchor_facts(self, builder: Builder, variable: Term) -> list[int]:
        knowledge, anchor = self.knowledge, builder.rule.left.args[builder.anchor]
        return [i for i in knowledge.active(variable.support) if may_unify(knowledge.values[i], anchor)]

    def _has_base(self, builder: Builder, variable: Term, value: Term) -> bool:
        """False if the builder is of use only above a fact, and none could be under this value."""
        stable = builder.stable
        return stable is None or any(
            known.head is value.head and all(may_unify(known.args[i], value.args[i]) for i in stable)
            for known in [self.knowledge.values[k] for k in self.knowledge.active(variable.support)]
        )

    def _isolate(
        self,
        xor: Symbol,
        total: Term,
        variable: Term,
        pending: Equations,
        bindings: Bindings | None,
        steps: int,
    ) -> None:
        """The other summands must be deducible together. One that is not must cancel, or come to be built."""
        if variable.kind == FREE:
            super()._isolate(xor, total, variable, pending, bindings, steps)
            return
        assert xor.zero is not None
        knowledge = self._knowledge_under(bindings)
        known = _factors(xor, knowledge, variable.support)
        factors = [term for term in summands(xor, total) if not term.is_variable]
        again = [*pending, (total, xor.zero)]
        for factor in factors:
            if factor not in known and (
                factor.has_free or knowledge.recipe(factor, variable.support) is None
            ):
                self._equate(factor, factors + known, again, bindings, steps)
                if factor.head.public:
                    self._run([*again, (self._skeleton(factor, variable), factor)], bindings, steps)
                return
        rest = add(xor, [total, variable])
        recipe = knowledge.combination(xor, rest, variable.support)
        if recipe is not None:
            self._run(pending, Bindings(bindings, variable, rest, recipe), steps)

    def _absorb(
        self,
        xor: Symbol,
        total: Term,
        factor: Term,
        holder: Term,
        pending: Equations,
        bindings: Bindings | None,
        steps: int,
    ) -> None:
        """The attacker has the factor in a fact, or builds it."""
        assert xor.zero is not None
        if holder.kind != FREE:
            known = _factors(xor, self._knowledge_under(bindings), holder.support)
            self._equate(factor, known, [*pending, (total, xor.zero)], bindings, steps)
        if holder.kind == FREE or factor.head.public:
            super()._absorb(xor, total, factor, holder, pending, bindings, steps)

    def _knowledge_under(self, bindings: Bindings | None) -> KnowledgeBase:
        knowledge = self.knowledge
        if bindings is None or not knowledge.mask & bindings.mask:
            return knowledge
        result = KnowledgeBase([resolve(bindings, value) for value in knowledge.values], knowledge.retired)
        result.settled = knowledge.settled
        return result


def _factors(xor: Symbol, knowledge: KnowledgeBase, support: int) -> list[Term]:
    return [factor for i in knowledge.active(support) for factor in summands(xor, knowledge.values[i])]
