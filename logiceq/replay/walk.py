"""The runs of one side along a given trace."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from functools import cached_property

from ..calculus.graphs import variables
from ..calculus.witness import Step, Test
from .algebra import Algebra
from .ceiling import ceiling
from .horizon import horizon
from .machine import Configuration, Machine, SessionMachine, Skeleton, compute
from .postponement import Postponement, Successors
from .trees import Tree

FREE_UNFOLDINGS = 4
"""Runs that take at most so many copies silently from unbounded replications are always tried."""
PATIENCE = 5000
"""How many configurations beyond those are tried, where a known number of copies suffices."""
SHORT_WALK = 100
"""A walk of so few configurations costs less than looking for a ceiling."""


class Walk:
    """A depth-first search that applies each test as soon as the frame has its handles.

    Tests are evaluated in `judge`. Where `skeletons` are given, only the runs that have them count.
    Unless it `is_reduced`, it takes every silent step in every order, and looks for no ceiling.
    """

    def __init__(
        self,
        machine: Machine,
        judge: Algebra,
        trace: Sequence[Step],
        tests: Sequence[Test],
        skeletons: tuple[Skeleton, ...] = (),
        is_reduced: bool = True,
    ) -> None:
        self._machine = machine
        self._judge = judge
        self._trace = trace
        self._skeletons = skeletons
        self._judges_alike = judge is machine.algebra
        self._is_reduced = is_reduced and not (
            isinstance(machine, SessionMachine) or machine.graph.has_sequence
        )
        self._seen: dict[tuple[int, Configuration], frozenset[Tree] | None] = {}
        self._tests_due: dict[int, list[Test]] = {}
        for test in tests:
            names = [variable.name for variable in variables(test.left, test.right)]
            last = max([int(name[1:]) for name in names if name.startswith("w")], default=0)
            self._tests_due.setdefault(last, []).append(test)
        self.visits = 0
        self.cut_off = False
        """Whether some run was left out, because it takes too many copies silently."""
        self.furthest: tuple[int, Configuration] | None = None
        """The most steps that a run has performed, even if it failed a test with the last, and that run."""

    def runs(self, done: int = 0, starts: Iterable[Configuration] | None = None) -> Iterator[Configuration]:
        """Where the runs end that go on from `starts`, after `done` steps, and that pass the tests."""
        machine, trace = self._machine, self._trace
        enough = horizon(machine.graph, machine.algebra.rules, machine.semantics, trace)
        patience = 0 if enough is None else PATIENCE
        # Stacks by the number of copies taken silently. The least goes first, so no visit is ever bettered.
        pending = {0: [(done, start) for start in (machine.outset() if starts is None else starts)]}
        self._seen.clear()
        while pending and (enough is None or min(pending) <= enough):
            unfolded = min(pending)
            done, popped = pending[unfolded].pop()
            if not pending[unfolded]:
                del pending[unfolded]
            now = self._unvisited(done, popped)
            if now is None:
                continue
            self.visits += 1
            patience -= unfolded > FREE_UNFOLDINGS
            if patience < 0:
                self.cut_off = self._ceiling is None
                return
            if self.furthest is None or done > self.furthest[0]:
                self.furthest = done, now
            if self.visits > SHORT_WALK and self.furthest[0] == self._ceiling:
                return
            if not self._passes(now):
                continue
            if done == len(trace):
                yield now
                continue
            silent, visible = self._successors(now, trace[done])
            for after, more in silent:
                pending.setdefault(unfolded + more, []).append((done, after))
            for after in visible:
                pending.setdefault(unfolded, []).append((done + 1, after))

    @cached_property
    def _ceiling(self) -> int | None:
        """If there is one, no run is a match, and all that is left to find is one that goes furthest."""
        if not self._is_reduced:
            return None
        return ceiling(self._machine, self._trace, self._tests_due if self._judges_alike else {})

    @cached_property
    def _postponement(self) -> Postponement:
        return Postponement(self._machine)

    def _successors(self, now: Configuration, step: Step) -> Successors:
        if self._is_reduced:
            return self._postponement.successors(now, step)
        return Successors(list(self._machine.silent(now)), list(self._machine.visible(now, step)))

    def _unvisited(self, done: int, now: Configuration) -> Configuration | None:
        """The configuration with the foci that it has not had yet, unless there are none."""
        had = self._seen.get((done, now), frozenset())
        if had is None or (now.foci is not None and now.foci <= had):
            return None
        self._seen[done, now] = None if now.foci is None else had | now.foci
        return now if now.foci is None else replace(now, foci=now.foci - had)

    def operands(self, test: Test, now: Configuration) -> tuple[Tree | None, Tree | None]:
        frame: Sequence[Tree] = now.frame
        if not self._judges_alike:
            frame = [self._judge.normalise(message) for message in frame]
        return compute(self._judge, test.left, frame), compute(self._judge, test.right, frame)

    def _passes(self, now: Configuration) -> bool:
        if self._skeletons and now.skeletons != self._skeletons[: len(now.skeletons)]:
            return False
        for test in self._tests_due.get(len(now.frame), ()):
            left, right = self.operands(test, now)
            if (left is not None and left is right) != test.equal:
                return False
        return True
