"""Makes a confirmed witness shorter. Each candidate is replayed, so nothing here needs to be right."""

from __future__ import annotations

from dataclasses import replace

from ..calculus.core import App, Expression, Var
from ..calculus.graphs import variables
from ..calculus.witness import Test, Witness
from .check import Setting, replay
from .runs import Replay
from .validity import outputs

EFFORT = 1000
"""How many configurations the replays of one witness's candidates may visit."""


def without_needless_tests(setting: Setting, witness: Witness, outcome: Replay) -> tuple[Witness, Replay]:
    """If the other side's best run cannot even do the trace, it may be that none can."""
    if witness.tests and outcome.follower and outcome.follower.stops_at and outcome.visits < EFFORT:
        untested = replace(witness, tests=())
        if (found := replay(setting, untested)).outcome == "confirmed":
            return untested, found
    return witness, outcome


def without_needless_steps(setting: Setting, witness: Witness, outcome: Replay) -> tuple[Witness, Replay]:
    """For a witness whose steps name no processes. A candidate is taken to cost as much as the witness."""
    effort = EFFORT
    index = len(witness.trace) - 1
    while index >= 0:
        for shorter in filter(
            None, [_without(witness, index, count) for count in (2, 1) if index + count <= len(witness.trace)]
        ):
            if effort < 3 * outcome.visits:
                return witness, outcome
            found = replay(setting, shorter)
            effort -= found.visits
            if found.outcome == "confirmed":
                witness, outcome = shorter, found
                break
        index = min(index, len(witness.trace)) - 1
    return witness, outcome


def _without(witness: Witness, index: int, count: int) -> Witness | None:
    """Less some steps and the tests on their outputs, unless a step uses those or they start a phase."""
    trace = witness.trace
    removed, kept = trace[index : index + count], trace[:index] + trace[index + count :]
    first, gone = len(outputs(trace[:index])), len(outputs(removed))
    lost = {f"w{first + n + 1}" for n in range(gone)}
    renamed: dict[Expression, Expression] = {}

    def is_lost(*recipes: Expression | None) -> bool:
        return any(variable.name in lost for variable in variables(*filter(None, recipes)))

    def renumbered(recipe: Expression) -> Expression:
        if recipe not in renamed:
            if isinstance(recipe, App):
                renamed[recipe] = App(recipe.symbol, tuple(map(renumbered, recipe.args)))
            elif recipe.name.startswith("w") and int(recipe.name[1:]) > first:
                renamed[recipe] = Var(f"w{int(recipe.name[1:]) - gone}")
        return renamed.get(recipe, recipe)

    if any(step.action == "phase" for step in removed) or any(is_lost(s.channel, s.recipe) for s in kept):
        return None
    steps = [
        replace(s, channel=s.channel and renumbered(s.channel), recipe=s.recipe and renumbered(s.recipe))
        for s in kept
    ]
    tests = [
        Test(renumbered(test.left), renumbered(test.right), test.equal)
        for test in witness.tests
        if not is_lost(test.left, test.right)
    ]
    return Witness(witness.side, tuple(steps), tuple(tests))
