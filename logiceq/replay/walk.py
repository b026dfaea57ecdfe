"""The runs of one side along a given trace."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence

from ..witness import Step, Test
from .algebra import Algebra, variables
from .machine import Configuration, Machine, Skeleton, compute
from .trees import Tree

MAX_SILENT_UNFOLDINGS = 4


class Walk:
    """A depth-first search that applies each test as soon as the frame has its handles.

    Tests are evaluated in `judge`. Where `skeletons` are given, only the runs that have them count.
    """

    def __init__(
        self,
        machine: Machine,
        judge: Algebra,
        trace: Sequence[Step],
        tests: Sequence[Test],
        skeletons: tuple[Skeleton, ...] = (),
    ) -> None:
        self._machine = machine
        self._judge = judge
        self._trace = trace
        self._skeletons = skeletons
        self._tests_due: dict[int, list[Test]] = {}
        for test in tests:
            names = [variable.name for variable in variables(test.left) + variables(test.right)]
            last = max([int(name[1:]) for name in names if name.startswith("w")], default=0)
            self._tests_due.setdefault(last, []).append(test)
        self.cut_off = False
        """Whether some run was left out, because it takes too many copies silently."""
        self.furthest: tuple[int, Configuration] | None = None
        """The most steps that a run has performed, even if it failed a test with the last, and that run."""

    def runs(self, done: int = 0, starts: Iterable[Configuration] | None = None) -> Iterator[Configuration]:
        """Where the runs end that go on from `starts`, after `done` steps, and that pass the tests."""
        machine = self._machine
        pending = [(done, start, 0) for start in (machine.outset() if starts is None else starts)]
        fewest_unfolded: dict[tuple[int, Configuration], int] = {}
        while pending:
            done, now, unfolded = pending.pop()
            if fewest_unfolded.get((done, now), unfolded + 1) <= unfolded:
                continue
            if unfolded > MAX_SILENT_UNFOLDINGS:
                self.cut_off = True
                continue
            fewest_unfolded[done, now] = unfolded
            if self.furthest is None or done > self.furthest[0]:
                self.furthest = done, now
            if not self._passes(now):
                continue
            if done == len(self._trace):
                yield now
                continue
            pending += [(done, after, unfolded + more) for after, more in machine.silent(now)]
            pending += [(done + 1, after, unfolded) for after in machine.visible(now, self._trace[done])]

    def operands(self, test: Test, now: Configuration) -> tuple[Tree | None, Tree | None]:
        frame: Sequence[Tree] = now.frame
        if self._judge is not self._machine.algebra:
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
