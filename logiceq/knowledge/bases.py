"""The knowledge base: what the attacker knows in one configuration, and deduction from it."""

from __future__ import annotations

from typing import Final

from ..term.rewriting import Substitution, add, apply, matches, spellings, summands
from ..term.terms import APPLIED, EVERY_FACT, FACT, OPEN, Builder, Symbol, Term, fact, make

NEVER: Final = EVERY_FACT + 1


class KnowledgeBase:
    """A frame in saturated form: the values of its deduction facts, which only ever grow in number.

    A `support` is a number of facts that it has had. The attacker could then deduce exactly the terms built
    by public symbols, with no rewriting, and by builders, from the facts active at that support. A fact is
    active from its creation to the support `retired`, at which it can be built from the others. Without
    builders it retires as soon as it can. With them it may stay, and tests compare its two recipes.
    """

    def __init__(self, values: list[Term], retired: list[int]) -> None:
        self.values = values
        self.retired = retired
        self.settled = len(values)  # the facts that are not from the current step
        self.mask: int = 0
        for value in values:
            self.mask |= value.mask
        self._index: dict[Term, int] | None = None
        self._passed_anchor = False  # the deduction under way has left out a builder that needs a fact
        self._in_vain: set[tuple[Builder, Term, bool]] = set()  # what it has tried

    def reach(self, support: int) -> int:
        return self.settled if support == OPEN else support

    def active(self, support: int) -> list[int]:
        support = self.reach(support)
        return [i for i in range(min(support, len(self.values))) if self.retired[i] > support]

    def find(self, message: Term, support: int) -> int:
        """The active fact that holds the message, or -1."""
        if self._index is None:
            self._index = {}
            for i in range(len(self.values)):
                if self.retired[i] > i:
                    self._index[self.values[i]] = i
        i = self._index.get(message, -1)
        return i if 0 <= i < self.reach(support) < self.retired[i] else -1

    def append(self, value: Term) -> None:
        """Only for a knowledge base that is being saturated."""
        if self._index is not None:
            self._index[value] = len(self.values)
        self.values.append(value)
        self.retired.append(NEVER)
        self.mask |= value.mask

    def without(self, facts: list[int]) -> KnowledgeBase:
        retired = list(self.retired)
        for i in facts:
            retired[i] = 0
        return KnowledgeBase(self.values, retired)

    def substituted(self, substitution: Substitution) -> KnowledgeBase:
        if not self.mask & substitution.mask:
            return self
        values = [substitution.message(value) for value in self.values]
        return self if values == self.values else KnowledgeBase(values, self.retired)

    def value(self, recipe: Term) -> Term:
        if recipe.kind == FACT:
            return self.values[recipe.support]
        if recipe.kind != APPLIED or not (recipe.args or recipe.head.rules):
            return recipe
        return apply(recipe.head, tuple([self.value(arg) for arg in recipe.args]))

    def passes(self, test: Term) -> bool:
        """Both recipes of `pack([left, right])` compute, and give one message."""
        value = self.value(test.args[0])
        return not value.fails and value is self.value(test.args[1])

    def recipe(self, message: Term, support: int = EVERY_FACT) -> Term | None:
        """How to deduce the message at that support, taking each variable as a name that the attacker has."""
        self._start()
        recipe = self._deduced(message, support, False)
        return self._deduced(message, support, True) if recipe is None and self._passed_anchor else recipe

    def composition(self, message: Term, support: int) -> Term | None:
        """A recipe that ends by applying the message's own symbol, or a builder."""
        self._start()
        recipe = self._composed(message, support, False)
        return self._composed(message, support, True) if recipe is None and self._passed_anchor else recipe

    def _start(self) -> None:
        self._passed_anchor = False
        if self._in_vain:
            self._in_vain.clear()

    def _deduced(self, message: Term, support: int, anchored: bool) -> Term | None:
        """`anchored` says whether it may use the builders that need a fact. They are the last resort."""
        if message.is_variable:
            return message if message.support <= support else None
        index = self.find(message, support)
        return fact(index) if index >= 0 else self._composed(message, support, anchored)

    def _composed(self, message: Term, support: int, anchored: bool) -> Term | None:
        head = message.head
        recipe: Term | None = None
        if head.public:
            if not message.args:
                return message
            if message.is_sum:
                return self.combination(head, message, support)
            recipe = self._applying(head, message.args, support, anchored)
            if recipe is None and head.permutations:
                for args in spellings(message)[1:]:
                    recipe = recipe or self._applying(head, args, support, anchored)
        for builder in head.builders:
            if builder.anchor >= 0 and not anchored:
                self._passed_anchor = True
            elif recipe is None and (builder, message, anchored) not in self._in_vain:
                recipe = self._built(builder, message, support, anchored)
                if recipe is None:
                    self._in_vain.add((builder, message, anchored))
        return recipe

    def _applying(self, head: Symbol, args: tuple[Term, ...], support: int, anchored: bool) -> Term | None:
        recipes: list[Term] = []
        for arg in args:
            recipe = self._deduced(arg, support, anchored)
            if recipe is None:
                return None
            recipes.append(recipe)
        return make(head, tuple(recipes))

    def _built(self, builder: Builder, message: Term, support: int, anchored: bool) -> Term | None:
        """What an anchor fixes is deduced with no further anchor, so that no recipe needs itself."""
        left = builder.rule.left
        ways = matches([(builder.rule.right, message)], {})
        if builder.anchor >= 0:
            anchors = [[(left.args[builder.anchor], self.values[i])] for i in self.active(support)]
            ways = [both for way in ways for anchor in anchors for both in matches(anchor, way)]
        for way in ways:
            instance = Substitution(way)
            recipes: list[Term] = []
            for i in range(len(left.args)):
                premise = instance.message(left.args[i])
                recipe = self._deduced(premise, support, anchored and i not in builder.fixed)
                recipes += [] if recipe is None else [recipe]
            if len(recipes) == len(left.args):
                return make(left.head, tuple(recipes))
        return None

    def combination(self, xor: Symbol, message: Term, support: int) -> Term | None:
        """A recipe that adds up deducible terms and facts that are sums: elimination over GF(2)."""
        remainder: set[Term] = set()
        parts: list[Term] = []
        for summand in summands(xor, message):
            recipe = self.recipe(summand, support)
            if recipe is None:
                remainder.add(summand)
            else:
                parts.append(recipe)
        rows: list[tuple[Term, set[Term], list[Term]]] = []
        for i in self.active(support):
            value = self.values[i]
            if remainder and value.is_sum:
                row, sources = set(value.args), [fact(i)]
                for pivot, other, others in rows:
                    if pivot in row:
                        row, sources = row ^ other, sources + others
                if row:
                    pivot = next(iter(row))
                    rows.append((pivot, row, sources))
                    if pivot in remainder:
                        remainder, parts = remainder ^ row, parts + sources
        return None if remainder else add(xor, parts)
