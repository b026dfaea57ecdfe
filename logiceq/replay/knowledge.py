"""What the attacker can deduce from a ground frame, which decides whether a channel is private."""

from __future__ import annotations

from collections.abc import Hashable, Iterator, Sequence

from ..calculus.core import DeclaredRule, Expression, Symbol, Var
from ..calculus.graphs import variables
from .algebra import Algebra, Valuation
from .trees import Inconclusive, Tree

MAX_ROUNDS = 200

_ANY = "#any"


def is_public(message: Tree) -> bool:
    """Whether the attacker can build the message before any output."""
    if isinstance(message.head, Symbol):
        return message.head.public and all(is_public(arg) for arg in message.args)
    return isinstance(message.head, str)


class PrivateChannels:
    """Tells on which channels two processes may meet unseen. Each frame is saturated at most once."""

    def __init__(self, algebra: Algebra) -> None:
        self._algebra = algebra
        self._knowledge: dict[tuple[Tree, ...], Knowledge] = {}
        self._secrets: dict[Tree, frozenset[Hashable]] = {}
        self._in_rules = algebra.introduced_symbols()

    def is_hidden(self, channel: Tree, frame: tuple[Tree, ...]) -> bool:
        if is_public(channel) or channel in frame:
            return False
        if self._secrets_in(channel).difference(self._in_rules, *map(self._secrets_in, frame)):
            return True
        if frame not in self._knowledge:
            self._knowledge[frame] = Knowledge(self._algebra, frame)
        knowledge = self._knowledge[frame]
        if knowledge.deduces(channel):
            return False
        if knowledge.may_deduce(channel):
            raise Inconclusive("the attacker may be able to build a channel, by rules that make new messages")
        return True

    def _secrets_in(self, message: Tree) -> frozenset[Hashable]:
        """Its restricted names and private symbols. A recipe has them only from the frame or from a rule."""
        if message not in self._secrets:
            head = message.head
            is_secret = isinstance(head, int) or (isinstance(head, Symbol) and not head.public)
            own: frozenset[Hashable] = frozenset([head] if is_secret else [])
            self._secrets[message] = own.union(*map(self._secrets_in, message.args))
        return self._secrets[message]


class Knowledge:
    """The frame, saturated so that every deducible message is built from `_known`.

    It is built by public symbols, and by rules that make a new message for each choice of the attacker's.
    Only a few rounds of those are kept, enough to fill the deepest pattern of any rule.
    """

    def __init__(self, algebra: Algebra, frame: Sequence[Tree]) -> None:
        self._algebra = algebra
        self._known: dict[Tree, None] = {}
        self._basis: list[tuple[Tree, frozenset[Tree]]] = []
        self._sought: set[Tree] = set()
        self._rounds_of_choices = max([_depth(rule.left) for rule in algebra.rules], default=0)
        new = list(frame)
        for _ in range(MAX_ROUNDS):
            self._known.update(dict.fromkeys(new))
            self._basis = []
            for message in self._known:
                if rest := self._reduced(frozenset(algebra.summands(message))):
                    self._basis.append((min(rest, key=lambda summand: summand.serial), rest))
            new = list(self._consequences())
            if new and all(map(self.deduces, new)):
                self._rounds_of_choices -= 1
                new = new if self._rounds_of_choices >= 0 else []
            if not new:
                return
        raise Inconclusive("the attacker's knowledge does not saturate")

    def deduces(self, message: Tree, by_rules: bool = True) -> bool:
        if message in self._known:
            return True
        summands = self._algebra.summands(message)
        return not self._reduced(frozenset([part for part in summands if not self._composes(part, by_rules)]))

    def may_deduce(self, message: Tree) -> bool:
        """A part that it lacks looks like a message made with names of its own, which could be any."""
        if self.deduces(message):
            return False
        return any(_resembles(known, message) for known in self._known) or any(
            map(self.may_deduce, message.args)
        )

    def _composes(self, message: Tree, by_rules: bool) -> bool:
        if not isinstance(message.head, Symbol):
            return isinstance(message.head, str)
        spellings = self._algebra.table.spellings(message) if message.head.public else []
        if any(all(self.deduces(arg, by_rules) for arg in args) for args in spellings):
            return True
        if not by_rules or message in self._sought:
            return False
        if len(self._sought) > MAX_ROUNDS:
            raise Inconclusive("the attacker's knowledge does not saturate")
        self._sought.add(message)
        try:
            return any(self._gives(rule, message) for rule in self._algebra.rules if rule.left.symbol.public)
        finally:
            self._sought.remove(message)

    def _gives(self, rule: DeclaredRule, message: Tree) -> bool:
        """The message has the form of the rule's right side, and the attacker has the arguments for it."""
        if isinstance(rule.right, Var) or rule.right.symbol is not message.head or message.head.kind == "xor":
            return False
        return any(
            message in self._results(rule, bindings)
            for bindings in self._algebra.matches(rule.right, message, {})
        )

    def _reduced(self, summands: frozenset[Tree]) -> frozenset[Tree]:
        """Gaussian elimination: no row of the basis holds the pivot of an earlier row."""
        for pivot, row in self._basis:
            if pivot in summands:
                summands ^= row
        return summands

    def _consequences(self) -> Iterator[Tree]:
        for message in self._known:
            for summand in self._algebra.summands(message):
                if summand not in self._known and self.deduces(summand):
                    yield summand
        for rule in self._algebra.rules:
            if rule.left.symbol.public:
                yield from (result for result in self._results(rule, {}) if not self.deduces(result, False))

    def _results(self, rule: DeclaredRule, given: Valuation) -> Iterator[Tree]:
        algebra = self._algebra
        # Where the frame leaves a variable free, a name of the attacker's is as good as any message.
        own = {variable: algebra.table.make(f"{_ANY}{n}") for n, variable in enumerate(variables(rule.left))}
        for bindings in self._overlaps(rule.left.args, given):
            values = [algebra.evaluate(arg, (own | bindings).__getitem__) for arg in rule.left.args]
            args = [value for value in values if value and self.deduces(value)]
            if len(args) == len(values) and (result := algebra.apply(rule.left.symbol, args)):
                yield result

    def _overlaps(self, patterns: tuple[Expression, ...], bindings: Valuation) -> Iterator[Valuation]:
        """The ways to lay known messages over parts of the patterns, and to build the rest."""
        if not patterns:
            yield bindings
            return
        first, rest = patterns[0], patterns[1:]
        if isinstance(first, Var):
            yield from self._overlaps(rest, bindings)
            return
        for message in self._known:
            for extended in self._algebra.matches(first, message, bindings):
                yield from self._overlaps(rest, extended)
        yield from self._overlaps(first.args + rest, bindings)


def _depth(pattern: Expression) -> int:
    return 0 if isinstance(pattern, Var) else 1 + max(map(_depth, pattern.args), default=0)


def _resembles(known: Tree, message: Tree) -> bool:
    if known is message or (isinstance(known.head, str) and known.head.startswith(_ANY)):
        return True
    is_alike = known.head == message.head and len(known.args) == len(message.args)
    return is_alike and all(map(_resembles, known.args, message.args))
