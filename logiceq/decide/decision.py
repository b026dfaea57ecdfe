"""Decides one query for growing bounds: its two inclusions together, and apart where that helps."""

from __future__ import annotations

from contextlib import closing
from typing import TYPE_CHECKING

from ..base.errors import Incomplete
from ..calculus.results import Result, Stats
from ..calculus.witness import Side
from .portfolio import Outcome, Portfolio, Workers
from .problem import Problem, Task
from .strategies import may_spare_copies, plainly_included
from .turns import Rota, Steps

if TYPE_CHECKING:
    from .everlasting import EverlastingDecision

_NEXT_BOUND = 30_000  # units of work that the other queries get before this one goes on
_SMALL = 1500  # units of work, within which a problem is not worth taking apart
_SPARE_COPIES = (1, 2, 4, None)  # times what the leader runs, and then on demand
_SIMULATED = Outcome("holds", "simulation")


class Decision:
    """`result` is kept up to date, so that it can be given as `unknown` whenever the steps are cut short."""

    def __init__(self, task: Task, number: int, workers: Workers | None) -> None:
        options = task.options
        self._workers = workers
        self._task = task
        self._searching: list[Portfolio | EverlastingDecision] = []
        self._ended = Stats()
        self._claimed: list[Side] = ["left"] if task.is_inclusion else ["left", "right"]
        self._unproved: list[Side] | None = None  # of those, once the text has been compared
        rules = (*([options.rules_dir] if options.rules_dir else []), *options.rules)
        self.result = Result(number, task.query, "unknown", task.semantics, options.por, Stats(), rules=rules)
        self.result.is_diff = task.is_diff

    def stats(self) -> Stats:
        spent = [self._ended, *(search.stats() for search in self._searching)]
        return Stats(sum(each.states for each in spent), sum(each.transitions for each in spent))

    def tidy(self) -> None:
        for search in self._searching:
            if isinstance(search, Portfolio):
                search.tidy()

    def steps(self) -> Steps[None]:
        task, result = self._task, self.result
        for sessions in range(1, task.options.sessions + 1) if task.is_unbounded else [None]:
            result.sessions = sessions
            if sessions and sessions > 1:
                yield _NEXT_BOUND
            task.limits.look()
            outcome = yield from self._at(sessions)
            result.verdict, result.reduction, result.witness, result.reason = outcome[:4]
            if outcome.verdict != "holds":
                return
            if sessions and self._unproved == []:
                result.sessions, result.reduction = task.options.sessions, _SIMULATED.reduction
                break
            result.proved_sessions = None if task.query.incompleteness else sessions
        if task.query.incompleteness:
            raise Incomplete(task.query.incompleteness)

    def _at(self, sessions: int | None) -> Steps[Outcome]:
        """Equal bounds on both sides are enough for a proof, and let one search serve both inclusions."""
        if self._unproved is not None and self._unproved != self._claimed:
            return (yield from self._apart(sessions, self._unproved))
        problem = Problem(self._task, sessions)
        outcome = yield from self._together(problem)
        if outcome.verdict == "holds" and sessions and sessions < self._task.options.sessions:
            self._compare_texts(problem)
        return outcome

    def _together(self, problem: Problem) -> Steps[Outcome]:
        """The rota has the search for both inclusions, under None, and later one for each side."""
        rota: Rota[Side | None, Outcome] = Rota()
        rota.add(None, self._both(problem, rota))
        with closing(rota):
            proved, outcome = yield from rota.next_answer()
            while proved and outcome.verdict == "unknown":
                proved, outcome = yield from rota.next_answer()
        if outcome.verdict == "attack" or self._task.is_diff or not (proved or outcome.artefact):
            return outcome
        rest = [side for side in self._compare_texts(problem) if side != proved]
        return (yield from self._apart(problem.sessions, rest, outcome if proved else _SIMULATED))

    def _both(self, problem: Problem, rota: Rota[Side | None, Outcome]) -> Steps[Outcome]:
        """Once sessions fail to prove both inclusions at once, they may still prove one of them."""
        work, has_split = 0, False
        with closing(self._run(problem)) as steps:
            while work < _SMALL or self._compare_texts(problem) == self._claimed:
                try:
                    done = next(steps)
                except StopIteration as end:
                    outcome: Outcome = end.value
                    return outcome
                work += done
                yield done
                if work >= _SMALL and not has_split and self._is_refuted_by_session():
                    has_split = True
                    for side in self._claimed:
                        rota.add(side, self._run(Problem(self._task, problem.sessions, side, 1), True))
        return Outcome("unknown", self.result.reduction, artefact=True)

    def _is_refuted_by_session(self) -> bool:
        return any(isinstance(each, Portfolio) and each.is_refuted_by_session() for each in self._searching)

    def _compare_texts(self, problem: Problem) -> list[Side]:
        """The sides whose inclusion is not plain from the text."""
        if self._unproved is None:
            self._unproved = [side for side in self._claimed if not plainly_included(problem, side)]
        return self._unproved

    def _apart(self, sessions: int | None, sides: list[Side], answer: Outcome = _SIMULATED) -> Steps[Outcome]:
        """`answer` is the proof of the other inclusions."""
        rota: Rota[Side, Outcome] = Rota()
        for side in sides:
            rota.add(side, self._inclusion(sessions, side))
        with closing(rota):
            while rota and answer.verdict != "attack":
                _, outcome = yield from rota.next_answer()
                answer = outcome if answer.verdict == "holds" or outcome.verdict == "attack" else answer
        return answer

    def _inclusion(self, sessions: int | None, leader: Side) -> Steps[Outcome]:
        """A follower with enough copies allows more reductions than one that unfolds on demand."""
        for spare in _SPARE_COPIES if may_spare_copies(self._task.options) else [None]:
            outcome = yield from self._run(Problem(self._task, sessions, leader, spare))
            if not outcome.artefact:
                break
        return outcome

    def _run(self, problem: Problem, only_by_session: bool = False) -> Steps[Outcome]:
        """Builders cost some reductions, so a rule becomes one only once a search has needed that."""
        while True:
            outcome = yield from self._search(problem, only_by_session)
            task = problem.with_builders(outcome.reason) if outcome.reason else None
            if task is None:
                return outcome
            self._task = task
            problem = Problem(task, problem.sessions, problem.leader, problem.spare)

    def _search(self, problem: Problem, only_by_session: bool) -> Steps[Outcome]:
        search: Portfolio | EverlastingDecision
        if problem.task.query.relation == "everlasting":
            from .everlasting import EverlastingDecision

            search = EverlastingDecision(problem)
            steps = search.steps()
        else:
            search = Portfolio(problem, only_by_session)
            steps = search.steps(self._workers)
        if not only_by_session:
            self.result.reduction = search.reduction()
        self._searching.append(search)
        try:
            return (yield from steps)
        finally:
            self._searching.remove(search)
            spent = search.stats()
            self._ended.states += spent.states
            self._ended.transitions += spent.transitions
