"""Configurations of one side of a query, and the steps between them."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from itertools import permutations, product
from typing import NamedTuple

from ..calculus.core import Expression, Process, Semantics, Theory, Var
from ..calculus.witness import Step
from .algebra import Algebra
from .knowledge import PrivateChannels, is_public
from .program import ProcessGraph
from .semantics import UNORDERED, Form, Move, OperationalSemantics, threads_of
from .trees import HashConsingTable, Tree


class Skeleton(NamedTuple):
    """What the attacker sees of a step by session, beyond the trace.

    `actors` has the `part` of each session that acts. `offered` counts, for each part that the step starts,
    the inputs and outputs on each public channel, and on private ones (None).
    """

    actors: tuple[int, ...]
    offered: frozenset[tuple[tuple[int, str, Tree | None], int]]


@dataclass(frozen=True, slots=True)
class Configuration:
    """Restricted names are numbered in order of occurrence, and `labels` holds what the model calls them.

    `skeletons` is for equivalence by session, and has an entry for the outset and for each step since.
    `foci` are the threads that may still perform the next visible step, or None for all of them.
    """

    running: Tree
    frame: tuple[Tree, ...] = ()
    rows: tuple[Tree, ...] = ()
    phase: int = 0
    skeletons: tuple[Skeleton, ...] = ()
    labels: tuple[str, ...] = field(default=(), compare=False)
    foci: frozenset[Tree] | None = field(default=None, compare=False)

    def having(self, move: Move) -> Configuration:
        """With the row that the move adds, if any."""
        if move.kind == "insert" and move.message and move.message not in self.rows:
            return replace(self, rows=(*self.rows, move.message))
        return self


@dataclass(frozen=True, slots=True)
class Session:
    """Over an input or an output that step `number` started. `part` is 1 for the receiver of an exchange."""

    number: int
    part: int


def algebra_of(theory: Theory) -> Algebra:
    """Machines that share an algebra can compare their messages."""
    return Algebra(HashConsingTable(theory, UNORDERED), theory, theory.rules)


def compute(algebra: Algebra, recipe: Expression | None, frame: Sequence[Tree]) -> Tree | None:
    def value_of(variable: Var) -> Tree:
        name = variable.name
        return algebra.table.make(name) if name.startswith("#") else frame[int(name[1:]) - 1]

    return None if recipe is None else algebra.evaluate(recipe, value_of)


class Machine:
    """Runs a process with `bound` copies of each unbounded replication, or with any number."""

    def __init__(self, algebra: Algebra, process: Process, semantics: Semantics, bound: int | None) -> None:
        self.algebra = algebra
        self.graph = ProcessGraph(process)
        self.semantics = semantics
        self._bound = bound
        self._channels = PrivateChannels(algebra)

    def outset(self) -> list[Configuration]:
        blank = Configuration(self.algebra.table.make(Form.PAR))
        interpreter = self.interpreter(blank, lambda _: False)
        return [self.tidy(replace(blank, running=interpreter.start(self.graph.root, {})), interpreter)]

    def silent(self, now: Configuration) -> Iterator[tuple[Configuration, int]]:
        """The silent steps, each with the number of copies that it takes from unbounded replications."""
        interpreter = self.interpreter(now, lambda channel: self.may_talk(channel, now.frame))
        for move in interpreter.moves(now.running):
            if move.kind not in ("in", "out"):
                after = replace(now.having(move), running=move.after(now.running))
                yield self.tidy(after, interpreter), move.unfolds

    def may_talk(self, channel: Tree, frame: tuple[Tree, ...]) -> bool:
        """Whether two processes may meet silently on the channel."""
        return self.semantics == "classic" or self._channels.is_hidden(channel, frame)

    def visible(self, now: Configuration, step: Step) -> Iterator[Configuration]:
        overheard = step.action == "eavesdrop" and self.semantics in ("eavesdrop", "passive")
        interpreter = self.interpreter(now, lambda _: overheard)
        if step.action == "phase":
            after = replace(now, running=interpreter.enter(step.phase, now.running), phase=step.phase)
            yield self.tidy(after, interpreter)
            return
        for after in self.perform(now, step, interpreter.moves(now.running)):
            yield self.tidy(after, interpreter)

    def perform(self, now: Configuration, step: Step, moves: Sequence[Move]) -> Iterator[Configuration]:
        kind = "talk" if step.action == "eavesdrop" else step.action
        channel = compute(self.algebra, step.channel, now.frame)
        received = compute(self.algebra, step.recipe, now.frame)
        for move in moves:
            message = received if kind == "in" else move.message
            if move.kind == kind and move.channel is channel and message:
                frame = now.frame if kind == "in" else (*now.frame, message)
                yield replace(now, running=move.after(message), frame=frame)

    def interpreter(self, now: Configuration, may_talk: Callable[[Tree], bool]) -> OperationalSemantics:
        return OperationalSemantics(
            self.graph, self.algebra, self._bound, list(now.labels), now.phase, now.rows, may_talk
        )

    def tidy(self, now: Configuration, interpreter: OperationalSemantics) -> Configuration:
        """Renumbers the names, so that configurations which differ in nothing else usually become equal."""
        numbers: dict[int, int] = {}

        def number(trees: Sequence[Tree]) -> None:
            for tree in trees:
                for name in tree.names:
                    numbers.setdefault(name, len(numbers))

        def by_look(trees: Sequence[Tree]) -> list[Tree]:
            return sorted(
                trees, key=lambda tree: (tree.invariant_hash, [numbers.get(n, -1) for n in tree.names])
            )

        def renamed(trees: Sequence[Tree]) -> tuple[Tree, ...]:
            return tuple([self.algebra.table.rename(tree, numbers) for tree in trees])

        number(now.frame)
        number(by_look(threads_of(now.running)))
        number(by_look(now.rows))
        (running,) = renamed([now.running])
        rows = tuple(sorted(renamed(now.rows), key=lambda row: row.serial))
        labels = tuple([interpreter.labels[name] for name in numbers])
        foci = now.foci and frozenset(renamed(sorted(now.foci, key=lambda focus: focus.serial)))
        return Configuration(running, renamed(now.frame), rows, now.phase, now.skeletons, labels, foci)


class SessionMachine(Machine):
    """Runs a process for equivalence by session: nothing is silent, and a step says whose it is."""

    def outset(self) -> list[Configuration]:
        blank = Configuration(self.algebra.table.make(Form.PAR))
        interpreter = self.interpreter(blank, lambda _: False)
        return list(self._open_sessions(blank, [], [interpreter.start(self.graph.root, {})], [], interpreter))

    def silent(self, now: Configuration) -> Iterator[tuple[Configuration, int]]:
        return iter(())

    def visible(self, now: Configuration, step: Step) -> Iterator[Configuration]:
        interpreter = self.interpreter(now, lambda channel: self._channels.is_hidden(channel, now.frame))
        threads = threads_of(now.running)
        sessions = [thread.head for thread in threads if isinstance(thread.head, Session)]
        for acting in permutations(range(len(threads)), len(step.sessions)):
            actors = [sessions[n] for n in acting]
            if tuple(actor.number for actor in actors) != step.sessions:
                continue
            offers = [interpreter.moves(threads[n].args[0]) for n in acting]
            others = [thread for n, thread in enumerate(threads) if n not in acting]
            if step.action == "internal":
                for out, into, message in interpreter.meetings(*offers):
                    started = [out.after(message), into.after(message)]
                    yield from self._open_sessions(now, actors, started, others, interpreter)
            else:
                for after in self.perform(now, step, offers[0]):
                    yield from self._open_sessions(after, actors, [after.running], others, interpreter)

    def _open_sessions(
        self,
        now: Configuration,
        actors: list[Session],
        started: list[Tree],
        others: list[Tree],
        interpreter: OperationalSemantics,
    ) -> Iterator[Configuration]:
        """`started` has what each of the `actors` has become, or else the whole process."""
        for parts in product(*map(interpreter.threads, started)):
            offered: Counter[tuple[int, str, Tree | None]] = Counter()
            running = list(others)
            for part, threads in enumerate(parts):
                for thread in threads:
                    running.append(self.algebra.table.make(Session(len(now.skeletons), part), [thread]))
                    for move in interpreter.moves(thread):
                        offered[part, move.kind, _shown(move.channel)] += 1
            skeleton = Skeleton(tuple(actor.part for actor in actors), frozenset(offered.items()))
            after = replace(now, running=interpreter.par(running), skeletons=(*now.skeletons, skeleton))
            yield self.tidy(after, interpreter)


def _shown(channel: Tree | None) -> Tree | None:
    return channel if channel and is_public(channel) else None
