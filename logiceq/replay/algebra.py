"""Evaluates terms to messages in normal form, modulo rewrite rules, xor and permutative equations."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence

from ..calculus.core import App, DeclaredRule, Expression, Symbol, Theory, Var
from ..calculus.graphs import symbols, variables
from .trees import HashConsingTable, Inconclusive, Tree

Valuation = dict[Var, Tree]


class Algebra:
    """A sum is one tree with two or more distinct summands, none of them a sum or zero. None is failure."""

    def __init__(self, table: HashConsingTable, theory: Theory, rules: Sequence[DeclaredRule]) -> None:
        self.table = table
        self.rules = rules
        self.xor = theory.xor
        self._zero = theory.zero
        self._numbers = theory.numbers
        self._permutations = theory.permutations
        self._applied: dict[tuple[object, ...], Tree | None] = {}
        self._rules_of: dict[Symbol, list[DeclaredRule]] = {}
        for rule in rules:
            self._rules_of.setdefault(rule.left.symbol, []).append(rule)

    def evaluate(self, term: Expression, value_of: Callable[[Var], Tree]) -> Tree | None:
        values: dict[Expression, Tree | None] = {}

        def value(term: Expression) -> Tree | None:
            if isinstance(term, Var):
                return value_of(term)
            if term not in values:
                args = [found for arg in term.args if (found := value(arg))]
                values[term] = self.apply(term.symbol, args) if len(args) == len(term.args) else None
            return values[term]

        return value(term)

    def apply(self, symbol: Symbol, args: Sequence[Tree]) -> Tree | None:
        key = (symbol, *args)
        if key not in self._applied:
            self._applied[key] = self._apply(symbol, args)
        return self._applied[key]

    def _apply(self, symbol: Symbol, args: Sequence[Tree]) -> Tree | None:
        if symbol is self.xor:
            return self.sum(args)
        if self.compares_numbers(symbol):
            large, small = map(self._count, args)
            return args[0] if large is not None and small is not None and large >= small else None
        stuck = self.table.make(symbol, args)
        # Where several rules match, they agree, or else the symbol is ordered and the first one wins.
        for rule in self.rules_of(symbol):
            for bindings in self.matches(rule.left, stuck, {}):
                return self.evaluate(rule.right, bindings.__getitem__)
        return None if symbol.kind == "destructor" else stuck

    def rules_of(self, symbol: Symbol) -> Sequence[DeclaredRule]:
        return self._rules_of.get(symbol, ())

    def introduced_symbols(self) -> set[Symbol]:
        """Those that a message can have although no term that was evaluated has them."""
        sides = [side for equation in self._permutations for side in (equation.left, equation.right)]
        built_in = filter(None, (self.xor, self._zero, *(self._numbers or ())))
        return {*built_in, *symbols(*sides, *[rule.right for rule in self.rules])}

    def compares_numbers(self, symbol: Symbol) -> bool:
        return self._numbers is not None and symbol is self._numbers.at_least

    def number(self, value: int) -> Tree:
        assert self._numbers
        message = self.table.make(self._numbers.zero)
        for _ in range(value):
            message = self.table.make(self._numbers.successor, [message])
        return message

    def _count(self, message: Tree) -> int | None:
        """None unless the message is a number."""
        assert self._numbers
        count = 0
        while message.head is self._numbers.successor:
            message, count = message.args[0], count + 1
        return count if message.head is self._numbers.zero else None

    def normalise(self, message: Tree) -> Tree:
        """The normal form of a message that was made under other rules."""
        if not isinstance(message.head, Symbol):
            return message
        return self.apply(message.head, [self.normalise(arg) for arg in message.args]) or message

    def sum(self, messages: Iterable[Tree]) -> Tree:
        odd: set[Tree] = set()
        for message in messages:
            odd ^= set(self.summands(message))
        if len(odd) == 1:
            return odd.pop()
        return self.table.make(self.xor if odd else self._zero, list(odd))

    def summands(self, message: Tree) -> tuple[Tree, ...]:
        if message.head is self.xor:
            return message.args
        return () if message.head is self._zero else (message,)

    def matches(self, pattern: Expression, message: Tree, bindings: Valuation) -> Iterator[Valuation]:
        """The extensions of `bindings` under which `pattern` is `message`."""
        if isinstance(pattern, Var):
            if bindings.get(pattern, message) is message:
                yield {**bindings, pattern: message}
        elif pattern.symbol is self.xor:
            yield from self._matches_sum(pattern, message, bindings)
        elif pattern.symbol is message.head:
            for args in self.table.spellings(message):
                pairs = sorted(zip(pattern.args, args, strict=True), key=lambda pair: self._has_xor(pair[0]))
                yield from self._matches_all(pairs, bindings)

    def _matches_all(
        self, pairs: Sequence[tuple[Expression, Tree]], bindings: Valuation
    ) -> Iterator[Valuation]:
        if not pairs:
            yield bindings
            return
        for extended in self.matches(*pairs[0], bindings):
            yield from self._matches_all(pairs[1:], extended)

    def _matches_sum(self, pattern: App, message: Tree, bindings: Valuation) -> Iterator[Valuation]:
        for known, other in (pattern.args, reversed(pattern.args)):
            if all(variable in bindings for variable in variables(known)):
                if value := self.evaluate(known, bindings.__getitem__):
                    yield from self.matches(other, self.sum([message, value]), bindings)
                return
        raise Inconclusive("a rewrite rule matches a xor of two unknown terms")

    def _has_xor(self, pattern: Expression) -> bool:
        if self.xor is None or isinstance(pattern, Var):
            return False
        return pattern.symbol is self.xor or any(self._has_xor(arg) for arg in pattern.args)
