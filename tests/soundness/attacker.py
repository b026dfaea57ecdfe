"""Deduction with recipes, and the tests that a ground frame passes, on the replay interpreter's messages.

Each recipe and each test is real. One that is missing can only hide a fault, and never make one up.
"""

from functools import reduce
from itertools import product

from logiceq.calculus.core import App, Symbol, Var
from logiceq.calculus.graphs import variables
from logiceq.replay.machine import compute
from logiceq.replay.trees import Inconclusive

_MOST_KNOWN = 40


def handle(number):
    return Var(f"w{number}")


def _own_names(algebra, pattern):
    return {x: algebra.table.make(f"#any{n}") for n, x in enumerate(variables(pattern))}


class Basis:
    """What the attacker builds from the `known` messages with public symbols and the rules `builders`."""

    def __init__(self, algebra, known, builders=()):
        self.algebra, self.known, self.builders = algebra, known, builders
        self._sought = set()

    def without(self, message):
        others = {other: recipe for other, recipe in self.known.items() if other is not message}
        return Basis(self.algebra, others, self.builders)

    def recipe(self, message):
        plain = self.known.get(message) or self._composition(message) or self._combination(message)
        return plain or self._built(message)

    def _composition(self, message):
        head = message.head
        if not isinstance(head, Symbol):
            return Var(head) if isinstance(head, str) else None
        if not head.public or head is self.algebra.xor:
            return None
        return self._applying(head, self.algebra.table.spellings(message))

    def _applying(self, head, ways):
        """To the first list of arguments that can be built."""
        each = (tuple(map(self.recipe, args)) for args in ways)
        return next((App(head, recipes) for recipes in each if all(recipes)), None)

    def _built(self, message):
        if message in self._sought:
            return None
        self._sought.add(message)
        each = (self._applying(rule.left.symbol, self._premises(rule, message)) for rule in self.builders)
        recipe = next(filter(None, each), None)
        self._sought.remove(message)
        return recipe

    def _premises(self, rule, message):
        """What the result leaves open comes from a known message that fills one argument."""
        algebra, needed = self.algebra, set(variables(rule.left))
        for given in algebra.matches(rule.right, message, {}):
            anchors = product([arg for arg in rule.left.args if isinstance(arg, App)], self.known)
            anchored = (way for arg, known in anchors for way in algebra.matches(arg, known, given))
            for way in [given] if needed <= set(given) else anchored:
                if needed <= set(way):
                    yield [algebra.evaluate(arg, way.get) for arg in rule.left.args]

    def _combination(self, message):
        """Gaussian elimination over the known messages."""
        algebra = self.algebra
        if algebra.xor is None:
            return None
        composed = {part: self._composition(part) for part in algebra.summands(message)}
        rest = {part for part, recipe in composed.items() if not recipe}
        recipes, rows = list(filter(None, composed.values())), []
        for known, recipe in self.known.items():
            row, sources = set(algebra.summands(known)), [recipe]
            for pivot, other, others in rows:
                if pivot in row:
                    row, sources = row ^ other, sources + others
            if row:
                pivot = min(row, key=lambda part: part.serial)
                rows.append((pivot, row, sources))
                if pivot in rest:
                    rest, recipes = rest ^ row, recipes + sources
        return None if rest else reduce(lambda one, other: App(algebra.xor, (one, other)), recipes)


class Attacker(Basis):
    """The saturation of a frame. `tests` are pairs of recipes that give one message in it."""

    def __init__(self, algebra, frame, builders=(), permutations=()):
        super().__init__(algebra, {}, builders)
        self.tests = []
        self._tried = set()
        for number, message in enumerate(frame, 1):
            self._learn(handle(number), message)
        size = -1
        while size < len(self.known):
            size = len(self.known)
            if size > _MOST_KNOWN:
                raise Inconclusive("the frame does not saturate")
            self._take_apart()
        for message, recipe in self.known.items():
            self.tests.append((recipe, self.without(message).recipe(message) or recipe))
        for equation in [equation for equation in permutations if equation.left.symbol.public]:
            self._respell(equation)

    def passes(self, test, frame):
        left, right = (compute(self.algebra, recipe, frame) for recipe in test)
        return left is not None and left is right

    def tests_hold_in(self, frame):
        return all(self.passes(test, frame) for test in self.tests)

    def _learn(self, recipe, message):
        if other := self.recipe(message):
            self.tests.append((recipe, other))
        else:
            self.known[message] = recipe

    def _respell(self, equation):
        """The tests in which the attacker builds one message in two spellings."""
        algebra, sides = self.algebra, (equation.left, equation.right)
        own = _own_names(algebra, equation.left)
        for bindings in self._overlaps(equation.left.args + equation.right.args, {}):
            ways = [[algebra.evaluate(arg, (own | bindings).get) for arg in side.args] for side in sides]
            test = tuple(self._applying(equation.left.symbol, [args]) for args in ways)
            if all(test) and bindings:
                self.tests.append(test)

    def _take_apart(self):
        algebra = self.algebra
        for total in [message for message in self.known if message.head is algebra.xor]:
            self.known |= {part: r for part in total.args if (r := self.recipe(part))}
        for rule in [rule for rule in algebra.rules if rule.left.symbol.public]:
            head = rule.left.symbol
            own = _own_names(algebra, rule.left)
            for bindings in list(self._overlaps(rule.left.args, {})):
                args = tuple(algebra.evaluate(arg, (own | bindings).get) for arg in rule.left.args)
                if (head, args) in self._tried or not all(recipes := tuple(map(self.recipe, args))):
                    continue
                self._tried.add((head, args))
                if result := algebra.apply(head, args):
                    self._learn(App(head, recipes), result)

    def _overlaps(self, patterns, bindings):
        """The ways to lay known messages over parts of the patterns."""
        if not patterns:
            yield bindings
            return
        first, rest = patterns[0], patterns[1:]
        if isinstance(first, App):
            for message in self.known:
                for extended in self.algebra.matches(first, message, bindings):
                    yield from self._overlaps(rest, extended)
            rest = first.args + rest
        yield from self._overlaps(rest, bindings)
