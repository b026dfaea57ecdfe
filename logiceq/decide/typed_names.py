"""Where types are respected, a witness needs numbers in place of the attacker's names of type `nat`."""

from __future__ import annotations

from dataclasses import replace

from ..calculus.core import App, Expression, Theory, Var
from ..calculus.graphs import subterms
from ..calculus.witness import Test, Witness

_LEAST_GAP = 7  # so that they are unlikely to meet a small number that a process has


def with_numbers(witness: Witness, theory: Theory) -> Witness:
    """The numbers are distinct, and larger than any that the witness or the rules have."""
    typed = {own: symbol for symbol, own in theory.types.items() if symbol.kind == "function"}
    zero, successor = typed.get(("nat",)), typed.get(("nat", "nat"))
    if zero is None or successor is None:
        return witness
    recipes = [step.recipe for step in witness.trace if step.recipe]
    written = subterms(*recipes, *[rule.left for rule in theory.rules])
    gap = _LEAST_GAP + sum(isinstance(part, App) and part.symbol is successor for part in written)
    numbers: dict[str, Expression] = {}
    done: dict[Expression, Expression] = {}

    def number(name: str) -> Expression:
        if name not in numbers:
            term = next(reversed(numbers.values()), App(zero))
            for _ in range(gap):
                term = App(successor, (term,))
            numbers[name] = term
        return numbers[name]

    def mended(term: Expression, expected: str | None = None) -> Expression:
        if isinstance(term, Var):
            return number(term.name) if expected == "nat" and term.name.startswith("#") else term
        if term not in done:
            types = theory.types.get(term.symbol) or [None] * len(term.args)
            done[term] = App(term.symbol, tuple(map(mended, term.args, types)))
        return done[term]

    trace = tuple(
        replace(step, recipe=mended(step.recipe)) if step.recipe else step for step in witness.trace
    )
    tests = tuple(Test(mended(test.left), mended(test.right), test.equal) for test in witness.tests)
    return Witness(witness.side, trace, tests)
