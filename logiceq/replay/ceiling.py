"""A bound on how far any run gets along a trace, however many copies it takes.

It collects the actions that some process may have reached by each step, as patterns. Nothing is ever used up,
every `get` may take its `otherwise`, every event is allowed, and only a channel that is public from the
outset rules out a silent exchange. So the collection covers each configuration of each run, and a step or a
test that it rules out is one that no run gets past.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
from functools import reduce
from itertools import product
from math import prod

from ..calculus import core
from ..calculus.core import Expression, Process
from ..calculus.graphs import variables
from ..calculus.witness import Step, Test
from .knowledge import is_public
from .machine import Machine
from .patterns import Action, Flow, Point
from .trees import Tree

KEPT_APART = 12
"""So many points of one node are kept as they are. Later ones are joined, which makes the collection end."""
MOST_COMBINATIONS = 100
"""Of the messages that a recipe's handles may stand for. Beyond it, those of each handle are joined."""
EFFORT = 200_000
"""How many pairs of actions are looked at before giving up."""


def ceiling(machine: Machine, trace: Sequence[Step], tests_due: Mapping[int, Sequence[Test]]) -> int | None:
    """A number of steps after which each run is stuck or has failed a test, if one is found.

    `tests_due` has the tests by their last handle. The process has no `Sequence`.
    """
    collection = _Collection(machine, tests_due)
    for done, step in enumerate(trace):
        if not collection.close():
            return None
        performers = collection.performers(step)
        if not performers and step.action != "phase":
            return done
        if not collection.perform(step, performers):
            return done + 1
    return None


class _Collection:
    def __init__(self, machine: Machine, tests_due: Mapping[int, Sequence[Test]]) -> None:
        self._machine = machine
        self._tests_due = tests_due
        self._flow = Flow(machine.graph, machine.algebra)
        self._patterns = self._flow.patterns
        self._effort = EFFORT
        self._phase = 0
        self._frame: list[list[Tree]] = []
        self._rows: dict[Tree, None] = {}
        self._restart(self._flow.actions(Point(machine.graph.root, ())))

    def close(self) -> bool:
        """Adds all that silent steps may lead to. False if that is too much work."""
        while self._pending and self._effort > 0:
            action = self._widened(self._pending.pop(0))
            if action:
                self._pending += self._silent(action)
                self._waiting.setdefault(type(action.node), []).append(action)
        return not self._pending

    def performers(self, step: Step) -> list[Action]:
        """The actions that may do the step. If it is overheard, those of the sender."""
        senders = self._on(core.In if step.action == "in" else core.Out, step.channel)
        if step.action == "eavesdrop" and not self._on(core.In, step.channel):
            return []
        return senders if step.recipe is None or self._values(step.recipe) else []

    def perform(self, step: Step, performers: list[Action]) -> bool:
        """False if no run that does the step passes the tests that are then due."""
        after = self._flow.after
        if step.action == "phase":
            self._phase = step.phase
            self._restart([*self._waiting.get(core.Phase, ())])
            return True
        if step.recipe:
            messages, receivers = self._values(step.recipe), performers
        else:
            sent = dict.fromkeys([action.message for action in performers if action.message])
            receivers = self._on(core.In, step.channel) if step.action == "eavesdrop" else []
            messages = [message for message in sent if self._may_pass(message)]
            self._frame.append(messages)
            self._pending += [a for sender in performers if sender.message in messages for a in after(sender)]
        self._effort -= len(receivers) * len(messages)
        if self._effort <= 0:
            # Some receivers are left out, so nothing may be concluded from here on.
            self._pending += performers
            return True
        self._pending += [a for pair in product(receivers, messages) for a in after(*pair)]
        return bool(messages)

    def _restart(self, actions: Iterable[Action]) -> None:
        self._pending = list(actions)
        self._waiting: dict[type[Process], list[Action]] = {}
        self._seen: set[Point] = set()
        self._counts: Counter[Process] = Counter()
        self._joined: dict[Hashable, tuple[Tree, ...]] = {}

    def _widened(self, action: Action) -> Action | None:
        """An action that covers this one, or None if the collection has one."""
        self._effort -= 1
        node, captured = action.point
        if action.point in self._seen:
            return None
        self._seen.add(action.point)
        self._counts[node] += 1
        if self._counts[node] <= KEPT_APART:
            return action
        # Values with different heads stay apart, as their join would say nothing.
        kind = (node, *[value.head for value in captured])
        earlier = self._joined.get(kind)
        joined = self._joined[kind] = tuple(map(self._patterns.join, earlier or captured, captured))
        return None if joined == earlier else next(iter(self._flow.actions(Point(node, joined))), None)

    def _silent(self, action: Action) -> Iterator[Action]:
        after = self._flow.after
        match action.node:
            case core.Phase(number) if number == self._phase:
                yield from after(action)
            case core.Get():
                yield from after(action)
                self._effort -= len(self._rows)
                for row in self._rows:
                    yield from after(action, row)
            case core.Insert() | core.Event() if action.message:
                yield from after(action)
                if action.message not in self._rows:
                    self._rows[action.message] = None
                    for get in self._partners(core.Get):
                        yield from after(get, action.message)
            case core.In() | core.Out() if action.channel:
                if self._machine.semantics != "classic" and is_public(action.channel):
                    return
                for other in self._partners(core.In if action.message else core.Out):
                    if other.channel and self._patterns.may_equal(action.channel, other.channel):
                        out, into = (action, other) if action.message else (other, action)
                        yield from after(out)
                        yield from after(into, out.message)

    def _partners(self, kind: type[Process]) -> list[Action]:
        actions = self._waiting.get(kind, [])
        self._effort -= len(actions)
        return actions

    def _on(self, kind: type[Process], recipe: Expression | None) -> list[Action]:
        channels = self._values(recipe) if recipe else []
        return [
            action
            for action in self._partners(kind)
            if any(action.channel and self._patterns.may_equal(action.channel, c) for c in channels)
        ]

    def _may_pass(self, message: Tree) -> bool:
        frame = [*self._frame, [message]]
        return all(
            any(self._may_give(test, *pair) for pair in self._instances(frame, test.left, test.right))
            for test in self._tests_due.get(len(frame), ())
        )

    def _may_give(self, test: Test, results: list[Tree | None], is_certain: bool) -> bool:
        left, right = results
        if not (left and right):
            return not test.equal
        if test.equal:
            return self._patterns.may_equal(left, right)
        return not (is_certain and left is right and self._patterns.is_exact(left))

    def _values(self, recipe: Expression) -> list[Tree]:
        return list(dict.fromkeys([value for (value,), _ in self._instances(self._frame, recipe) if value]))

    def _instances(
        self, frame: list[list[Tree]], *recipes: Expression
    ) -> Iterator[tuple[list[Tree | None], bool]]:
        """The recipes' values for each choice of messages for their handles, and whether those are exact."""
        patterns, used = self._patterns, variables(*recipes)
        choices = {
            name: [self._machine.algebra.table.make(name)] if name[0] == "#" else frame[int(name[1:]) - 1]
            for name in [variable.name for variable in used]
        }
        if prod(map(len, choices.values())) > MOST_COMBINATIONS:
            choices = {name: [reduce(patterns.join, messages)] for name, messages in choices.items()}
        for picked in product(*choices.values()):
            by_name = dict(zip(choices, picked, strict=True))
            values = {variable: by_name[variable.name] for variable in used}
            yield (
                [patterns.evaluate(recipe, values) for recipe in recipes],
                all(map(patterns.is_exact, picked)),
            )
