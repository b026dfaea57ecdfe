"""Configurations, and the states that gather them."""

from __future__ import annotations

from collections.abc import Hashable
from typing import Final

from ..knowledge.bases import KnowledgeBase
from ..term.rewriting import Substitution
from ..term.terms import Term, by_digest
from .closures import Bag

LEFT: Final = 1
RIGHT: Final = 2
BOTH: Final = 3

# How a configuration belongs to its state.
MEMBER: Final = 0  # its frame is statically equivalent to the state's
LENIENT: Final = 1  # it passes the state's tests, and perhaps more
WAVERING: Final = 2  # it is lenient, and has gone on after a near miss

Mark = tuple[str, Hashable]  # a name, and whatever a rule gives it: a term, a word or a number


class Config:
    """Processes and a frame, reached by the left process, the right one, or both.

    `spawned` are the processes that the last of its `steps` started, and `sent` is that step's output until
    the frame has taken it in.
    """

    def __init__(
        self, sides: int, knowledge: KnowledgeBase, bag: Bag, spawned: Bag, steps: int, lenient: int
    ) -> None:
        self.sides = sides
        self.knowledge = knowledge
        self.bag = bag
        self.spawned = spawned
        self.steps = steps
        self.lenient = lenient
        self.exempt = False  # its runs need no match
        self.sent: Term | None = None
        self.died: int = -1  # for a ghost, its age
        self.twins: set[Term] | None = None  # worked out by `reduction.symmetry`, when first asked for
        self._hash: int = -1

    def running(self, bag: Bag, spawned: Bag) -> Config:
        result = Config(self.sides, self.knowledge, bag, spawned, self.steps, self.lenient)
        result.exempt = self.exempt
        return result

    def copy(self) -> Config:
        result = self.running(self.bag, self.spawned)
        result.sent, result.died = self.sent, self.died
        return result

    def knowing(self, knowledge: KnowledgeBase, lenient: int) -> Config:
        """At the end of a step."""
        result = self.running(self.bag, self.spawned)
        result.knowledge, result.lenient, result.steps = knowledge, lenient, self.steps + 1
        return result

    def forgetting(self, knowledge: KnowledgeBase) -> Config:
        result = self.copy()
        result.knowledge = knowledge
        return result

    def following(self, side: int) -> Config:
        """As a configuration of that side alone, which needs no match."""
        if self.exempt and self.sides == side:
            return self
        result = self.copy()
        result.sides, result.exempt = side, True
        return result

    def wavering(self) -> Config:
        result = self.copy()
        result.lenient = WAVERING
        return result

    def substituted(self, knowledge: KnowledgeBase, substitution: Substitution) -> Config:
        if knowledge is self.knowledge and not any(process.mask & substitution.mask for process in self.bag):
            return self
        bag = tuple(sorted([substitution.message(process) for process in self.bag], key=by_digest))
        result = self.running(bag, tuple([substitution.message(process) for process in self.spawned]))
        result.knowledge = knowledge
        return result

    def __hash__(self) -> int:
        if self._hash < 0:
            self._hash = (hash(self.bag) ^ hash(self.knowledge) ^ self.sides) & ((1 << 60) - 1)
        return self._hash

    def __eq__(self, other: object) -> bool:
        return (
            isinstance(other, Config)
            and self.knowledge is other.knowledge
            and self.sides == other.sides
            and self.sent is other.sent
            and self.steps == other.steps
            and self.died == other.died
            and self.lenient == other.lenient
            and self.exempt == other.exempt
            and self.bag == other.bag
        )


class Disequation:
    """A solution that a state rules out, or an irreducibility constraint: a recipe that must not rewrite.

    With its own `knowledge`, it rules out whatever equals its recipes there. Without, any configuration of
    the state can judge, and it rules them out only as long as they are stuck.
    """

    def __init__(self, solution: Term, knowledge: KnowledgeBase | None) -> None:
        self.solution = solution
        self.knowledge = knowledge


class State:
    """The configurations that one trace reaches with statically equivalent frames.

    It stands for every choice of the attacker's variables that avoids the disequations. Its members come
    before its lenient configurations. `marks` are what a reduction remembers of the path. A state is
    `narrowed` if its last step told some configuration apart from it.
    """

    def __init__(self, configs: list[Config], disequations: list[Disequation], marks: list[Mark]) -> None:
        self.configs = configs
        self.disequations = disequations
        self.marks = marks
        self.narrowed = False

    def knowledge(self) -> KnowledgeBase:
        """One of the knowledge bases, which speaks for all."""
        return self.configs[0].knowledge

    def support(self) -> int:
        return len(self.configs[0].knowledge.values)

    def forget(self, facts: list[int]) -> None:
        """Retires these deduction facts from the start, in every configuration."""
        bases: dict[KnowledgeBase, KnowledgeBase] = {}
        for config in self.configs:
            if config.knowledge not in bases:
                bases[config.knowledge] = config.knowledge.without(facts)
        self.configs = [config.forgetting(bases[config.knowledge]) for config in self.configs]
