"""Coupled sides: a biprocess in which each side may use the values of the other.

Each configuration then computes both sides' values, and a message is a pair of its own and the other's. One
recipe gives two messages. The configuration's own is the recipe variable, and the other's is the variable's
*mirror*. Each test runs in both configurations, so one on mirrors alone is solved where they are variables.
"""

from __future__ import annotations

from typing import Final

from ..knowledge.bases import KnowledgeBase
from ..term.narrowing import unifiers, variables
from ..term.rewriting import Substitution
from ..term.terms import FREE, MIRROR, OPEN, RECIPE_VARIABLE, Term, atom, make, pack, subterms
from .states import State

ENTANGLED: Final = "a process mixes the two sides' values of one of the attacker's inputs"

_FAMILY: Final = 9  # of the variables that stand for mirrors in a near miss


def mirror(variable: Term) -> Term:
    return make(MIRROR, (variable,))


def relaxed(miss: Term) -> Term:
    """With any message in place of each mirror."""
    if not miss.has_mirror:
        return miss
    mirrors = [part for part in subterms(miss) if part.head is MIRROR]
    images = {part: atom(FREE, _FAMILY, part.args[0].head.label) for part in mirrors}
    return Substitution(images).message(miss)


class Coupling:
    """Of the two configurations of a state."""

    def __init__(self, state: State) -> None:
        self._configs = state.configs
        self._one = state.configs[0].knowledge
        self._other = state.configs[-1].knowledge

    def twin(self, knowledge: KnowledgeBase) -> KnowledgeBase:
        return self._other if knowledge is self._one else self._one

    def mirrored(self, message: Term) -> Term:
        """A message of one configuration, as the other one writes it."""
        images = {x: mirror(x) for x in variables(message) if not self._is_common(x)}
        return Substitution(images | {mirror(x): x for x in variables(message)}).message(message)

    def is_entangled(self, miss: Term) -> bool:
        """It asks how the values of the two sides relate, which neither configuration can solve.

        That is no loss in the premise of a restriction: taking the values to differ leaves more runs.
        """
        if any(part.head.is_premise for part in subterms(miss)):
            return False
        for unifier in unifiers(miss):
            for binding in unifier:
                inside = variables(pack(list(binding)))
                has_mirror = any(x.kind == FREE and x.support == _FAMILY for x in inside)
                if has_mirror and any(x.kind != FREE and not self._is_common(x) for x in inside):
                    return True
        return False

    def _is_common(self, variable: Term) -> bool:
        """It is one message on both sides, and both write it so: a number, or made from facts that agree.

        The facts may have come to agree only since its mirror was made.
        """
        support = variable.support
        is_closed = variable.kind == RECIPE_VARIABLE and support != OPEN
        if not (
            variable.head.number or (is_closed and self._one.values[:support] == self._other.values[:support])
        ):
            return False
        holders = [process for config in self._configs for process in config.bag if process.has_mirror]
        return mirror(variable) not in subterms(pack(holders))
