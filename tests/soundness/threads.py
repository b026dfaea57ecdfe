"""Draws one thread of a `System`, as a chain of weighted moves."""

from itertools import count
from typing import NamedTuple

from .samples import NIL, A, B, Process, Term, apply
from .systems import MATCH, OPEN_CHANNELS, TUPLE


class Scope(NamedTuple):
    """`names` are secret, and `values` have been received or read. `channels` may be private."""

    channel: Term
    names: tuple
    channels: tuple = ()
    values: tuple = ()
    phase: int = 0

    def plus(self, **more):
        return self._replace(**{field: (*getattr(self, field), term) for field, term in more.items()})


def step(kind, *terms, then=NIL):
    return Process(kind, terms, (then,))


def beside(*parts):
    return Process("|", (), parts)


def restricted(names, process):
    for name in reversed(names):
        process = step("new", name, then=process)
    return process


class Threads:
    """Each move is a method, which takes the scope and a function that draws what follows in a scope."""

    def __init__(self, random, moves):
        self._random, self._moves, self._numbers = random, moves, count(1)

    def draw(self, scope, length):
        if length <= 0:
            return self._ending(scope)
        (move,) = self._random.choices(list(self._moves), list(self._moves.values()))
        return move(self, scope, lambda inner: self.draw(inner, length - 1))

    def _ending(self, scope):
        """An output shows that the thread got this far."""
        return step("out", scope.channel, self._pick(A, A, *scope.values[-1:])) if self._odds(0.75) else NIL

    def _otherwise(self, scope, odds):
        return self.draw(scope, self._pick(0, 0, 1)) if self._odds(odds) else NIL

    def _odds(self, odds):
        return self._random.random() < odds

    def _pick(self, *options):
        return self._random.choice(options)

    def _fresh(self, letter):
        return Term(f"{letter}{next(self._numbers)}")

    def _atom(self, scope):
        return self._pick(A, B, *scope.names, *scope.values, *scope.values[-1:])

    def _key(self, scope):
        return self._pick(A, A, A, A, B, scope.names[0], *scope.values[-1:], *scope.values[-1:])

    def _table(self):
        return "u" if self._odds(0.1) else "t"

    def _hidden(self, scope):
        return self._pick(*scope.channels, scope.channels[0], scope.channels[-1])

    def _input(self, channel, scope, rest, field="values"):
        variable = self._fresh("v")
        return step("in", channel, variable, then=rest(scope.plus(**{field: variable})))

    def receive(self, scope, rest):
        return self._input(scope.channel, scope, rest)

    def send(self, scope, rest):
        return step("out", scope.channel, self._atom(scope), then=rest(scope))

    def compare(self, scope, rest):
        if not scope.values:
            return self.receive(scope, lambda inner: self.compare(inner, rest))
        sides = scope.values[-1], self._pick(A, B, *scope.names, *scope.values[:-1])
        return Process("if", sides, (rest(scope), self._otherwise(scope, 0.3)))

    def fork(self, scope, rest):
        return beside(self.draw(scope._replace(channel=self._pick(*OPEN_CHANNELS)), 1), rest(scope))

    def wait(self, scope, rest):
        if scope.phase == 2:
            return rest(scope)
        return step("phase", Term(str(scope.phase + 1)), then=rest(scope._replace(phase=scope.phase + 1)))

    def insert(self, scope, rest):
        return step("insert", apply(self._table(), self._key(scope), self._atom(scope)), then=rest(scope))

    def get(self, scope, rest, odds_of_else=0.6):
        value = self._fresh("v")
        key = apply(MATCH, self._key(scope)) if self._odds(0.7) else self._fresh("v")
        parts = rest(scope.plus(values=value)), self._otherwise(scope, odds_of_else)
        return Process("get", (apply(self._table(), key, value),), parts)

    def miss(self, scope, rest):
        """The thread goes on only while there is no such row."""
        get = self.get(scope, lambda inner: self._otherwise(inner, 0.4), 0)
        return get._replace(parts=(get.parts[0], rest(scope)))

    def record(self, scope, rest):
        event = apply(self._pick("once", "once", "once", "begin", "end"), self._key(scope), self._atom(scope))
        return step("event", event, then=rest(scope))

    def whisper(self, scope, rest):
        channel, message = self._hidden(scope), self._atom(scope)
        if self._odds(0.3):
            return beside(step("out", channel, message), rest(scope))
        return step("out", channel, message, then=rest(scope))

    def listen(self, scope, rest):
        return self._input(self._hidden(scope), scope, rest)

    def update(self, scope, rest):
        """The channel is a cell, which is read and then written."""
        cell = scope.channels[0]
        return self._input(
            cell, scope, lambda inner: beside(step("out", cell, self._atom(inner)), rest(inner))
        )

    def announce(self, scope, rest):
        name = self._fresh("r")
        message = self._pick(name, name, apply(TUPLE, name, A))
        return restricted(
            [name], step("out", scope.channel, message, then=rest(scope._replace(channel=name)))
        )

    def delegate(self, scope, rest):
        name = self._fresh("r")
        return restricted(
            [name], step("out", self._hidden(scope), name, then=rest(scope.plus(channels=name)))
        )

    def accept(self, scope, rest):
        """It gets a channel from another process or from the attacker."""
        return self._input(self._pick(self._hidden(scope), scope.channel), scope, rest, "channels")

    def leak(self, scope, rest):
        channel = self._hidden(scope)
        message = self._pick(channel, channel, apply("senc", channel, self._pick(*scope.names)))
        return step("out", scope.channel, message, then=rest(scope))

    def nonce(self, scope, rest):
        name = self._fresh("n")
        return restricted([name], self._pick(Threads.seal, Threads.send)(self, scope.plus(names=name), rest))

    def seal(self, scope, rest):
        key, content = (
            self._pick(scope.names[0], *scope.names),
            self._pick(self._atom(scope), scope.names[-1]),
        )
        message = self._pick(
            apply("h", content, key),
            apply("senc", content, key),
            apply("sign", content, key),
            apply("aenc", content, apply("pk", key)),
            apply("aenc", apply(TUPLE, content, scope.names[-1]), apply("pk", key)),
            apply("pk", key),
        )
        return step("out", scope.channel, message, then=rest(scope))

    def unseal(self, scope, rest):
        def opening(inner):
            sealed, key, content = (
                inner.values[-1],
                self._pick(scope.names[0], *scope.names),
                self._fresh("v"),
            )
            term = self._pick(
                apply("sdec", sealed, key),
                apply("adec", sealed, key),
                apply("check", sealed, apply("pk", key)),
            )
            parts = rest(scope.plus(values=content)), self._otherwise(scope, 0.2)
            return Process("let", (content, term), parts)

        return self.receive(scope, opening)
