"""Unification of normal forms, modulo xor and the permutative equations.

Every variable here stands for any message. `knowledge.deducibility` overrides the steps that differ for a
recipe variable.
"""

from __future__ import annotations

from typing import Final

from ..base.errors import Incomplete
from ..base.interrupts import INTERRUPTS
from .fingerprints import atoms, occurs
from .rewriting import Substitution, add, match, summands
from .terms import FREE, Permutation, Symbol, Term, atom, make, pack, subterms
from .xor import XorUnification, factors_within, is_circular, stays_inside

Equations = list[tuple[Term, Term]]

_MOST_STEPS: Final = 200


class Bindings:
    """A substitution, as a chain of single bindings that shares its past with other branches."""

    def __init__(self, earlier: Bindings | None, variable: Term, value: Term, recipe: Term) -> None:
        self.earlier = earlier
        self.variable = variable
        self.recipe = recipe
        self.step = Substitution({variable: value})
        self.mask: int = variable.mask if earlier is None else variable.mask | earlier.mask


def resolve(bindings: Bindings | None, message: Term) -> Term:
    if bindings is None or not message.mask & bindings.mask:
        return message
    return bindings.step.message(resolve(bindings.earlier, message))


def may_unify(left: Term, right: Term) -> bool:
    """False only if no instance makes the two equal."""
    INTERRUPTS.check()
    if left is right or left.is_variable or right.is_variable:
        return True
    if not (left.open or right.open):
        return False
    if left.is_sum or right.is_sum:
        return True
    if left.head is not right.head or len(left.args) != len(right.args):
        return False
    return bool(left.head.permutations) or all(
        may_unify(left.args[i], right.args[i]) for i in range(len(left.args))
    )


def _yields_to(left: Term, right: Term) -> bool:
    """Of two variables, `left` is the one to eliminate: it may use more, or is the solver's own."""
    if (left.kind == FREE) != (right.kind == FREE):
        return left.kind == FREE
    if left.support != right.support:
        return left.support > right.support
    return left.kind > right.kind if left.kind != right.kind else left.digest > right.digest


def _always_inside(variable: Term, term: Term) -> bool:
    """No instance cancels this occurrence."""
    INTERRUPTS.check()
    if term is variable:
        return True
    if term.is_sum or not occurs(variable, term):
        return False
    return not term.has_sum or any(_always_inside(variable, arg) for arg in term.args)


class Unifier:
    """Its new variables are numbered within a `family`, so that those of two unifiers can be told apart."""

    def __init__(self, family: int = 1) -> None:
        self.family = family
        self.made = 0
        self.found: list[Bindings | None] = []

    def solve(self, equations: Equations) -> list[Bindings | None]:
        """A complete set of solutions."""
        self.found = []
        self._run(list(equations), None, 0)
        return self.found

    def free_variable(self) -> Term:
        self.made += 1
        return atom(FREE, self.family, self.made)

    def _unrestricted(self, variable: Term) -> bool:
        return True

    def _like(self, variable: Term) -> Term:
        return self.free_variable()

    def _skeleton(self, term: Term, variable: Term) -> Term:
        return make(term.head, tuple([self._like(variable) for _ in term.args]))

    def _run(self, pending: Equations, bindings: Bindings | None, steps: int) -> None:
        while pending:
            INTERRUPTS.check()
            left, right = pending.pop()
            left, right = resolve(bindings, left), resolve(bindings, right)
            if left is right:
                continue
            if left.is_sum or right.is_sum:
                xor = left.head if left.is_sum else right.head
                self._cancel(xor, add(xor, [left, right]), pending, bindings, steps + 1)
                return
            if right.is_variable and (not left.is_variable or _yields_to(right, left)):
                left, right = right, left
            if left.is_variable:
                recipe = self._recipe(left, right)
                if recipe is None:
                    self._instantiate(left, right, pending, bindings, steps)
                    return
                bindings = Bindings(bindings, left, right, recipe)
            elif left.head is not right.head or not may_unify(left, right):
                return
            else:
                for permutation in left.head.permutations:
                    self._permute(permutation, left, right, pending, bindings, steps)
                for i in range(len(left.args)):
                    pending.append((left.args[i], right.args[i]))
        self.found.append(bindings)

    def _permute(
        self,
        permutation: Permutation,
        left: Term,
        right: Term,
        pending: Equations,
        bindings: Bindings | None,
        steps: int,
    ) -> None:
        """The two terms are the two sides of an instance of the equation."""
        images: dict[Term, Term] = {}
        shaped: Equations = []
        for pattern, arg in zip(permutation.left + permutation.right, left.args + right.args, strict=True):
            if pattern.is_variable and pattern not in images:
                images[pattern] = arg
            elif may_unify(pattern, arg):
                shaped.append((arg, pattern))
            else:
                return
        inner = [x for x in atoms(pack(list(permutation.left))) if x.is_variable and x not in images]
        instance = Substitution(images | {x: self.free_variable() for x in inner})
        # The left term's arguments are solved first. They get smaller, and fix the size of the rest.
        equations = [(arg, instance.message(pattern)) for arg, pattern in reversed(shaped)]
        if not inner:
            self._run(pending + equations, bindings, steps)
            return
        if steps > _MOST_STEPS:
            raise Incomplete("an equation modulo the permutative ones does not reach a solved form")
        for solved in self._solved_forms(equations, steps + 1):
            self._run(pending + solved, bindings, steps + 1)

    def _solved_forms(self, equations: Equations, steps: int) -> list[Equations]:
        """For any messages. Taken one at a time, the equations could each make the other larger for ever."""
        plain = Unifier(self.family)
        plain.made = self.made
        plain._run(list(equations), None, steps)
        self.made = plain.made
        unknowns = [x for x in atoms(pack([side for pair in equations for side in pair])) if x.is_variable]
        images: list[Term] = []
        for image in [resolve(bindings, pack(unknowns)) for bindings in plain.found]:
            if not any(match(known, image, {}) for known in images):
                images = [*[known for known in images if not match(image, known, {})], image]
        return [list(zip(unknowns, image.args, strict=True)) for image in images]

    def _recipe(self, variable: Term, value: Term) -> Term | None:
        """The recipe with which the variable can be bound to the value as it stands."""
        return None if occurs(variable, value) else value

    def _instantiate(
        self, variable: Term, value: Term, pending: Equations, bindings: Bindings | None, steps: int
    ) -> None:
        """For a variable that cannot be bound to the value as it stands."""
        if _always_inside(variable, value):
            return
        if occurs(variable, value):
            xor = next(part.head for part in subterms(value) if part.is_sum)
            self._cancel(xor, add(xor, [variable, value]), pending, bindings, steps + 1)
            return
        self._build(variable, value, pending, bindings, steps)

    def _build(
        self, variable: Term, value: Term, pending: Equations, bindings: Bindings | None, steps: int
    ) -> None:
        """The variable is the value's own symbol, over new variables."""
        built = self._skeleton(value, variable)
        self._run([*pending, (built, value)], Bindings(bindings, variable, built, built), steps)

    def _cancel(
        self, xor: Symbol, total: Term, pending: Equations, bindings: Bindings | None, steps: int
    ) -> None:
        """Solve `total = 0`. Each branch settles what becomes of one summand, and then tries again."""
        if steps > _MOST_STEPS:
            raise Incomplete("an equation modulo xor does not reach a solved form")
        assert xor.zero is not None
        variables = [term for term in summands(xor, total) if term.is_variable]
        factors = [term for term in summands(xor, total) if not term.is_variable]
        again = [*pending, (total, xor.zero)]
        if not variables:
            if factors:
                self._equate(factors[0], factors, again, bindings, steps)
            else:
                self._run(pending, bindings, steps)
            return
        variable = self._latest(variables, factors)
        around = [factor for factor in factors if occurs(variable, factor)]
        if around:
            self._solve_nested(xor, total, around[0], pending, bindings, steps)
        else:
            self._isolate(xor, total, variable, pending, bindings, steps)

    def _isolate(
        self,
        xor: Symbol,
        total: Term,
        variable: Term,
        pending: Equations,
        bindings: Bindings | None,
        steps: int,
    ) -> None:
        """The variable is the sum of the other summands, none of which holds it."""
        rest = add(xor, [total, variable])
        self._run(pending, Bindings(bindings, variable, rest, rest), steps)

    def _latest(self, variables: list[Term], factors: list[Term]) -> Term:
        """The variable that may use the most, if possible one that is nowhere else in the sum."""
        latest = variables[0]
        for variable in variables:
            if _yields_to(variable, latest):
                latest = variable
        for variable in [latest, *variables]:
            as_late = self._unrestricted(variable) or (
                latest.kind != FREE and variable.support == latest.support
            )
            if as_late and not any(occurs(variable, factor) for factor in factors):
                return variable
        return latest

    def _equate(
        self, factor: Term, others: list[Term], pending: Equations, bindings: Bindings | None, steps: int
    ) -> None:
        for other in dict.fromkeys(others):
            if other is not factor and may_unify(factor, other):
                self._run([*pending, (factor, other)], bindings, steps)

    def _solve_nested(
        self,
        xor: Symbol,
        total: Term,
        around: Term,
        pending: Equations,
        bindings: Bindings | None,
        steps: int,
    ) -> None:
        """The factor `around` holds the variable that would have been solved for."""
        changes = XorUnification(xor, self._unrestricted, self.free_variable).solved_form(total, pack([]))
        if changes is not None:
            for variable, value in changes:
                bindings = Bindings(bindings, variable, value, value)
            self._run(pending, bindings, steps)
            return
        assert xor.zero is not None
        within = factors_within(total)
        for i in range(len(within)):
            self._equate(within[i], within[:i], [*pending, (total, xor.zero)], bindings, steps)
        if not is_circular(total):
            for holder in total.args:
                if holder.is_variable and not stays_inside(holder, around, [around]):
                    self._absorb(xor, total, around, holder, pending, bindings, steps)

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
        """The factor is a summand of the holder's value."""
        assert xor.zero is not None
        built, remainder = self._skeleton(factor, holder), self._like(holder)
        value = add(xor, [remainder, built])
        smaller = add(xor, [total, factor, holder, remainder])
        self._run(
            [*pending, (built, factor), (smaller, xor.zero)], Bindings(bindings, holder, value, value), steps
        )
