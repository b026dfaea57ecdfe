"""Matches recipes with variables against ground messages, modulo xor, permutative equations and builders."""

from itertools import combinations

from oracle import subterms

from logiceq.calculus.core import App, Var
from logiceq.calculus.graphs import variables


def matches(algebra, equations, values, builders=()):
    """Extensions of `values` under which each pattern gives its message.

    A symbol over a variable with no value yet is rewritten only by the `builders`. Where a sum leaves a
    choice, a variable is zero, a subterm of the messages, or a sum of two.
    """
    if not equations:
        yield values
        return
    for n, (pattern, message) in enumerate(equations):
        rest = equations[:n] + equations[n + 1 :]
        if not _unknowns(pattern, values):
            if algebra.evaluate(pattern, values.get) is message:
                yield from matches(algebra, rest, values, builders)
        elif isinstance(pattern, Var):
            yield from matches(algebra, rest, values | {pattern: message}, builders)
        elif pattern.symbol is not algebra.xor:
            for args in _arguments(algebra, pattern, message, values, builders):
                yield from matches(algebra, [*zip(pattern.args, args, strict=True), *rest], values, builders)
        elif isolated := _isolated(algebra, pattern, message, values):
            yield from matches(algebra, [isolated, *rest], values)
        else:
            continue
        return
    yield from _guesses(algebra, equations, values)


def _arguments(algebra, pattern, message, values, builders):
    """The lists of messages from which the pattern's symbol makes this one."""
    if pattern.symbol is message.head:
        yield from algebra.table.spellings(message)
    for rule in [rule for rule in builders if rule.left.symbol is pattern.symbol]:
        ways = list(algebra.matches(rule.right, message, {}))
        for premise, arg in zip(rule.left.args, pattern.args, strict=True):
            if not _unknowns(arg, values) and (known := algebra.evaluate(arg, values.get)):
                ways = [more for way in ways for more in algebra.matches(premise, known, way)]
        for way in [way for way in ways if not _unknowns(rule.left, way)]:
            yield [algebra.evaluate(premise, way.get) for premise in rule.left.args]


def _unknowns(pattern, values):
    return [variable for variable in variables(pattern) if variable not in values]


def _summands(algebra, pattern):
    if isinstance(pattern, App) and pattern.symbol is algebra.xor:
        return [summand for arg in pattern.args for summand in _summands(algebra, arg)]
    return [pattern]


def _isolated(algebra, total, message, values):
    """The equation for the only summand that is not known, if there is just one."""
    summands = _summands(algebra, total)
    unknown = [summand for summand in summands if _unknowns(summand, values)]
    known = [algebra.evaluate(summand, values.get) for summand in summands if summand not in unknown]
    return (unknown[0], algebra.sum([message, *known])) if len(unknown) == 1 and all(known) else None


def _guesses(algebra, equations, values):
    """For a variable inside a summand if there is one, since a summand by itself is then solved for."""
    summands = sorted(_summands(algebra, equations[0][0]), key=lambda summand: isinstance(summand, Var))
    variable = next(variable for summand in summands for variable in _unknowns(summand, values))
    mentioned = [values[x] for pattern, _ in equations for x in variables(pattern) if x in values]
    parts = subterms([*[message for _, message in equations], *filter(None, mentioned)])
    parts = sorted(parts, key=lambda part: part.serial)
    for guess in dict.fromkeys([algebra.sum([]), *parts, *map(algebra.sum, combinations(parts, 2))]):
        yield from matches(algebra, equations, values | {variable: guess})
