"""The operational semantics: what a running process can do next.

A running process is a tree. Its leaves are closures: a node of the program over the values of its free
variables. Names, tests and `let` are evaluated at once. A choice, a copy of a replication, the start of
a sequel and a preemption wait until a move needs them, which changes no trace, as they affect no one else.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from enum import Enum
from functools import partial
from itertools import product
from typing import ClassVar, Literal

from ..calculus import core
from ..calculus.core import Expression, Process, Var
from .algebra import Algebra, Valuation
from .program import ProcessGraph
from .trees import Inconclusive, Tree


class Form(Enum):
    PAR = "its arguments in parallel; with none, the finished process"
    CHOICE = "one of its arguments; with none, the process that never finishes"
    PREEMPT = "the first argument, until the second one moves"
    REJECTED = "the body of a `Get`, for a row that does not suit"
    UNBOUND = "the value of a variable that the first part of a sequence has yet to bind"


UNORDERED = (Form.PAR, Form.CHOICE)


@dataclass(frozen=True, slots=True)
class Copies:
    """Over the closure of a replication's body: so many copies that have not started, or any number."""

    count: int | None


@dataclass(frozen=True, slots=True)
class Since:
    """Over the closure of a replication's body: each copy started in `phase`, and has waited since."""

    phase: int


@dataclass(frozen=True, slots=True)
class Before:
    """Over a running process, and then the values of `sequel`'s free variables."""

    sequel: Process


@dataclass(frozen=True, slots=True)
class Bound:
    """Over a running process and a value, which `variable` took and a sequel may read."""

    variable: Var


@dataclass(frozen=True, slots=True)
class Move:
    """`after` gives what the process becomes; only an input looks at its argument, the message received.

    `talk` is an output that meets an input. The `message` of an `insert` or a `get` is its row, and None
    where no row suits. `unfolds` counts the copies taken from unbounded replications.
    """

    kind: Literal["in", "out", "talk", "insert", "get"]
    after: Callable[[Tree], Tree]
    channel: Tree | None = None
    message: Tree | None = None
    unfolds: int = 0

    def within(self, context: Callable[[Tree], Tree]) -> Move:
        after = self.after
        return Move(self.kind, lambda m: context(after(m)), self.channel, self.message, self.unfolds)


@dataclass(slots=True)
class OperationalSemantics:
    """The semantics at one point of one run. Restricted names are indices into `labels`, which grows.

    `bound` stands in for the count of an unbounded replication. `may_talk` says on which channels two
    processes may meet. `start` leaves a construct that is among the `pauses` as a closure, with no moves.
    """

    pauses: ClassVar[tuple[type[Process], ...]] = ()

    graph: ProcessGraph
    algebra: Algebra
    bound: int | None
    labels: list[str]
    phase: int
    rows: Sequence[Tree]
    may_talk: Callable[[Tree], bool]

    def start(self, process: Process, values: Valuation) -> Tree:
        make = self.algebra.table.make
        process, values, exports = self._past_tests(process, values)
        if exports:
            return self._exporting(exports, self.start(process, values))
        match process:
            case _ if isinstance(process, self.pauses):
                pass
            case core.Nil():
                return self.par([])
            case core.Stop():
                return self._stopped()
            case core.Reject():
                return make(Form.REJECTED)
            case core.Par(parts):
                return self.par([self.start(part, values) for part in parts])
            case core.Choice(parts):
                return make(Form.CHOICE, [self.start(part, values) for part in parts])
            case core.Bang(body, copies):
                return self._copies(self.bound if copies is None else copies, self._closure(body, values))
            case core.Sequence(first, then):
                return make(Before(then), [self.start(first, values), *self._captured(then, values)])
            case core.Preempt(first, then):
                return make(Form.PREEMPT, [self.start(first, values), self.start(then, values)])
            case core.Phase(number, then) if number <= self.phase:
                return self.start(then, values) if number == self.phase else self._stopped()
            case core.In(term) | core.Insert(term) | core.Event(term) if not self._value(term, values):
                return self._stopped()
            case core.Out(channel, term) if not (self._value(channel, values) and self._value(term, values)):
                return self._stopped()
        return self._closure(process, values)

    def moves(self, running: Tree) -> list[Move]:
        make, head, args = self.algebra.table.make, running.head, running.args
        match head:
            case Form.PAR:
                return self._parallel_moves(args)
            case Form.CHOICE:
                return [move for part in args for move in self.moves(part)]
            case Form.PREEMPT:
                return self._first_moves(running) + self.moves(args[1])
            case Bound():
                return self._first_moves(running)
            case Before():
                sequels = [move for sequel in self._sequels(running) for move in self.moves(sequel)]
                return self._first_moves(running) + sequels
            case Copies(count):
                return self._replicated_moves(count, args[0])
            case core.In(channel, variable, then):
                values = self._values(head, args)
                receive = partial(self._bind, variable, then=then, values=values)
                return [Move("in", receive, self._value(channel, values))]
            case core.Out(channel, term, then):
                values = self._values(head, args)
                sent = self._value(channel, values), self._value(term, values)
                return [Move("out", lambda _: self.start(then, values), *sent)]
            case core.Insert(row, then):
                values = self._values(head, args)
                return [Move("insert", lambda _: self.start(then, values), None, self._value(row, values))]
            case core.Event():
                return self._event_moves(head, self._values(head, args))
            case core.Get(variable, body, otherwise):
                values = self._values(head, args)
                found = [
                    Move("get", _always(after), None, row)
                    for row in self.rows
                    if (after := self._bind(variable, row, body, values)) is not make(Form.REJECTED)
                ]
                return found or [Move("get", _always(self.start(otherwise, values)))]
        return []

    def enter(self, phase: int, running: Tree) -> Tree:
        """What is left of a process when the attacker ends this moment's phase and starts `phase`."""
        make, head, args = self.algebra.table.make, running.head, running.args
        match head:
            case Form.PAR:
                return self.par([self.enter(phase, part) for part in args])
            case Form.CHOICE | Form.PREEMPT:
                return make(head, [self.enter(phase, part) for part in args])
            case Bound():
                return make(head, [self.enter(phase, args[0]), args[1]])
            case Before():
                unfinished = make(head, [self.enter(phase, args[0]), *args[1:]])
                return make(
                    Form.CHOICE, [unfinished, *[self.enter(phase, s) for s in self._sequels(running)]]
                )
            case Copies():
                return make(head, [make(Since(self.phase), args)])
            case core.Phase():
                return replace(self, phase=phase).start(head, self._values(head, args))
        return self._stopped()

    def threads(self, running: Tree) -> list[tuple[Tree, ...]]:
        """The multisets of inputs and outputs that a process can become, for equivalence by session."""
        match running.head:
            case Form.PAR:
                return [sum(picked, ()) for picked in product(*[self.threads(part) for part in running.args])]
            case Form.CHOICE:
                return [threads for part in running.args for threads in self.threads(part)]
            case Copies(int(count)):
                return self.threads(self.par([self._copy(running.args[0]) for _ in range(count)]))
            case core.In() | core.Out():
                return [(running,)]
        raise Inconclusive(
            "equivalence by session is defined for inputs, outputs and bounded replication only"
        )

    def par(self, parts: Sequence[Tree]) -> Tree:
        flat = [thread for part in parts for thread in threads_of(part)]
        return flat[0] if len(flat) == 1 else self.algebra.table.make(Form.PAR, flat)

    def talks(self, ours: Sequence[Move], theirs: Sequence[Move]) -> Iterator[Move]:
        """Each meeting as one move, whose `after` gives the two continuations in parallel."""
        for out, into, message in self.meetings(ours, theirs):
            after = partial(self._exchange, out, into, message)
            yield Move("talk", after, out.channel, message, out.unfolds + into.unfolds)

    def meetings(self, ours: Sequence[Move], theirs: Sequence[Move]) -> Iterator[tuple[Move, Move, Tree]]:
        """Our outputs that meet their inputs, with the message."""
        for out, into in product([m for m in ours if m.kind == "out"], [m for m in theirs if m.kind == "in"]):
            if out.channel and out.message and out.channel is into.channel and self.may_talk(out.channel):
                yield out, into, out.message

    def _event_moves(self, event: core.Event, values: Valuation) -> list[Move]:
        """An event is an `insert` that the restrictions may forbid."""
        row = self._value(event.row, values)
        assert row
        if event.stamp:
            row = self.algebra.table.make(event.stamp, [row, self.algebra.number(len(self.rows))])
        later = replace(self, rows=[*self.rows, row])
        for conclusion, known in later._demands(event.restrictions, {}):
            if next(later._demands(conclusion, known), None) is None:
                return []
        return [Move("insert", lambda _: self.start(event.then, values), None, row)]

    def _demands(self, process: Process, values: Valuation) -> Iterator[tuple[Process, Valuation]]:
        """What a process that only reads rows can come to demand."""
        process, values, _ = self._past_tests(process, values)
        match process:
            case core.Demand(then):
                yield then, values
            case core.Par(parts):
                for part in parts:
                    yield from self._demands(part, values)
            case core.Get(variable, body):
                for row in self.rows:
                    yield from self._demands(body, values | {variable: row})

    def _exchange(self, out: Move, into: Move, message: Tree, _: Tree) -> Tree:
        return self.par([out.after(message), into.after(message)])

    def _parallel_moves(self, parts: tuple[Tree, ...]) -> list[Move]:
        def beside_others(acting: tuple[int, ...], after: Tree) -> Tree:
            return self.par([after, *[part for n, part in enumerate(parts) if n not in acting]])

        each = [self.moves(part) for part in parts]
        moves = [move.within(partial(beside_others, (n,))) for n, own in enumerate(each) for move in own]
        senders = [
            n
            for n, own in enumerate(each)
            if any(move.kind == "out" and move.channel and self.may_talk(move.channel) for move in own)
        ]
        for pair in product(senders, range(len(parts))):
            if pair[0] != pair[1]:
                talks = self.talks(each[pair[0]], each[pair[1]])
                moves += [talk.within(partial(beside_others, pair)) for talk in talks]
        return moves

    def _replicated_moves(self, count: int | None, body: Tree) -> list[Move]:
        def taking(taken: int, move: Move) -> Move:
            rest = self._copies(None if count is None else count - taken, body)
            move = move.within(lambda after: self.par([after, rest]))
            return replace(move, unfolds=move.unfolds + taken) if count is None else move

        first = self.moves(self._copy(body))
        moves = [taking(1, move) for move in first]
        if count != 1 and {"in", "out"} <= {move.kind for move in first}:
            moves += [taking(2, talk) for talk in self.talks(first, self.moves(self._copy(body)))]
        return moves

    def _first_moves(self, running: Tree) -> list[Move]:
        def in_place(after: Tree) -> Tree:
            return self.algebra.table.make(running.head, [after, *running.args[1:]])

        return [move.within(in_place) for move in self.moves(running.args[0])]

    def _sequels(self, running: Tree) -> Iterator[Tree]:
        assert isinstance(running.head, Before)
        sequel = running.head.sequel
        for bindings in self._endings(running.args[0]):
            started = self.start(sequel, self._values(sequel, running.args[1:]) | bindings)
            for variable, value in bindings.items():
                started = self.algebra.table.make(Bound(variable), [started, value])
            yield started

    def _endings(self, running: Tree) -> list[Valuation]:
        """For each way in which a process can finish without a move, the variables that it has bound."""
        args = running.args
        match running.head:
            case Form.PAR:
                ways = product(*[self._endings(part) for part in args])
                return [{variable: way[variable] for way in picked for variable in way} for picked in ways]
            case Form.CHOICE:
                return [ending for part in args for ending in self._endings(part)]
            case Form.PREEMPT:
                return self._endings(args[1])
            case Bound(variable):
                return [{variable: args[1]} | ending for ending in self._endings(args[0])]
            case Before():
                return [ending for sequel in self._sequels(running) for ending in self._endings(sequel)]
            case Copies():
                return self._endings(self._copy(args[0]))
        return []

    def _past_tests(self, process: Process, values: Valuation) -> tuple[Process, Valuation, Valuation]:
        """Evaluates names, tests and `let`, and also gives what they bound that a sequel may read.

        It is a loop, since macros can make a chain of these longer than the recursion limit.
        """
        bound: Valuation = {}
        values = dict(values)
        while not isinstance(process, self.pauses):
            match process:
                case core.New(name, then):
                    self.labels.append(name.name)
                    values[name] = bound[name] = self.algebra.table.make(len(self.labels) - 1)
                    process = then
                case core.If(left, right, then, otherwise):
                    value = self._value(left, values)
                    process = then if value and value is self._value(right, values) else otherwise
                case core.Let(variable, term, then, otherwise):
                    if value := self._value(term, values):
                        values[variable] = bound[variable] = value
                    process = then if value else otherwise
                case _:
                    break
        return process, values, {x: value for x, value in bound.items() if x in self.graph.exported}

    def _bind(self, variable: Var, value: Tree, then: Process, values: Valuation) -> Tree:
        running = self.start(then, values | {variable: value})
        return self._exporting({variable: value}, running) if variable in self.graph.exported else running

    def _exporting(self, exports: Valuation, running: Tree) -> Tree:
        if running.head is not Form.REJECTED:
            for variable, value in reversed(exports.items()):
                running = self.algebra.table.make(Bound(variable), [running, value])
        return running

    def _copies(self, count: int | None, body: Tree) -> Tree:
        return self.par([]) if count == 0 else self.algebra.table.make(Copies(count), [body])

    def _copy(self, body: Tree) -> Tree:
        if isinstance(body.head, Since):
            earlier = replace(self, phase=body.head.phase)
            return earlier.enter(self.phase, earlier._copy(body.args[0]))
        assert isinstance(body.head, Process)
        return self.start(body.head, self._values(body.head, body.args))

    def _stopped(self) -> Tree:
        # Only a sequence can tell a blocked process from a finished one, which leaves nothing behind.
        return self.algebra.table.make(Form.CHOICE if self.graph.has_sequence else Form.PAR)

    def _closure(self, process: Process, values: Valuation) -> Tree:
        return self.algebra.table.make(self.graph.original[process], self._captured(process, values))

    def _captured(self, process: Process, values: Valuation) -> list[Tree]:
        make = self.algebra.table.make
        return [values.get(variable) or make(Form.UNBOUND) for variable in self.graph.free[process]]

    def _values(self, process: Process, captured: Sequence[Tree]) -> Valuation:
        return dict(zip(self.graph.free[process], captured, strict=True))

    def _value(self, term: Expression, values: Valuation) -> Tree | None:
        return self.algebra.evaluate(term, values.__getitem__)


def threads_of(running: Tree) -> tuple[Tree, ...]:
    """The parts of its outermost parallel composition."""
    return running.args if running.head is Form.PAR else (running,)


def _always(running: Tree) -> Callable[[Tree], Tree]:
    return lambda _: running
