"""Random concrete runs of both sides on the replay interpreter, whose inputs aim at near misses."""

from functools import cache
from typing import NamedTuple

from logiceq.calculus.core import App
from logiceq.calculus.notation import show
from logiceq.calculus.witness import Step
from logiceq.replay.algebra import Algebra
from logiceq.replay.machine import Machine, algebra_of, compute

from .attacker import Attacker
from .samples import INPUTS, messages_of, subterms

SIDES = ("left", "right")


class Reached(NamedTuple):
    """A trace, and each pair of a side and a configuration that it leads to."""

    trace: tuple
    configurations: list

    def frames(self, side):
        return list(dict.fromkeys(now.frame for own, now in self.configurations if own == side))

    def __str__(self):
        def spelt(step):
            return f"{step.action}({', '.join(map(show, filter(None, (step.channel, step.recipe))))})"

        return " ".join(map(spelt, self.trace)) or "no action"


class Runs:
    def __init__(self, sample, model):
        self.sample, self.model, self.query = sample, model, model.queries[0]
        self.algebra = algebra_of(model.theory)
        self.machines = {
            side: Machine(self.algebra, getattr(self.query, side), "private", None) for side in SIDES
        }
        self.claimed = SIDES[:1] if self.query.relation.endswith("incl") else SIDES
        building = [left.head for left, _ in sample.theory.builders]
        builders = [rule for rule in model.theory.rules if rule.left.symbol.name in building]
        self.attacker = cache(
            lambda frame: Attacker(self.algebra, frame, builders, model.theory.permutations)
        )
        self.offers = cache(self._offers)
        self._symbols = {symbol.name: symbol for symbol in model.theory.symbols}
        self._targets = list(
            dict.fromkeys(subterms(*messages_of(sample.left, sample.right), *sample.intents))
        )
        if model.everlasting:
            self._later = Algebra(self.algebra.table, model.theory, model.everlasting.rules)
            self._later_attacker = cache(lambda frame: Attacker(self._later, frame))

    def draw(self, random, straying):
        """What one run reaches after each step. `straying` is the chance that an input is not its intent."""
        reached = self._closed((), [(side, now) for side in SIDES for now in self.machines[side].outset()])
        yield reached
        while step := self._step(random, reached, straying):
            moved = [
                (side, after)
                for side, now in reached.configurations
                for after in self.machines[side].visible(now, step)
            ]
            reached = self._closed((*reached.trace, step), moved)
            yield reached

    def _closed(self, trace, configurations):
        found = list(dict.fromkeys(configurations))
        for side, now in found:
            found += dict.fromkeys(
                (side, after) for after, _ in self.machines[side].silent(now) if (side, after) not in found
            )
        return Reached(trace, found)

    def _offers(self, side, now):
        moves = self.machines[side].interpreter(now, lambda _: False).moves(now.running)
        return [(move.kind, move.channel, move.message) for move in moves]

    def _step(self, random, reached, straying):
        choices = [
            (kind, recipe, now.frame)
            for side, now in reached.configurations
            if side in self.claimed
            for kind, channel, _ in self.offers(side, now)
            if (recipe := self.attacker(now.frame).recipe(channel))
        ]
        if not choices:
            return None
        kind, channel, frame = random.choice(choices)
        if kind == "out":
            return Step(kind, channel)
        frames = [frame, *[now.frame for _, now in reached.configurations]]
        for frame in frames if random.random() >= straying else ():
            if message := self.intended(frame, self._received(reached, frame)):
                return Step(kind, channel, self.attacker(frame).recipe(message))
        message = self._near_miss(random, frames[0], self._received(reached, frames[0]))
        return Step(kind, channel, self.attacker(frames[0]).recipe(message))

    def _received(self, reached, frame):
        return [compute(self.algebra, step.recipe, frame) for step in reached.trace if step.recipe]

    def intended(self, frame, received):
        for intent in self.sample.intents[len(received) :][:1]:
            message = self._value(intent, received)
            if message and self.attacker(frame).recipe(message):
                return message
        return None

    def menu(self, frame, received):
        """What the attacker has or has sent, and the subterms of the processes that it can make."""
        attacker = self.attacker(frame)
        values = [self._value(term, received) for term in self._targets]
        values = [self.algebra.table.make("#own"), *frame, *attacker.known, *received, *values]
        return [value for value in dict.fromkeys(values) if value and attacker.recipe(value)]

    def _near_miss(self, random, frame, received):
        """A message of the menu, or a public symbol over some: a sum, say, or a stuck application."""
        menu = self.menu(frame, received)
        functions = [symbol for symbol in self.model.theory.symbols if symbol.public and symbol.arity]
        if not functions or random.random() < 0.65:
            return random.choice(menu)
        symbol = random.choice(functions + [self.algebra.xor] * (3 if self.algebra.xor else 0))
        message = self.algebra.apply(symbol, random.choices(menu, k=symbol.arity))
        return message if message and self.attacker(frame).recipe(message) else menu[0]

    def _value(self, term, received):
        if term in INPUTS:
            return (received[INPUTS.index(term) :] or [self.algebra.table.make("#own")])[0]
        args = [self._value(arg, received) for arg in term.args]
        symbol = self._symbols.get(term.head)  # a model has those of numbers only if it uses them
        return self.algebra.apply(symbol, args) if symbol and all(args) else None

    def are_alike(self, one, other):
        return one == other or (
            self.attacker(one).tests_hold_in(other) and self.attacker(other).tests_hold_in(one)
        )

    def is_attack(self, reached):
        """Some run of a side that claims a match has none. By session, there are more attacks than these."""
        for side, other in (SIDES, SIDES[::-1])[: len(self.claimed)]:
            theirs = reached.frames(other)
            if not all(self._is_matched(reached.trace, frame, theirs) for frame in reached.frames(side)):
                return True
        return False

    def _is_matched(self, trace, frame, theirs):
        if self.query.relation == "everlasting":
            ours, *others = (self._kept(trace, each) for each in (frame, *theirs))
            later = self._later_attacker
            return any(
                later(ours).tests_hold_in(other) and later(other).tests_hold_in(ours) for other in others
            )
        if self.query.relation.startswith("coarse"):
            # Pairs make several tests one.
            return any(map(self.attacker(frame).tests_hold_in, theirs))
        return any(self.are_alike(frame, other) for other in theirs)

    def _kept(self, trace, frame):
        channels = [step.channel for step in trace if step.action == "out"]
        return tuple(
            self._later.normalise(message)
            for channel, message in zip(channels, frame, strict=True)
            if isinstance(channel, App) and channel.symbol in self.model.everlasting.channels
        )
