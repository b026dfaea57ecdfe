"""Turns written rules and equations into the core's own. Convergence is checked elsewhere."""

from __future__ import annotations

from contextlib import suppress
from typing import NamedTuple

from ..base.errors import InputError
from ..base.places import Place
from ..calculus.core import App, DeclaredPermutation, DeclaredRule, Expression, Symbol, Theory, Var
from ..calculus.graphs import subterms, symbols, variables
from .completion import add_variants
from .limits import MAX_PERMUTATIONS, enforce
from .rewriting import Endless, Rewriter
from .signature import Signature
from .xor import defined_xor, is_law


def check_rule(theory: Theory, args: list[Expression], result: Expression | None, place: Place) -> None:
    """What every rule must satisfy, given the arguments on its left and its result, if it has one."""
    results = [result] if result else []
    for symbol in symbols(*args, *results):
        if symbol.kind == "destructor":
            raise InputError(
                place, f"the destructor `{symbol.name}` cannot be used inside a rule or equation"
            )
        if symbol is theory.xor:
            raise InputError(place, f"a rule that mentions the xor `{symbol.name}` is not supported")
    known = set(variables(*args))
    for variable in variables(*results):
        if variable not in known:
            raise InputError(
                place, f"the variable `{variable.name}` is on the right of this rule but not the left"
            )


def rewrite_rules(theory: Theory, left: Expression, right: Expression, place: Place) -> list[DeclaredRule]:
    """`left -> right` for a never-failing symbol, or nothing if it only restates the laws of xor."""
    if theory.xor and is_law(theory.xor, theory.zero, left, right):
        return []
    if isinstance(left, Var):
        raise InputError(place, "the left side of a rule cannot be a variable")
    if left.symbol is theory.zero:
        raise InputError(place, "a rule cannot rewrite the unit of xor")
    check_rule(theory, [left], right, place)
    return [DeclaredRule(left, right, place)]


class _Written(NamedTuple):
    left: Expression
    right: Expression
    place: Place


class Equations:
    """The equations of one model. What each becomes depends on the others, so they are settled together."""

    def __init__(self, signature: Signature) -> None:
        self._signature = signature
        self._theory = signature.theory
        self._written: list[_Written] = []
        self._linear: set[DeclaredRule] = set()

    def add(self, left: Expression, right: Expression, place: Place) -> None:
        if left is not right:
            self._written.append(_Written(left, right, place))

    def settle(self) -> None:
        """Each becomes a law of xor, a permutative equation or a rewrite rule."""
        theory = self._theory
        self._recognise_xor()
        others = []
        for equation in self._written:
            left, right, place = equation
            if theory.xor and is_law(theory.xor, theory.zero, left, right):
                continue
            check_rule(theory, [left, right], left, place)
            if isinstance(left, App) and isinstance(right, App) and self._permutes(left, right):
                theory.permutations.append(DeclaredPermutation(left, right, place))
                enforce(
                    len(theory.permutations), MAX_PERMUTATIONS, "the number of permutative equations", place
                )
            else:
                others.append(equation)
        rigid = set(symbols(*[side for known in theory.permutations for side in (known.left, known.right)]))
        for equation in others:
            self._orient(equation, rigid)
        for rule in theory.rules:
            if rule.left.symbol in rigid:
                name = rule.left.symbol.name
                cause = f"`{name}` is part of a permutative equation, so a rule for it is not supported"
                raise InputError(rule.place, cause + _hint(rule.left))

    def complete(self) -> None:
        """Once the last rule has been declared."""
        add_variants(
            self._signature, lambda rule: rule.left.symbol.kind == "destructor" or rule in self._linear
        )

    def _recognise_xor(self) -> None:
        theory = self._theory
        found = None if theory.xor else defined_xor([(left, right) for left, right, _ in self._written])
        if found and found[0] not in self._signature.projections:
            if theory.zero and found[1] not in (None, theory.zero):
                cause = f"the unit of `{found[0].name}` is not the constant that is marked `[xor]`"
                raise InputError(self._written[0].place, cause)
            theory.xor, theory.zero = found[0], found[1] or theory.zero
            theory.xor.kind = "xor"
            for rule in theory.rules:
                check_rule(theory, list(rule.left.args), rule.right, rule.place)

    def _is_linear(self, left: Expression, right: Expression) -> bool:
        """Each variable occurs once on each side."""
        own = set(variables(left))
        return own == set(variables(right)) and all(_occurrences(side) == len(own) for side in (left, right))

    def _permutes(self, left: App, right: App) -> bool:
        size = self._signature.size
        is_data = left.symbol in self._signature.projections
        is_alike = left.symbol is right.symbol and size(left) == size(right)
        return is_alike and not is_data and self._is_linear(left, right)

    def _orient(self, equation: _Written, rigid: set[Symbol]) -> None:
        """As written, unless only the other way round leaves the `rigid` symbols alone and is sure to end."""
        left, right, place = equation
        rewriter = Rewriter(self._signature, self._linear, place)
        is_linear = self._is_linear(left, right)
        if is_linear:
            with suppress(Endless):
                left, right = rewriter.normal_form(left), rewriter.normal_form(right)
        if left is right:
            return
        ways = [way for way in ((left, right), (right, left)) if self._is_rule(rewriter, *way)]
        if not ways:
            cause = (
                "this equation is not supported: it is not a terminating rewrite rule in either direction, "
                "nor one that permutes distinct variables, such as `exp(exp(g, x), y) = exp(exp(g, y), x)`"
            )
            raise InputError(place, cause + _hint(left))
        source, target = min(ways, key=lambda way: (symbols(way[0])[0] in rigid, self._may_recur(*way)))
        rules = rewrite_rules(self._theory, source, target, place)
        self._theory.rules += rules
        self._linear.update(rules if is_linear else [])

    def _is_rule(self, rewriter: Rewriter, source: Expression, target: Expression) -> bool:
        """False where `source -> target` is no rule, rewrites what is built in, or plainly loops."""
        if isinstance(source, Var) or self._signature.is_fixed(source.symbol):
            return False
        if not set(variables(target)) <= set(variables(source)):
            return False
        return all(rewriter.match(source, part) is None for part in subterms(target))

    def _may_recur(self, source: Expression, target: Expression) -> bool:
        """The rule does not shrink its term, and makes a new one with its own symbol."""
        old = set(subterms(source))
        made = [part.symbol for part in subterms(target) if isinstance(part, App) and part not in old]
        return symbols(source)[0] in made and self._signature.size(target) >= self._signature.size(source)


def _occurrences(term: Expression) -> int:
    """Of variables."""
    return 1 if isinstance(term, Var) else sum([_occurrences(arg) for arg in term.args])


def _hint(term: Expression) -> str:
    names_xor = any(symbol.kind == "function" and "xor" in symbol.name.lower() for symbol in symbols(term))
    return "; for xor, mark the function `[xor]`" if names_xor else ""
