"""Encodes `sync` with private channels and a coordinator.

A barrier has one participant for each tag, and a `sync` without a tag has its own. A participant reports on
its channel and waits there for an answer. The coordinator answers once all have reported.
"""

from __future__ import annotations

from itertools import pairwise

from .. import core
from ..core import Place, Process, Remark, Term, Var
from ..errors import InputError
from ..graphs import phases
from ..signature import Signature
from .emitter import NIL, Emitter


class Barriers:
    def __init__(self, signature: Signature, warnings: list[Remark]) -> None:
        self._warnings = warnings
        self._signature = signature
        self._channels: dict[int, dict[int, Term]] = {}
        self._occurrences: list[tuple[Term, Place]] = []

    def mark(self) -> int:
        return len(self._occurrences)

    def wait(self, out: Emitter, number: int, tag: int, place: Place) -> None:
        participants = self._channels.setdefault(number, {})
        if tag not in participants:
            participants[tag] = self._signature.constant(f"#sync{number}", place, public=False)
        channel = participants[tag]
        self._occurrences.append((channel, place))
        out.step(core.Out(channel, channel, NIL, place))
        out.step(core.In(channel, Var("go"), NIL, place))

    def check_replicated(self, mark: int) -> None:
        if self.mark() > mark:
            raise InputError(self._occurrences[mark][1], "`sync` cannot be used under a replication")

    def check_branches(self, start: int, middle: int) -> None:
        """Only one branch runs, so a barrier that waits for a participant in each never opens."""
        if start < middle < self.mark():
            then, otherwise = dict(self._occurrences[start:middle]), dict(self._occurrences[middle:])
            place = self._occurrences[middle][1]
            self._signature.budget.spend(place, self.mark() - start)
            if then.keys() != otherwise.keys():
                text = "a `sync` in one branch waits for the other branch; give the two the same tag"
                self._warnings.append(Remark(place, text))

    def check_parallel(self, marks: list[int]) -> None:
        """`marks` delimit the parts of a parallel composition."""
        earlier: set[Term] = set()
        for start, end in pairwise(marks):
            for channel, place in self._occurrences[start:end]:
                self._signature.budget.spend(place)
                if channel in earlier:
                    raise InputError(place, "two processes in parallel use the same `sync` tag")
            earlier.update(channel for channel, _ in self._occurrences[start:end])

    def coordinate(self, process: Process) -> Process:
        if not self._occurrences:
            return process
        place = self._occurrences[0][1]
        if phases(process):
            raise InputError(place, "`sync` and `phase` cannot be used in one process")
        out = Emitter(self._signature)
        for number in sorted(self._channels):
            for channel in self._channels[number].values():
                out.step(core.In(channel, Var("ready"), NIL, place))
            for channel in self._channels[number].values():
                out.step(core.Out(channel, channel, NIL, place))
        return core.Par((process, out.root))
