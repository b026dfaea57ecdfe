"""One side of a biprocess, whose steps name their processes, so that it has at most one run along a trace.

`OperationalSemantics` says what a process can do. This module gives each process an address, picks the move
that a step names, and says why there is none.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace

from ..base.places import Place
from ..calculus import core
from ..calculus.biprocess import Landmark
from ..calculus.core import Process, Symbol
from ..calculus.graphs import children
from ..calculus.witness import Step
from .algebra import Algebra, Valuation
from .knowledge import PrivateChannels
from .machine import compute
from .program import ProcessGraph
from .runs import Event, Reader
from .semantics import Form, Move, OperationalSemantics
from .trees import Inconclusive, Tree

_ENDED = core.Nil()
_NOUNS = {
    core.Event: "the event",
    core.In: "the input",
    core.Out: "the output",
    core.Insert: "the insert",
    core.Get: "the get",
}


class Refused(Exception):
    """The side cannot do the step. `culprits` are the channels or the row that `cause` is about."""

    def __init__(self, cause: str, *culprits: Tree) -> None:
        super().__init__(cause)
        self.cause = cause
        self.culprits = culprits


class _StructuredSemantics(OperationalSemantics):
    """Pauses at each landmark, parallel composition and replication, which `parts` then opens."""

    pauses = (Landmark, core.Par, core.Bang)

    def parts(self, paused: Tree) -> list[Tree]:
        """In the order of the source, which `par` would lose."""
        node = paused.head
        assert isinstance(node, Landmark | core.Par | core.Bang) and self.bound is not None
        parts = children(node)
        if isinstance(node, core.Bang):
            parts *= self.bound if node.copies is None else node.copies
        return [self.start(part, self._values(node, paused.args)) for part in parts]

    def _closure(self, process: Process, values: Valuation) -> Tree:
        # The node's original may have another place, or lead to other landmarks.
        return self.algebra.table.make(process, self._captured(process, values))


@dataclass(frozen=True, slots=True)
class Thread:
    """A `running` process, or the `row` that it inserted.

    `copies` has its number in each replication around it, and `place` is that of its last landmark.
    """

    address: str
    running: Tree
    copies: tuple[int, ...] = ()
    place: Place | None = None
    row: Tree | None = None

    @property
    def node(self) -> Process:
        head = self.running.head
        return head if isinstance(head, Process) else _ENDED

    def part(self, number: int, running: Tree) -> Thread:
        return replace(self, address=f"{self.address}.{number}", running=running)

    def at(self, running: Tree) -> Thread:
        return replace(self, running=running)

    def __str__(self) -> str:
        node = self.node
        place = node.place if isinstance(node, core.In | core.Out) else self.place
        if isinstance(node, core.Phase):
            noun, place = f"a process that waits for phase {node.number}", None
        elif isinstance(node, Landmark):
            noun = f"the {node.construct}"
        else:
            noun = "the row inserted" if self.row else _NOUNS.get(type(node), "the process")
        where = f" at line {place.line}, column {place.column}" if place else ""
        return noun + where + (f" (copy {'.'.join(map(str, self.copies))})" if self.copies else "")


class Lockstep:
    """`trail` has what the last step led to: each landmark passed, and where each process came to rest.

    A process that has ended, or can never go on, is at rest at a `Nil`.
    """

    def __init__(self, algebra: Algebra, process: Process, bound: int) -> None:
        self._algebra = algebra
        graph, channels = ProcessGraph(process), PrivateChannels(algebra)
        self.frame: list[Tree] = []
        self._coupled: tuple[Symbol, Lockstep] | None = None
        self._semantics = _StructuredSemantics(
            graph, algebra, bound, [], 0, (), lambda channel: channels.is_hidden(channel, tuple(self.frame))
        )
        self._waiting: dict[str, Thread] = {}
        # Unless some `get` can tell that a row is absent, `insert` takes no step of its own.
        self._inserts_wait = any(
            isinstance(node, core.Get) and not isinstance(node.otherwise, core.Nil) for node in graph.free
        )
        self.reader = Reader(self._semantics.labels)
        self.events: list[Event] = []
        self.trail = self._settle(Thread("1", self._semantics.start(process, {})))

    def couple(self, pair: Symbol, other: Lockstep) -> None:
        """From now on, a message is a `pair` of this side's value and the other's."""
        self._coupled = pair, other

    def perform(self, step: Step) -> None:
        if missing := [address for address in step.processes if address not in self._waiting]:
            raise Refused(f"there is no process {missing[0]}")
        actors = [self._waiting[address] for address in step.processes]
        channel = message = None
        if step.action == "phase":
            following = self._enter(step.phase)
        elif step.action == "internal":
            following = self._internal(*actors)
        elif step.action == "eavesdrop":
            channel, message, following = self._overheard(step, *actors)
        else:
            channel, message, following = self._with_attacker(step, *actors)
        for actor in actors:
            if not actor.row:
                del self._waiting[actor.address]
        self.events.append(
            Event(self.reader.value(channel), self.reader.value(message), (*map(str, actors),))
        )
        self.trail = [reached for thread in following for reached in self._settle(thread)]

    def _enter(self, phase: int) -> list[Thread]:
        threads = self._waiting.values()
        following = [
            thread.at(self._semantics.enter(phase, thread.running))
            for thread in threads
            if isinstance(thread.node, core.Phase)
        ]
        self._semantics.phase = phase
        self._waiting = {thread.address: thread for thread in threads if thread.row}
        return following

    def _with_attacker(self, step: Step, actor: Thread) -> tuple[Tree, Tree, list[Thread]]:
        if not isinstance(actor.node, core.In if step.action == "in" else core.Out):
            raise Refused(f"process {actor.address} is at {actor}")
        move = self._move(actor)
        assert move.channel
        if compute(self._algebra, step.channel, self.frame) is not move.channel:
            raise Refused(f"{actor} is on another channel", move.channel)
        message = move.message or self._received(step)
        if move.kind == "out":
            self.frame.append(self._own(message))
        return move.channel, self._own(message), [actor.at(move.after(message))]

    def _received(self, step: Step) -> Tree:
        frames = [self.frame, self._coupled[1].frame] if self._coupled else [self.frame]
        values = [value for frame in frames if (value := compute(self._algebra, step.recipe, frame))]
        if len(values) < len(frames):
            raise Refused("the attacker's recipe fails")
        return self._algebra.table.make(self._coupled[0], values) if self._coupled else values[0]

    def _own(self, message: Tree) -> Tree:
        return message.args[0] if self._coupled else message

    def _overheard(self, step: Step, sender: Thread, receiver: Thread) -> tuple[Tree, Tree, list[Thread]]:
        if not (isinstance(sender.node, core.Out) and isinstance(receiver.node, core.In)):
            raise Refused(f"{sender} does not send to {receiver}")
        out, into = self._move(sender), self._move(receiver)
        assert out.channel and out.message and into.channel
        if not (out.channel is into.channel is compute(self._algebra, step.channel, self.frame)):
            raise Refused("the two processes are not both on that channel", out.channel, into.channel)
        self.frame.append(self._own(out.message))
        return (
            out.channel,
            self.frame[-1],
            [sender.at(out.after(out.message)), receiver.at(into.after(out.message))],
        )

    def _internal(self, *actors: Thread) -> list[Thread]:
        first, last = actors[0], actors[-1]
        match [actor.row or actor.node for actor in actors]:
            case [core.Out(), core.In()]:
                return self._exchange(first, last)
            case [Tree() as row, core.Get()]:
                move = self._move(last, [row])
                if not move.message:
                    raise Refused("the get does not accept the row", row)
                return [last.at(move.after(row))]
            case [core.Get()]:
                move = self._move(first, self._rows())
                if move.message:
                    raise Refused("the get accepts a row", move.message)
                return [first.at(move.after(first.running))]
            case [core.Insert() | core.Event()]:
                return self._inserted(first)
        raise Refused(f"no internal step is taken by {' and '.join(map(str, actors))}")

    def _exchange(self, sender: Thread, receiver: Thread) -> list[Thread]:
        out, into = self._move(sender), self._move(receiver)
        for _, _, message in self._semantics.meetings([out], [into]):
            return [sender.at(out.after(message)), receiver.at(into.after(message))]
        assert out.channel and into.channel
        if out.channel is not into.channel:
            raise Refused("the two processes are on different channels", out.channel, into.channel)
        raise Refused("the attacker knows the channel of the two processes", out.channel)

    def _inserted(self, thread: Thread) -> list[Thread]:
        moves = replace(self._semantics, rows=self._rows()).moves(thread.running)
        if not moves:
            raise Refused("a restriction forbids the event")
        move = moves[0]
        row = replace(thread.part(1, thread.running), row=move.message)
        return [row, thread.part(2, move.after(thread.running))]

    def _rows(self) -> list[Tree]:
        return [thread.row for thread in self._waiting.values() if thread.row]

    def _move(self, thread: Thread, rows: Sequence[Tree] = ()) -> Move:
        """An action has one move, except that a `get` has one for each of the `rows` that suits."""
        return replace(self._semantics, rows=rows).moves(thread.running)[0]

    def _settle(self, start: Thread) -> list[Thread]:
        trail, pending = [], [start]
        while pending:
            thread = pending.pop()
            following: list[Thread] = []
            match head := thread.running.head:
                case Landmark():
                    thread = replace(thread, place=head.place)
                    trail.append(thread)
                    following = [thread.at(then) for then in self._semantics.parts(thread.running)]
                case core.Par() | core.Bang():
                    for number, part in enumerate(self._semantics.parts(thread.running), 1):
                        copies = (*thread.copies, number) if isinstance(head, core.Bang) else thread.copies
                        following.append(replace(thread.part(number, part), copies=copies))
                case Form.PAR:
                    trail.append(thread)
                case core.Insert() if not (thread.row or self._inserts_wait):
                    following = self._inserted(thread)
                case core.In() | core.Out() | core.Insert() | core.Event() | core.Get() | core.Phase():
                    trail.append(thread)
                    self._waiting[thread.address] = thread
                case _:
                    raise Inconclusive("diff-equivalence is defined for ProVerif's processes only")
            pending += reversed(following)
        return trail
