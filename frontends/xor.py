"""Xor in equations: which of them only restate its laws, and when they are enough to define it."""

from __future__ import annotations

from ..calculus.core import App, Expression, Symbol, Var
from ..calculus.graphs import subterms, symbols, variables

Equation = tuple[Expression, Expression]
_Sum = frozenset[int]


def is_law(xor: Symbol, zero: Symbol | None, left: Expression, right: Expression) -> bool:
    """The equation mentions xor, and follows from its laws."""
    if xor not in symbols(left, right):
        return False
    atoms: dict[Var | tuple[Symbol, tuple[_Sum, ...]], int] = {}
    sums: dict[Expression, _Sum] = {}

    def summands(term: Expression) -> _Sum:
        if term not in sums:
            parts = [] if isinstance(term, Var) else [summands(arg) for arg in term.args]
            if isinstance(term, App) and term.symbol in (xor, zero):
                sums[term] = parts[0] ^ parts[1] if parts else frozenset()
            else:
                atom = term if isinstance(term, Var) else (term.symbol, tuple(parts))
                sums[term] = frozenset([atoms.setdefault(atom, len(atoms))])
        return sums[term]

    return summands(left) == summands(right)


def defined_xor(equations: list[Equation]) -> tuple[Symbol, Symbol | None] | None:
    """A public function, and its unit if they name one, whose equations say exactly that it is xor.

    Fewer laws are another theory, with other verdicts, so they are not enough.
    """
    for symbol in dict.fromkeys(symbols(*[side for equation in equations for side in equation])):
        if symbol.arity == 2 and symbol.public and symbol.kind == "function":
            own = [equation for equation in equations if symbol in symbols(*equation)]
            others = set(symbols(*[side for equation in own for side in equation])) - {symbol}
            if len(others) < 2 and all(other.public and not other.arity for other in others):
                zero = next(iter(others), None)
                if all(is_law(symbol, zero, *equation) for equation in own) and _axiomatise(own, zero):
                    return symbol, zero
    return None


def _axiomatise(equations: list[Equation], zero: Symbol | None) -> bool:
    """They make a group in which each element is its own inverse, and such a group is commutative."""
    laws = {_spelt(*sides) for equation in equations for sides in (equation, equation[::-1])}
    commutes = "(ab)=(ba)" in laws
    regroupings = {"(a(bc))=(b(ac))", "((ab)c)=((ac)b)", "((ab)c)=((bc)a)", "(a(bc))=(c(ab))"}
    associates = "((ab)c)=(a(bc))" in laws or (commutes and not laws.isdisjoint(regroupings))
    on_right, on_left = "((ab)b)=a" in laws, "(a(ab))=b" in laws
    either_way = on_right or on_left or not laws.isdisjoint({"((ab)a)=b", "(a(ba))=b"})
    has_unit = not laws.isdisjoint({"(a0)=a", "(0a)=a"})
    cancels = (on_right and on_left) or (commutes and either_way)
    if zero is None:
        return associates and cancels
    return associates and ((cancels and has_unit) or ("(aa)=0" in laws and (cancels or has_unit)))


def _spelt(left: Expression, right: Expression) -> str:
    """With the variables called a, b and c in order of occurrence. Empty if it is longer than any axiom."""
    letters = dict(zip(variables(left, right), "abc", strict=False))
    if len(variables(left, right)) > len(letters) or len(list(subterms(left, right))) > 8:
        return ""

    def spell(term: Expression) -> str:
        if isinstance(term, Var):
            return letters[term]
        return f"({spell(term.args[0])}{spell(term.args[1])})" if term.args else "0"

    return f"{spell(left)}={spell(right)}"
