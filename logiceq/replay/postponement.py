"""The steps from a configuration, less the silent ones that can wait until after the next visible step.

The walk guesses which thread will perform that step: the *focus*. Only the focus moves, and the threads that
it may have to wait for. When it takes a silent step, the focus passes to one of the threads that it becomes.
"The replay" in docs/soundness.md shows that each run can be reordered into one of this form.
"""

from __future__ import annotations

from collections.abc import Container, Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import permutations
from typing import NamedTuple

from ..calculus import core
from ..calculus.core import Var
from ..calculus.witness import Step
from .causes import Causes
from .machine import Configuration, Machine, compute
from .patterns import Action
from .semantics import Copies, Move, threads_of
from .trees import Inconclusive, Tree


class Successors(NamedTuple):
    """Each silent one has the number of copies that it takes from unbounded replications."""

    silent: list[tuple[Configuration, int]]
    visible: list[Configuration]


class _Silent(NamedTuple):
    """A silent move, and what each thread that takes part becomes."""

    move: Move
    becomes: list[tuple[Tree, Tree]]


class Postponement:
    """For a machine whose process has no `Sequence`. A configuration's `foci` are the guesses still open."""

    def __init__(self, machine: Machine) -> None:
        self._machine = machine
        self._causes = Causes(machine)

    def successors(self, now: Configuration, step: Step) -> Successors:
        return _Choice(self._machine, self._causes, now, step).successors()


class _Choice:
    """The steps worth taking from one configuration, on the way to one visible step."""

    def __init__(self, machine: Machine, causes: Causes, now: Configuration, step: Step) -> None:
        self._machine, self._causes, self._now, self._step = machine, causes, now, step
        self._interpreter = machine.interpreter(now, lambda channel: machine.may_talk(channel, now.frame))
        self._threads = threads_of(now.running)
        self._distinct = list(dict.fromkeys(self._threads))
        self._channel = compute(machine.algebra, step.channel, now.frame)
        self._known_moves: dict[tuple[Tree, int], list[Move]] = {}

    def successors(self) -> Successors:
        now, causes = self._now, self._causes
        for thread in self._distinct:
            if causes.is_harmless_insert(thread):
                (insert,) = self._silent([thread])
                heirs = threads_of(insert.becomes[0][1]) if now.foci and thread in now.foci else ()
                foci = now.foci and now.foci.union(heirs)
                return Successors([self._take(insert, foci)], [])
        if self._step.action in ("in", "out"):
            return self._focused(self._performers(self._distinct))
        needed = self._performers(self._distinct)
        needed += self._about_to_leak(needed)
        moving = {*needed, *causes.awaited(needed, self._distinct, now.rows)}
        silent = [self._take(each, None) for each in self._silent(moving)]
        return Successors(silent, list(self._machine.visible(now, self._step)))

    def _focused(self, performers: list[Tree]) -> Successors:
        foci = self._now.foci
        helpers = {focus: self._helpers(focus) for focus in performers if foci is None or focus in foci}
        silent = []
        for each in self._silent(set(helpers).union(*helpers.values())):
            actors = {thread for thread, _ in each.becomes}
            following: set[Tree] = set()
            for focus, awaited in helpers.items():
                if actors - {focus} <= awaited:
                    own = [t for thread, after in each.becomes if thread is focus for t in threads_of(after)]
                    following.update(self._performers([t for t in own if not _is_rest(t, focus)]))
                    if actors <= awaited:
                        following.update([t for t in own if _is_rest(t, focus)])
                        following.update([focus] if self._outlasts(focus, each) else [])
            if following:
                silent.append(self._take(each, frozenset(following)))
        return Successors(silent, [after for focus in helpers for after in self._visible(focus)])

    def _helpers(self, focus: Tree) -> set[Tree]:
        causes, leaking = self._causes, self._about_to_leak([focus])
        # An input or output that is the only one to fit the step has no use for a silent partner.
        is_last = isinstance(focus.head, core.In | core.Out) and not any(
            map(self._fits, causes.reach(focus).later)
        )
        waiting = leaking if is_last else [focus, *leaking]
        return {*leaking, *causes.awaited(waiting, self._distinct, self._now.rows)}

    def _outlasts(self, thread: Tree, silent: _Silent) -> bool:
        return self._threads.count(thread) > sum(actor is thread for actor, _ in silent.becomes)

    def _performers(self, threads: Iterable[Tree]) -> list[Tree]:
        return [thread for thread in threads if any(map(self._fits, self._causes.reach(thread).all()))]

    def _fits(self, action: Action) -> bool:
        """The action may be part of the step or, if that starts a phase, leave something that outlives it."""
        kind, node = self._step.action, action.node
        if kind == "phase":
            return isinstance(node, core.Phase | core.Insert | core.Event)
        if not (action.channel and self._channel) or kind == ("out" if isinstance(node, core.In) else "in"):
            return False
        return self._causes.patterns.may_equal(action.channel, self._channel)

    def _about_to_leak(self, senders: Sequence[Tree]) -> list[Tree]:
        """The threads that may send silently on a channel that the step reveals, if a sender does it now."""
        if self._step.action not in ("out", "eavesdrop") or self._machine.semantics == "classic":
            return []
        frames = [
            (*self._now.frame, move.message)
            for sender in senders
            for move in self._moves(sender)
            if move.kind == "out" and move.channel is self._channel and move.message
        ]
        return [
            thread
            for thread in self._distinct
            if any(
                self._may_reveal(frame, action.channel)
                for frame in frames
                for action in self._causes.reach(thread).all()
                if action.channel and action.message and self._causes.may_be_silent(action)
            )
        ]

    def _may_reveal(self, frame: tuple[Tree, ...], channel: Tree) -> bool:
        if not self._causes.patterns.is_exact(channel):
            return not isinstance(channel.head, Var)
        try:
            may_talk = self._machine.may_talk
            return may_talk(channel, self._now.frame) and not may_talk(channel, frame)
        except Inconclusive:
            return True

    def _moves(self, thread: Tree, twin: int = 0) -> list[Move]:
        """Two equal threads that meet need moves of their own, since a copy's moves hold its new names."""
        if (thread, twin) not in self._known_moves:
            self._known_moves[thread, twin] = self._interpreter.moves(thread)
        return self._known_moves[thread, twin]

    def _silent(self, moving: Container[Tree]) -> Iterator[_Silent]:
        threads = [thread for thread in self._distinct if thread in moving]
        for thread in threads:
            for move in self._moves(thread):
                if move.kind not in ("in", "out"):
                    after = move.after(thread)
                    if move.kind != "get" or not all(_is_rest(t, thread) for t in threads_of(after)):
                        yield _Silent(move, [(thread, after)])
        twins = [(thread, thread) for thread in threads if self._threads.count(thread) > 1]
        for sender, receiver in [*permutations(threads, 2), *twins]:
            offers = self._moves(sender), self._moves(receiver, sender is receiver)
            for out, into, message in self._interpreter.meetings(*offers):
                talk = replace(out, kind="talk", unfolds=out.unfolds + into.unfolds)
                yield _Silent(talk, [(sender, out.after(message)), (receiver, into.after(message))])

    def _take(self, silent: _Silent, foci: frozenset[Tree] | None) -> tuple[Configuration, int]:
        running = self._with(silent.becomes)
        foci = foci and foci.intersection(threads_of(running))
        after = replace(self._now.having(silent.move), running=running, foci=foci)
        return self._machine.tidy(after, self._interpreter), silent.move.unfolds

    def _visible(self, thread: Tree) -> Iterator[Configuration]:
        for after in self._machine.perform(self._now, self._step, self._moves(thread)):
            running = self._with([(thread, after.running)])
            yield self._machine.tidy(replace(after, running=running, foci=None), self._interpreter)

    def _with(self, becomes: list[tuple[Tree, Tree]]) -> Tree:
        threads = list(self._threads)
        for thread, _ in becomes:
            threads.remove(thread)
        return self._interpreter.par(threads + [after for _, after in becomes])


def _is_rest(part: Tree, thread: Tree) -> bool:
    """The part is the copies of a replication that a step of that thread has left unstarted."""
    return isinstance(part.head, Copies) and isinstance(thread.head, Copies) and part.args == thread.args
