"""Destructors with `otherwise` or `fail`: private ones for processes, and public ones for the attacker."""

from __future__ import annotations

from itertools import combinations
from typing import NamedTuple

from ...base.places import Place
from ...calculus.core import Expression, Symbol, Var
from ...calculus.graphs import symbols, variables
from ..limits import enforce
from ..signature import Signature
from .builtins import Builtins
from .entities import Case

_MAX_FAILING_POSITIONS = 8


class OrderedRule(NamedTuple):
    """A rule as written. None is `fail`, and `lax` are the positions of variables declared `or fail`."""

    args: list[Expression | None]
    lax: list[int]
    result: Expression | None
    place: Place


def private_case(signature: Signature, name: str, clause: OrderedRule) -> Case:
    args, lax, result, place = clause
    patterns = {index: arg for index, arg in enumerate(args) if arg is not None}
    strict = [index for index in patterns if index not in lax]
    used = variables(result) if result else []
    passed = [index for index in lax if args[index] in used]
    guard = outcome = None
    if strict and (passed or result is None):
        matched = [patterns[index] for index in strict]
        applies = signature.constant(f"{name}#matched", place, public=False)
        guard = signature.destructor(f"{name}#applies", matched, applies, place, public=False)
    if result is not None:
        given = [patterns[index] for index in strict + passed]
        outcome = signature.destructor(f"{name}#case", given, result, place, public=False)
    return Case([index for index, arg in enumerate(args) if arg is None], strict, passed, guard, outcome)


def add_public_destructors(
    signature: Signature, builtins: Builtins, name: str, clauses: list[OrderedRule]
) -> list[tuple[Symbol, tuple[int, ...]]]:
    """The attacker may pass `fail` too, so each useful set of failing arguments gets its own destructor."""
    added = []
    arity = len(clauses[0].args)
    positions = [i for i in range(arity) if any(c.args[i] is None or i in c.lax for c in clauses)]
    enforce(len(positions), _MAX_FAILING_POSITIONS, "the number of arguments that may fail", clauses[0].place)
    for count in range(len(positions) + 1):
        for failing in combinations(positions, count):
            signature.budget.spend(clauses[0].place, len(clauses) * arity)
            rules = _specialise(clauses, failing)
            if not rules or (failing and all(_teaches_nothing(args, result) for args, result, _ in rules)):
                continue
            shape = ",".join("fail" if index in failing else "_" for index in range(arity))
            added.append(
                (_add_ordered(signature, builtins, f"{name}[{shape}]" if failing else name, rules), failing)
            )
    return added


_Rule = tuple[list[Expression], Expression | None, Place]


def _specialise(clauses: list[OrderedRule], failing: tuple[int, ...]) -> list[_Rule]:
    rules: list[_Rule] = []
    for args, lax, result, place in clauses:
        if all(index in lax or (arg is None) == (index in failing) for index, arg in enumerate(args)):
            if result and any(args[index] in variables(result) for index in failing):
                result = None
            kept = [arg for index, arg in enumerate(args) if arg is not None and index not in failing]
            rules.append((kept, result, place))
    while rules and rules[-1][1] is None:
        rules.pop()
    return rules


def _teaches_nothing(args: list[Expression], result: Expression | None) -> bool:
    tests_nothing = all(isinstance(arg, Var) for arg in args) and len(set(args)) == len(args)
    return tests_nothing and (result is None or all(symbol.public for symbol in symbols(result)))


def _add_ordered(signature: Signature, builtins: Builtins, name: str, rules: list[_Rule]) -> Symbol:
    args, _, place = rules[-1]
    symbol = signature.symbol(name, len(args), "destructor")
    signature.theory.ordered.append(symbol)
    if any(result is None for _, result, _ in rules):
        # A rule cannot fail, so a public constant stands for failure, by whichever rule or by none.
        rules = [*rules, ([Var(f"x{index + 1}") for index in range(len(args))], None, place)]
    for args, result, place in rules:
        signature.add_rule(symbol, args, result or builtins.constant("fail", place), place)
    return symbol
