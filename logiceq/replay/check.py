"""Replays a witness on both sides of a query, and tells what happened."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from ..calculus.biprocess import is_coupled, marked_sides
from ..calculus.core import Expression, Model, Query, Semantics
from ..calculus.witness import Side, Step, Test, Witness
from .algebra import Algebra
from .lockstep import Lockstep
from .machine import Configuration, Machine, SessionMachine, Skeleton, algebra_of, compute
from .parting import replay_in_lockstep
from .runs import Event, Reader, Replay, Run, TestOutcome
from .trees import Inconclusive
from .validity import faults, outputs
from .walk import Walk


class Setting(NamedTuple):
    """`sessions` bounds each unbounded replication of the side that leads, or with `is_diff` of both."""

    model: Model
    query: Query
    semantics: Semantics
    sessions: int | None
    is_diff: bool = False


def frames(
    setting: Setting, leader: Side, side: Side, trace: Sequence[Step], tests: Sequence[Test] = ()
) -> list[tuple[Expression, ...]]:
    """The frames, up to renaming, of the runs of `side` that perform the trace and pass the tests.

    Runs that the bound on silent unfolding cuts off are missing. Raises `Inconclusive` on a theory that the
    interpreter cannot handle.
    """
    stage = _Stage(setting, leader)
    distinct = {end.frame: end for end in stage.walk(side, trace, tests).runs()}
    return [tuple(map(Reader(end.labels).term, frame)) for frame, end in distinct.items()]


def replay(setting: Setting, witness: Witness) -> Replay:
    for fault in faults(setting.model, setting.query, setting.semantics, witness, setting.is_diff):
        return Replay("refuted", fault)
    try:
        if setting.is_diff:
            return _replay_diff(setting, witness)
        stage = _Stage(setting, witness.side)
        answer = _replay(stage, witness)
        return replace(answer, visits=sum(walk.visits for walk in stage.walks))
    except Inconclusive as obstacle:
        return Replay("inconclusive", str(obstacle))
    except RecursionError:
        return Replay("inconclusive", "a message or a process is nested beyond Python's recursion limit")


def _replay_diff(setting: Setting, witness: Witness) -> Replay:
    algebra, sides = algebra_of(setting.model.theory), marked_sides(setting.model, setting.query)
    left, right = (Lockstep(algebra, side, setting.sessions or 1) for side in sides)
    if is_coupled(setting.query) and (pair := setting.model.theory.pair):
        left.couple(pair, right)
        right.couple(pair, left)
    return replay_in_lockstep(algebra, {"left": left, "right": right}, witness)


def _replay(stage: _Stage, witness: Witness) -> Replay:
    ours, trace, tests = witness.side, witness.trace, witness.tests
    theirs: Side = "right" if ours == "left" else "left"
    leading = stage.walk(ours, trace, tests)
    answer: Replay | None = None
    tried: set[tuple[Skeleton, ...]] = set()
    for end in leading.runs():
        if end.skeletons in tried:
            continue
        tried.add(end.skeletons)
        following = stage.walk(theirs, trace, tests, end.skeletons)
        matched = next(following.runs(), None)
        leader = stage.narrate(ours, witness, len(trace), end)
        if matched:
            follower = stage.narrate(theirs, witness, len(trace), matched)
            reason = f"the {theirs} side also performs the trace and passes the tests"
            answer = Replay("refuted", reason, leader, follower)
            if end.skeletons:
                continue
            return answer
        follower = stage.narrate(theirs, witness, *stage.carry_on(theirs, trace, following), end.skeletons)
        if following.cut_off:
            reason = f"the {theirs} side might follow after more silent steps of its replications"
            return Replay("inconclusive", reason, leader, follower)
        reason = f"no run of the {theirs} side performs the trace" + (
            " and passes the tests" if tests else ""
        )
        return Replay("confirmed", reason, leader, follower)
    if answer:
        return answer
    leader = stage.narrate(ours, witness, *stage.carry_on(ours, trace, leading))
    reason = f"cannot perform step {leader.stops_at}" if leader.stops_at else "does not pass the tests"
    return Replay("inconclusive" if leading.cut_off else "refuted", f"the {ours} side {reason}", leader)


class _Stage:
    """The two sides of a query, ready to run."""

    def __init__(self, setting: Setting, leader: Side) -> None:
        model, query = setting.model, setting.query
        self._algebra = self._judge = algebra_of(model.theory)
        if query.relation == "everlasting" and model.everlasting:
            self._judge = Algebra(self._algebra.table, model.theory, model.everlasting.rules)
        self.walks: list[Walk] = []
        kind = SessionMachine if query.relation.startswith("session") else Machine
        self._machines = {
            side: kind(
                self._algebra, process, setting.semantics, setting.sessions if side == leader else None
            )
            for side, process in (("left", query.left), ("right", query.right))
        }

    def walk(
        self, side: Side, trace: Sequence[Step], tests: Sequence[Test], skeletons: tuple[Skeleton, ...] = ()
    ) -> Walk:
        self.walks.append(Walk(self._machines[side], self._judge, trace, tests, skeletons))
        return self.walks[-1]

    def carry_on(self, side: Side, trace: Sequence[Step], failed: Walk) -> tuple[int, Configuration]:
        """How far the best run of a failed walk gets once nothing is tested."""
        assert failed.furthest
        done, now = failed.furthest
        untested = self.walk(side, trace, ())
        next(untested.runs(done, [now]), None)
        return untested.furthest or failed.furthest

    def narrate(
        self, side: Side, witness: Witness, done: int, end: Configuration, wanted: tuple[Skeleton, ...] = ()
    ) -> Run:
        read = Reader(end.labels)
        sent = iter(end.frame)
        events = []
        for step in witness.trace[:done]:
            message = next(sent) if outputs([step]) else compute(self._algebra, step.recipe, end.frame)
            channel = compute(self._algebra, step.channel, end.frame)
            events.append(Event(read.value(channel), read.value(message)))
        complete = done == len(witness.trace)
        comparisons = []
        for test in witness.tests if complete else ():
            left, right = self.walk(side, (), ()).operands(test, end)
            equal = left is not None and left is right
            comparisons.append(TestOutcome(read.value(left), read.value(right), equal))
        differences = [
            n for n, pair in enumerate(zip(wanted, end.skeletons, strict=False)) if len(set(pair)) > 1
        ]
        frame = tuple(map(read.term, end.frame))
        stops_at = None if complete else done + 1
        first = min(differences, default=None)
        swapped = first is not None and wanted[first].actors != end.skeletons[first].actors
        return Run(side, tuple(events), frame, tuple(comparisons), stops_at, first, other_partner=swapped)
