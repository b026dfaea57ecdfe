"""Decides one problem, by giving turns to its searches until one of them settles it."""

from __future__ import annotations

from collections.abc import Callable
from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple

from ..base.errors import InternalError
from ..calculus.results import Stats, Verdict
from ..calculus.witness import Witness
from ..search import ghost
from ..search.explore import STRIDE, Search
from ..search.lts import SearchNode
from ..search.paths import concrete
from ..symbolic.coupling import ENTANGLED
from ..term.terms import Term
from .planner import Strategy
from .problem import Problem
from .reorderings import reorderings
from .strategies import strategies
from .turns import Steps, finished

if TYPE_CHECKING:
    from .attacks import Attacks

_MOST_REJECTED = 20  # bad states that do not replay, before the search gives up
_WORK_ALONE = 15_000  # units of work before other processes are worth starting
_SHARE_WHEN_REFUTED = 0.25
_LEAST_SHARE = 0.05
_CROWD = 20  # configurations in one state


class Outcome(NamedTuple):
    """`artefact` marks an `unknown` that more copies of the follower, or the inclusions apart, may remove."""

    verdict: Verdict
    reduction: str
    witness: Witness | None = None
    reason: str | None = None
    artefact: bool = False


#: Takes over a portfolio whose answer does not come quickly, and finishes it on more processes.
Spread = Callable[["Portfolio"], Steps[Outcome]]


class Workers:
    """Other processes, which one portfolio has at a time."""

    def __init__(self, spread: Spread) -> None:
        self._spread = spread
        self.are_free = True

    def finish(self, portfolio: Portfolio) -> Steps[Outcome]:
        self.are_free = False
        try:
            return (yield from self._spread(portfolio))
        finally:
            self.are_free = True


class Runner:
    """A strategy's search, which starts when it gets its first turn."""

    def __init__(self, problem: Problem, strategy: Strategy) -> None:
        self.problem = problem
        self.strategy = strategy
        self.share = float(strategy.share)
        self.work = 0
        self.spent = 0.0  # its work, over the share that it had at the time
        self._half_life = 0
        self.refuted = False  # it has met a bad state, so it can prove nothing
        self.ghosts: ghost.GhostLts | None = None

    @cached_property
    def search(self) -> Search:
        return self.new_search()

    def new_search(self, roots: list[SearchNode] | None = None) -> Search:
        problem, task = self.problem, self.problem.task
        has_ghosts = task.options.lts == "ghost"
        lts = problem.lts(self.strategy.files, ghost.GOALS if has_ghosts else ())
        if has_ghosts:
            self.ghosts = ghost.GhostLts(lts, problem.theory.outset, problem.left, problem.right)
        return Search(
            lts, problem.roots(lts) if roots is None else roots, task.options.merge, bool(self.ghosts)
        )

    @property
    def has_started(self) -> bool:
        return "search" in self.__dict__

    @property
    def may_prove(self) -> bool:
        return not (self.refuted or (self.has_started and self.search.lts.incompleteness))

    def give_way(self, work: int) -> None:
        """A search that can prove nothing keeps some share, since it may yet find an attack.

        One from the reserve has come further than those before it. Its share halves each time that it does as
        much work again.
        """
        if not self.strategy.is_approximate:
            self.share = min(self.share, 1)
        elif not self.strategy.after:
            self.share = min(self.share, _SHARE_WHEN_REFUTED)
        elif not self._half_life:
            self._half_life = max(STRIDE, self.work + work)
        else:
            self.share = max(_LEAST_SHARE, self.share * 0.5 ** (work / self._half_life))

    @property
    def due(self) -> float:
        """The search for which this is least has the next turn."""
        return self.spent + STRIDE / self.share


class Portfolio:
    def __init__(self, problem: Problem, only_by_session: bool = False) -> None:
        self.problem = problem
        self._strategies = strategies(problem)
        self.runners = [
            Runner(problem, s) for s in self._strategies if s.is_by_session or not only_by_session
        ]
        self.running = [runner for runner in self.runners if not runner.strategy.after]
        self._waiting = [runner for runner in self.runners if runner.strategy.after]
        self._only_proves = only_by_session
        self._reason = ""
        self._reasons: set[str] = set()
        self._rejected = 0
        self._harmless: set[tuple[Term, ...]] = set()
        self._work = 0

    def stats(self) -> Stats:
        searches = [runner.search for runner in self.runners if runner.has_started]
        return Stats(sum(s.states for s in searches), sum(s.lts.transitions for s in searches))

    def reduction(self) -> str:
        return self._strategies[0].name

    def is_refuted_by_session(self) -> bool:
        """Sessions stand in for the relation, and no search that goes by them can prove it any more."""
        by_session = [runner for runner in self.runners if runner.strategy.is_by_session]
        return bool(by_session) and not any(r.may_prove for r in self.running if r in by_session)

    def decide(self) -> Outcome:
        return finished(self.steps(None))

    def steps(self, workers: Workers | None) -> Steps[Outcome]:
        told = 0
        while self.in_play():
            yield self._work - told
            told = self._work
            if workers and workers.are_free and self._work > _WORK_ALONE:
                return (yield from workers.finish(self))
            runner = self.next_runner()
            search = runner.search
            before = search.lts.work
            node = search.advance()
            self.charge(runner, search.lts.work - before)
            if self._wants_builders(search.lts.incompleteness):
                return Outcome("unknown", runner.strategy.name, reason=search.lts.incompleteness)
            outcome = None if node is None else self.examine(runner, node)
            if outcome is None and search.is_over():
                outcome = self.conclude(runner)
            if outcome:
                return outcome
        return self.undecided()

    def _wants_builders(self, reason: str) -> bool:
        """It is then better to start again with them than to go on."""
        is_new = bool(reason) and reason not in self._reasons
        self._reasons.add(reason)
        return is_new and self.problem.with_builders(reason) is not None

    def in_play(self) -> bool:
        is_idle = self._only_proves and self.is_refuted_by_session()
        return bool(self.running) and self._rejected < _MOST_REJECTED and not is_idle

    def next_runner(self) -> Runner:
        return min(self.running, key=lambda runner: runner.due)

    def charge(self, runner: Runner, work: int) -> None:
        if runner.search.widest >= _CROWD and runner.strategy.key != "unreduced":
            self._begin_after("crowd")
        if not runner.may_prove:
            self._begin_after(runner.strategy.key)
            runner.give_way(work)
        runner.work += work
        runner.spent += work / runner.share
        self._work += work

    def _has_fallback(self, runner: Runner) -> bool:
        return any(strategy.after == runner.strategy.key for strategy in self._strategies)

    def _begin_after(self, event: str) -> None:
        """One other search goes first, which may be all that a small model needs."""
        for runner in [runner for runner in self._waiting if runner.strategy.after == event]:
            runner.spent = min([other.due for other in self.running if other.may_prove], default=0)
            self._waiting.remove(runner)
            self.running.append(runner)

    def conclude(self, runner: Runner) -> Outcome | None:
        """What follows from a search that is over."""
        self.running.remove(runner)
        if runner.may_prove:
            return Outcome("holds", runner.strategy.name)
        self._reason = self._reason or runner.search.lts.incompleteness
        return None

    def undecided(self) -> Outcome:
        return Outcome("unknown", self.reduction(), reason=self._reason)

    def examine(self, runner: Runner, node: SearchNode) -> Outcome | None:
        """A node that a search reports is an attack only once its witness has been replayed."""
        proposed = concrete(node, self.problem.theory.outset.facts).actions
        trace = runner.ghosts.to_final_bad(proposed) if runner.ghosts else proposed
        if trace is None:
            if runner.search.lts.bad(node.state):
                # The search does not go on from there, so it has not seen everything.
                runner.search.lts.incompleteness = "a bad state is not bad in the ghost LTS"
            return None
        runner.refuted = True
        before = self._attacks.lts.work
        bad = self._bad_along(trace, STRIDE if runner.strategy.is_approximate else 0)
        if bad is None and runner.strategy.is_by_session and not self._has_fallback(runner):
            bad = next(filter(None, map(self._bad_along, reorderings(trace))), None)
        is_coupled = self.problem.traits.is_coupled
        if bad is None and is_coupled and not runner.strategy.is_approximate:
            bad = self._attacks.bad_with_outputs(trace)
        self.charge(runner, self._attacks.lts.work - before)
        if bad is not None:
            return self._replay(bad, runner.strategy.name)
        if not runner.strategy.is_approximate:
            reason = ENTANGLED if is_coupled else "a bad state is not bad on its own trace"
            self._reject(reason, self.problem.theory.has_equations or is_coupled)
        return None

    def _bad_along(self, trace: list[Term], effort: int = 0) -> SearchNode | None:
        """Several searches may propose one trace, and a crowded state makes it costly to try."""
        if tuple(trace) in self._harmless:
            return None
        bad = self._attacks.bad_along(trace, effort)
        if bad is None:
            self._harmless.add(tuple(trace))
        return bad

    @cached_property
    def _attacks(self) -> Attacks:
        from .attacks import Attacks

        options = self.problem.task.options
        if options.rules and not options.is_automatic:
            return Attacks(self.problem, self._strategies[0].files)
        return Attacks(self.problem, next((s.files for s in self._strategies if s.key == "unreduced"), None))

    def _replay(self, bad: SearchNode, reduction: str) -> Outcome | None:
        bad = self._attacks.shortened(bad)
        witness, replay = self._attacks.replayed(bad, min(self._attacks.lts.bad(bad.state)))
        if replay.outcome == "confirmed":
            return Outcome("attack", reduction, witness)
        if self.problem.bounds_follower:
            return Outcome("unknown", reduction, reason=replay.reason, artefact=True)
        # The search may have a name where types want a number, and no number need do as well.
        is_typed = bool(self.problem.task.model.theory.types)
        self._reject(replay.reason, replay.outcome == "inconclusive" or is_typed)
        return None

    def _reject(self, reason: str, excused: bool = False) -> None:
        """Outside the cases where the search is known to be approximate, this is a fault."""
        task = self.problem.task
        # An attacker that knows too little takes some channels to be private that are not.
        excused |= any(runner.has_started and runner.search.lts.incompleteness for runner in self.runners)
        if task.options.rules or task.options.rules_dir:
            self._reason = (
                f"your rules reach a bad state that the standard semantics does not confirm: {reason}"
            )
        elif excused or task.is_coarse or self.problem.sessions:
            self._reason = f"a possible attack was not confirmed: {reason}"
        else:
            raise InternalError(f"a witness does not replay: {reason}")
        self._rejected += 1

    def tidy(self) -> None:
        for runner in self.runners:
            if runner.has_started:
                runner.search.lts.engine.shrink()
