"""Case splits: one state for each most general solution, and a generic state with their disequations.

The solver takes the stuck parts of facts to stay stuck, and a solution may bring new ones. Where the frames
rewrite alike, a solution is *shared*: it stands only for the choices under which its recipes are stuck, and
so does its disequation. Any other stands for every choice that equals its recipes, and its state is split
again where a fact rewrites. docs/soundness.md has the argument.
"""

from __future__ import annotations

from typing import Final

from ..base.errors import Incomplete
from ..knowledge.bases import KnowledgeBase
from ..knowledge.solutions import ALWAYS, AND_MORE, ENDLESS_SOLUTIONS, disjoint, instance, solution_of
from ..term.fingerprints import occurs
from ..term.narrowing import greatest_support, unstable
from ..term.rewriting import Substitution
from ..term.terms import OPEN, Term, is_pack, pack
from . import arithmetic
from .coupling import Coupling, mirror
from .disequations import restated, staying_stuck
from .states import MEMBER, Config, Disequation, State
from .stuck import before_rewriting, defined_parts, is_stuck, rewrite_alike, rewriting_solutions, share_basis

ENDLESS: Final = "the refinement of the attacker's inputs does not end"

_MOST_RESPLITS: Final = 3  # one inside another


class Split:
    """Each `refined` state comes with the solutions that lead to it. `incompleteness` says why some may be
    missing.
    """

    def __init__(self, generic: State) -> None:
        self.refined: list[tuple[list[Term], State]] = []
        self.generic = generic
        self.incompleteness = ""


def split(
    state: State, solutions: dict[Term, KnowledgeBase], hides_redexes: bool = False, is_coupled: bool = False
) -> Split:
    """A solution, or a comparison of numbers, comes with the knowledge base that it was found in."""
    return _Splitter(member_bases(state), hides_redexes, is_coupled).split(state, solutions, 0)


def member_bases(state: State) -> list[KnowledgeBase]:
    return list(dict.fromkeys([config.knowledge for config in state.configs if config.lenient == MEMBER]))


class _Splitter:
    """`bases` are those of the state before any split, whose facts are known to stay stuck."""

    def __init__(self, bases: list[KnowledgeBase], hides_redexes: bool, is_coupled: bool) -> None:
        self.bases = bases
        self.is_coupled = is_coupled
        self.hides_redexes = hides_redexes

    def _rewrite_alike(self, support: int) -> bool:
        return not self.hides_redexes and rewrite_alike(self.bases, support)

    def split(self, state: State, solutions: dict[Term, KnowledgeBase], depth: int) -> Split:
        result = Split(state)
        excluded: list[Disequation] = []
        for found, knowledge in solutions.items():
            if found is AND_MORE:
                result.incompleteness = ENDLESS_SOLUTIONS
                continue
            if arithmetic.is_comparison(found) and arithmetic.has_open_sum(found):
                result.incompleteness = arithmetic.SUM_COMPARED
                continue
            if arithmetic.is_comparison(found):
                assuming = self._assuming(state, found, excluded)
                result.refined += assuming
                excluded += [Disequation(arithmetic.failing(found), None) for _ in assuming]
                continue
            solution, is_shared = self._to_take(found)
            earlier = [
                other
                for other in excluded
                if not (is_shared and _is_plain(other) and disjoint(other.solution, solution))
            ]
            choice = self._choice(state, solution)
            may_rewrite = not is_shared and choice.may_rewrite(member_bases(state))
            disequations = earlier + state.disequations
            if may_rewrite:
                disequations = [self._with_knowledge(other, state.knowledge()) for other in disequations]
            refined = _refine(state, choice, disequations, is_shared)
            if refined is not None:
                excluded.append(Disequation(solution, None if is_shared else knowledge))
                inner = self._resplit(refined, depth + 1) if depth or may_rewrite else Split(refined)
                result.refined.append(([solution], inner.generic))
                result.refined += [([solution, *more], other) for more, other in inner.refined]
                result.incompleteness = result.incompleteness or inner.incompleteness
        if excluded:
            result.generic = State(state.configs, state.disequations + excluded, [])
        return result

    def _choice(self, state: State, solution: Term) -> _Choice:
        return _Choice(instance(solution), Coupling(state) if self.is_coupled else None)

    def _assuming(
        self, state: State, comparison: Term, excluded: list[Disequation]
    ) -> list[tuple[list[Term], State]]:
        """The state in which the comparison holds, if there are numbers for it."""
        disequations = [*state.disequations, *excluded, Disequation(arithmetic.holding(comparison), None)]
        numbers = arithmetic.Arithmetic([disequation.solution for disequation in disequations])
        if numbers.instance() is None:
            return []
        renaming = numbers.renaming()
        refined = _refine(state, self._choice(state, renaming), disequations, True)
        return [] if refined is None else [([renaming], refined)]

    def _to_take(self, solution: Term) -> tuple[Term, bool]:
        """The solution, and whether it is shared. If only its early variables can be, they go first."""
        support = greatest_support(solution)
        has_rules = bool(defined_parts(solution))
        if self._rewrite_alike(support) if has_rules else share_basis(self.bases, support):
            return solution, True
        bound = {solution.args[i]: solution.args[i + 1] for i in range(0, len(solution.args), 2)}
        early = solution_of({x: bound[x] for x in bound if has_rules and self._rewrite_alike(x.support)})
        return (early, True) if defined_parts(early) else (solution, False)

    def _with_knowledge(self, disequation: Disequation, knowledge: KnowledgeBase) -> Disequation:
        """At a support where the frames differ, no disequation rests on its recipes being stuck."""
        if disequation.knowledge is None and not self._rewrite_alike(greatest_support(disequation.solution)):
            return disequation if not _is_plain(disequation) else Disequation(disequation.solution, knowledge)
        return disequation

    def _resplit(self, state: State, depth: int) -> Split:
        """By the solutions under which a fact rewrites."""
        solutions: dict[Term, KnowledgeBase] = {}
        for knowledge in member_bases(state):
            for i in range(len(knowledge.values)):
                if knowledge.retired[i] > i:
                    for solution in rewriting_solutions(knowledge, knowledge.values[i]):
                        solutions.setdefault(solution, knowledge)
        if depth <= _MOST_RESPLITS or not solutions:
            return self.split(state, solutions, depth)
        result = Split(state)
        result.incompleteness = ENDLESS
        return result


def _is_plain(disequation: Disequation) -> bool:
    """It rules out a shared solution."""
    return disequation.knowledge is None and is_pack(disequation.solution)


def _refine(state: State, choice: _Choice, disequations: list[Disequation], is_shared: bool) -> State | None:
    """None if no attacker can make the choice and avoid the disequations."""
    try:
        kept = _disequations_under(choice, disequations, state.knowledge())
        if kept is None:
            return None
        for part in defined_parts(pack(list(choice.images.values()))) if is_shared else []:
            term = before_rewriting(part, choice.knowledge(state.knowledge()))
            if not is_stuck(term):
                return None
            if term.open:
                kept.append(staying_stuck(part))
        return State([choice.config(config) for config in state.configs], kept, [])
    except _Circular:
        return None


def _disequations_under(
    choice: _Choice, disequations: list[Disequation], first: KnowledgeBase
) -> list[Disequation] | None:
    kept: list[Disequation] = []
    for disequation in disequations:
        before = disequation.knowledge or first
        after = choice.knowledge(before)
        if disequation.solution.mask & choice.recipes.mask or after is not before:
            left = restated(disequation, choice.recipes, after)
            if ALWAYS in left:
                return None
            own = None if disequation.knowledge is None else after
            kept += [Disequation(again, own) for again in left if again is not AND_MORE]
        else:
            kept.append(disequation)
    return kept


def _stays_inside(variable: Term, message: Term) -> bool:
    """It is a proper part of every instance of the message, as no rule and no sum can take it out."""
    if message.is_sum or message.head.rules or not occurs(variable, message):
        return False
    return any(arg is variable or _stays_inside(variable, arg) for arg in message.args)


class _Circular(Exception):
    """A variable with an open domain would be a proper part of its own message, which no message is."""


class _Choice:
    """Recipes for some variables, and the messages that they give in each frame."""

    def __init__(self, images: dict[Term, Term], coupling: Coupling | None) -> None:
        self.images = images
        self.coupling = coupling
        self.recipes = Substitution(dict(images))
        self._bases: dict[KnowledgeBase, tuple[Substitution, KnowledgeBase]] = {}

    def may_rewrite(self, bases: list[KnowledgeBase]) -> bool:
        """In one of the frames, an instance of one of the messages."""
        if not any(
            unstable(knowledge.value(recipe)) for knowledge in bases for recipe in self.images.values()
        ):
            return False
        if any(variable.support == OPEN for variable in self.images):
            raise Incomplete("an input with an open domain may rewrite in some frames only")
        return True

    def _in(self, knowledge: KnowledgeBase) -> tuple[Substitution, KnowledgeBase]:
        result = self._bases.get(knowledge)
        if result is None:
            messages, coupling = self._messages(knowledge), self.coupling
            if coupling is not None:
                theirs = self._messages(coupling.twin(knowledge))
                messages.update({mirror(x): coupling.mirrored(message) for x, message in theirs.items()})
            substitution = Substitution(messages)
            result = (substitution, knowledge.substituted(substitution))
            self._bases[knowledge] = result
        return result

    def _messages(self, knowledge: KnowledgeBase) -> dict[Term, Term]:
        """The facts that one recipe uses may hold the other variables."""
        messages = {
            variable: knowledge.value(recipe)
            for variable, recipe in self.images.items()
            if knowledge.reach(variable.support) <= len(knowledge.values)
        }
        for variable in self.images:
            value = messages.get(variable)
            if value is not None:
                if _stays_inside(variable, value):
                    raise _Circular
                if occurs(variable, value):
                    raise Incomplete("an input with an open domain would be a part of its own recipe")
                for other, message in messages.items():
                    if message.mask & variable.mask:
                        messages[other] = Substitution({variable: value}).message(message)
        return messages

    def knowledge(self, knowledge: KnowledgeBase) -> KnowledgeBase:
        return self._in(knowledge)[1] if knowledge.mask & self.recipes.mask else knowledge

    def config(self, config: Config) -> Config:
        mask = config.knowledge.mask
        for process in config.bag:
            mask |= process.mask
        if not mask & self.recipes.mask:
            return config
        substitution, knowledge = self._in(config.knowledge)
        return config.substituted(knowledge, substitution)
