"""What each thread may come to do by silent steps alone, and so which threads may wait for which."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import NamedTuple

from ..calculus import core
from ..calculus.core import Process, Var
from .knowledge import is_public
from .machine import Machine
from .patterns import Action, Flow, Point
from .trees import Tree


class Reach(NamedTuple):
    """The actions that a thread may offer now, and those that it may offer after one or more silent steps."""

    first: list[Action]
    later: list[Action]

    def all(self) -> list[Action]:
        return self.first + self.later


class Causes:
    """A thread is a part of a configuration's outermost parallel composition."""

    def __init__(self, machine: Machine) -> None:
        self._is_classic = machine.semantics == "classic"
        self._flow = flow = Flow(machine.graph, machine.algebra)
        self.patterns = flow.patterns
        nodes = machine.graph.free
        self._has_events = any(isinstance(node, core.Event) for node in nodes)
        self._elses = [Action(flow.point(node, {})) for node in nodes if _has_else(node)]
        self._reach: dict[Tree, Reach] = {}
        self._awaited: dict[tuple[Tree, Tree], list[Tree | None]] = {}
        self._harmless: dict[Tree, bool] = {}

    def reach(self, thread: Tree) -> Reach:
        if thread not in self._reach:
            outermost = [action for point in _points(thread) for action in self._flow.actions(point)]
            # A copy that has yet to start passes the phases that have.
            first = _closure(
                outermost, lambda a: self._flow.after(a) if isinstance(a.node, core.Phase) else []
            )
            second = [reached for action in first for reached in self._silently_after(action)]
            self._reach[thread] = Reach(first, _closure(second, self._silently_after))
        return self._reach[thread]

    def is_harmless_insert(self, thread: Tree) -> bool:
        """The thread is at an `insert` whose row can stop no step."""
        if self._has_events or not isinstance(thread.head, core.Insert):
            return False
        if thread not in self._harmless:
            rows = [action.message for action in self.reach(thread).first if action.message]
            self._harmless[thread] = not any(self._flow.may_suit(g, row) for g in self._elses for row in rows)
        return self._harmless[thread]

    def awaited(self, waiting: Iterable[Tree], threads: Sequence[Tree], rows: Sequence[Tree]) -> set[Tree]:
        """The threads whose silent steps may have to precede or join the next step of one that is `waiting`.

        Those that they await in turn are among them.
        """
        found: set[Tree] = set()
        pending = list(waiting)
        while pending:
            thread = pending.pop()
            for other in threads:
                if other not in found and any(row not in rows for row in self._reasons(thread, other)):
                    found.add(other)
                    pending.append(other)
        return found

    def may_be_silent(self, action: Action) -> bool:
        return action.channel is None or self._is_classic or not is_public(action.channel)

    def _reasons(self, thread: Tree, other: Tree) -> list[Tree | None]:
        """Why a thread may await another: for a row, which is no reason once it is there, or else None."""
        if (thread, other) not in self._awaited:
            theirs = self.reach(other).all()
            self._awaited[thread, other] = [
                cause.message if isinstance(cause.node, core.Insert) and _is_get(action) else None
                for action in self.reach(thread).first
                for cause in theirs
                if self._may_precede(cause, action)
            ]
        return self._awaited[thread, other]

    def _may_precede(self, cause: Action, action: Action) -> bool:
        match cause.node, action.node:
            case (core.In(), core.Out()) | (core.Out(), core.In()) if cause.channel and action.channel:
                # No other thread has a name that this one has yet to make.
                is_shared = self.may_be_silent(action) and not isinstance(action.channel.head, Var)
                return is_shared and self.patterns.may_equal(cause.channel, action.channel)
            case (core.Event(), core.Event() | core.Insert() | core.Get()) | (
                core.Insert() | core.Get(),
                core.Event(),
            ):
                return True
            case core.Insert(), core.Get() if cause.message:
                return self._flow.may_suit(action, cause.message)
            case core.Get(), core.Insert() if action.message:
                return _has_else(cause.node) and self._flow.may_suit(cause, action.message)
        return False

    def _silently_after(self, action: Action) -> list[Action]:
        if not self.may_be_silent(action):
            return []
        found = self._flow.after(action, self.patterns.any)
        return found + self._flow.after(action) if _is_get(action) else found


def _points(running: Tree) -> Iterator[Point]:
    if isinstance(running.head, Process):
        yield Point(running.head, running.args)
    else:
        for part in running.args:
            yield from _points(part)


def _closure(actions: list[Action], following: Callable[[Action], list[Action]]) -> list[Action]:
    found = dict.fromkeys(actions)
    pending = list(found)
    for action in pending:
        for reached in following(action):
            if reached not in found:
                found[reached] = None
                pending.append(reached)
    return pending


def _is_get(action: Action) -> bool:
    return isinstance(action.node, core.Get)


def _has_else(node: Process) -> bool:
    return isinstance(node, core.Get) and not isinstance(node.otherwise, core.Nil)
