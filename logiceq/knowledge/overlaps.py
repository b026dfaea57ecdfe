"""Deduction rules for theories in which the attacker has several ways to build one message.

A permutative equation gives it another spelling, and a builder gives it a rule that ends in the message. So a
deduction fact may lie beneath a pattern in ways that the pattern does not show, and two such ways may meet in
a test. They are all worked out here, once for each theory. docs/soundness.md has the argument.

A *claim* is a recipe with holes, each of which has a goal: the form of the message that fills it. It says
that the recipe does the same in equivalent frames. A goal is met by a fact, by its own symbol, or by a
builder. The first is a deduction rule, and the others are smaller claims.
"""

from __future__ import annotations

from contextlib import suppress
from typing import Final

from ..base.errors import Incomplete
from ..term.narrowing import unifiers, variables
from ..term.rewriting import Substitution, match, matches, spellings
from ..term.terms import FREE, RewriteRule, Symbol, Term, Use, atom, is_pack, make, pack, subterms
from ..term.unification import Bindings, Equations, Unifier, resolve
from .bases import KnowledgeBase
from .deduction_rules import SUBJECT, DeductionRule, fact_hole, hole

_MOST_CLAIMS: Final = 400
_MOST_INSTANCES: Final = 12  # of earlier claims, from which a new one may follow
_FAMILY: Final = 7  # of the variables of goals


class _Claim:
    """With a `result`, the recipe applies a rule and gives that. Without, it is a test, as a pack of two."""

    def __init__(self, recipe: Term, goals: Equations, result: Term | None) -> None:
        self.recipe = recipe
        self.goals = goals
        self.result = result

    def under(self, bindings: Bindings | None) -> _Claim:
        goals = [(own, resolve(bindings, goal)) for own, goal in self.goals]
        return _Claim(self.recipe, goals, None if self.result is None else resolve(bindings, self.result))

    def filled(self, own: Term, recipe: Term, goals: Equations) -> _Claim:
        """With the recipe, and its goals, in place of a hole."""
        others = [pair for pair in self.goals if pair[0] is not own]
        return _Claim(Substitution({own: recipe}).recipe(self.recipe), others + goals, self.result)


def is_overlapped(rule: RewriteRule) -> bool:
    """A part of the rule's left side can be built in another way than it is written."""
    return any(_has_other_ways(part) for part in subterms(rule.left)[:-1])


def _has_other_ways(pattern: Term) -> bool:
    unifier = Unifier(_FAMILY)
    ways = [permutation.left for permutation in pattern.head.permutations]
    renamed = [_renamed(unifier, pack(list(args))) for args in ways]
    return bool(pattern.head.builders) or any(
        unifier.solve([(pack(list(pattern.args)), way)]) for way in renamed
    )


def _renamed(unifier: Unifier, term: Term) -> Term:
    return Substitution({old: unifier.free_variable() for old in variables(term)}).message(term)


class Overlaps:
    """Gives the symbols their `uses`. The `unprompted` deduction rules need no fact."""

    def __init__(self, symbols: list[Symbol], rules: list[RewriteRule]) -> None:
        self.unprompted: list[DeductionRule] = []
        self.incompleteness = ""
        self._unifier = Unifier(_FAMILY)
        self._holes = 0
        self._earlier: list[_Claim] = []
        builders = {builder.rule: builder for head in symbols for builder in head.builders}
        pending: list[_Claim] = []
        for head in symbols:
            pending += self._meetings(head)
        for rule in rules:
            recipe, goals, right = self._step(rule)
            if rule not in builders or builders[rule].anchor >= 0:
                pending.append(_Claim(recipe, goals, right))
            elif rule.left.head.fails:
                pending.append(_Claim(pack([recipe, recipe]), goals, None))
        while pending and len(self._earlier) < _MOST_CLAIMS:
            pending += self._cases(pending.pop(0))
        if pending:
            self.incompleteness = "the ways to build one message overlap without end"

    def _applied(self, head: Symbol, args: tuple[Term, ...]) -> tuple[Term, Equations]:
        """The symbol over new holes, whose goals are the arguments."""
        goals = [(hole(self._holes + i), args[i]) for i in range(len(args))]
        self._holes += len(args)
        return make(head, tuple([own for own, _ in goals])), goals

    def _step(self, rule: RewriteRule) -> tuple[Term, Equations, Term]:
        """A use of the rule, and what it gives."""
        left, right = _renamed(self._unifier, pack([pack(list(rule.left.args)), rule.right])).args
        recipe, goals = self._applied(rule.left.head, left.args)
        return recipe, goals, right

    def _meetings(self, head: Symbol) -> list[_Claim]:
        """The tests in which two ways to build a message meet, for messages that start with the symbol."""
        claims: list[_Claim] = []
        for permutation in head.permutations if head.public else []:
            both = pack([pack(list(permutation.left)), pack(list(permutation.right))])
            left, right = _renamed(self._unifier, both).args
            one, goals = self._applied(head, left.args)
            other, more = self._applied(head, right.args)
            claims.append(_Claim(pack([one, other]), goals + more, None))
        for builder in head.builders:
            head.is_ambiguous = True
            recipe, goals, result = self._step(builder.rule)
            own = hole(self._holes)
            self._holes += 1
            claim = _Claim(pack([recipe, own]), [*goals, (own, result)], None)
            if builder.anchor < 0:
                claims += self._expanded(claim, own, result)
                continue
            # The solver might build the other side in the same way, so each of its ways is spelt out.
            others = [self._only_by_fact(claim, own), *self._constructed(claim, own, result)]
            for built, anchor in self._by_builders(claim, own, result):
                others.append(built if anchor is None else self._only_by_fact(built, anchor))
            for meeting in others:
                self._by_fact(meeting, goals[builder.anchor][0])
        return claims

    def _cases(self, claim: _Claim) -> list[_Claim]:
        """The smaller claims from which this one follows, together with the deduction rules that it adds."""
        claim = _simplified(claim)
        if not claim.recipe.head.is_ordered:
            instances = self._instances(claim)
            claim = _as_test(claim, instances)
            if claim.result is None and _follows(claim.recipe, instances):
                return []
        self._earlier.append(claim)
        shaped = [pair for pair in claim.goals if not pair[1].is_variable]
        if not shaped:
            self.unprompted.append(DeductionRule(claim.recipe, claim.goals, [], False))
            return []
        own, goal = next((pair for pair in shaped if not pair[1].head.builders), shaped[0])
        if claim.recipe.head.is_ordered and goal.head.builders:
            self.incompleteness = f"a rule of {claim.recipe.head.label} matches on what another rule builds"
            self._by_fact(claim, own)
            return []
        return self._expanded(claim, own, goal)

    def _expanded(self, claim: _Claim, own: Term, goal: Term) -> list[_Claim]:
        self._by_fact(claim, own)
        found = self._constructed(claim, own, goal)
        for built, anchor in self._by_builders(claim, own, goal):
            if anchor is None:
                found.append(built)
            else:
                self._by_fact(built, anchor)
        return found

    def _constructed(self, claim: _Claim, own: Term, goal: Term) -> list[_Claim]:
        """With the goal's own symbol in the hole, in each spelling."""
        if not goal.head.public:
            return []
        args = tuple([self._unifier.free_variable() for _ in goal.args])
        recipe, goals = self._applied(goal.head, args)
        solved = self._unifier.solve([(make(goal.head, args), goal)])
        return [claim.filled(own, recipe, goals).under(bindings) for bindings in solved]

    def _by_builders(self, claim: _Claim, own: Term, goal: Term) -> list[tuple[_Claim, Term | None]]:
        """With each builder in the hole, and the hole of its anchor if it has one."""
        found: list[tuple[_Claim, Term | None]] = []
        for builder in goal.head.builders:
            recipe, goals, result = self._step(builder.rule)
            anchor = None if builder.anchor < 0 else goals[builder.anchor][0]
            for bindings in self._unifier.solve([(result, goal)]):
                found.append((claim.filled(own, recipe, goals).under(bindings), anchor))
        return found

    def _only_by_fact(self, claim: _Claim, own: Term) -> _Claim:
        self._holes += 1
        strict = fact_hole(self._holes)
        return claim.filled(own, strict, [(strict, dict(claim.goals)[own])])

    def _by_fact(self, claim: _Claim, own: Term) -> None:
        """A tuple is never a fact for long, unless it may be an anchor."""
        goal = dict(claim.goals)[own]
        if goal.head.is_transparent and not goal.head.is_anchor:
            return
        rest = claim.filled(own, SUBJECT, [])
        goal.head.uses.append(Use(rest.recipe, rest.goals, goal))
        if is_pack(claim.recipe):
            for side in claim.recipe.args:
                side.head.is_ambiguous |= bool(side.head.permutations)

    def _instances(self, claim: _Claim) -> list[_Claim]:
        """Earlier claims, with distinct holes of this one in place of theirs."""
        found: list[_Claim] = []
        for earlier in self._earlier:
            if not earlier.recipe.head.is_ordered:
                goals = sorted(earlier.goals, key=lambda pair: pair[1].is_variable)
                _assign(earlier, goals, claim.goals, {}, {}, found)
        return found


def _assign(
    earlier: _Claim,
    pending: Equations,
    available: Equations,
    holes: dict[Term, Term],
    images: dict[Term, Term],
    found: list[_Claim],
) -> None:
    if len(found) >= _MOST_INSTANCES:
        return
    if not pending:
        result = None if earlier.result is None else Substitution(dict(images)).message(earlier.result)
        found.append(_Claim(Substitution(dict(holes)).recipe(earlier.recipe), [], result))
        return
    own, pattern = pending[0]
    for other, goal in available:
        if other in holes.values():
            continue
        for extended in matches([(pattern, goal)], images):
            _assign(earlier, pending[1:], available, holes | {own: other}, extended, found)


def _simplified(claim: _Claim) -> _Claim:
    """A goal that can be built from the others needs no hole of its own."""
    for own, goal in list(claim.goals):
        recipe = _composed(goal, {other: its for its, other in claim.goals if its is not own})
        if recipe is not None:
            claim = claim.filled(own, recipe, [])
    return claim


def _composed(message: Term, known: dict[Term, Term]) -> Term | None:
    """A recipe for the message from those that are `known`, in which no builder needs a fact."""
    if message in known or message.is_variable:
        return known.get(message)
    ways = [(message.head, args) for args in spellings(message) if message.head.public]
    for builder in message.head.builders:
        images: dict[Term, Term] = {}
        if builder.anchor < 0 and match(builder.rule.right, message, images):
            premises = Substitution(images).message(pack(list(builder.rule.left.args)))
            ways.append((builder.rule.left.head, premises.args))
    for head, args in ways:
        parts = [part for part in [_composed(arg, known) for arg in args] if part is not None]
        if len(parts) == len(args):
            return make(head, tuple(parts))
    return None


def _as_test(claim: _Claim, instances: list[_Claim]) -> _Claim:
    """A rule whose result is at hand anyway gives no new fact."""
    if claim.result is None:
        return claim
    known = {other.result: other.recipe for other in instances if other.result is not None}
    recipe = _composed(claim.result, known | {goal: own for own, goal in claim.goals})
    return claim if recipe is None else _Claim(pack([claim.recipe, recipe]), claim.goals, None)


def _follows(test: Term, instances: list[_Claim]) -> bool:
    """The test passes in every frame in which those recipes compute and those tests pass."""
    premises = [other.recipe if other.result is None else pack([other.recipe] * 2) for other in instances]
    attempts = [[], *[[premise] for premise in premises], premises]
    for chosen in attempts if len(premises) > 1 else attempts[:-1]:
        with suppress(Incomplete):
            if _implied(test, chosen):
                return True
    return False


def _implied(test: Term, premises: list[Term]) -> bool:
    whole = pack([test, *premises])
    free = Substitution({own: atom(FREE, 0, i) for i, own in enumerate(variables(whole))})
    test, *premises = KnowledgeBase([], []).value(free.recipe(whole)).args
    sides = [pack([premise.args[side] for premise in premises]) for side in (0, 1)]
    for unifier in unifiers(pack(sides)):
        left, right = Substitution(dict(unifier)).message(test).args
        if left is not right or left.fails:
            return False
    return True
