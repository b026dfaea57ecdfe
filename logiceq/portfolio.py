"""Decides one problem, by giving turns to its searches until one of them settles it."""

from __future__ import annotations

from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple

from .kernel import memo
from .problem import Problem
from .results import Stats, Verdict
from .search import ghost
from .search.explore import Search
from .search.lts import Node
from .search.paths import concrete
from .strategies import Strategy, strategies
from .witness import Witness

if TYPE_CHECKING:
    from .attacks import Attacks

_MOST_REJECTED = 20  # bad states that do not replay, before the search gives up


class InternalError(Exception):
    """logiceq contradicts itself."""


class Outcome(NamedTuple):
    """`artefact` marks an `unknown` that comes from bounding the side that follows."""

    verdict: Verdict
    reduction: str
    witness: Witness | None = None
    reason: str | None = None
    artefact: bool = False


class Runner:
    """A strategy's search, which starts when it gets its first turn."""

    def __init__(self, problem: Problem, strategy: Strategy) -> None:
        self.problem = problem
        self.strategy = strategy
        self.share = float(strategy.share)
        self.spent = 0.0
        self.refuted = False  # it has met a bad state, so it can prove nothing
        self.ghosts: ghost.GhostLts | None = None

    @cached_property
    def search(self) -> Search:
        problem, task = self.problem, self.problem.task
        if task.options.lts == "ghost":
            variant = ["lts/ghost_coarse"] if task.is_coarse else []
            lts = problem.lts([*self.strategy.files, "lts/ghost", *variant], ghost.GOALS)
            self.ghosts = ghost.GhostLts(lts, problem.theory.outset, problem.left, problem.right)
        else:
            lts = problem.lts(self.strategy.files)
        return Search(lts, problem.roots(lts), task.options.merge, self.ghosts is not None)

    @property
    def has_started(self) -> bool:
        return "search" in self.__dict__


class Portfolio:
    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.runners = [Runner(problem, strategy) for strategy in strategies(problem)]
        self.reason = ""
        self.rejected = 0
        limits = problem.task.limits
        limits.states = lambda: self.stats().states
        limits.tidy = self._tidy

    def stats(self) -> Stats:
        searches = [runner.search for runner in self.runners if runner.has_started]
        return Stats(sum(s.states for s in searches), sum(s.lts.transitions for s in searches))

    def reduction(self) -> str:
        return self.runners[0].strategy.name

    def decide(self) -> Outcome:
        running = list(self.runners)
        while running and self.rejected < _MOST_REJECTED:
            runner = min(running, key=lambda r: r.spent + 400 / r.share)
            outcome = self.turn(runner)
            if outcome:
                return outcome
            if runner.search.is_over():
                running.remove(runner)
                if not (runner.refuted or runner.search.lts.doubt):
                    return Outcome("holds", runner.strategy.name)
                if not runner.strategy.stronger:
                    self.reason = self.reason or runner.search.lts.doubt
        return Outcome("unknown", self.reduction(), reason=self.reason)

    def turn(self, runner: Runner) -> Outcome | None:
        before = self._work(runner)
        node = runner.search.advance()
        outcome = None if node is None else self._examine(runner, node)
        if runner.refuted or runner.search.lts.doubt:
            runner.share = min(runner.share, 0.25 if runner.strategy.stronger else 1)
        runner.spent += (self._work(runner) - before) / runner.share
        return outcome

    def _work(self, runner: Runner) -> int:
        return runner.search.lts.work + (self._attacks.lts.work if "_attacks" in self.__dict__ else 0)

    @cached_property
    def _attacks(self) -> Attacks:
        from .attacks import Attacks

        return Attacks(self.problem)

    def _examine(self, runner: Runner, node: Node) -> Outcome | None:
        """A node that a search reports is an attack only once its witness has been replayed."""
        problem, name = self.problem, runner.strategy.name
        trace = concrete(node, problem.theory.outset.entries).actions
        if runner.ghosts:
            whole = runner.ghosts.to_final_bad(trace)
            if whole is None:
                return None
            trace = whole
        runner.refuted = True
        attacks = self._attacks
        if runner.strategy.stronger:
            from .attacks import without_sessions

            trace = without_sessions(trace)
        bad = attacks.bad_along(trace)
        if bad is None:
            if not runner.strategy.stronger:
                self._reject("a bad state is not bad on its own trace")
            return None
        bad = attacks.shortened(bad)
        witness, replay = attacks.replayed(bad, min(attacks.lts.bad(bad.state)))
        if replay.outcome == "confirmed":
            return Outcome("attack", name, witness)
        if problem.sessions and not problem.leader:
            return Outcome("unknown", name, reason=replay.reason, artefact=True)
        self._reject(replay.reason, replay.outcome == "inconclusive")
        return None

    def _reject(self, reason: str, excused: bool = False) -> None:
        """Outside the cases where the search is known to be approximate, this is a fault."""
        task = self.problem.task
        if task.options.rules or task.options.rules_dir:
            self.reason = (
                f"your rules reach a bad state that the standard semantics does not confirm: {reason}"
            )
        elif excused or task.is_coarse or self.problem.leader:
            self.reason = f"a possible attack was not confirmed: {reason}"
        else:
            raise InternalError(f"a witness does not replay: {reason}")
        self.rejected += 1

    def _tidy(self) -> None:
        memo.clear()
        for runner in self.runners:
            if runner.has_started:
                runner.search.lts.engine.shrink()
