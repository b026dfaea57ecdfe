"""Constraints on the numbers that the attacker sends.

A comparison of variables is a near miss with no finite set of solutions. So its state is split into one that
assumes it and one that rules it out. Both constraints stand among the disequations. A variable that is in no
assumed comparison is still a new name in the generic instance, and so no number.

Steps see only terms. So the variables of a state that assumes a comparison are renamed to ones that carry its
bounds, and the comparison then computes.
"""

from __future__ import annotations

from hashlib import blake2b
from typing import Final

from ..base.errors import Incomplete
from ..knowledge.bases import KnowledgeBase
from ..knowledge.solutions import ALWAYS, solution_of
from ..term import numbers
from ..term.numbers import ZERO, Bound, name_of, parse
from ..term.rewriting import Substitution
from ..term.terms import RECIPE_VARIABLE, STORE, UNIVERSAL, Numerals, Symbol, Term, atom, is_pack, make

SUM_COMPARED: Final = "a number that is compared may be a xor of the attacker's inputs"

_HOLDS: Final = Symbol("$holds")
_FAILS: Final = Symbol("$fails")
_GAPS: Final[dict[str, dict[tuple[str, str], int]]] = STORE.table()


def is_comparison(term: Term) -> bool:
    return term.head.numerals is not None


def is_constraint(term: Term) -> bool:
    return term.head is _HOLDS or term.head is _FAILS


def holding(comparison: Term) -> Term:
    return make(_HOLDS, (comparison,))


def failing(comparison: Term) -> Term:
    return make(_FAILS, (comparison,))


def _operands(comparison: Term) -> list[Term]:
    """What is under the successors of each side, unless that is zero."""
    numerals = comparison.head.numerals
    assert numerals is not None
    return [base for base, _ in [parse(side, numerals) for side in comparison.args] if base is not None]


def may_hold(comparison: Term) -> bool:
    """Each side is a number or a variable, under successors."""
    return all(base.kind == RECIPE_VARIABLE for base in _operands(comparison))


def has_open_sum(comparison: Term) -> bool:
    """A side is a sum that some choice may make a number. Constraints cannot say which."""
    return any(base.is_sum and base.open for base in _operands(comparison))


def restated(constraint: Term, choice: Substitution, knowledge: KnowledgeBase) -> list[Term]:
    """What is left of it under the choice, or `ALWAYS` if it rules the choice out."""
    comparison = constraint.args[0]
    again = make(comparison.head, tuple([knowledge.value(choice.recipe(side)) for side in comparison.args]))
    if may_hold(again):
        return [make(constraint.head, (again,))]
    if constraint.head is _HOLDS and has_open_sum(again):
        raise Incomplete(SUM_COMPARED)
    return [ALWAYS] if constraint.head is _HOLDS else []


class Arithmetic:
    """What a list of disequations and constraints says about numbers."""

    def __init__(self, solutions: list[Term]) -> None:
        self.variables: dict[str, Term] = {}
        self._bounds: list[Bound] = []
        self._excluded: list[list[Bound]] = []
        self._numerals: Numerals | None = None
        constraints = [each for each in solutions if is_constraint(each) and may_hold(each.args[0])]
        for constraint in constraints:
            self._numerals = constraint.args[0].head.numerals
            if constraint.head is _HOLDS:
                self._assume(constraint.args[0])
        for constraint in constraints:
            if constraint.head is _FAILS:
                self._exclude([constraint.args[0].args], False)
        for solution in solutions if self.variables else []:
            if is_pack(solution):
                self._exclude([solution.args[i : i + 2] for i in range(0, len(solution.args), 2)], True)

    def _parsed(self, term: Term) -> tuple[Term | None, int]:
        assert self._numerals is not None
        return parse(term, self._numerals)

    def _assume(self, comparison: Term) -> None:
        (large, more), (small, less) = self._parsed(comparison.args[0]), self._parsed(comparison.args[1])
        self.variables.update({name_of(base): base for base in (large, small) if base is not None})
        self._bounds.append((name_of(large), name_of(small), less - more))

    def _exclude(self, pairs: list[tuple[Term, ...]], are_equal: bool) -> None:
        """Rules out that in each pair the first is at least, or is, the second, if all are numbers."""
        conjunction: list[Bound] = []
        universals: dict[Term, tuple[str, int]] = {}
        for pair in pairs:
            (left, more), (right, less) = self._parsed(pair[0]), self._parsed(pair[1])
            if not self._is_number(left):
                return
            if right is not None and right.kind == UNIVERSAL and right not in universals:
                universals[right] = (name_of(left), more - less)
                conjunction.append((name_of(left), ZERO, less - more))
                continue
            if not (right in universals or self._is_number(right)):
                return
            name, offset = (
                universals[right] if right is not None and right in universals else (name_of(right), 0)
            )
            gap = offset + less - more
            conjunction += [(name_of(left), name, gap), *([(name, name_of(left), -gap)] if are_equal else [])]
        self._excluded.append(conjunction)

    def _is_number(self, base: Term | None) -> bool:
        return base is None or self.variables.get(name_of(base)) is base

    def instance(self) -> dict[Term, Term] | None:
        """Numerals for the variables that are numbers. None if there are none that meet the constraints."""
        values = numbers.solve(self._bounds, self._excluded)
        if values is None or self._numerals is None:
            return None if values is None else {}
        return {x: numbers.numeral(values[name], self._numerals) for name, x in self.variables.items()}

    def renaming(self) -> Term:
        """A solution that gives each variable the bounds. They must have an `instance`."""
        gaps = numbers.closure(self._bounds) or {}
        digest = blake2b(repr(sorted(gaps.items())).encode(), digest_size=8).hexdigest()
        renamed: dict[Term, Term] = {}
        for name, variable in self.variables.items():
            bounded = atom(RECIPE_VARIABLE, variable.support, f"{name}|{digest}")
            bounded.head.number, bounded.head.gaps = name, _GAPS.setdefault(digest, gaps)
            if bounded is not variable:
                renamed[variable] = bounded
        return solution_of(renamed)
