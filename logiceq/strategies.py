"""Which reductions are sound for a problem, and which searches to run."""

from __future__ import annotations

from typing import NamedTuple

from . import rulebook, sleep_sets
from .frontends.errors import InputError
from .kernel.actions import IN
from .kernel.terms import Term
from .problem import Problem

_DETERMINATE = ("reductions/compression", "reductions/skeleton_check")
_BY_SESSION = ("reductions/compression", "reductions/improper_blocks")
_DEPENDENCY = ("reductions/dependency",)


class Strategy(NamedTuple):
    """A search, by its rule files. Its `share` of the work is relative to that of the others.

    One that is `stronger` decides equivalence by session instead, so its bad states may not be attacks.
    """

    name: str
    files: tuple[str, ...] = ()
    stronger: bool = False
    share: int = 1


def strategies(problem: Problem) -> list[Strategy]:
    """Searches to run in turn. Any of them can prove the query."""
    task = problem.task
    options = task.options
    if options.lts == "ghost" and task.by_session:
        raise refusal(problem, "--lts ghost is for trace equivalence, and this query is by session")
    plain = Strategy("none")
    if options.por == "none" or (options.por == "auto" and (options.rules or options.lts == "ghost")):
        return [plain]
    if options.por in ("persistent", "sleep"):
        obstacle = sleep_sets.obstacle(problem)
        if obstacle:
            raise refusal(problem, f"--por {options.por} does not apply: {obstacle}")
        return [Strategy(options.por, sleep_sets.rule_files(problem, options.por == "sleep"))]
    dependency = (
        _DEPENDENCY if options.por == "reduce" or (options.por == "auto" and not options.merge) else ()
    )
    name = "reduce" if dependency else "compress"
    if task.by_session:
        return [Strategy(name, _BY_SESSION + dependency)]
    obstacle = obstacle_to_determinacy(problem)
    compressed = Strategy(name, _DETERMINATE + dependency, share=1000)
    if options.por != "auto":
        if obstacle:
            raise refusal(problem, f"--por {options.por} needs action-determinate processes, but {obstacle}")
        return [compressed]
    if not obstacle:
        return [compressed, plain]
    if not _has_sessions(problem):
        return [plain]
    by_session = Strategy(f"{name}, by session", ("relations/sessions", *_BY_SESSION, *dependency), True, 6)
    return [by_session, plain]


def refusal(problem: Problem, cause: str) -> InputError:
    return InputError(problem.task.query.place, cause, problem.task.model.text)


def _has_sessions(problem: Problem) -> bool:
    """Equivalence by session is defined for these processes, and implies what is asked."""
    traits = problem.traits
    return (
        problem.task.semantics == "private"
        and traits.has_fixed_channels()
        and not traits.reads_absence
        and "replication" not in traits.forms
    )


def obstacle_to_determinacy(problem: Problem) -> str:
    if problem.traits.forms:
        return f"they use {' and '.join(sorted(problem.traits.forms))}"
    talking = [] if problem.task.semantics == "private" else ["reductions/determinacy_talking"]
    goal = "obstacle(+, -, -)"
    engine = rulebook.engine(["reductions/determinacy", *talking], [goal], problem.task.options, False)
    for side, process in (("left", problem.left), ("right", problem.right)):
        causes = [_described(problem, one, other) for one, other in engine.goal(goal)(process)]
        if causes:
            return f"the {side} process {min(causes)}"
    return ""


def _described(problem: Problem, one: Term | str, other: Term | str) -> str:
    if isinstance(one, str) or isinstance(other, str):
        return f"has a {one}"
    return f"can do {_action(one)} and {_action(other)} in parallel"


def _action(action: Term) -> str:
    channel = action.args[0]
    name = (
        channel.head.label.removeprefix("c0.").partition("$")[0]
        if channel.head.public
        else "a secret channel"
    )
    return f"{'in' if action.head is IN else 'out'}({name}, ...)"
