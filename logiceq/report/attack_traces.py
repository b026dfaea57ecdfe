"""An attack in words: replays the witness, and lines up what the two sides do at each step."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Literal

from ..calculus.core import Model
from ..calculus.notation import Messages
from ..calculus.results import Result
from ..calculus.witness import Side, Step, Test, Witness
from ..replay.check import Setting, replay
from ..replay.runs import Run
from .recipes import Recipes

SIDES: tuple[Side, Side] = ("left", "right")

_PARTING = "This is an attack on diff-equivalence. The two sides part because, {}."
_MAY_BE_EQUIVALENT = " They may still be trace equivalent, which --equivalence trace decides."


@dataclass(frozen=True, slots=True)
class Reaction:
    """What one side does at a step. `message` is empty unless the step is `done` and carries one."""

    status: Literal["done", "refused", "gone"]
    message: str = ""
    note: str = ""


@dataclass(frozen=True, slots=True)
class TraceStep:
    """One step. `handle` names the message that it gives the attacker, if it does."""

    action: str
    heading: str
    handle: str
    sides: dict[Side, Reaction]


@dataclass(frozen=True, slots=True)
class TestRow:
    """One test: for each side that gets as far, whether it is true there, and on which messages."""

    claim: str
    sides: dict[Side, tuple[bool, str]]


@dataclass(frozen=True, slots=True)
class AttackTrace:
    steps: list[TraceStep]
    tests: list[TestRow]
    conclusion: str


def trace_of(model: Model, result: Result, witness: Witness) -> AttackTrace:
    return replayed_trace(
        Setting(model, result.query, result.semantics, result.sessions, result.is_diff), witness
    )


def replayed_trace(setting: Setting, witness: Witness) -> AttackTrace:
    model, replayed = setting.model, replay(setting, witness)
    runs = {run.side: run for run in (replayed.leader, replayed.follower) if run}
    printers = {side: _RunPrinter(model, runs[side]) for side in SIDES if side in runs}
    recipes = Recipes(model.theory)
    steps = []
    handles = 0
    # Two sides in lockstep go no further than where they part.
    length = max((run.stops_at or len(run.events) for run in runs.values()), default=0)
    for index, step in enumerate(witness.trace[:length] if setting.is_diff else witness.trace):
        gives = step.action in ("out", "eavesdrop")
        handles += gives
        handle = f"w{handles}" if gives else ""
        reactions = {side: printer.reaction(index, step, recipes) for side, printer in printers.items()}
        actors = next((run.events[index].actors for run in runs.values() if index < len(run.events)), ())
        steps.append(TraceStep(step.action, _heading(step, handle, recipes, actors), handle, reactions))
    tests = [
        TestRow(
            _claim(test, recipes),
            {
                side: printer.outcome(index, test)
                for side, printer in printers.items()
                if printer.run.comparisons
            },
        )
        for index, test in enumerate(witness.tests)
    ]
    if setting.is_diff:
        tests = [test_row for test_row in tests if test_row.sides]
        if replayed.outcome == "confirmed":
            culprits = " and ".join(text for printer in printers.values() for text in printer.culprits())
            cause = f"{replayed.reason} ({culprits})" if culprits else replayed.reason
            return AttackTrace(
                steps, tests, _PARTING.format(cause) + _MAY_BE_EQUIVALENT * (not setting.query.is_only_diff)
            )
    if replayed.outcome == "confirmed" and replayed.follower:
        return AttackTrace(steps, tests, _conclusion(witness, replayed.follower))
    return AttackTrace(steps, tests, f"The replay is {replayed.outcome}: {replayed.reason}.")


def _heading(step: Step, handle: str, recipes: Recipes, actors: tuple[str, ...]) -> str:
    if step.action == "phase":
        return f"phase {step.phase}"
    heading = "internal step" if step.processes else "internal communication"
    if step.channel is not None:
        content = handle if step.recipe is None else recipes.show(step.recipe)
        heading = f"{step.action}({recipes.show(step.channel)}, {content})"
    if actors:
        return f"{heading}, {'by' if len(actors) == 1 else 'from'} {' to '.join(actors)}"
    origins = [f"started by step {number}" if number else "there from the outset" for number in step.sessions]
    if len(origins) == 2:
        return f"{heading}, from a process {origins[0]} to one {origins[1]}"
    return f"{heading}, by a process {origins[0]}" if origins else heading


def _claim(test: Test, recipes: Recipes) -> str:
    left, right = recipes.show(test.left), recipes.show(test.right)
    if left == right:
        return f"{left} {'succeeds' if test.equal else 'fails'}"
    return f"{left} {'=' if test.equal else '<>'} {right}"


def _conclusion(witness: Witness, follower: Run) -> str:
    ours, theirs = witness.side, follower.side
    if follower.differs_at is not None:
        when = f"after step {follower.differs_at}" if follower.differs_at else "at the outset"
        cause = f"the processes that start {when} offer other actions"
        if follower.other_partner:
            cause = (
                f"step {follower.differs_at} is taken by the other partner of an internal communication, "
                "while a sender must be matched by the sender and a receiver by the receiver"
            )
        return (
            f"No run of the {theirs} side matches this run of the {ours} side by session. In the one that "
            f"follows furthest, {cause}."
        )
    tests = {0: "", 1: " and pass the test"}.get(len(witness.tests), " and pass all the tests")
    return (
        f"The {ours} side can perform this trace{tests}, and no run of the {theirs} side can. "
        f"The {theirs} run shown is one that follows furthest."
    )


class _RunPrinter:
    """Spells the messages of one run, each name the same way throughout."""

    def __init__(self, model: Model, run: Run) -> None:
        self.run = run
        self._messages = Messages(model.theory.symbols)

    def reaction(self, index: int, step: Step, recipes: Recipes) -> Reaction:
        if index >= len(self.run.events):
            return Reaction("refused" if index + 1 == self.run.stops_at else "gone")
        channel, message, _ = self.run.events[index]
        note = ""
        if channel and step.channel and self._messages.show(channel) != recipes.show(step.channel):
            note = f"on channel {self._messages.show(channel)}"
        return Reaction("done", self._messages.show(message) if message else "", note)

    def culprits(self) -> list[str]:
        return [self._messages.show(term) for term in self.run.culprits]

    def outcome(self, index: int, test: Test) -> tuple[bool, str]:
        left, right, equal = self.run.comparisons[index]
        if left and equal:
            values = f"the value is {self._messages.show(left)}"
        elif left and right:
            values = f"{self._messages.show(left)} is not {self._messages.show(right)}"
        else:
            values = f"the {'first ' if right else 'second ' if left else ''}recipe fails"
        return equal == test.equal, values
