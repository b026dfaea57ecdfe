"""The side that follows, written so that its replications can keep up with the leader's.

Each rewriting gives a process whose runs are runs of the original, with its replications unbounded.
"""

from __future__ import annotations

from dataclasses import replace

from ..calculus import core, graphs

_MOST_COPIES = 64


def with_more_copies(follower: core.Process, leader: core.Process, sessions: int, times: int) -> core.Process:
    """Each outermost replication can run a role `times` as often as the leader runs any."""
    multiplicity = _multiplicities(follower, leader, sessions)
    wanted = times * multiplicity[leader]
    rebuilt: dict[core.Process, core.Process] = {}
    for node in graphs.walk(follower):
        if isinstance(node, core.Bang) and node.copies is None:
            enough = -(-wanted // max(multiplicity[node.body], 1))
            rebuilt[node] = replace(node, copies=max(sessions, min(enough, _MOST_COPIES)))
        else:
            rebuilt[node] = graphs.with_children(node, [rebuilt[child] for child in graphs.children(node)])
    return rebuilt[follower]


def _multiplicities(one: core.Process, other: core.Process, sessions: int) -> dict[core.Process, int]:
    """For each node, the most copies that it runs of any of its parts."""
    found: dict[core.Process, int] = {}
    for node in graphs.walk(one, other):
        found[node] = max([found[child] for child in graphs.children(node)], default=1)
        if isinstance(node, core.Bang):
            found[node] *= sessions if node.copies is None else node.copies
    return found


def across_phases(follower: core.Process, phases: tuple[int, ...]) -> core.Process:
    """A phase ends a replication, but any number of its copies may have been waiting for that phase.

    So each phase gets a replication of its own, whose copies run only the parts that have waited.
    """
    return _Phases(phases).awake(follower, 0) if phases else follower


class _Phases:
    """`now` is the phase that a process has reached."""

    def __init__(self, phases: tuple[int, ...]) -> None:
        self._phases = phases
        self._nil = core.Nil()
        self._awake: dict[tuple[core.Process, int], core.Process] = {}
        self._waiting: dict[tuple[core.Process, int, int], core.Process] = {}

    def awake(self, node: core.Process, now: int) -> core.Process:
        if (node, now) not in self._awake:
            later = max(now, node.number) if isinstance(node, core.Phase) else now
            own = graphs.with_children(node, [self.awake(child, later) for child in graphs.children(node)])
            heirs: list[core.Process] = []
            if isinstance(node, core.Bang) and node.copies is None:
                waiting = [(phase, self._waits(node, now, phase)) for phase in self._phases if phase > now]
                heirs = [core.Phase(phase, rest) for phase, rest in waiting if rest is not self._nil]
            self._awake[node, now] = core.Par((own, *heirs)) if heirs else own
        return self._awake[node, now]

    def _waits(self, node: core.Process, now: int, phase: int) -> core.Process:
        """What is left of the node when that phase starts, if it has done no action."""
        key = (node, now, phase)
        if key not in self._waiting:
            self._waiting[key] = self._nil
            match node:
                case core.Phase(number, then) if number == phase:
                    self._waiting[key] = self.awake(then, phase)
                case core.Phase(number, then) if now <= number < phase:
                    self._waiting[key] = self._waits(then, number, phase)
                case core.Phase(number) if number > phase:
                    self._waiting[key] = self.awake(node, phase)
                case core.New() | core.Let() | core.If() | core.Par() | core.Choice() | core.Bang():
                    parts = [self._waits(child, now, phase) for child in graphs.children(node)]
                    if any(part is not self._nil for part in parts):
                        self._waiting[key] = graphs.with_children(node, parts)
        return self._waiting[key]
