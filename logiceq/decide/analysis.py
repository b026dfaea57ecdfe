"""Answers the queries of a model, each within the limits and for growing bounds."""

from __future__ import annotations

import gc
import sys
import threading
import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from typing import TypeVar

from ..base import memo
from ..base.errors import Incomplete, InputError, Stopped
from ..base.places import Place
from ..calculus.core import Model
from ..calculus.options import Options
from ..calculus.results import Report, Result, Stats
from ..calculus.witness import Side
from ..search.limits import Limits
from ..symbolic.theory import InternedTheory
from ..term.terms import STORE
from .portfolio import Outcome, Portfolio, Spread
from .problem import Problem, Task

_RECURSION_LIMIT = 30_000
_LOCK = threading.RLock()

_Item = TypeVar("_Item")


def analyse(
    report: Report,
    options: Options,
    limits: Limits,
    announce: Callable[[Result], None] | None = None,
    spread: Spread | None = None,
) -> None:
    """Adds the results to the report, and announces each as it is reached."""
    model = report.model
    with analysis_lock():
        InternedTheory(model)
        report.skipped[:0] = model.skipped
        for number in chosen_queries(model, options):
            task = Task(model, model.queries[number - 1], options, limits)
            report.results.append(_Decision(task, number, spread).result())
            if announce:
                announce(report.results[-1])


def chosen_queries(model: Model, options: Options) -> list[int]:
    start, count = Place(model.file, 1, 1), len(model.queries)
    if not count and not model.requests:
        skipped = "".join(f"\n  line {remark.place.line}: {remark.text}" for remark in model.skipped)
        raise InputError(start, f"there is nothing to decide: the file has no equivalence query{skipped}")
    if options.query is not None and not 1 <= options.query <= count:
        raise InputError(start, f"there is no query {options.query}: the file has {count}")
    return [options.query] if options.query else list(range(1, count + 1))


@contextmanager
def analysis_lock() -> Iterator[None]:
    """Terms are interned for the whole process, so analyses take turns. Searches make no cyclic garbage."""
    with _LOCK:
        collecting, limit = gc.isenabled(), sys.getrecursionlimit()
        gc.disable()
        sys.setrecursionlimit(max(limit, _RECURSION_LIMIT))
        try:
            yield
        finally:
            sys.setrecursionlimit(limit)
            if collecting:
                gc.enable()


def release_memory() -> None:
    """Drop what finished analyses left in the kernel's tables. One that is still held can go on."""
    with _LOCK:
        memo.clear()
        STORE.release()


def in_turn(models: Iterable[_Item]) -> Iterator[_Item]:
    """Frees what each model leaves behind before the next one starts."""
    for index, model in enumerate(models):
        if index:
            release_memory()
        yield model


class _Decision:
    def __init__(self, task: Task, number: int, spread: Spread | None) -> None:
        self._spread = spread if task.options.jobs > 1 or task.options.cluster else None
        self._task = task
        self._stats = Stats()
        options = task.options
        rules = (*([options.rules_dir] if options.rules_dir else []), *options.rules)
        self._result = Result(
            number, task.query, "unknown", task.semantics, options.por, self._stats, rules=rules
        )
        self._result.is_diff = task.is_diff

    def result(self) -> Result:
        result, started = self._result, time.monotonic()
        try:
            with self._task.limits.enforced():
                self._decide()
        except (Stopped, Incomplete) as obstacle:
            result.verdict, result.reason = "unknown", str(obstacle)
        except KeyboardInterrupt:
            self._task.limits.interrupted = True
            result.verdict, result.reason = "unknown", "interrupted"
        except (RecursionError, MemoryError) as error:
            cause = "terms are nested too deeply" if isinstance(error, RecursionError) else "out of memory"
            result.verdict, result.reason = "unknown", cause
        if result.verdict != "unknown":
            result.proved_sessions = None
        self._stats.seconds = time.monotonic() - started
        return result

    def _decide(self) -> None:
        task, result = self._task, self._result
        for sessions in range(1, task.options.sessions + 1) if task.is_unbounded else [None]:
            result.sessions = sessions
            task.limits.look()
            outcome = self._at(sessions)
            result.verdict, result.reduction, result.witness, result.reason = outcome[:4]
            if outcome.verdict != "holds":
                return
            result.proved_sessions = None if task.query.incompleteness else sessions
        if task.query.incompleteness:
            raise Incomplete(task.query.incompleteness)

    def _at(self, sessions: int | None) -> Outcome:
        """Equal bounds on both sides are enough for a proof, and allow more reductions."""
        outcome = self._run(Problem(self._task, sessions))
        if outcome.artefact and not self._task.is_diff:
            leaders: list[Side] = ["left"] if self._task.is_inclusion else ["left", "right"]
            outcomes = []
            for leader in leaders:
                outcomes.append(self._run(Problem(self._task, sessions, leader)))
                if outcomes[-1].verdict == "attack":
                    return outcomes[-1]
            return max(outcomes, key=lambda outcome: outcome.verdict == "unknown")
        return outcome

    def _run(self, problem: Problem) -> Outcome:
        """Builders cost some reductions, so a rule becomes one only once a search has needed that."""
        outcome = self._search(problem)
        task = problem.with_builders(outcome.reason) if outcome.reason else None
        if task is None:
            return outcome
        self._task = task
        return self._run(Problem(task, problem.sessions, problem.leader))

    def _search(self, problem: Problem) -> Outcome:
        portfolio: Portfolio | EverlastingDecision
        if problem.task.query.relation == "everlasting":
            from .everlasting import EverlastingDecision

            portfolio = EverlastingDecision(problem)
        else:
            portfolio = Portfolio(problem)
        self._result.reduction = portfolio.reduction()
        try:
            return portfolio.decide(self._spread) if isinstance(portfolio, Portfolio) else portfolio.decide()
        finally:
            spent = portfolio.stats()
            self._stats.states += spent.states
            self._stats.transitions += spent.transitions
